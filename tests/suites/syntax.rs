//! The W3C syntax tests, through our own reader in its strict mode.

use crate::manifest::{Entry, entries};
use crate::support::{canonical, read, reasoner};
use libtest_mimic::Trial;
use rdfrog::{ErrorKind, Format, Input, Output, Regime};
use std::path::Path;

const MANIFESTS: [(&str, Format); 14] = [
    ("rdf11/rdf-n-triples", Format::NTriples),
    ("rdf11/rdf-n-quads", Format::NQuads),
    ("rdf11/rdf-turtle", Format::Turtle),
    ("rdf11/rdf-trig", Format::TriG),
    ("rdf11/rdf-xml", Format::RdfXml),
    ("rdf12/rdf-n-triples/syntax", Format::NTriples),
    ("rdf12/rdf-n-triples/c14n", Format::NTriples),
    ("rdf12/rdf-n-quads/syntax", Format::NQuads),
    ("rdf12/rdf-n-quads/c14n", Format::NQuads),
    ("rdf12/rdf-turtle/syntax", Format::Turtle),
    ("rdf12/rdf-turtle/eval", Format::Turtle),
    ("rdf12/rdf-trig/syntax", Format::TriG),
    ("rdf12/rdf-trig/eval", Format::TriG),
    ("rdf12/rdf-xml/eval", Format::RdfXml),
];

pub fn trials(root: &Path) -> Vec<Trial> {
    let trial = |folder, format, entry: Entry| {
        Trial::test(format!("syntax/{folder}/{}", entry.name()), move || {
            Ok(run(&entry, format)?)
        })
    };
    let of_manifest = |(folder, format)| {
        entries(root, folder)
            .into_iter()
            .map(move |it| trial(folder, format, it))
    };
    MANIFESTS.into_iter().flat_map(of_manifest).collect()
}

fn run(entry: &Entry, format: Format) -> Result<(), String> {
    let (iri, kind) = (entry.get("action"), entry.kind());
    let input = || {
        Input::path(entry.file(&iri))
            .with_base_iri(&iri)
            .with_format(format)
            .strict()
    };
    let dataset = match (read(input()), kind.contains("Negative")) {
        (Err(error), true) if error.kind() == ErrorKind::Syntax => return Ok(()),
        (Err(error), _) => return Err(format!("{error:#}")),
        (Ok(dataset), true) => return Err(format!("was read as\n{dataset}")),
        (Ok(dataset), false) => dataset,
    };
    let ours = canonical(dataset);
    let text = std::fs::read(entry.file(&iri)).unwrap();
    // XML that never names the RDF namespace is only read on request.
    if format != Format::RdfXml || String::from_utf8_lossy(&text).contains("rdf-syntax-ns#") {
        let detected = read(Input::reader("unnamed", &text[..]).with_base_iri(&iri));
        let detected = detected.map_err(|error| format!("without its name: {error:#}"))?;
        same(&canonical(detected), &ours)?;
    }
    if kind.ends_with("Syntax") {
        return Ok(());
    }
    let result = std::fs::read_to_string(entry.file(&entry.get("result"))).unwrap();
    if kind.ends_with("C14N") && !result.contains("_:") {
        let mut written = Vec::new();
        reasoner(Regime::Simple)
            .materialize(input(), Output::writer(&mut written))
            .unwrap();
        same(&String::from_utf8(written).unwrap(), &result)?;
    }
    same(
        &ours,
        &canonical(
            oxttl::NQuadsParser::new()
                .for_slice(&result)
                .map(Result::unwrap)
                .collect(),
        ),
    )
}

fn same<T: PartialEq + std::fmt::Debug>(ours: &T, expected: &T) -> Result<(), String> {
    (ours == expected)
        .then_some(())
        .ok_or_else(|| pretty_assertions::Comparison::new(ours, expected).to_string())
}
