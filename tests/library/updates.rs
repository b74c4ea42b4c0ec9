//! A closure that is updated, against one that is made again.

use crate::naive::{Fact, Facts, RuleSet, fact, to_fact, to_graph, written};
use crate::support::{collect, expected, reasoner, seeded, turtle};
use crate::{owl, random};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::Index;
use rdfrog::oxrdf::Triple;
use rdfrog::{Answer, CancellationToken, Closure, Input, Reasoner, ReasonerBuilder, Regime, Rules};

fn triples<'a>(facts: impl IntoIterator<Item = &'a Fact>) -> Vec<Triple> {
    to_graph(facts).iter().map(Triple::from).collect()
}

fn facts(triples: impl IntoIterator<Item = Triple>) -> Facts {
    triples
        .into_iter()
        .map(|triple| to_fact(triple.as_ref()))
        .collect()
}

/// For each update, which triples of the pool it adds and which it removes.
type Script = Vec<[Vec<Index>; 2]>;

fn script() -> impl Strategy<Value = Script> {
    vec([vec(any::<Index>(), 0..3), vec(any::<Index>(), 0..4)], 1..8)
}

/// Triples that no rule joins with the rest. Beside them, a search is cheaper than closing again.
fn ballast() -> Facts {
    (0..40)
        .map(|n| fact([&format!(":ballast{n}"), ":weighs", ":much"]))
        .collect()
}

/// Starts with all of `pool` stated, and holds each update against closing again.
fn replay(
    builder: ReasonerBuilder<'_>,
    pool: &Facts,
    script: &Script,
) -> Result<(), TestCaseError> {
    let reasoner = builder.build()?;
    let mut stated = pool | &ballast();
    let pool: Vec<&Fact> = pool.iter().collect();
    let mut closure = reasoner.closure(Input::triples(triples(&stated)))?;
    let mut before = facts(closure.triples());
    prop_assert_eq!(closure.len(), before.len());
    for picks in script.iter().filter(|_| !pool.is_empty()) {
        let [add, remove] = picks
            .each_ref()
            .map(|picks| Facts::from_iter(picks.iter().map(|pick| (*pick.get(&pool)).clone())));
        stated = &(&stated - &remove) | &add;
        let change = closure.update(triples(&add), triples(&remove))?;
        let after = facts(closure.triples());
        prop_assert_eq!(facts(change.added().to_vec()), &after - &before);
        prop_assert_eq!(facts(change.removed().to_vec()), &before - &after);
        prop_assert_eq!(closure.len(), after.len());

        let again = reasoner.closure(Input::triples(triples(&stated)))?;
        compare(&closure, &again)?;
        before = after;
    }
    Ok(())
}

fn compare(closure: &Closure, again: &Closure) -> Result<(), TestCaseError> {
    let [verdict, verdict_again] = [closure.check()?, again.check()?];
    prop_assert_eq!(verdict.answer(), verdict_again.answer());
    // Which of two different values a node keeps depends on the order of the input.
    if verdict
        .clashes()
        .iter()
        .any(|clash| clash.kind() == rdfrog::ClashKind::Different)
    {
        return Ok(());
    }
    let [ours, right] = [closure, again].map(owl::values_in);
    prop_assert_eq!(
        (&ours - &right, &right - &ours),
        (Facts::new(), Facts::new())
    );
    // Where the vocabulary has collapsed into one thing, each triple has very many proofs to choose from.
    if verdict.answer() == Answer::Yes && closure.len() < 800 {
        for triple in closure.triples().step_by(17) {
            prop_assert!(
                closure.explain_triple(&triple)?.proof().is_some(),
                "{triple}"
            );
        }
    }
    Ok(())
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn updates_under_the_bundled_rules_equal_closing_again(
        (rules, schema, pool) in random::rule_set_and_graphs(10),
        has_schema in any::<bool>(),
        script in script(),
    ) {
        match has_schema {
            true => replay(rules.builder().with_schema(Input::triples(triples(&schema))), &pool, &script)?,
            false => replay(rules.builder(), &(&pool | &schema), &script)?,
        }
    }

    #[test]
    fn updates_under_random_rules_equal_closing_again(rules in random::rules(), pool in random::plain_graph(), script in script()) {
        replay(Reasoner::builder(Regime::Simple).with_rules(Rules::text("random.n3", rules)), &pool, &script)?;
    }

    #[test]
    fn updates_under_owl_equal_closing_again(pool in owl::ontologies::any(), script in script()) {
        replay(Reasoner::builder(Regime::OwlRl), &pool, &script)?;
    }
}

