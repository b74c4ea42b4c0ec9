//! Quads as they cross to and from Python: each term once, and four of their numbers for each quad.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use rdfrog::oxrdf::vocab::xsd;
use rdfrog::oxrdf::{BlankNode, GraphName, Literal, NamedNode, NamedOrBlankNode, Quad, Term};
use std::collections::HashMap;

/// The first character of the term in N-Triples, its text, and a literal's datatype and language.
pub type Parts = (char, String, Option<String>, Option<String>);

/// Terms count from 1.
const DEFAULT_GRAPH: usize = 0;

#[derive(Default)]
pub struct Quads {
    terms: Vec<Term>,
    numbers: Vec<usize>,
}

impl Quads {
    pub fn new(terms: Vec<Parts>, numbers: Vec<usize>) -> PyResult<Self> {
        let quads = Self {
            terms: terms.into_iter().map(to_term).collect(),
            numbers,
        };
        let kind = |number: usize| quads.terms.get(number.wrapping_sub(1));
        let is_node = |number| kind(number).is_some_and(|term| !term.is_literal());
        let is_legal = |quad: &[usize]| {
            matches!(*quad, [s, p, o, g] if is_node(s) && kind(p).is_some_and(Term::is_named_node) && kind(o).is_some()
                && (g == DEFAULT_GRAPH || is_node(g)))
        };
        match quads.numbers.chunks(4).find(|quad| !is_legal(quad)) {
            None => Ok(quads),
            Some(quad) => {
                let terms: Vec<String> = quad
                    .iter()
                    .filter_map(|number| Some(kind(*number)?.to_string()))
                    .collect();
                Err(PyValueError::new_err(format!(
                    "the graph has a statement that is not RDF: {}",
                    terms.join(" ")
                )))
            }
        }
    }

    pub fn into_quads(self) -> impl Iterator<Item = Quad> + Send {
        (0..self.numbers.len()).step_by(4).filter_map(move |at| {
            let term = |position: usize| {
                self.terms
                    .get(self.numbers[at + position].wrapping_sub(1))
                    .cloned()
            };
            let node = |position| NamedOrBlankNode::try_from(term(position)?).ok();
            let graph = node(3).map_or(GraphName::DefaultGraph, Into::into);
            Some(Quad::new(
                node(0)?,
                NamedNode::try_from(term(1)?).ok()?,
                term(2)?,
                graph,
            ))
        })
    }
}

/// Numbers the quads that go back.
#[derive(Default)]
pub struct Collector {
    known: HashMap<Term, usize>,
    quads: Quads,
}

impl Collector {
    pub fn push(
        &mut self,
        Quad {
            subject,
            predicate,
            object,
            graph_name,
        }: Quad,
    ) {
        let graph = match graph_name {
            GraphName::NamedNode(iri) => Some(iri.into()),
            GraphName::BlankNode(node) => Some(node.into()),
            GraphName::DefaultGraph => None,
        };
        for term in [
            Some(subject.into()),
            Some(predicate.into()),
            Some(object),
            graph,
        ] {
            let number = term.map_or(DEFAULT_GRAPH, |term| {
                *self.known.entry(term).or_insert_with_key(|term| {
                    self.quads.terms.push(term.clone());
                    self.quads.terms.len()
                })
            });
            self.quads.numbers.push(number);
        }
    }

    pub fn finish(self) -> PyResult<(Vec<Parts>, Vec<usize>)> {
        Ok((
            self.quads
                .terms
                .into_iter()
                .map(to_parts)
                .collect::<PyResult<_>>()?,
            self.quads.numbers,
        ))
    }
}

fn to_term(parts: Parts) -> Term {
    match parts {
        ('<', iri, ..) => NamedNode::new_unchecked(iri).into(),
        ('_', label, ..) => BlankNode::new_unchecked(label).into(),
        (_, text, _, Some(language)) => {
            Literal::new_language_tagged_literal_unchecked(text, language).into()
        }
        (_, text, Some(datatype), _) => {
            Literal::new_typed_literal(text, NamedNode::new_unchecked(datatype)).into()
        }
        (_, text, ..) => Literal::new_simple_literal(text).into(),
    }
}

fn to_parts(term: Term) -> PyResult<Parts> {
    match term {
        Term::NamedNode(iri) => Ok(('<', iri.into_string(), None, None)),
        Term::BlankNode(node) => Ok(('_', node.into_string(), None, None)),
        Term::Literal(literal) if literal.direction().is_none() => {
            let datatype = Some(literal.datatype())
                .filter(|it| *it != xsd::STRING && literal.language().is_none());
            let [datatype, language] =
                [datatype.map(|it| it.as_str()), literal.language()].map(|it| it.map(Into::into));
            Ok(('"', literal.value().into(), datatype, language))
        }
        other => Err(PyValueError::new_err(format!(
            "rdflib cannot hold the RDF 1.2 term {other}"
        ))),
    }
}
