//! What a verdict shows beside its answer: clashes with their proofs, what is missing, and that time ran out.

use crate::naive::{Facts, RuleSet, fact, to_text};
use crate::proof_checker::{Checker, steps_of};
use crate::support::{reasoner, seeded, turtle};
use proptest::prelude::*;
use proptest::sample::select;
use rdfrog::{Answer, Event, Input, Phase, Reasoner, Regime, Verdict};
use serde_json::Value;
use std::sync::{Arc, Mutex};
use std::time::Duration;

fn json(verdict: &Verdict) -> Value {
    serde_json::from_str(&verdict.to_json()).unwrap()
}

/// Statements that put strings and numbers into datatypes, directly and through hierarchies.
fn clashing_graph() -> impl Strategy<Value = Facts> {
    let property = || select(vec![":p", ":q", ":r"]);
    let class = || select(vec![":C", ":D", "xsd:date", "xsd:integer"]);
    let subject = select(vec![":a", ":b", ":p", ":C", "rdf:type"]);
    let literal = select(vec!["\"x\"", "\"y\"", "\"z\"", "\"w\"@en"]);
    let triple = prop_oneof![
        6 => (subject, property(), literal),
        2 => (property(), Just("rdfs:range"), class()),
        1 => (property(), Just("rdfs:subPropertyOf"), property()),
        1 => (select(vec![":C", ":D"]), Just("rdfs:subClassOf"), class()),
    ];
    let term = |name: &str| match name.strip_prefix("xsd:") {
        Some(local) => format!("<http://www.w3.org/2001/XMLSchema#{local}>"),
        None if name.starts_with('"') => name.to_owned(),
        None => fact([name; 3])[0].clone(),
    };
    let triple = triple.prop_map(move |triple| <[&str; 3]>::from(triple).map(term));
    proptest::collection::btree_set(triple, 1..14)
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn each_statement_that_clashes_alone_is_a_clash_with_a_valid_proof(graph in clashing_graph()) {
        let check = |facts: &Facts| reasoner(Regime::Core).check(Input::text("a.nt", to_text(facts))).unwrap();
        let (data, schema): (Facts, Facts) = graph.iter().cloned().partition(|fact| fact[2].starts_with('"'));
        let is_wrong = |statement: &[String; 3]| {
            let closure = RuleSet::Core.close(&(&schema | &Facts::from([statement.clone()])));
            closure.iter().any(|fact| fact[0] == statement[2] && fact[2].contains("XMLSchema"))
        };
        let lines = graph.iter().zip(1..).filter(|(fact, _)| data.contains(*fact) && is_wrong(fact));
        let expected: Vec<u64> = lines.map(|(_, line)| line).collect();

        let verdict = check(&graph);
        let mut found: Vec<u64> = verdict.clashes().iter().map(|clash| clash.place().unwrap().line().unwrap()).collect();
        found.sort_unstable();
        prop_assert_eq!(found, expected);
        let checker = Checker::new(RuleSet::Core, &graph);
        for (index, clash) in verdict.clashes().iter().enumerate() {
            let steps = steps_of(&clash.proof().to_json());
            let goal = [clash.term().to_string(), fact(["rdf:type"; 3])[0].clone(), clash.datatypes().next().unwrap().to_string()];
            checker.check(&steps, &goal).map_err(TestCaseError::fail)?;
            let alone: Value = serde_json::from_str(&clash.proof().to_json()).unwrap();
            prop_assert_eq!(&json(&verdict)["clashes"][index]["steps"], &alone["steps"]);
        }
    }
}

