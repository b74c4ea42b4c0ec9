//! Turtle and TriG output reads as a person would write it, and holds the same graph.

use crate::support::{canonical, read, reasoner, seeded, turtle};
use pretty_assertions::assert_eq;
use proptest::prelude::*;
use rdfrog::oxrdf::{Dataset, TermRef};
use rdfrog::{Format, Input, Output, Reasoner, Regime, Rules};

fn write_with(reasoner: &Reasoner, text: &str) -> String {
    let mut bytes = Vec::new();
    let output = Output::writer(&mut bytes).with_format(Format::TriG);
    reasoner.materialize(turtle(text), output).unwrap();
    String::from_utf8(bytes).unwrap()
}

fn write(text: &str) -> String {
    write_with(&reasoner(Regime::Simple), text)
}

/// The statements that are written, on one line.
fn statements(text: &str) -> String {
    let written = write(text);
    let lines = written.lines().filter(|line| !line.starts_with("@prefix"));
    let words: Vec<&str> = lines.flat_map(str::split_whitespace).collect();
    words.join(" ")
}

#[test]
fn nests_are_indented() {
    let text = ":s a :C ; :p [ :q 1, [ :r :o ] ; :r ( 2.5 [ a :D ] ) ], ( true 'a' ) .";
    let written = r#"@prefix : <http://example.org/> .

:s a :C ;
    :p [
        :q 1,
            [ :r :o ] ;
        :r (
            2.5
            [ a :D ]
        )
    ],
        ( true "a" ) .
"#;
    assert_eq!(write(text), written);
}

#[test]
fn what_a_person_wrote_comes_back() {
    for text in [
        ":s :p [] .",
        "[] :p :o .",
        ":s :p () .",
        ":s :p ( ( 1 ) () ) .",
        "( 1 2 ) :p :o .",
        ":g { :s :p [ :q ( :a ) ] . }",
        ":s :p _:labelled .",
        ":s :p [ rdf:first 1 ] .",
        ":s :p +01, -.5, 1.E-3, .1e1, false .",
        r#":s :p "1."^^xsd:decimal, "1"^^xsd:decimal, "1.0"^^xsd:double, ".e1"^^xsd:double ."#,
        r#":s :p "1"^^xsd:boolean, "1"^^xsd:int, " 1"^^xsd:integer, "-"^^xsd:integer ."#,
    ] {
        assert_eq!(statements(text), text);
    }
}

#[test]
fn only_the_prefixes_in_use_are_declared() {
    let declared = |text: &str| -> Vec<String> {
        let written = write(text);
        let names = written
            .lines()
            .filter_map(|line| line.strip_prefix("@prefix ")?.split(' ').next());
        names.map(str::to_owned).collect()
    };
    assert_eq!(declared("<a:s> a ( 1 ), () ."), [""; 0]);
    assert_eq!(declared("rdf:nil <a:p> '1'^^xsd:int ."), ["rdf:", "xsd:"]);
    assert_eq!(declared("owl:g { <a:s> :p [] }"), [":", "owl:"]);
}

#[test]
fn a_deep_nest_and_a_long_list_read_back() {
    let deep = format!(":s :p {}1{} .", "[ :p ".repeat(10_000), "]".repeat(10_000));
    let long = format!(":s :p ({}) .", " 1".repeat(50_000));
    for (text, triples, labels) in [(deep, 10_001, 2), (long, 100_001, 0)] {
        let written = write(&text);
        assert_eq!(written.matches("_:").count(), labels);
        assert!(written.len() < 200 * triples);
        assert_eq!(read(Input::text("a.ttl", written)).unwrap().len(), triples);
    }
}

#[test]
fn a_list_whose_cells_have_types_does_not_nest_deeply() {
    let text = format!(":s :p ({}) .", " :a".repeat(500));
    let written = write_with(&reasoner(Regime::Rdfs), &text);
    let depths = written.chars().scan(0, |depth, character| {
        *depth += i32::from(character == '[') - i32::from(character == ']');
        Some(*depth)
    });
    assert_eq!(depths.max(), Some(32));
}

