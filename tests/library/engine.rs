//! The evaluator against the naive one.

use crate::naive::{self, Facts, RuleSet, fact, legal, to_fact, to_graph, written};
use crate::random;
use crate::support::seeded;
use proptest::prelude::*;
use rdfrog::{Answer, Input, Output, Reasoner, Regime, Rules};

fn with_rules(text: &str) -> rdfrog::ReasonerBuilder<'static> {
    Reasoner::builder(Regime::Simple).with_rules(Rules::text("random.n3", text))
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn random_rules_give_the_naive_closure(rules in random::rules(), first in random::plain_graph(), second in random::plain_graph()) {
        let (reasoner, all) = (with_rules(&rules).build().unwrap(), &first | &second);
        let expected = naive::close(&naive::parse(&rules), all.clone());
        prop_assert_eq!(written(|out| reasoner.materialize(to_graph(&all), out)).unwrap(), Vec::from_iter(expected.clone()));

        let mut closure = reasoner.closure(to_graph(&first)).unwrap();
        closure.extend(to_graph(&second)).unwrap();
        prop_assert_eq!(closure.triples().map(|it| to_fact(it.as_ref())).collect::<Facts>(), expected.clone());

        let over_schema = with_rules(&rules).with_schema(Input::triples(Vec::from_iter(to_graph(&first).iter().map(Into::into)))).build().unwrap();
        let beyond_schema = &(&expected - &naive::close(&naive::parse(&rules), first)) | &second;
        prop_assert_eq!(written(|out| over_schema.materialize(to_graph(&second), out)).unwrap(), Vec::from_iter(beyond_schema));
    }
}

