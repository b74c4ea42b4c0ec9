//! Closes graphs one by one, over what they have in common: the reasoner's schema, and any schema graphs of the input.

use super::templates::Templates;
use crate::base::{Control, Error, Result};
use crate::closure::{Contradictions, Setup, Tally, is_respelled};
use crate::datalog::{Fact, FactBuffer, Store, Tables};
use crate::io::read::term_text;
use crate::io::write::Quad;
use crate::term::{Dictionary, Id};
use oxrdf::GraphName;
use std::sync::{Arc, OnceLock};

/// One graph, closed.
pub(super) struct ClosedGraph {
    /// A layer over what all graphs have in common.
    pub facts: Store,
    pub stated: Store,
}

pub(super) struct Closer<'a> {
    setup: &'a Setup,
    terms: &'a Arc<Dictionary>,
    tally: Option<&'a Tally>,
    /// The closed facts that every graph lies over.
    common: Arc<Store>,
    /// Made for the first small graph. `None` if the rules join data with data, or must be counted.
    templates: OnceLock<Option<Templates<'a>>>,
    /// For small graphs, many of which are closed side by side.
    subtask: Control,
    contradictions: Contradictions<'a>,
}

impl<'a> Closer<'a> {
    pub fn new(setup: &'a Setup, terms: &'a Arc<Dictionary>, tally: Option<&'a Tally>) -> Self {
        let contradictions = Contradictions::new(&setup.logic);
        contradictions.add(terms, &setup.background.facts);
        Self {
            setup,
            terms,
            tally,
            common: Arc::clone(&setup.background.facts),
            templates: OnceLock::new(),
            subtask: setup.control.for_subtask(),
            contradictions,
        }
    }

    /// Warns of the contradictions in all graphs so far.
    pub fn warn(&self) {
        self.contradictions.warn(&self.setup.control);
    }

    /// Makes the graph that was closed last common to all that come after it.
    pub fn share(&mut self, graph: ClosedGraph) {
        self.common = Arc::new(graph.facts);
        self.templates = OnceLock::new();
    }

    pub fn close(&self, triples: Tables, control: &Control) -> Result<ClosedGraph> {
        let mut stated = Store::default();
        stated.insert(triples.clone(), control);
        let mut facts = Store::over(Arc::clone(&self.common));
        let logic = &self.setup.logic;
        logic.close(self.terms, &mut facts, triples, self.tally, control)?;
        self.contradictions.add_top_layer(self.terms, &facts);
        Ok(ClosedGraph { facts, stated })
    }

    /// Prepares for the triples of many small graphs, which is faster than meeting them one by one.
    pub fn learn(&self, triples: impl Iterator<Item = Fact>) -> Result<()> {
        self.templates()
            .map_or(Ok(()), |templates| templates.learn(triples))
    }

    /// What follows from a small graph, whose triples are in order, beyond itself and the common facts.
    pub fn infer(&self, stated: &[Fact]) -> Result<Vec<Fact>> {
        let by_templates = match self.templates() {
            Some(templates) => templates.infer(stated)?,
            None => None,
        };
        let mut inferred = match by_templates {
            Some(inferred) => inferred,
            None => self.infer_by_closing(stated)?,
        };
        inferred.sort_unstable();
        inferred.dedup();
        inferred.retain(|fact| stated.binary_search(fact).is_err());
        Ok(inferred)
    }

    fn infer_by_closing(&self, stated: &[Fact]) -> Result<Vec<Fact>> {
        let triples: FactBuffer = stated.iter().copied().collect();
        let closed = self.close(triples.into_tables(&self.subtask), &self.subtask)?;
        let portions = closed.facts.gains(None);
        let facts = portions.flat_map(|portion| portion.facts());
        Ok(facts
            .filter(|fact| !is_respelled(&closed.facts, *fact))
            .collect())
    }

    fn templates(&self) -> Option<&Templates<'a>> {
        let make = || match self.tally {
            Some(_) => None,
            None => Templates::new(self.setup, self.terms, &self.common),
        };
        self.templates.get_or_init(make).as_ref()
    }
}

/// The ids of the graphs that `--schema-graph` names, each once, with `None` for the default graph.
///
/// `named` holds the quads of all named graphs, in order. A name that is not among them is an error.
pub(super) fn find_schema_graphs(
    names: &[GraphName],
    terms: &Dictionary,
    named: &[Quad],
) -> Result<Vec<Option<Id>>> {
    let mut graphs = Vec::new();
    for name in names {
        let text = match name {
            GraphName::DefaultGraph => None,
            GraphName::NamedNode(iri) => Some(term_text(iri.into())?),
            GraphName::BlankNode(node) => Some(term_text(node.into())?),
        };
        let graph = text.map(|text| find_named_graph(&text, terms, named));
        let graph = graph.transpose()?;
        if !graphs.contains(&graph) {
            graphs.push(graph);
        }
    }
    Ok(graphs)
}

fn find_named_graph(name: &str, terms: &Dictionary, named: &[Quad]) -> Result<Id> {
    let found = terms.id(name).filter(|id| !quads_in(named, *id).is_empty());
    found.ok_or_else(|| {
        Error::unsupported(format!(
            "the input has no graph {name}, which --schema-graph names"
        ))
        .with_hint("give the graph's whole IRI, or 'default'")
    })
}

/// The quads of one graph, out of quads that are in order.
pub(super) fn quads_in(named: &[Quad], graph: Id) -> &[Quad] {
    let start = named.partition_point(|quad| quad.graph() < Some(graph));
    let end = named.partition_point(|quad| quad.graph() <= Some(graph));
    &named[start..end]
}
