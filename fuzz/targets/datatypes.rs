//! Lexical forms. The input is the name of a datatype, a space, and the form.

#![no_main]

use rdfrog::oxrdf::vocab::rdf;
use rdfrog::oxrdf::{Literal, NamedNode, Triple};
use rdfrog::{Input, Reasoner, Regime};
use std::sync::LazyLock;

static CORE: LazyLock<Reasoner> = LazyLock::new(|| {
    Reasoner::builder(Regime::Core)
        .with_threads(1)
        .build()
        .unwrap()
});

libfuzzer_sys::fuzz_target!(|text: &str| {
    let Some((name, form)) = text.split_once(' ') else {
        return;
    };
    let is_rdf = name.starts_with(char::is_uppercase) && !name.starts_with('N');
    let namespace = if is_rdf {
        "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
    } else {
        "http://www.w3.org/2001/XMLSchema#"
    };
    let literal =
        Literal::new_typed_literal(form, NamedNode::new_unchecked(format!("{namespace}{name}")));
    let verdict = CORE
        .check(Input::triples([Triple::new(rdf::NIL, rdf::VALUE, literal)]))
        .unwrap();
    // A literal alone can only be ill-typed.
    assert!(
        verdict
            .clashes()
            .iter()
            .all(|clash| clash.kind() == rdfrog::ClashKind::IllTyped),
        "{verdict}"
    );
    std::hint::black_box(verdict.to_string());
});
