//! Streaming holds a fixed amount of memory, however much a triple infers.
//!
//! The limit on memory is one for the whole process, so this test has a program to itself.

use rdfrog::{Compression, Input, Output, Reasoner, Regime};
use std::fmt::Write;

const MOST_BYTES: u64 = 100 << 20;
const PREFIXES: &str =
    "@prefix : <http://example.org/> . @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .\n";

fn repeated(times: usize, statement: impl Fn(usize) -> String) -> String {
    (0..times).fold(String::new(), |mut text, number| {
        writeln!(text, "{} .", statement(number)).unwrap();
        text
    })
}

/// The number of triples that are written within the limit.
fn stream(text: &str, output: Output<'_>) -> u64 {
    let reasoner = Reasoner::builder(Regime::Core)
        .with_threads(2)
        .with_max_memory(MOST_BYTES)
        .build()
        .unwrap();
    let input = Input::text("data.ttl", format!("{PREFIXES}{text}"));
    let written = reasoner.stream(input, output).unwrap().written();
    assert!(peak_bytes().is_none_or(|peak| peak <= MOST_BYTES));
    written
}

/// Linux knows the peak, which the limit's own polling could miss.
fn peak_bytes() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let line = status.lines().find(|line| line.starts_with("VmHWM:"))?;
    let kilobytes: u64 = line.split_whitespace().nth(1)?.parse().ok()?;
    Some(kilobytes << 10)
}

#[test]
fn memory_does_not_grow_with_what_is_inferred() {
    // Each triple gives 200 MB of output.
    let long_text = repeated(200, |n| format!(":p rdfs:subPropertyOf :q{n}"))
        + &format!(":x :p '{}' .", "a".repeat(1 << 20));
    let outputs = [
        Output::writer(std::io::sink()),
        Output::writer(std::io::sink()).with_compression(Compression::Gzip),
        Output::writer(std::io::sink()).with_compression(Compression::Zstd),
        Output::callback(|_| Ok(())),
    ];
    for output in outputs {
        assert_eq!(stream(&long_text, output), 401);
    }

    // One block gives eight million facts. Their subjects are literals, so none is written, which keeps this quick.
    let many_facts = repeated(400, |n| format!(":p rdfs:range :C{n}"))
        + &repeated(20_000, |n| format!(":x :p {n}"));
    assert_eq!(stream(&many_facts, Output::writer(std::io::sink())), 20_400);
}
