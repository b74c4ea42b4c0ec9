//! What the test programs share.

#![allow(dead_code, reason = "each test program uses a part")]

use rdfrog::oxrdf::dataset::CanonicalizationAlgorithm;
use rdfrog::oxrdf::{Dataset, Graph, GraphNameRef};
use rdfrog::{Input, Output, Reasoner, Regime};
use std::collections::BTreeSet;

/// One line, so that the text after it starts on line 1 too.
pub const PREFIXES: &str = "@prefix : <http://example.org/> . \
    @prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> . @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> . \
    @prefix xsd: <http://www.w3.org/2001/XMLSchema#> . @prefix owl: <http://www.w3.org/2002/07/owl#> . ";

/// Turtle or TriG with the usual prefixes.
pub fn turtle(text: &str) -> Input<'static> {
    Input::text("test.trig", format!("{PREFIXES}{text}"))
}

pub fn reasoner(regime: Regime) -> Reasoner {
    Reasoner::new(regime).unwrap()
}

/// The quads that `write` sends to its output.
pub fn collect(
    write: impl FnOnce(Output<'_>) -> rdfrog::Result<rdfrog::Summary>,
) -> rdfrog::Result<Dataset> {
    let mut dataset = Dataset::new();
    write(Output::callback(|quad| {
        dataset.insert(&quad);
        Ok(())
    }))?;
    Ok(dataset)
}

/// What `input` states.
pub fn read(input: Input<'_>) -> rdfrog::Result<Dataset> {
    collect(|output| reasoner(Regime::Simple).materialize(input, output))
}

/// What an input states, and what was said about it.
pub struct Reading {
    pub dataset: Dataset,
    pub warnings: Vec<String>,
    pub skipped: u64,
}

#[track_caller]
pub fn read_with_warnings(input: Input<'_>) -> Reading {
    let (sender, warnings) = std::sync::mpsc::channel();
    let listener = move |event| {
        if let rdfrog::Event::Warning(warning) = event {
            sender.send(warning.to_string()).unwrap();
        }
    };
    let builder = Reasoner::builder(Regime::Simple).on_event(listener);
    let reasoner = builder.build().unwrap();
    let mut skipped = 0;
    let dataset = collect(|output| {
        let summary = reasoner.materialize(input, output)?;
        skipped = summary.skipped();
        Ok(summary)
    });
    Reading {
        dataset: dataset.unwrap(),
        warnings: warnings.try_iter().collect(),
        skipped,
    }
}

pub fn in_default_graph(graph: &Graph) -> Dataset {
    graph
        .iter()
        .map(|triple| triple.in_graph(GraphNameRef::DefaultGraph))
        .collect()
}

/// Lines that are equal for datasets that differ in their blank node labels alone.
pub fn canonical(mut dataset: Dataset) -> BTreeSet<String> {
    dataset.canonicalize(CanonicalizationAlgorithm::Unstable);
    dataset.iter().map(|quad| quad.to_string()).collect()
}

/// The canonical lines of TriG with the usual prefixes, by a parser that is not ours.
pub fn expected(text: &str) -> BTreeSet<String> {
    canonical(
        oxttl::TriGParser::new()
            .for_slice(&format!("{PREFIXES}{text}"))
            .map(Result::unwrap)
            .collect(),
    )
}

/// The rows of a table with a header, split at tabs.
pub fn rows(table: &str) -> impl Iterator<Item = Vec<&str>> {
    table.lines().skip(1).map(|row| row.split('\t').collect())
}

/// A fixed seed, so that a run can be repeated. `PROPTEST_CASES` asks for more cases.
pub fn seeded(cases: u32) -> proptest::test_runner::Config {
    let cases = std::env::var("PROPTEST_CASES")
        .ok()
        .and_then(|it| it.parse().ok())
        .unwrap_or(cases);
    let rng_seed = proptest::test_runner::RngSeed::Fixed(1);
    proptest::test_runner::Config {
        cases,
        rng_seed,
        failure_persistence: None,
        ..Default::default()
    }
}
