//! How two closures differ, and the patches between them.

use crate::naive::to_graph;
use crate::random;
use crate::support::{canonical, collect, reasoner, seeded, turtle};
use pretty_assertions::assert_eq;
use proptest::collection::vec;
use proptest::prelude::*;
use rdfrog::{
    Answer, Diff, DiffFormat, DiffOptions, Graphs, Output, Reasoner, Regime, SkolemizeBy,
};
use std::collections::BTreeSet;

fn diff(regime: Regime, old: &str, new: &str) -> Diff {
    let options = DiffOptions::new();
    reasoner(regime)
        .diff(turtle(old), turtle(new), &options)
        .unwrap()
}

/// How many triples are removed, and how many added.
fn counts(old: &str, new: &str) -> [usize; 2] {
    let diff = diff(Regime::Simple, old, new);
    [diff.removed().len(), diff.added().len()]
}

fn written(diff: &Diff, format: DiffFormat) -> rdfrog::Result<String> {
    let mut bytes = Vec::new();
    diff.write(format, Output::writer(&mut bytes))?;
    Ok(String::from_utf8(bytes)
        .unwrap()
        .replace("http://example.org/", ""))
}

#[test]
fn each_difference_is_stated_at_a_place_or_inferred() {
    let old = ":A rdfs:subClassOf :B .\n:g { :x a :A }\n:h { :x a :A }";
    let diff = diff(Regime::Core, old, ":g { :x a :A }");
    let removed: Vec<_> = diff
        .removed()
        .map(|each| {
            (
                each.graph(),
                each.is_stated(),
                each.place().and_then(|place| place.line()),
            )
        })
        .collect();
    let graph = Some("<http://example.org/h>");
    assert_eq!(
        removed,
        [
            (None, true, Some(1)),
            (graph, true, Some(3)),
            (None, false, None)
        ]
    );
    assert_eq!(diff.added().len(), 0);
}

#[test]
fn under_owl_rl_trivial_triples_are_no_difference() {
    let old = ":ann :knows :bo .";
    let diff = diff(
        Regime::OwlRl,
        old,
        &format!("{old} :ann owl:sameAs :anne ."),
    );
    let added: BTreeSet<String> = diff.added().map(|each| each.terms().join(" ")).collect();
    assert_eq!(added.len(), 3, "{added:?}");
    assert!(diff.added().all(|each| each.terms()[0] != each.terms()[2]));
}

#[test]
fn stating_what_was_inferred_changes_nothing() {
    let schema = ":A rdfs:subClassOf :B .";
    for [old, new] in [
        [":x a :A .", ":x a :A, :B ."],
        [
            "_:a a :A ; :p _:b . _:b :p _:c . _:c :p _:a .",
            "_:c a :A, :B ; :p _:b . _:b :p _:a . _:a :p _:c .",
        ],
        [
            "[] a :A . [] a :B . [] a :A, :B .",
            "[] a :B . [] a :A . [] a :A .",
        ],
    ] {
        let diff = diff(
            Regime::Core,
            &format!("{schema} {old}"),
            &format!("{schema} {new}"),
        );
        assert_eq!(diff.answer(), Answer::Yes, "{diff}");
    }
}

#[test]
fn one_edit_among_blank_nodes_is_shown_as_that_edit() {
    let list = |items: &str| format!(":r :stops ( {items} ) . :s :stops ( 1 2 3 4 5 6 ) .");
    for (items, expected) in [
        ("1 2 9 4 5 6", [1, 1]),
        ("9 2 3 4 5 6", [1, 1]),
        ("1 9 3 4 9 6", [2, 2]),
        ("1 2 3 9 4 5 6", [1, 3]),
        ("9 1 2 3 4 5 6", [1, 3]),
        ("1 2 3 4 5 6 9", [1, 3]),
        ("1 2 4 5 6", [3, 1]),
        ("1 9 2 3 4 5 9 6", [2, 6]),
    ] {
        assert_eq!(
            counts(&list("1 2 3 4 5 6"), &list(items)),
            expected,
            "{items}"
        );
    }
    for (template, expected) in [
        (
            ":A rdfs:subClassOf [ owl:unionOf ( :B [ owl:onProperty :p ; owl:hasValue X ] ) ], [ owl:hasValue 1 ] .",
            [1, 1],
        ),
        (
            "[] :has [ :v 1 ], [ :v 1 ], [ :v X ], [ :v 2 ; :w [ :v X ] ] .",
            [2, 2],
        ),
        (
            "[] :v ( 1 1 1 X 1 1 ) . [] :v ( 2 2 X 2 2 2 ) . [] :v ( X 3 3 3 3 3 ) .",
            [3, 3],
        ),
        (
            "_:a :p _:b ; :v 1 . _:b :p _:c ; :v X . _:c :p _:a ; :v 1 .",
            [1, 1],
        ),
        ("_:g { _:a :p ( 1 X ) ; :q _:b . _:b :p 1 }", [1, 1]),
    ] {
        let [old, new] = ["1", "2"].map(|value| template.replace('X', value));
        assert_eq!(counts(&old, &new), expected, "{template}");
    }
}