#[test]
fn a_retracted_triple_leaves_all_graphs_and_forgets_its_line() {
    let triple = || triples([&fact([":x", "rdf:type", ":A"])]);
    let input = turtle(":A rdfs:subClassOf :B .\n:x a :A .\n:g { :x a :A . :y a :A }");
    let mut closure = reasoner(Regime::Core).closure(input).unwrap();
    assert_eq!(closure.retract(triple()).unwrap().removed().len(), 2);
    closure.update(triple(), None::<Triple>).unwrap();
    assert_eq!(
        crate::support::canonical(collect(|output| closure.write(output)).unwrap()),
        expected(":A rdfs:subClassOf :B . :x a :A, :B . :y a :B . :g { :y a :A }")
    );
    let verdict = closure.explain(":x a :A").unwrap();
    assert!(verdict.proof().unwrap().steps()[0].place().is_none());
}

#[test]
fn a_failed_update_changes_nothing() {
    let token = CancellationToken::new();
    let reasoner = RuleSet::Rdfs
        .builder()
        .with_cancellation(token.clone())
        .build()
        .unwrap();
    let mut closure = reasoner
        .closure(turtle(r#":x :p "old" ; rdf:_3 :y ."#))
        .unwrap();
    let before = written(|output| closure.write(output)).unwrap();
    let old = || triples([&fact([":x", "rdf:_3", ":y"])]);
    token.cancel();
    assert!(
        closure
            .update(triples([&fact([":x", ":p", "\"new\""])]), old())
            .is_err()
    );
    assert!(closure.retract(old()).is_err());
    token.reset();
    assert_eq!(written(|output| closure.write(output)).unwrap(), before);
    closure.retract(old()).unwrap();
    compare(
        &closure,
        &reasoner.closure(turtle(r#":x :p "old" ."#)).unwrap(),
    )
    .unwrap();
}

/// Long enough for holes to be closed and for unused terms to be swept, several times.
#[test]
fn a_long_life_keeps_triples_labels_graphs_and_lines() {
    let data: String = (0..300)
        .map(|n| format!(":x{n} :p :y{} .\n", n % 7))
        .collect();
    let text = format!(
        ":p rdfs:range :R . :R rdfs:subClassOf :S .\n_:b :p :z . :g {{ :w :p :v }}\n{data}"
    );
    let reasoner = reasoner(Regime::Rdfs);
    let mut closure = reasoner.closure(turtle(&text)).unwrap();
    let at_start = collect(|output| closure.write(output)).unwrap();
    let passing = |n: usize| {
        triples([&fact([
            &format!(":x{}", n % 400),
            ":p",
            &format!("\"{n}\""),
        ])])
    };
    for n in 1..700 {
        closure.update(passing(n), passing(n - 1)).unwrap();
    }
    closure.retract(passing(699)).unwrap();
    assert_eq!(collect(|output| closure.write(output)).unwrap(), at_start);
    let verdict = closure.explain(":x5 :p :y5").unwrap();
    assert_eq!(
        verdict.proof().unwrap().steps()[0].place().unwrap().line(),
        Some(8)
    );
}

#[test]
fn a_large_change_tells_its_triples_after_later_updates() {
    let instances = |class: &str| -> Facts {
        (0..10_000)
            .map(|n| fact([&format!(":x{n}"), "rdf:type", class]))
            .collect()
    };
    let link = Facts::from([fact([":A", "rdfs:subClassOf", ":B"])]);
    let stated = triples(&(&instances(":A") | &link));
    let reasoner = reasoner(Regime::Core);
    let mut closure = reasoner.closure(Input::triples(stated)).unwrap();
    assert_eq!(closure.len(), 20_001);

    let unlinking = closure.retract(triples(&link)).unwrap();
    assert_eq!(closure.len(), 10_000);
    let replacing = closure
        .update(triples(&instances(":C")), triples(&instances(":A")))
        .unwrap();
    // After so much has been retracted, this one numbers the terms anew.
    closure.update(triples(&link), None::<Triple>).unwrap();

    assert_eq!(
        facts(unlinking.removed().to_vec()),
        &instances(":B") | &link
    );
    assert!(unlinking.added().is_empty());
    assert_eq!(facts(replacing.added().to_vec()), instances(":C"));
    assert_eq!(facts(replacing.removed().to_vec()), instances(":A"));
}