/// Rules that give anonymous nodes more parents, tie them into cycles, and damage lists.
const TANGLING: &str = "@prefix : <http://example.org/> . \
    @prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> . \
    { ?a :back ?b } => { ?b :p ?a } . { ?a :loop ?b } => { ?a :p ?a } . \
    { ?a :rest ?b } => { ?b rdf:rest ?a } . { ?a :copy ?b } => { :s :p ?b } .";

fn predicate() -> impl Strategy<Value = &'static str> {
    let plain = prop::sample::select(vec![":p", ":q", "a", "rdf:first", "rdf:rest"]);
    let tangling = prop::sample::select(vec![":back", ":loop", ":rest", ":copy"]);
    prop_oneof![2 => plain, 1 => tangling]
}

fn properties(object: impl Strategy<Value = String>) -> impl Strategy<Value = String> {
    let annotation = prop_oneof![12 => Just(""), 1 => Just("{| :q [] |}")];
    let property = (predicate(), object, annotation)
        .prop_map(|(predicate, object, annotation)| format!("{predicate} {object} {annotation}"));
    prop::collection::vec(property, 1..3).prop_map(|all| all.join(" ; "))
}

fn object() -> impl Strategy<Value = String> {
    let leaves = vec![":s", "_:x", "[]", "()", "1", "2.0", "'a'"];
    let leaf = prop::sample::select(leaves).prop_map(str::to_owned);
    leaf.prop_recursive(3, 8, 3, |inner| {
        let members = prop::collection::vec(inner.clone(), 1..3);
        prop_oneof![
            properties(inner).prop_map(|inside| format!("[ {inside} ]")),
            members.prop_map(|members| format!("( {} )", members.join(" "))),
        ]
    })
}

fn statement() -> impl Strategy<Value = String> {
    let graph = prop::sample::select(vec!["", "", ":g", "[]"]);
    let subject = prop::sample::select(vec![":s", "_:x", "[]", "[]", "( 1 [] )"]);
    (graph, subject, properties(object()))
        .prop_map(|(graph, subject, properties)| format!("{graph} {{ {subject} {properties} }}\n"))
}

/// The quads, with the blank nodes inside triple terms brought out to where canonical labelling sees them.
fn comparable(dataset: &Dataset) -> std::collections::BTreeSet<String> {
    let mut flat = Dataset::new();
    for mut quad in dataset {
        if let TermRef::Triple(inner) = quad.object {
            quad.predicate = inner.predicate.as_ref();
            quad.object = inner.subject.as_ref().into();
            flat.insert(quad);
            quad.object = inner.object.as_ref();
        }
        flat.insert(quad);
    }
    canonical(flat)
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn tangled_blank_nodes_come_back_unchanged(all in prop::collection::vec(statement(), 1..3)) {
        let text = all.concat();
        let builder = Reasoner::builder(Regime::Simple).with_rules(Rules::text("rules.n3", TANGLING));
        let reasoner = builder.build().unwrap();
        let closure = crate::support::collect(|output| reasoner.materialize(turtle(&text), output));
        let written = write_with(&reasoner, &text);
        let back: Result<Dataset, _> = oxttl::TriGParser::new().for_slice(&written).collect();
        let back = back.unwrap_or_else(|error| panic!("{error}\n{written}"));
        prop_assert_eq!(comparable(&back), comparable(&closure.unwrap()), "{}", written);
    }
}

#[test]
fn a_ring_of_anonymous_nodes_keeps_one_label() {
    let rules = "{ ?a <a:next> ?b . ?b <a:next> ?c } => { ?c <a:next> ?a } .";
    let builder = Reasoner::builder(Regime::Simple).with_rules(Rules::text("ring.n3", rules));
    let written = write_with(&builder.build().unwrap(), "[ <a:next> [ <a:next> [] ] ] .");
    assert_eq!(written.matches("_:").count(), 2, "{written}");
    assert_eq!(read(Input::text("a.ttl", written)).unwrap().len(), 3);
}