#[test]
fn one_edit_in_a_ring_of_equal_nodes_is_shown_as_that_edit() {
    let node =
        |n: usize, value: usize| format!("_:n{n} :next _:n{} ; :v {value} .\n", (n + 1) % 40);
    let old: String = (0..40).map(|n| node(n, 0)).collect();
    let new: String = (0..40)
        .rev()
        .map(|n| node(n, usize::from(n == 7)))
        .collect();
    assert_eq!(counts(&old, &new), [1, 1]);
}

#[test]
fn records_are_recognised_when_all_gain_a_field() {
    let record = |n: usize, more: &str| {
        format!(
            "[] :a {} ; :b {} ; :c {} {more} .\n",
            n % 7,
            n / 7 % 7,
            n / 49
        )
    };
    let old: String = (0..343).map(|n| record(n, "")).collect();
    let new: String = (0..343).rev().map(|n| record(n, "; :d 0")).collect();
    assert_eq!(counts(&old, &new), [0, 343]);
}

#[test]
fn the_report_leads_with_the_schema_and_says_where_a_blank_node_hangs() {
    let old = ":r :via [ :stops ( :a :b :c ) ] .\n:A rdfs:subClassOf :B .\n:x a :A .";
    let new = ":x a :A .\n:r :via [ :stops ( :a :b :d ) ] .";
    let report = diff(Regime::Core, old, new).to_string();
    let cell = report
        .split_whitespace()
        .find(|word| word.starts_with("_:"));
    assert_eq!(
        report.replace(cell.unwrap(), "_:cell"),
        "\
no: test.trig and test.trig differ: 3 triples removed, 1 added

Schema
  rdfs:subClassOf: 1 removed
    - :A rdfs:subClassOf :B  test.trig:2

Data
  rdf:first: 1 removed, 1 added
    - _:cell rdf:first :c  test.trig:1
        at :r > :via > :stops > item 3
    + _:cell rdf:first :d  test.trig:2
        at :r > :via > :stops > item 3
  rdf:type: inferred: 1 removed
    - :x a :B  inferred"
    );
}

#[test]
fn a_few_lost_links_show_among_thousands_of_triples() {
    let old: String = (0..5)
        .map(|n| format!(":Lost{n} rdfs:subClassOf :Top .\n"))
        .collect();
    let new: String = (0..2000)
        .map(|n| format!(":C{n} rdfs:subClassOf :Top ; :p{} {n} .\n", n % 90))
        .collect();
    let report = diff(Regime::Core, &old, &new).to_string();
    assert!(report.lines().count() <= 55, "{report}");
    assert!(
        report.contains("rdfs:subClassOf: 5 removed, 2,000 added"),
        "{report}"
    );
    assert_eq!(report.matches("- :Lost").count(), 5, "{report}");
    assert!(!report.contains("namespace"), "{report}");
}

#[test]
fn a_moved_namespace_is_named() {
    let text = "<NSpeople/ann> <NSterms#knows> [ <NSterms#name> 'Bo' ] ; a <NSterms#Person> .";
    let [old, new] =
        ["http://a.org/", "https://a.org/"].map(|namespace| text.replace("NS", namespace));
    let report = diff(Regime::Core, &old, &new)
        .report()
        .with_width(200)
        .to_string();
    let expected =
        "3 of the removed triples come back with <https://a.org/> in place of <http://a.org/>";
    assert!(report.contains(expected), "{report}");
}

#[test]
fn a_kept_triple_that_equals_a_deleted_one_in_value_is_inserted_again() {
    let diff = diff(
        Regime::Simple,
        ":g { :x :p 1, 01, 2 ; :q 1 }",
        ":g { :x :p 01, 2 ; :q 1 }",
    );
    let patch = written(&diff, DiffFormat::RdfPatch).unwrap();
    assert_eq!(
        patch.replace("^^<http://www.w3.org/2001/XMLSchema#integer>", ""),
        "TX .\nD <x> <p> \"1\" <g> .\nA <x> <p> \"01\" <g> .\nTC .\n"
    );
    assert_eq!(diff.added().len(), 0);
}