#[test]
fn an_ill_typed_literal_is_shown_with_the_form_that_it_should_have() {
    let verdict = rdfrog::check(turtle(r#":a :born "2004"^^xsd:date ."#)).unwrap();
    assert!(verdict.to_string().contains("YYYY-MM-DD"), "{verdict}");
    let expected = json(&verdict)["clashes"][0]["expected"].take();
    assert!(expected.as_str().unwrap().contains("YYYY-MM-DD"));
}

#[test]
fn a_picture_shows_a_clash_as_one_and_wraps_its_labels() {
    let long = "word ".repeat(30);
    let text = format!(
        ":p rdfs:range xsd:int . <http://example.org/{}> :p '{long}' .",
        "é/".repeat(60)
    );
    let dot = rdfrog::check(turtle(&text)).unwrap().to_dot().unwrap();
    assert!(
        dot.contains("clash: range") && !dot.contains("#d9f2dc"),
        "{dot}"
    );
    let labels = dot.split("label=\"").skip(1);
    let lines = labels.flat_map(|label| label.split("\", ").next().unwrap().split("\\n"));
    assert!(
        lines.map(|line| line.chars().count()).max() <= Some(52),
        "{dot}"
    );
}

#[test]
fn a_proof_ends_in_its_goal_as_that_is_spelt() {
    let closure = reasoner(Regime::Rdfs)
        .closure(turtle(
            ":s :p <<( :a :b 01 )>>, <<( :a :c <<( :a :b 2 )>> )>> .",
        ))
        .unwrap();
    for (goal, spelling) in [
        (":s :p <<( :a :b 1 )>>", "\"1\""),
        (":s :p <<( :a :b 1.0 )>>", "\"1.0\""),
        (":s :p <<( _:x :b +1 )>>", "\"+1\""),
        (":s :p <<( :a :c <<( _:x :b 002 )>> )>>", "\"002\""),
    ] {
        let verdict = closure.explain(goal).unwrap();
        let steps = verdict.proof().unwrap().steps();
        let [_, _, object] = steps.last().unwrap().triple().terms();
        assert!(
            object.contains(spelling) && !object.contains("_:"),
            "{verdict}"
        );
        assert!(steps.iter().any(|step| step.place().is_some()), "{verdict}");
    }
}

#[test]
fn a_no_points_to_the_triple_that_matters_among_blank_nodes() {
    let list = |changed: usize| {
        let items =
            (0..100).map(|index| format!(":i{} ", if index == 50 { changed } else { index }));
        turtle(&format!(":s :p ({}) .", items.collect::<String>()))
    };
    for item in [7, 1000] {
        let verdict = rdfrog::entails(list(50), list(item)).unwrap();
        assert_eq!(verdict.missing().count(), 201);
        let decisive = json(&verdict)["decisive"].take();
        assert_eq!(decisive.as_array().unwrap().len(), 1);
        assert_eq!(decisive[0][2], format!("<http://example.org/i{item}>"));
        assert!(verdict.to_string().lines().count() < 10, "{verdict}");
    }
}

fn cliques(count: usize, size: usize) -> Input<'static> {
    let mut text = String::new();
    for clique in 0..count {
        for pair in (0..size * size).filter(|pair| pair / size != pair % size) {
            text += &format!(
                "_:c{clique}n{} :p _:c{clique}n{} .\n",
                pair / size,
                pair % size
            );
        }
    }
    turtle(&text)
}

#[test]
fn a_search_reports_progress_and_says_that_time_ran_out() {
    let phases = Arc::new(Mutex::new(Vec::new()));
    let seen = Arc::clone(&phases);
    let reasoner = Reasoner::builder(Regime::Simple)
        .with_timeout(Duration::ZERO)
        .on_event(move |event| {
            if let Event::Progress(progress) = event {
                seen.lock().unwrap().push(progress.phase());
            }
        })
        .build()
        .unwrap();
    let verdict = reasoner.entails(cliques(1, 11), cliques(50, 12)).unwrap();
    assert_eq!(verdict.answer(), Answer::Unknown);
    assert_eq!(verdict.reason(), Some("the search ran out of time"));
    assert!(phases.lock().unwrap().contains(&Phase::Searching));
}

#[test]
fn skipped_statements_are_counted_in_all_inputs() {
    let faulty = || turtle(":a :p :b .\n:a :p .\n:c :p :d .").skip_errors();
    let reasoner = reasoner(Regime::Rdfs);
    assert_eq!(reasoner.check(faulty()).unwrap().skipped(), 1);
    assert_eq!(reasoner.entails(faulty(), faulty()).unwrap().skipped(), 2);
    let verdict = reasoner.equivalent(faulty(), faulty()).unwrap();
    assert_eq!(json(&verdict)["skipped"], 2);
}
