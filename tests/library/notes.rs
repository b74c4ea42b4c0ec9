//! The note on OWL axioms that the rules do not use.

use crate::support::turtle;
use rdfrog::{Event, Output, Reasoner, Regime, Rules};
use std::sync::{Arc, Mutex};

const ONTOLOGY: &str = ":Cat owl:disjointWith :Dog, :Fish . :knows a owl:SymmetricProperty .
    :Pet a owl:Class ; rdfs:subClassOf [ owl:onProperty :owner ; owl:minCardinality 1 ] .";

/// The notes that `work` draws from a reasoner with `schema`.
fn notes(regime: Regime, rules: &[Rules], schema: &str, work: fn(&Reasoner)) -> Vec<String> {
    let notes = Arc::new(Mutex::new(Vec::new()));
    let seen = Arc::clone(&notes);
    let mut builder = Reasoner::builder(regime).on_event(move |event| match event {
        Event::Note(note) => seen.lock().unwrap().push(note.to_string()),
        Event::Warning(warning) => panic!("{warning}"),
        _ => {}
    });
    for rules in rules {
        builder = builder.with_rules(rules.clone());
    }
    work(&builder.with_schema(turtle(schema)).build().unwrap());
    notes.lock().unwrap().clone()
}

fn nowhere() -> Output<'static> {
    Output::writer(std::io::sink())
}

#[test]
fn every_kind_of_work_draws_one_note_on_input_and_schema() {
    let works: [fn(&Reasoner); 6] = [
        |reasoner| drop(reasoner.materialize(turtle(ONTOLOGY), nowhere()).unwrap()),
        |reasoner| drop(reasoner.stream(turtle(ONTOLOGY), nowhere()).unwrap()),
        |reasoner| drop(reasoner.check(turtle(ONTOLOGY)).unwrap()),
        |reasoner| drop(reasoner.explain(turtle(ONTOLOGY), ":a a :Cat").unwrap()),
        |reasoner| drop(reasoner.entails(turtle(ONTOLOGY), turtle("")).unwrap()),
        |reasoner| drop(reasoner.equivalent(turtle(""), turtle(ONTOLOGY)).unwrap()),
    ];
    for work in works {
        let schema = ":p owl:inverseOf :q .";
        assert_eq!(
            notes(Regime::Core, &[], schema, work),
            [
                "the rules do not use 5 OWL axioms (owl:disjointWith, owl:SymmetricProperty, owl:inverseOf, …); \
              --regime owl-rl would use 4"
            ]
        );
        assert!(notes(Regime::Simple, &[], schema, work).is_empty());
    }
}

#[test]
fn what_the_rules_mention_is_used() {
    let check: fn(&Reasoner) = |reasoner| drop(reasoner.check(turtle("")).unwrap());
    let schema = ":p owl:inverseOf :q ; a owl:TransitiveProperty, owl:ObjectProperty .";
    assert_eq!(notes(Regime::Rdfs, &[], schema, check).len(), 1);
    assert!(notes(Regime::Rdfs, &[Rules::RDFS_PLUS], schema, check).is_empty());
}

#[test]
fn a_consistent_says_what_was_not_used() {
    let verdict = rdfrog::check(turtle(ONTOLOGY)).unwrap();
    for form in [verdict.to_string(), verdict.to_json()] {
        assert!(
            form.contains("4 OWL axioms") && form.contains("owl-rl"),
            "{form}"
        );
    }
    let plain = rdfrog::check(turtle(":a a owl:Class .")).unwrap();
    assert_eq!(plain.to_string(), "yes: test.trig is consistent");
}
