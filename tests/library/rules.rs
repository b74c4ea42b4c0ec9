//! Users' own rules.

use crate::support::{PREFIXES, canonical, collect, expected, turtle};
use rdfrog::{ErrorKind, Output, Reasoner, ReasonerBuilder, Regime, Rules};

fn with_rules(text: &str) -> ReasonerBuilder<'static> {
    Reasoner::builder(Regime::Core).with_rules(Rules::text("own.n3", format!("{PREFIXES}\n{text}")))
}

#[test]
fn a_rule_outside_datalog_is_refused_with_its_place_and_reason() {
    for (rule, reason) in [
        ("{ ?x :p ?y } => { ?x :q ?z } .", "?z"),
        ("{ ?x :p ?y } => { ?x :q [] } .", "blank node"),
        (
            "{ ?x :p ?y . (?y 1) <http://www.w3.org/2000/10/swap/math#sum> ?z } => { ?x :q ?z } .",
            "math#sum> is a built-in",
        ),
        ("{ ?x :says { ?a :p ?b } } => { ?a :p ?b } .", "formula"),
        ("{ ?x a :A } => :B .", "braces"),
    ] {
        let error = with_rules(rule).build().unwrap_err();
        assert_eq!(
            (error.kind(), error.place().unwrap().line()),
            (ErrorKind::Rule, Some(2)),
            "{error}"
        );
        assert!(error.message().contains(reason), "{error}");
    }
}

#[test]
fn a_skipped_rule_does_not_run_and_must_exist() {
    let reasoner = Reasoner::builder(Regime::Core)
        .skip_rule("rdfs3")
        .build()
        .unwrap();
    let input = turtle(":p rdfs:domain :D ; rdfs:range :R . :x :p :y .");
    assert_eq!(
        canonical(collect(|it| reasoner.materialize(input, it.inferred_only())).unwrap()),
        expected(":x a :D .")
    );
    assert!(
        Reasoner::builder(Regime::Core)
            .skip_rule("rdfs99")
            .build()
            .unwrap_err()
            .message()
            .contains("rdfs99")
    );
}

#[test]
fn own_rules_are_named_in_statistics_and_proofs() {
    let reasoner = with_rules(r#"{ ?x :owns [] } => { ?x a :Owner } ; rdfs:label "owner" ."#)
        .with_stats()
        .build()
        .unwrap();
    let input = || turtle(":Owner rdfs:subClassOf :Agent . :ann :owns :a, :b . :bob :owns :c .");
    let summary = reasoner
        .materialize(input(), Output::writer(std::io::sink()))
        .unwrap();
    assert_eq!(
        Vec::from_iter(summary.rules().filter(|(_, count)| *count > 0)),
        [("rdfs9", 2), ("owner", 2)]
    );
    let verdict = reasoner.explain(input(), ":ann a :Agent").unwrap();
    assert!(
        verdict
            .proof()
            .unwrap()
            .steps()
            .iter()
            .any(|step| step.rule() == "owner")
    );
}
