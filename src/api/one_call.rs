//! One call for each simple case.

use super::reasoner::Reasoner;
use crate::base::Result;
use crate::change::{Diff, DiffOptions};
use crate::io::{Graphs, Input, Output};
use crate::report::Verdict;
use crate::ruleset::Regime;
use oxrdf::{Graph, Triple};

/// The input and what follows from it under [`Regime::Core`], as one graph.
///
/// ```
/// use rdfrog::oxrdf::vocab::{rdf, rdfs};
/// use rdfrog::oxrdf::{Graph, NamedNodeRef, TripleRef};
///
/// let [rex, dog, animal] = ["urn:rex", "urn:Dog", "urn:Animal"].map(NamedNodeRef::new_unchecked);
/// let graph = Graph::from_iter([TripleRef::new(rex, rdf::TYPE, dog), TripleRef::new(dog, rdfs::SUB_CLASS_OF, animal)]);
/// assert!(rdfrog::materialize(&graph)?.contains(TripleRef::new(rex, rdf::TYPE, animal)));
/// # Ok::<_, rdfrog::Error>(())
/// ```
pub fn materialize<'a>(input: impl Into<Input<'a>>) -> Result<Graph> {
    let mut graph = Graph::new();
    let output = Output::callback(|quad| {
        graph.insert(&Triple::from(quad));
        Ok(())
    });
    Reasoner::new(Regime::Core)?.materialize(input, output.with_graphs(Graphs::Merge))?;
    Ok(graph)
}

/// Whether `premise` entails `conclusion` under [`Regime::Rdfs`].
///
/// ```
/// use rdfrog::{Answer, Input};
///
/// let verdict = rdfrog::entails(Input::path("examples/library.ttl"), Input::path("examples/someone-wrote.ttl"))?;
/// assert_eq!(verdict.answer(), Answer::Yes);
/// # Ok::<_, rdfrog::Error>(())
/// ```
pub fn entails<'a, 'b>(
    premise: impl Into<Input<'a>>,
    conclusion: impl Into<Input<'b>>,
) -> Result<Verdict> {
    Reasoner::new(Regime::Rdfs)?.entails(premise, conclusion)
}

/// Whether each graph entails the other under [`Regime::Rdfs`].
pub fn equivalent<'a, 'b>(
    first: impl Into<Input<'a>>,
    second: impl Into<Input<'b>>,
) -> Result<Verdict> {
    Reasoner::new(Regime::Rdfs)?.equivalent(first, second)
}

/// How the closures of two inputs under [`Regime::Core`] differ.
pub fn diff<'a, 'b>(old: impl Into<Input<'a>>, new: impl Into<Input<'b>>) -> Result<Diff> {
    Reasoner::new(Regime::Core)?.diff(old, new, &DiffOptions::new())
}

/// Whether the input is consistent under [`Regime::Rdfs`].
///
/// ```
/// use rdfrog::{Answer, ClashKind, Input};
///
/// let verdict = rdfrog::check(Input::path("examples/clash.ttl"))?;
/// assert_eq!(verdict.answer(), Answer::No);
/// assert!(verdict.clashes().iter().any(|clash| clash.kind() == ClashKind::Range));
/// # Ok::<_, rdfrog::Error>(())
/// ```
pub fn check<'a>(input: impl Into<Input<'a>>) -> Result<Verdict> {
    Reasoner::new(Regime::Rdfs)?.check(input)
}