#[test]
fn an_update_is_cut_into_statements_and_keeps_literals_whole() {
    let many: String = (0..2500)
        .map(|n| format!(":g{} {{ :x :p {n} }}\n", n % 3))
        .collect();
    let diff = diff(
        Regime::Simple,
        r#":x :p "\\u0022 } ; DROP ALL # \u0001beef" ."#,
        &many,
    );
    let update = written(&diff, DiffFormat::SparqlUpdate).unwrap();
    assert!(update.contains(r#""\\\U000000750022 } ; DROP ALL # \U00000001beef""#));
    let parser = spargebra::SparqlParser::new().with_base_iri("http://example.org/");
    let parsed = parser.unwrap().parse_update(&update).unwrap();
    assert_eq!(parsed.operations.len(), 4);
}

#[test]
fn a_patch_refuses_what_it_cannot_name() {
    let blank = diff(Regime::Core, "[] :p 1 .", "[] :p 1 . [] :p 2 .");
    for format in [DiffFormat::RdfPatch, DiffFormat::SparqlUpdate] {
        let error = written(&blank, format).unwrap_err();
        assert!(error.message().contains("--skolemize"), "{error}");
    }
    let beside = diff(Regime::Core, "[] :p 1 .", ":x :p 2 . [] :p 1 .");
    assert!(written(&beside, DiffFormat::SparqlUpdate).is_ok());
    let malformed = diff(Regime::Core, "", r":x :p <http://a.org/\u003E> .");
    let error = written(&malformed, DiffFormat::SparqlUpdate).unwrap_err();
    assert!(error.message().contains("malformed IRI"), "{error}");
}

fn skolemized(
    reasoner: &Reasoner,
    graph: &rdfrog::oxrdf::Graph,
    way: SkolemizeBy,
) -> BTreeSet<String> {
    let quads =
        collect(|output| reasoner.materialize(graph, output.skolemize("urn:x").skolemize_by(way)));
    quads.unwrap().iter().map(|quad| quad.to_string()).collect()
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn with_iris_for_blank_nodes_it_is_the_difference_of_the_outputs(
        (rules, common, more) in random::rule_set_and_graphs(5),
        way in prop_oneof![Just(SkolemizeBy::Document), Just(SkolemizeBy::Structure)],
    ) {
        let reasoner = rules.builder().build().unwrap();
        let old = to_graph(common.iter().skip(1));
        let new = to_graph(common.iter().rev().skip(1).chain(&more));
        let options = DiffOptions::new().skolemize("urn:x").skolemize_by(way);
        let diff = reasoner.diff(&old, &new, &options).unwrap();
        let [old, new] = [old, new].map(|graph| skolemized(&reasoner, &graph, way));
        let removed: BTreeSet<String> = diff.removed().map(|each| each.to_quad().to_string()).collect();
        let added: BTreeSet<String> = diff.added().map(|each| each.to_quad().to_string()).collect();
        prop_assert_eq!(removed, &old - &new);
        prop_assert_eq!(added, &new - &old);
    }

    #[test]
    fn applied_to_the_old_closure_it_gives_a_copy_of_the_new(
        quads in vec((0..4usize, 0..4usize, 0..7usize, 0..3usize, 0..6u8), 0..14),
        graphs in prop_oneof![Just(Graphs::Union), Just(Graphs::Each), Just(Graphs::Merge)],
    ) {
        let text = |left_out: u8, shift: usize| -> String {
            let node = |number: usize| match number {
                0..3 => format!("_:b{}", (number + shift) % 3),
                _ => [":A", ":B", "( 1 [] )", "rdf:nil"][number - 3].to_owned(),
            };
            let kept = quads.iter().filter(|quad| quad.4 != left_out);
            kept.map(|&(subject, predicate, object, graph, _)| {
                let predicate = ["a", "rdfs:subClassOf", "rdf:rest", "rdf:first"][predicate];
                let graph = ["", ":g", &node(0)][graph].to_owned();
                format!("{graph} {{ {} {predicate} {} }}\n", node(subject), node(object))
            }).collect()
        };
        let [old, new] = [text(0, 0), text(1, 1)];
        let reasoner = reasoner(Regime::Core);
        let closure = |text| collect(|output| reasoner.materialize(turtle(text), output.with_graphs(graphs))).unwrap();
        let diff = reasoner.diff(turtle(&old), turtle(&new), &DiffOptions::new().with_graphs(graphs)).unwrap();
        let mut store = closure(&old);
        let new = canonical(closure(&new));
        prop_assert_eq!(diff.answer() == Answer::Yes, canonical(store.clone()) == new);
        for removed in diff.removed() {
            prop_assert!(store.remove(&removed.to_quad()));
        }
        for added in diff.added() {
            prop_assert!(store.insert(&added.to_quad()));
        }
        prop_assert_eq!(canonical(store), new);
    }
}
