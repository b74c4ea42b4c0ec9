//! Entailment against brute force, and against what must hold of any graph.

use crate::naive::{Fact, Facts, RuleSet, legal, solutions, to_graph, to_text};
use crate::random::{self, graph_over};
use crate::support::{reasoner, seeded, turtle};
use proptest::prelude::*;
use proptest::sample::select;
use rdfrog::{Answer, Input, Output, Reasoner, Regime};
use std::time::Duration;

fn answer(is_yes: bool) -> Answer {
    if is_yes { Answer::Yes } else { Answer::No }
}

fn document(facts: &Facts) -> Input<'static> {
    Input::text("random.nt", to_text(facts))
}

fn has_instance(conclusion: &Facts, facts: &Facts) -> bool {
    let patterns: Vec<Fact> = conclusion
        .iter()
        .map(|fact| fact.each_ref().map(|it| it.replace("_:", "?")))
        .collect();
    !solutions(&patterns, facts).is_empty()
}

fn blank_graph(most: usize) -> impl Strategy<Value = Facts> {
    let nodes = vec!["_:a", "_:b", "_:c", "_:d", "_:e", ":a"];
    graph_over(nodes.clone(), vec![":p", ":p", ":q"], nodes, most)
}

const BOOLEANS: [&str; 2] = [
    "\"true\"^^<http://www.w3.org/2001/XMLSchema#boolean>",
    "\"false\"^^<http://www.w3.org/2001/XMLSchema#boolean>",
];

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn simple_entailment_agrees_with_brute_force(premise in blank_graph(12), conclusion in blank_graph(6)) {
        let verdict = reasoner(Regime::Simple).entails(document(&premise), document(&conclusion)).unwrap();
        prop_assert_eq!(verdict.answer(), answer(has_instance(&conclusion, &premise)));
        prop_assert_eq!(verdict.missing().count() == 0, verdict.answer() == Answer::Yes);
    }

    #[test]
    fn entailment_under_rules_agrees_with_brute_force(
        premise in random::abusive_graph(RuleSet::Core, 12),
        conclusion in graph_over(vec!["_:a", "_:b", "_:c", ":a"], vec!["rdf:type", "rdfs:subClassOf", ":p"], vec!["_:a", "_:b", "_:c", ":b"], 3),
    ) {
        let verdict = RuleSet::Core.reasoner().entails(document(&premise), document(&conclusion)).unwrap();
        prop_assert_eq!(verdict.answer(), answer(has_instance(&conclusion, &RuleSet::Core.close(&premise))));
    }

    #[test]
    fn booleans_agree_with_trying_every_assignment(
        premise in graph_over(vec![":a", ":b", ":c", ":s"], vec![":p"], vec![":a", ":b", ":c", BOOLEANS[0], BOOLEANS[1]], 7),
        conclusion in graph_over(vec!["_:x", "_:y", ":a", ":s"], vec![":p"], vec!["_:x", "_:y", ":b", BOOLEANS[0], BOOLEANS[1]], 3),
    ) {
        let holds = (0..8).all(|bits: usize| {
            let value = |term: &String| match ["/a>", "/b>", "/c>"].iter().position(|end| term.ends_with(end)) {
                Some(index) => BOOLEANS[bits >> index & 1].to_owned(),
                None => term.clone(),
            };
            let [premise, conclusion] = [&premise, &conclusion].map(|it| it.iter().map(|fact| fact.each_ref().map(value)).collect());
            has_instance(&conclusion, &premise)
        });
        let premise = turtle(&format!(":a a xsd:boolean . :b a xsd:boolean . :c a xsd:boolean . {}", to_text(&premise)));
        let verdict = reasoner(Regime::Rdfs).closure(premise).unwrap().explain_entailment(document(&conclusion)).unwrap();
        prop_assert_eq!(verdict.answer(), answer(holds));
    }
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn a_graph_is_equivalent_to_its_closure((rules, first, second) in random::rule_set_and_graphs(5)) {
        let (reasoner, graph, mut closure) = (rules.reasoner(), &first | &second, Vec::new());
        reasoner.materialize(document(&graph), Output::writer(&mut closure)).unwrap();
        let verdict = reasoner.equivalent(document(&graph), Input::reader("closure.nt", &closure[..])).unwrap();
        prop_assert_eq!(verdict.answer(), Answer::Yes);
    }

    #[test]
    fn a_graph_is_equivalent_to_a_relabelled_shuffle(
        (graph, shuffled) in blank_graph(20).prop_flat_map(|it| (Just(it.clone()), Just(Vec::from_iter(it)).prop_shuffle())),
    ) {
        let relabelled = to_text(&shuffled).replace("_:a", "_:t").replace("_:b", "_:a").replace("_:c", "_:b");
        let verdict = rdfrog::equivalent(document(&graph), Input::text("shuffled.nt", relabelled)).unwrap();
        prop_assert_eq!(verdict.answer(), Answer::Yes);
    }

    #[test]
    fn a_graph_entails_its_subsets_with_terms_blanked((rules, kept, rest) in random::rule_set_and_graphs(8), blanked: u64) {
        let terms: Vec<&String> = kept.iter().flatten().collect();
        let blank = |term: &String| {
            let index = terms.iter().position(|other| *other == term).unwrap();
            if blanked >> index & 1 == 1 { format!("_:n{index}") } else { term.clone() }
        };
        let conclusion = legal(&kept.iter().map(|[s, p, o]| [blank(s), p.clone(), blank(o)]).collect());
        let verdict = rules.reasoner().entails(to_graph(&(&kept | &rest)), document(&conclusion)).unwrap();
        prop_assert_eq!(verdict.answer(), Answer::Yes);
    }
}

