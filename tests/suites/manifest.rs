//! The W3C's test manifests.

use oxrdf::vocab::rdf;
use oxrdf::{Graph, NamedNode, NamedOrBlankNode, Term, TermRef};
use oxttl::TurtleParser;
use std::path::{Path, PathBuf};
use std::sync::Arc;

const PUBLISHED_AT: &str = "https://w3c.github.io/rdf-tests/";
const VOCABULARY: &str = "http://www.w3.org/2001/sw/DataAccess/tests/test-manifest#";

pub struct Entry {
    root: PathBuf,
    graph: Arc<Graph>,
    node: NamedOrBlankNode,
}

/// The entries of the manifest in a folder under `rdf/`, without those that it includes.
pub fn entries(root: &Path, folder: &str) -> Vec<Entry> {
    let name = format!("rdf/{folder}/manifest.ttl");
    let text = std::fs::read(root.join(&name)).unwrap_or_else(|error| panic!("{name}: {error}"));
    let parser = TurtleParser::new()
        .with_base_iri(format!("{PUBLISHED_AT}{name}"))
        .unwrap();
    let graph: Arc<Graph> = Arc::new(parser.for_slice(&text).map(Result::unwrap).collect());
    let head = graph
        .triples_for_predicate(&property("entries"))
        .next()
        .unwrap()
        .object;
    let entry = |term: Term| Entry {
        root: root.into(),
        graph: Arc::clone(&graph),
        node: term.try_into().unwrap(),
    };
    list(&graph, head).into_iter().map(entry).collect()
}

fn property(name: &str) -> NamedNode {
    NamedNode::new_unchecked(format!("{VOCABULARY}{name}"))
}

fn list(graph: &Graph, head: TermRef<'_>) -> Vec<Term> {
    let TermRef::BlankNode(cell) = head else {
        return Vec::new();
    };
    let [first, rest] =
        [rdf::FIRST, rdf::REST].map(|it| graph.object_for_subject_predicate(cell, it).unwrap());
    [vec![first.into_owned()], list(graph, rest)].concat()
}

fn text(term: TermRef<'_>) -> String {
    match term {
        TermRef::NamedNode(iri) => iri.as_str().into(),
        TermRef::Literal(literal) => literal.value().into(),
        other => other.to_string(),
    }
}

fn fragment(iri: &str) -> String {
    iri.rsplit('#').next().unwrap().into()
}

impl Entry {
    pub fn name(&self) -> String {
        fragment(&text(self.node.as_ref().into()))
    }

    /// The local name of the entry's class.
    pub fn kind(&self) -> String {
        fragment(&text(
            self.graph
                .object_for_subject_predicate(&self.node, rdf::TYPE)
                .unwrap(),
        ))
    }

    fn object(&self, name: &str) -> TermRef<'_> {
        self.graph
            .object_for_subject_predicate(&self.node, &property(name))
            .unwrap()
    }

    pub fn get(&self, name: &str) -> String {
        text(self.object(name))
    }

    pub fn list(&self, name: &str) -> Vec<String> {
        list(&self.graph, self.object(name))
            .iter()
            .map(|term| text(term.as_ref()))
            .collect()
    }

    /// The local copy of a published file.
    pub fn file(&self, iri: &str) -> PathBuf {
        self.root.join(iri.strip_prefix(PUBLISHED_AT).unwrap())
    }
}
