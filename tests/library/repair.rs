//! Malformed terms: read with a warning, refused, or repaired.

use crate::support::{PREFIXES, canonical, expected, read, read_with_warnings, seeded};
use pretty_assertions::assert_eq;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use rdfrog::oxrdf::{Literal, NamedNode, Triple};
use rdfrog::{Input, Output, Regime};

fn turtle(text: &str) -> Input<'static> {
    Input::text("a.ttl", format!("{PREFIXES}{text}"))
}

#[test]
fn iris_are_trimmed_and_percent_encoded() {
    for (written, mended) in [
        ("http://e.org/b ", "http://e.org/b"),
        (" http://e.org/b", "http://e.org/b"),
        ("http://e.org/a b", "http://e.org/a%20b"),
        ("http://e.org/c[1]", "http://e.org/c%5B1%5D"),
        ("http://e.org/100%", "http://e.org/100%25"),
        ("http://e.org/%41%4", "http://e.org/%41%254"),
        ("http://e.org/#a#b", "http://e.org/#a%23b"),
        ("http://e.org/é|\u{FFFE}", "http://e.org/é%7C%EF%BF%BE"),
        ("http://[::1]:80/[", "http://[::1]:80/%5B"),
        ("http://a@b@e.org/@", "http://a%40b@e.org/@"),
    ] {
        let statement = |iri| format!("<{iri}> <{iri}> <{iri}>, '1'^^<{iri}> .");
        let input = turtle(&statement(written)).with_base_iri("http://base.example/");
        let repaired = read(input.repair()).unwrap();
        assert_eq!(canonical(repaired), expected(&statement(mended)));
    }
}

#[test]
fn what_is_mended_and_what_is_dropped_are_counted() {
    let text = ":s :p <http://e.org/a b>, 'x'@en_US, <http://e.org:port/>, 'y'@toolongforatag, \
        'z'^^rdf:langString, 'kept' .";
    let reading = read_with_warnings(turtle(text).repair());
    assert_eq!(
        canonical(reading.dataset),
        expected(":s :p <http://e.org/a%20b>, 'x'@en-us, 'kept' .")
    );
    assert_eq!(reading.skipped, 3);
    assert_eq!(reading.warnings.len(), 6, "{:?}", reading.warnings);
    assert_eq!(
        reading.warnings[5],
        "--repair mended 2 malformed terms and dropped 3 statements"
    );
}

#[test]
fn each_malformed_term_names_the_remedy_and_is_refused_when_strict() {
    for term in [
        "<http://e.org/a b>",
        "'x'@en_US",
        "'x'^^rdf:langString",
        "'x'^^rdf:dirLangString",
    ] {
        let input = || turtle(&format!(":s :p {term} ."));
        let reading = read_with_warnings(input());
        assert_eq!(reading.dataset.len(), 1);
        assert!(matches!(&reading.warnings[..], [warning] if warning.contains("--repair")));
        assert!(read(input().strict()).is_err(), "{term}");
        assert!(read(input().strict().repair()).is_err(), "{term}");
    }
}

#[test]
fn every_syntax_is_repaired() {
    for text in [
        r#"<a:s> <a:p> <a:[> <a:g ]> ."#,
        r#"{"@id": "a:g ]", "@graph": {"@id": "a:s", "a:p": {"@id": "a:["}}}"#,
    ] {
        let repaired = read(Input::text("a", text).repair()).unwrap();
        assert_eq!(
            canonical(repaired),
            expected("<a:g%20%5D> { <a:s> <a:p> <a:%5B> }")
        );
    }
    let xml = "<r:Description xmlns:r='http://www.w3.org/1999/02/22-rdf-syntax-ns#' xmlns:a='a:' \
        xml:base='http://e.org/' r:about=' a:s'><a:p r:resource=' b c '/></r:Description>";
    assert_eq!(
        canonical(read(Input::text("a.rdf", xml).repair()).unwrap()),
        expected("<a:s> <a:p> <http://e.org/b%20c> .")
    );
}

#[cfg(feature = "rdf-12")]
#[test]
fn the_parts_of_a_triple_term_are_repaired() {
    let text =
        ":s :p <<( :a :b <<( <a:c d> :e 'f g'^^<a:[> )>> )>>, <<( :a :b 'c'^^rdf:langString )>> .";
    assert_eq!(
        canonical(read(turtle(text).repair()).unwrap()),
        expected(":s :p <<( :a :b <<( <a:c%20d> :e 'f g'^^<a:%5B> )>> )>> .")
    );
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn repaired_output_is_always_legal(
        start in select(vec!["http://", "http://e.org/", "urn:", " a:", ""]),
        rest in vec(prop_oneof![select(vec!['%', '#', '?', '[', ']', '@', ':', '/', '4', ' ']), any::<char>()], 0..8),
        tag in "[a-z0-9_ \"-]{0,6}",
    ) {
        let iri = NamedNode::new_unchecked(format!("{start}{}", String::from_iter(rest)));
        let name = NamedNode::new_unchecked("a:b");
        let triples = [
            Triple::new(iri.clone(), name.clone(), name.clone()),
            Triple::new(name.clone(), name.clone(), Literal::new_typed_literal("x", iri)),
            Triple::new(name.clone(), name, Literal::new_language_tagged_literal_unchecked("y", tag)),
        ];
        let mut lines = Vec::new();
        let summary = crate::support::reasoner(Regime::Simple)
            .materialize(Input::triples(triples).repair(), Output::writer(&mut lines))
            .unwrap();
        let strictly: Result<Vec<_>, _> = oxttl::NTriplesParser::new().for_slice(&lines).collect();
        prop_assert_eq!(strictly.unwrap().len() as u64 + summary.skipped(), 3);
        // With a scheme and a host, all the rest can be mended.
        prop_assert!(!matches!(start, "http://e.org/") || summary.skipped() < 2);
    }
}
