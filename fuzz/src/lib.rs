//! What the fuzz targets share.

use rdfrog::oxrdf::Dataset;
use rdfrog::{Input, Output, Reasoner, Regime};
use std::sync::LazyLock;

static SIMPLE: LazyLock<Reasoner> = LazyLock::new(|| {
    Reasoner::builder(Regime::Simple)
        .with_threads(1)
        .build()
        .unwrap()
});

/// What the input states, unless it is refused. Whatever is read must be written as N-Quads that read back.
pub fn read(input: Input<'_>) -> Option<Dataset> {
    let mut lines = Vec::new();
    let input = input.with_base_iri(BASE);
    let summary = SIMPLE
        .materialize(input, Output::writer(&mut lines))
        .map_err(|error| format!("{error:#}"))
        .ok()?;
    let dataset: Dataset = oxttl::NQuadsParser::new()
        .lenient()
        .for_slice(&lines)
        .map(Result::unwrap)
        .collect();
    assert_eq!(dataset.len() as u64, summary.written());
    Some(dataset)
}

/// Whatever is read with repair must be legal RDF.
pub fn read_repaired(input: Input<'_>) {
    let Some(dataset) = read(input.repair()) else {
        return;
    };
    for quad in oxttl::NQuadsParser::new().for_slice(&dataset.to_string()) {
        quad.unwrap();
    }
}

pub const BASE: &str = "http://example.org/folder/document";