proptest! {
    #![proptest_config(seeded(120))]

    #[test]
    fn abuse_of_the_vocabulary_gives_the_naive_closure((rules, first, second) in random::rule_set_and_graphs(5)) {
        let stated = &first | &second;
        let ours = written(|output| rules.reasoner().materialize(to_graph(&stated), output)).unwrap();
        prop_assert_eq!(ours, Vec::from_iter(legal(&rules.close(&stated))));
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn extending_is_starting_again((rules, first, second) in random::rule_set_and_graphs(6)) {
        let reasoner = rules.reasoner();
        let mut closure = reasoner.closure(to_graph(&first)).unwrap();
        second.iter().for_each(|fact| closure.extend(to_graph([fact])).unwrap());
        let again = written(|output| reasoner.materialize(to_graph(&(&first | &second)), output)).unwrap();
        prop_assert_eq!(written(|output| closure.write(output)).unwrap(), again);
    }

    #[test]
    fn a_schema_takes_its_own_closure_out((rules, schema, data) in random::rule_set_and_graphs(6)) {
        let closure = |facts: &Facts| Facts::from_iter(written(|out| rules.reasoner().materialize(to_graph(facts), out)).unwrap());
        let expected = &(&closure(&(&schema | &data)) - &closure(&schema)) | &data;
        let reasoner = rules.builder().with_schema(Input::triples(Vec::from_iter(to_graph(&schema).iter().map(Into::into)))).build().unwrap();
        prop_assert_eq!(written(|output| reasoner.materialize(to_graph(&data), output)).unwrap(), Vec::from_iter(expected));
    }
}

/// Enough facts for joins to be cut into chunks and merged in stretches.
#[test]
fn large_tables_give_the_same_bytes_on_any_threads() {
    const INSTANCES: usize = 70_000;
    let classes = (1..16).map(|class| format!(":C{class} rdfs:subClassOf :C{} .\n", class / 2));
    let data = (0..INSTANCES).map(|n| {
        format!(
            ":x{n} a :C{} ; :p :x{} .\n",
            8 + n % 8,
            n * 7919 % INSTANCES
        )
    });
    let text: String = classes
        .chain(data)
        .chain([":p rdfs:subPropertyOf :q . :q rdfs:range :R .".into()])
        .collect();
    let [one, three] = [1, 3].map(|threads| {
        let (reasoner, mut bytes) = (
            RuleSet::Core
                .builder()
                .with_threads(threads)
                .build()
                .unwrap(),
            Vec::new(),
        );
        let summary = reasoner
            .materialize(crate::support::turtle(&text), Output::writer(&mut bytes))
            .unwrap();
        // Four superclasses, :q and :R for each instance, and the paths of the tree that are longer than an edge.
        assert_eq!(
            summary.inferred() as usize,
            6 * INSTANCES + 2 + 4 * 2 + 8 * 3
        );
        bytes
    });
    assert!(one == three);
}

#[test]
fn a_long_chain_is_never_expanded() {
    const CLASSES: usize = 30_000;
    let chain: Facts = (0..CLASSES)
        .map(|n| {
            fact([
                &format!(":C{n}"),
                "rdfs:subClassOf",
                &format!(":C{}", n + 1),
            ])
        })
        .collect();
    let reasoner = RuleSet::Core
        .builder()
        .with_schema(Input::text("chain.nt", naive::to_text(&chain)))
        .build()
        .unwrap();
    let instance = || crate::support::turtle(":x a :C0 .");
    assert_eq!(
        reasoner
            .materialize(instance(), Output::writer(std::io::sink()))
            .unwrap()
            .inferred() as usize,
        CLASSES
    );

    let verdict = reasoner
        .explain(instance(), &format!(":x a :C{CLASSES}"))
        .unwrap();
    assert_eq!(
        (verdict.answer(), verdict.proof().unwrap().steps().len()),
        (Answer::Yes, 2 * CLASSES + 1)
    );
    assert!(verdict.to_string().lines().count() < 100);
}

proptest! {
    #![proptest_config(seeded(25))]

    /// Graphs that are large and dense enough for the planner to sample, and for transitive tables to be thinned.
    #[test]
    fn dense_graphs_give_the_naive_closure(
        rules in random::rules(),
        edges in proptest::collection::vec((0..14, 0..8_usize, 0..14), 60..130),
        has_cycles in any::<bool>(),
    ) {
        let name = |n: i32| [":a", ":b", ":c"].get(n as usize).map_or(format!(":n{n}"), |name| name.to_string());
        let edge = |&(from, kind, to): &(i32, usize, i32)| {
            let (from, to) = if has_cycles { (from, to) } else { (from.min(to), from.max(to)) };
            fact([&name(from), [":q", ":a"].get(kind).unwrap_or(&":p"), &name(to)])
        };
        let rules = format!("{rules} {{ ?x :p ?y . ?y :p ?z }} => {{ ?x :p ?z }} .");
        let parsed = naive::parse(&rules);
        prop_assume!(parsed.iter().all(|rule| rule.body.len() <= 2));
        let (first, second) = edges.split_at(50);
        let mut closure = with_rules(&rules).build().unwrap().closure(to_graph(&Facts::from_iter(first.iter().map(edge)))).unwrap();
        closure.extend(to_graph(&Facts::from_iter(second.iter().map(edge)))).unwrap();
        let expected = naive::close(&parsed, edges.iter().map(edge).collect());
        prop_assert_eq!(written(|output| closure.write(output)).unwrap(), Vec::from_iter(expected));
    }
}

/// Each order of the atoms gives the same triples, on data where the planner has choices to make.
#[test]
fn the_order_of_atoms_changes_nothing() {
    const PEOPLE: usize = 3000;
    let mut data = String::new();
    for n in 0..PEOPLE {
        data += &format!(
            ":x{n} a :{} ; :worksFor :o{} .\n",
            ["Person", "Robot"][n % 2],
            n % 300
        );
    }
    for n in 0..300 {
        data += &format!(":o{n} :in :c{} . :c{} a :City .\n", n % 30, n % 10);
    }
    let atoms = ["?x a :Person", "?x :worksFor ?o", "?o :in ?c", "?c a :City"];
    let expected = (0..PEOPLE).filter(|n| n % 2 == 0 && n % 30 < 10);
    let expected: Facts = expected
        .map(|n| fact([&format!(":x{n}"), ":worksIn", &format!(":c{}", n % 30)]))
        .collect();
    for mut order in 0..24 {
        let mut left = atoms.to_vec();
        let mut body = String::new();
        for choices in (1..=4).rev() {
            body += &format!("{} . ", left.remove(order % choices));
            order /= choices;
        }
        let rule = format!(
            "{}{{ {body} }} => {{ ?x :worksIn ?c }} .",
            crate::support::PREFIXES
        );
        let reasoner = with_rules(&rule).build().unwrap();
        let ours = written(|output| {
            reasoner.materialize(crate::support::turtle(&data), output.inferred_only())
        });
        assert_eq!(ours.unwrap(), Vec::from_iter(expected.clone()), "{body}");
    }
}

proptest! {
    #![proptest_config(seeded(10))]

    /// Enough long walks for the hierarchy to be labelled, with several parents here and there, and a few cycles.
    #[test]
    fn many_far_goals_get_the_answers_of_single_walks(
        shortcuts in proptest::collection::vec((0..400_usize, 0..400_usize), 0..12),
        goals in proptest::collection::btree_set((0..400_usize, 0..400_usize), 500),
    ) {
        // Four chains of a hundred classes each.
        let mut edges: Vec<(usize, usize)> = (0..396).map(|n| (n, n + 4)).collect();
        edges.extend(shortcuts);
        let has_path = |from: usize, to: usize| {
            let mut is_reached = [false; 400];
            let mut waiting = vec![from];
            while let Some(node) = waiting.pop() {
                for &(_, parent) in edges.iter().filter(|(child, _)| *child == node) {
                    if !std::mem::replace(&mut is_reached[parent], true) {
                        waiting.push(parent);
                    }
                }
            }
            is_reached[to]
        };
        let link = |&(from, to): &(usize, usize)| fact([&format!(":C{from}"), "rdfs:subClassOf", &format!(":C{to}")]);
        let premise = to_graph(&Facts::from_iter(edges.iter().map(link)));
        let conclusion = to_graph(&Facts::from_iter(goals.iter().map(link)));
        let verdict = RuleSet::Core.builder().build().unwrap().entails(&premise, &conclusion).unwrap();
        let missing: Facts = verdict.missing().map(|triple| to_fact(triple.as_ref())).collect();
        let expected: Facts = goals.iter().filter(|(from, to)| !has_path(*from, *to)).map(link).collect();
        prop_assert_eq!(missing, expected);
    }
}

/// A variable that is only tested needs one value that passes, whichever argument of the test it is.
#[test]
fn a_test_finds_the_one_value_that_passes() {
    let mut data = String::from(":alone :in :cellar ; :age 5 . :cellar :limit 5 .\n");
    for n in 0..400 {
        data += &format!(":x{n} :in :hall ; :age {n} . :hall :limit {} .\n", n / 2);
    }
    let cases = [
        ("?x :in ?c . ?y :in ?c . ?x log:notEqualTo ?y", 0..400),
        (
            "?x :in ?c ; :age ?a . ?c :limit ?l . ?a math:lessThan ?l",
            0..199,
        ),
        (
            "?x :in ?c ; :age ?a . ?c :limit ?l . ?l math:lessThan ?a",
            1..400,
        ),
        (
            "?x :in ?c ; :age ?a . ?c :limit ?l . ?l math:lessThan ?a . ?l math:greaterThan 190",
            192..400,
        ),
    ];
    for (body, people) in cases {
        let rule = format!(
            "{}@prefix log: <http://www.w3.org/2000/10/swap/log#> .
            @prefix math: <http://www.w3.org/2000/10/swap/math#> .
            {{ {body} }} => {{ ?x :is :found }} .",
            crate::support::PREFIXES
        );
        let reasoner = with_rules(&rule).build().unwrap();
        let ours = written(|output| {
            reasoner.materialize(crate::support::turtle(&data), output.inferred_only())
        });
        let expected: Facts = people
            .map(|n| fact([&format!(":x{n}"), ":is", ":found"]))
            .collect();
        assert_eq!(ours.unwrap(), Vec::from_iter(expected), "{body}");
    }
}
