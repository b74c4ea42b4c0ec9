//! The W3C entailment tests.

use crate::manifest::{Entry, entries};
use libtest_mimic::Trial;
use rdfrog::{Answer, Input, Reasoner};
use std::path::Path;

const MANIFESTS: [(&str, usize); 3] = [
    ("rdf11/rdf-mt", 48),
    ("rdf11/rdf-mt/az-tests", 14),
    ("rdf12/rdf-semantics", 29),
];

pub fn trials(root: &Path) -> Vec<Trial> {
    let of_manifest = |(folder, count)| {
        let entries = entries(root, folder);
        assert_eq!(entries.len(), count, "the entries of {folder}");
        entries.into_iter().map(move |it| {
            crate::trial(format!("semantics/{folder}/{}", it.name()), move || {
                run(&it)
            })
        })
    };
    MANIFESTS.into_iter().flat_map(of_manifest).collect()
}

fn input(entry: &Entry, role: &str) -> Input<'static> {
    let iri = entry.get(role);
    let file = entry.file(&iri);
    // The manifest gives these files the wrong extension.
    Input::path(if entry.name() == "same-as-one" {
        file.with_extension("ttl")
    } else {
        file
    })
    .with_base_iri(iri)
}

fn run(entry: &Entry) {
    let reasoner = Reasoner::builder(entry.get("entailmentRegime").parse().unwrap())
        .with_datatypes(entry.list("recognizedDatatypes").join(",").parse().unwrap())
        .build()
        .unwrap();
    let is_positive = entry.kind() == "PositiveEntailmentTest";
    // To entail "false" is to be inconsistent.
    let (verdict, is_yes) = match entry.get("result").as_str() {
        "false" => (
            reasoner.check(input(entry, "action")).unwrap(),
            !is_positive,
        ),
        _ => (
            reasoner
                .entails(input(entry, "action"), input(entry, "result"))
                .unwrap(),
            is_positive,
        ),
    };
    assert_eq!(
        verdict.answer(),
        if is_yes { Answer::Yes } else { Answer::No },
        "{verdict}"
    );
}
