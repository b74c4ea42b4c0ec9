//! Proofs are valid, short and safe to show.

use crate::naive::{Facts, RuleSet, fact, to_fact, to_graph};
use crate::proof_checker::{Checker, Step, steps_of};
use crate::random;
use crate::support::{reasoner, seeded, turtle};
use proptest::prelude::*;
use rdfrog::{Answer, Regime, Verdict};

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn every_inferred_triple_has_a_valid_proof((rules, first, second) in random::rule_set_and_graphs(5)) {
        let stated = &first | &second;
        let (closure, checker) = (rules.reasoner().closure(to_graph(&stated)).unwrap(), Checker::new(rules, &stated));
        for goal in closure.triples().map(|triple| to_fact(triple.as_ref())) {
            let proof = closure.explain(&goal.join(" ")).unwrap().to_json();
            checker.check(&steps_of(&proof), &goal).map_err(TestCaseError::fail)?;
        }
    }
}

#[test]
fn the_checker_rejects_tampering() {
    let stated = Facts::from(
        [
            [":x", "rdf:type", ":A"],
            [":A", "rdfs:subClassOf", ":B"],
            [":B", "rdfs:subClassOf", ":C"],
        ]
        .map(fact),
    );
    let (checker, goal) = (
        Checker::new(RuleSet::Core, &stated),
        fact([":x", "rdf:type", ":C"]),
    );
    let steps = steps_of(
        &RuleSet::Core
            .reasoner()
            .explain(to_graph(&stated), &goal.join(" "))
            .unwrap()
            .to_json(),
    );
    assert_eq!(checker.check(&steps, &goal), Ok(()));
    let tamperings: [fn(&mut Vec<Step>); 6] = [
        |steps| steps[0].triple[2] = "<urn:other>".into(),
        |steps| steps[4].rule = "rdfs2".into(),
        |steps| steps[4].premises[0] = 4,
        |steps| steps[4].premises.truncate(1),
        |steps| {
            steps[4] = Step {
                rule: "stated".into(),
                premises: Vec::new(),
                ..steps[4].clone()
            }
        },
        |steps| steps.insert(4, steps[0].clone()),
    ];
    for tamper in tamperings {
        let mut forged = steps.clone();
        tamper(&mut forged);
        assert!(checker.check(&forged, &goal).is_err(), "{forged:?}");
    }
}

fn explain(text: &str, triple: &str) -> Verdict {
    reasoner(Regime::Rdfs)
        .explain(turtle(text), triple)
        .unwrap()
}

fn stated_lines(verdict: &Verdict) -> Vec<u64> {
    let mut lines: Vec<u64> = verdict
        .proof()
        .unwrap()
        .steps()
        .iter()
        .filter_map(|step| step.place()?.line())
        .collect();
    lines.sort_unstable();
    lines
}

#[test]
fn of_two_ways_up_the_shorter_is_taken() {
    let text = ":A rdfs:subClassOf :L1 . :L1 rdfs:subClassOf :L2 . :L2 rdfs:subClassOf :L3 . :L3 rdfs:subClassOf :Top .
                :A rdfs:subClassOf :Short .
                :Short rdfs:subClassOf :Top .
                :x a :A .";
    assert_eq!(stated_lines(&explain(text, ":x a :Top")), [2, 3, 4]);
    assert_eq!(
        stated_lines(&explain(text, ":A rdfs:subClassOf :Top")),
        [2, 3]
    );
}

#[test]
fn proofs_go_through_values_and_cases() {
    let rules = |verdict: Verdict| {
        Vec::from_iter(
            verdict
                .proof()
                .unwrap()
                .steps()
                .iter()
                .map(|it| it.rule().to_owned()),
        )
    };
    assert!(rules(explain(":x :p 1 .", ":x :p 1.0")).contains(&"equal-value".into()));
    assert!(
        rules(explain(
            ":b a xsd:boolean . :x :p true, false .",
            ":x :p :b"
        ))
        .ends_with(&["cases".into()])
    );
}

#[test]
fn a_near_miss_is_pointed_out() {
    for asked in [
        ":x a <https://example.org/Dog>",
        ":x a :dog",
        ":x a <http://other.example/ns#Dog>",
    ] {
        let verdict = explain(":x a :Dog .", asked);
        let json: serde_json::Value = serde_json::from_str(&verdict.to_json()).unwrap();
        assert_eq!(verdict.answer(), Answer::No);
        assert_eq!(
            json["near_misses"][0]["triple"][2], "<http://example.org/Dog>",
            "{asked}"
        );
    }
}

#[test]
fn awkward_labels_stay_text_in_every_form() {
    let literal = r#""a\"];x->y\\N\u001B[2J\u009B\n<b>""#;
    let verdict = explain(
        &format!(":p rdfs:subPropertyOf :q . :x :p {literal} ."),
        &format!(":x :q {literal}"),
    );
    let dot = verdict.to_dot().unwrap();
    for form in [&verdict.to_string(), &verdict.to_json(), &dot] {
        assert!(
            !form.contains(|c: char| c.is_control() && c != '\n'),
            "{form:?}"
        );
    }
    let object = &steps_of(&verdict.to_json()).pop().unwrap().triple[2];
    assert_eq!(
        object.parse::<oxrdf::Literal>().unwrap(),
        literal.parse::<oxrdf::Literal>().unwrap()
    );
    let outside_strings: String = dot
        .replace("\\\\", "")
        .replace("\\\"", "")
        .split('"')
        .step_by(2)
        .collect();
    assert!(!outside_strings.contains("x->y"), "{dot}");
}
