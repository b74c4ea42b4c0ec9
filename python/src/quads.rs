//! Quads as they cross to and from Python: each term once, and for each quad the positions of its four terms.
//!
//! Position 0 is always the default graph, so a triple is a quad whose fourth number is 0.

use crate::errors::{Failure, Outcome};
use crate::terms::{Parts, written};
use pyo3::prelude::*;
use rdfrog::ErrorKind;
use rdfrog::oxrdf::{GraphName, NamedNode, NamedOrBlankNode, Quad, Term, Triple};
use std::collections::HashMap;

const DEFAULT_GRAPH: usize = 0;

/// Quads from Python: `Statements` in `_requests.py`.
#[derive(FromPyObject)]
pub struct Statements {
    terms: Vec<Parts>,
    numbers: Vec<usize>,
}

impl Statements {
    /// Fails unless all are legal RDF. The quads are then built one at a time, as they are read.
    pub fn into_quads(self) -> Outcome<impl Iterator<Item = Quad> + Send> {
        let terms = self.terms.into_iter().map(Parts::into_term);
        let table = TermTable(terms.collect::<Outcome<_>>()?);
        let numbers = self.numbers;
        if let Some(illegal) = numbers.chunks(4).find(|quad| !table.is_legal(quad)) {
            return Err(table.refusal(illegal));
        }
        let starts = (0..numbers.len()).step_by(4);
        Ok(starts.filter_map(move |start| table.quad(&numbers[start..start + 4])))
    }

    pub fn into_triples(self) -> Outcome<impl Iterator<Item = Triple> + Send> {
        Ok(self.into_quads()?.map(Triple::from))
    }
}

/// `None` is the default graph.
struct TermTable(Vec<Option<Term>>);

impl TermTable {
    fn term(&self, number: usize) -> Option<&Term> {
        self.0.get(number)?.as_ref()
    }

    fn is_legal(&self, quad: &[usize]) -> bool {
        let &[subject, predicate, object, graph] = quad else {
            return false;
        };
        let is_node = |term: &Term| term.is_named_node() || term.is_blank_node();
        self.term(subject).is_some_and(is_node)
            && self.term(predicate).is_some_and(Term::is_named_node)
            && self.term(object).is_some()
            && self.term(graph).is_none_or(is_node)
    }

    fn quad(&self, numbers: &[usize]) -> Option<Quad> {
        let term = |position: usize| self.term(numbers[position]).cloned();
        let node = |position| NamedOrBlankNode::try_from(term(position)?).ok();
        let predicate = NamedNode::try_from(term(1)?).ok()?;
        let graph = node(3).map_or(GraphName::DefaultGraph, Into::into);
        Some(Quad::new(node(0)?, predicate, term(2)?, graph))
    }

    fn refusal(&self, quad: &[usize]) -> Failure {
        let terms = quad.iter().filter_map(|number| self.term(*number));
        let texts: Vec<String> = terms.map(|term| written(term.as_ref())).collect();
        let message = format!("this statement is not RDF: {}", texts.join(" "));
        Failure::Refused(ErrorKind::Syntax, message)
    }
}

/// Quads for Python, with their terms in N-Triples form: `Numbered` in `_requests.py`.
#[derive(IntoPyObject)]
pub struct Numbered(Vec<String>, Vec<usize>);

impl FromIterator<Triple> for Numbered {
    fn from_iter<I: IntoIterator<Item = Triple>>(triples: I) -> Self {
        let mut collector = Collector::new();
        for triple in triples {
            collector.push(triple.in_graph(GraphName::DefaultGraph));
        }
        collector.finish()
    }
}

/// Numbers the quads that go to Python.
pub struct Collector {
    positions: HashMap<Term, usize>,
    terms: Vec<String>,
    numbers: Vec<usize>,
}

impl Collector {
    pub fn new() -> Self {
        Self {
            positions: HashMap::new(),
            terms: vec![String::new()],
            numbers: Vec::new(),
        }
    }

    pub fn push(&mut self, quad: Quad) {
        self.push_term(quad.subject.into());
        self.push_term(quad.predicate.into());
        self.push_term(quad.object);
        match quad.graph_name {
            GraphName::NamedNode(iri) => self.push_term(iri.into()),
            GraphName::BlankNode(node) => self.push_term(node.into()),
            GraphName::DefaultGraph => self.numbers.push(DEFAULT_GRAPH),
        }
    }

    fn push_term(&mut self, term: Term) {
        let position = self.positions.entry(term).or_insert_with_key(|term| {
            self.terms.push(written(term.as_ref()));
            self.terms.len() - 1
        });
        self.numbers.push(*position);
    }

    pub fn finish(self) -> Numbered {
        Numbered(self.terms, self.numbers)
    }
}
