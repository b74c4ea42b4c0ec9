//! A closure that is kept, and the control of long work.

use crate::naive::{Facts, to_fact, to_graph};
use crate::random;
use crate::support::{reasoner, seeded, turtle};
use proptest::prelude::*;
use rdfrog::oxrdf::Triple;
use rdfrog::{Answer, CancellationToken, ErrorKind, Event, Reasoner, Regime};

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn a_pattern_finds_what_a_filter_finds((rules, stated, probes) in random::rule_set_and_graphs(8), given in 0..8_u8) {
        let closure = rules.reasoner().closure(to_graph(&stated)).unwrap();
        let facts = |triples: &mut dyn Iterator<Item = Triple>| triples.map(|it| to_fact(it.as_ref())).collect::<Facts>();
        let (all, is_given) = (facts(&mut closure.triples()), |position: usize| given >> position & 1 == 1);
        for probe in &to_graph(&(&probes | &stated)) {
            let mut found = closure.triples_for_pattern(
                is_given(0).then_some(probe.subject),
                is_given(1).then_some(probe.predicate),
                is_given(2).then_some(probe.object),
            );
            let terms = to_fact(probe);
            let fitting = all.iter().filter(|fact| (0..3).all(|at| !is_given(at) || fact[at] == terms[at]));
            prop_assert_eq!(facts(&mut found), fitting.cloned().collect::<Facts>());
        }
    }
}

#[test]
fn threads_share_a_closure_and_questions_leave_it_as_it_was() {
    let closure = reasoner(Regime::Rdfs).closure(turtle(":x :p 1 .")).unwrap();
    let (size, closure) = (closure.triples().count(), &closure);
    std::thread::scope(|scope| {
        for (conclusion, answer) in [
            (":x :p 1.0 .", Answer::Yes),
            (":x :p 2 .", Answer::No),
            ("[] rdf:_7 [] .", Answer::No),
        ] {
            scope.spawn(move || {
                assert_eq!(
                    closure.entails(turtle(conclusion)).unwrap().answer(),
                    answer
                )
            });
        }
    });
    assert_eq!(closure.triples().count(), size);
}

#[test]
fn a_failed_extension_changes_nothing() {
    let mut closure = reasoner(Regime::Rdfs).closure(turtle(":x a :A .")).unwrap();
    let before: Vec<_> = closure.triples().collect();
    closure
        .extend(
            [turtle(r#":y :p "x"^^xsd:int ."#), turtle(":broken")]
                .into_iter()
                .collect::<rdfrog::Input>(),
        )
        .unwrap_err();
    assert_eq!(closure.triples().collect::<Vec<_>>(), before);
    assert_eq!(closure.check().unwrap().answer(), Answer::Yes);
}

#[test]
fn work_can_be_cancelled_from_a_listener() {
    let token = CancellationToken::new();
    let builder = Reasoner::builder(Regime::Simple).with_cancellation(token.clone());
    let reasoner = builder.on_event(move |event| {
        matches!(event, Event::Progress(_))
            .then(|| token.cancel())
            .unwrap()
    });
    assert_eq!(
        reasoner
            .build()
            .unwrap()
            .closure(turtle(":x a :A ."))
            .unwrap_err()
            .kind(),
        ErrorKind::Cancelled
    );
}