/// Turtle in which names, values and triple terms are forced into datatypes.
fn typed_graph(names: [&'static str; 2], most: usize) -> impl Strategy<Value = String> {
    let classes = vec![
        ":C",
        "xsd:boolean",
        "xsd:byte",
        "xsd:decimal",
        "xsd:nonNegativeInteger",
        "xsd:nonPositiveInteger",
        "xsd:token",
        "rdfs:Literal",
    ];
    let values = [
        "0",
        "0.0",
        "-1",
        "300",
        "true",
        "false",
        "'a'",
        "'a'^^xsd:token",
        "<<( :a :p 00 )>>",
        "<<( :a :p :b )>>",
    ];
    let (name, class) = (
        || select(vec![":a", names[0], names[1]]),
        || select(classes.clone()),
    );
    let property = || select(vec![":p", ":q"]);
    let triple = prop_oneof![
        3 => (name(), Just("a"), class()),
        4 => (name(), property(), select([&values[..], &names, &names].concat())),
        1 => (property(), select(vec!["rdfs:range", "rdfs:domain"]), class()),
        1 => (prop_oneof![4 => Just(":C"), 1 => class()], Just("rdfs:subClassOf"), class()),
        1 => (property(), Just("rdfs:subPropertyOf"), property()),
    ];
    proptest::collection::vec(
        triple.prop_map(|(s, p, o)| format!("{s} {p} {o} .\n")),
        1..=most,
    )
    .prop_map(|it| it.concat())
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn with_datatypes_more_premises_never_entail_less_and_every_yes_has_a_reason(
        premise in typed_graph([":b", ":c"], 6),
        more in typed_graph([":b", ":c"], 2),
        conclusion in typed_graph(["_:x", "_:y"], 2),
    ) {
        let reasoner = reasoner(Regime::Rdfs);
        let [small, large] = [premise.clone(), premise.clone() + &more].map(|it| reasoner.closure(turtle(&it)).unwrap());
        let [before, after] = [&small, &large].map(|it| it.explain_entailment(turtle(&conclusion)).unwrap());
        prop_assert!(before.answer() == Answer::No || after.answer() == Answer::Yes, "{}\n{}", before, after);
        prop_assert_eq!(large.entails(turtle(&more)).unwrap().answer(), Answer::Yes);
        let at_once = reasoner.check(turtle(&premise)).unwrap();
        prop_assert_eq!(at_once.clashes().len(), small.check().unwrap().clashes().len());
        // This needs the whole model, where a check mostly does with less.
        let anything = small.entails(turtle(":moon a :Cheese .")).unwrap();
        prop_assert_ne!(at_once.answer(), anything.answer());
        for (closure, verdict) in [(&small, before), (&large, after)] {
            let check = closure.check().unwrap();
            prop_assert_eq!(check.answer() == Answer::No, !check.clashes().is_empty());
            prop_assert_eq!(verdict.answer() == Answer::Yes, verdict.proof().is_some() || !verdict.clashes().is_empty());
            prop_assert!(check.answer() == Answer::No || verdict.clashes().is_empty());
            prop_assert!(check.answer() == Answer::Yes || verdict.answer() == Answer::Yes);
        }
    }
}

#[test]
fn a_no_lists_what_is_missing() {
    let verdict = rdfrog::entails(
        turtle(":x a :A . :A rdfs:subClassOf :B ."),
        turtle(":x a :B, :C ."),
    )
    .unwrap();
    let missing: Vec<_> = verdict
        .missing()
        .map(|triple| triple.object.to_string())
        .collect();
    assert_eq!(missing, ["<http://example.org/C>"]);
}

#[test]
fn a_yes_from_an_inconsistency_says_so() {
    let clash = || turtle(r#":x :p "x"^^xsd:int ; a :A ."#);
    assert!(
        rdfrog::entails(clash(), turtle(":moon a :Cheese ."))
            .unwrap()
            .to_string()
            .contains("inconsistent")
    );
    assert!(
        rdfrog::entails(clash(), turtle(":x a :A ."))
            .unwrap()
            .clashes()
            .is_empty()
    );
}

#[test]
fn a_long_list_of_equal_items_needs_no_backtracking() {
    let list = |items: usize| turtle(&format!(":s :p ({}) .", " :item".repeat(items)));
    assert_eq!(
        rdfrog::equivalent(list(5000), list(5000)).unwrap().answer(),
        Answer::Yes
    );
    assert_eq!(
        rdfrog::entails(list(5000), list(4999)).unwrap().answer(),
        Answer::No
    );
}

#[test]
fn a_hard_instance_is_unknown_and_never_a_false_answer() {
    let clique = |size: usize| {
        let pairs = (0..size).flat_map(|a| {
            (0..size)
                .filter(move |b| a != *b)
                .map(move |b| format!("_:n{a} :p _:n{b} ."))
        });
        turtle(&pairs.collect::<String>())
    };
    let reasoner = Reasoner::builder(Regime::Simple)
        .with_timeout(Duration::from_millis(200))
        .build()
        .unwrap();
    assert_ne!(
        reasoner.entails(clique(15), clique(16)).unwrap().answer(),
        Answer::Yes
    );
    assert_ne!(
        reasoner.entails(clique(16), clique(15)).unwrap().answer(),
        Answer::No
    );
}

#[test]
fn a_record_is_found_among_many_that_share_each_of_its_values() {
    let record = |n: usize| format!(":a {} ; :b {} ; :c {} .\n", n % 3, n % 7, n % 11);
    let is_present = |n: &usize| !(n % 231).is_multiple_of(5);
    let records = (0..2000).filter(is_present);
    let premise: String = records.map(|n| format!(":r{n} {}", record(n))).collect();
    let closure = reasoner(Regime::Rdfs).closure(turtle(&premise)).unwrap();
    for n in 0..60 {
        let verdict = closure.entails(turtle(&format!("[] {}", record(n))));
        assert_eq!(verdict.unwrap().answer(), answer(is_present(&n)), "{n}");
    }
}
