//! OWL 2 RL against a naive evaluator of its 78 rules.

mod model;
pub mod ontologies;

use crate::naive::{Fact, Facts, fact, full, to_fact};
use crate::proof_checker::{Step, check_steps, steps_of};
use crate::support::{canonical, collect, expected, reasoner, seeded, turtle};
use model::{Model, RULE_NAMES, by_value, is_trivial};
use proptest::prelude::*;
use proptest::test_runner::TestRunner;
use rdfrog::{Answer, ClashKind, Closure, Input, Proof, Regime};
use std::cell::RefCell;
use std::collections::BTreeSet;

/// The triples of a closure, with one spelling for each value.
pub fn values_in(closure: &Closure) -> Facts {
    let triples = closure.triples().map(|triple| to_fact(triple.as_ref()));
    triples.map(|fact| by_value(&fact)).collect()
}

fn few_datatypes() -> rdfrog::Reasoner {
    let datatypes = model::DATATYPES[..6].join(",").parse().unwrap();
    let builder = rdfrog::Reasoner::builder(Regime::OwlRl);
    builder.with_datatypes(datatypes).build().unwrap()
}

fn input(facts: &Facts) -> Input<'static> {
    Input::text("random.nt", crate::naive::to_text(facts))
}

/// Runs `test` on random ontologies, each with its naive closure.
fn for_ontologies(cases: u32, test: impl Fn(&Facts, &Model) -> Result<(), TestCaseError>) {
    let outcome = TestRunner::new(seeded(cases)).run(&ontologies::any(), |stated| {
        test(&stated, &Model::of(&stated))
    });
    outcome.unwrap_or_else(|failure| panic!("{failure}"));
}

#[test]
fn random_ontologies_get_the_naive_closure_and_every_rule_has_its_turn() {
    let owl = few_datatypes();
    let axioms = Model::of(&Facts::new()).facts();
    let matched = RefCell::new(BTreeSet::new());
    for_ontologies(500, |stated, model| {
        matched.borrow_mut().extend(model.matched.iter().cloned());
        if model.equates_values {
            return Ok(());
        }
        let stated_values: Facts = stated.iter().map(by_value).collect();
        let mut naive = crate::naive::legal(&model.facts());
        naive.retain(|fact| {
            stated_values.contains(fact) || !is_trivial(fact) && !axioms.contains(fact)
        });
        let ours = values_in(&owl.closure(input(stated))?);
        prop_assert_eq!(
            (&ours - &naive, &naive - &ours),
            (Facts::new(), Facts::new())
        );
        Ok(())
    });
    let names: BTreeSet<String> = RULE_NAMES.split_whitespace().map(String::from).collect();
    assert_eq!(names.len(), 78);
    assert_eq!(matched.into_inner(), names);
}

#[test]
fn random_ontologies_get_the_naive_clashes_with_proofs() {
    let owl = few_datatypes();
    for_ontologies(300, |stated, model| {
        let verdict = owl.check(input(stated))?;
        if model.equates_values || !model.violated.is_empty() {
            prop_assert_eq!(verdict.answer(), Answer::No);
        }
        // Where datatypes are classes, the model theory finds more than the rules.
        if !stated
            .iter()
            .flatten()
            .any(|term| term.starts_with("<http://www.w3.org/2001"))
        {
            let clashes = verdict.clashes().iter();
            let broken: BTreeSet<String> = clashes
                .clone()
                .filter_map(|clash| clash.rule())
                .map(String::from)
                .collect();
            let equates = clashes
                .clone()
                .any(|clash| clash.kind() == ClashKind::Different);
            prop_assert_eq!(equates, model.equates_values);
            prop_assert!(
                equates || broken == model.violated,
                "{broken:?} {:?}",
                model.violated
            );
            for clash in clashes
                .filter(|clash| clash.kind() == ClashKind::Rule)
                .take(3)
            {
                let steps = steps_in(clash.proof());
                prop_assert!(
                    steps
                        .iter()
                        .all(|step| model::follows(step, &steps, stated)),
                    "{steps:#?}"
                );
                let goals = clash
                    .proof()
                    .goals()
                    .iter()
                    .map(|goal| steps[*goal].triple.clone());
                prop_assert!(
                    model::breaks(clash.rule().unwrap(), &goals.collect()),
                    "{steps:#?}"
                );
            }
        }
        Ok(())
    });
}

fn steps_in(proof: &Proof) -> Vec<Step> {
    let step = |step: &rdfrog::Step| Step {
        triple: step.triple().terms().map(String::from),
        rule: step.rule().into(),
        premises: step.premises().into(),
    };
    proof.steps().iter().map(step).collect()
}

#[test]
fn each_inferred_triple_has_a_proof_that_checks() {
    let owl = few_datatypes();
    for_ontologies(120, |stated, model| {
        let closure = owl.closure(input(stated))?;
        if model.equates_values || closure.check()?.answer() == Answer::No {
            return Ok(());
        }
        let inferred: Vec<Fact> = closure
            .triples()
            .map(|triple| to_fact(triple.as_ref()))
            .collect();
        for goal in inferred
            .iter()
            .filter(|fact| !stated.contains(*fact))
            .take(25)
        {
            let verdict = closure.explain(&goal.join(" "))?;
            let steps = steps_of(&verdict.to_json());
            let follows = |step: &Step| model::follows(step, &steps, stated);
            check_steps(&steps, goal, &follows).map_err(TestCaseError::fail)?;
        }
        Ok(())
    });
}

/// For each datatype of OWL 2 RL: a literal, one with the same value, and one with another.
const VALUES: [[&str; 3]; 31] = [
    [
        r#""a@en"^^rdf:PlainLiteral"#,
        r#""a"@EN"#,
        r#""a@"^^rdf:PlainLiteral"#,
    ],
    [
        r#""<a/>"^^rdf:XMLLiteral"#,
        r#""<a></a>"^^rdf:XMLLiteral"#,
        r#""<b/>"^^rdf:XMLLiteral"#,
    ],
    [r#""1.50"^^xsd:decimal"#, "1.5", "1.5e0"],
    [r#""+7"^^xsd:integer"#, "7.0", "8"],
    [r#""0"^^xsd:nonNegativeInteger"#, "-0", "1"],
    [r#""0"^^xsd:nonPositiveInteger"#, "0.0", "-1"],
    [r#""01"^^xsd:positiveInteger"#, "1", r#""1"^^xsd:float"#],
    [r#""-1"^^xsd:negativeInteger"#, "-1.0", "1"],
    [
        r#""9223372036854775807"^^xsd:long"#,
        "9223372036854775807",
        "9223372036854775806",
    ],
    [r#""-5"^^xsd:int"#, r#""-5"^^xsd:byte"#, r#""-5""#],
    [r#""300"^^xsd:short"#, r#""300"^^xsd:unsignedInt"#, "44"],
    [r#""127"^^xsd:byte"#, r#""127"^^xsd:unsignedByte"#, "-127"],
    [
        r#""18446744073709551615"^^xsd:unsignedLong"#,
        "18446744073709551615.0",
        "-1",
    ],
    [r#""5"^^xsd:unsignedInt"#, r#""5"^^xsd:long"#, "6"],
    [r#""65535"^^xsd:unsignedShort"#, "65535", "65534"],
    [r#""255"^^xsd:unsignedByte"#, r#""255"^^xsd:short"#, "-1"],
    [
        r#""0"^^xsd:float"#,
        r#""0.0E5"^^xsd:float"#,
        r#""-0"^^xsd:float"#,
    ],
    [
        r#""NaN"^^xsd:double"#,
        r#""NaN"^^xsd:double"#,
        r#""INF"^^xsd:double"#,
    ],
    [
        r#""a b"^^xsd:string"#,
        r#""a b@"^^rdf:PlainLiteral"#,
        r#""a b"@en"#,
    ],
    [r#""a  b"^^xsd:normalizedString"#, r#""a  b""#, r#""a b""#],
    [
        r#""a b"^^xsd:token"#,
        r#""a b"^^xsd:normalizedString"#,
        r#""ab""#,
    ],
    [
        r#""en"^^xsd:language"#,
        r#""en"^^xsd:NCName"#,
        r#""EN"^^xsd:language"#,
    ],
    [
        r#""a:b"^^xsd:Name"#,
        r#""a:b"^^xsd:NMTOKEN"#,
        r#""a:b"^^xsd:anyURI"#,
    ],
    [r#""ab"^^xsd:NCName"#, r#""ab""#, r#""ba""#],
    [r#""1a"^^xsd:NMTOKEN"#, r#""1a"^^xsd:token"#, r#""1A""#],
    [r#""1"^^xsd:boolean"#, "true", "1"],
    [
        r#""0a"^^xsd:hexBinary"#,
        r#""0A"^^xsd:hexBinary"#,
        r#""Cg=="^^xsd:base64Binary"#,
    ],
    [
        r#""C g=="^^xsd:base64Binary"#,
        r#""Cg=="^^xsd:base64Binary"#,
        r#""Cw=="^^xsd:base64Binary"#,
    ],
    [
        r#""urn:a"^^xsd:anyURI"#,
        r#""urn:a"^^xsd:anyURI"#,
        r#""urn:a""#,
    ],
    [
        r#""2020-01-01T24:00:00"^^xsd:dateTime"#,
        r#""2020-01-02T00:00:00.0"^^xsd:dateTime"#,
        r#""2020-01-02T00:00:00Z"^^xsd:dateTime"#,
    ],
    [
        r#""2020-01-01T12:00:00Z"^^xsd:dateTimeStamp"#,
        r#""2020-01-01T12:00:00+00:00"^^xsd:dateTime"#,
        r#""2020-01-01T13:00:00+01:00"^^xsd:dateTimeStamp"#,
    ],
];

#[test]
fn literals_of_every_datatype_join_clash_and_lie_in_types_by_value() {
    let owl = reasoner(Regime::OwlRl);
    for [literal, same, other] in VALUES {
        let datatype = literal.rsplit("^^").next().unwrap();
        let text = format!(
            ":T owl:hasKey (:k) . :a a :T ; :k {literal} . :b a :T ; :k {same} . :c a :T ; :k {other} .
             :Has owl:onProperty :k ; owl:someValuesFrom {datatype} .
             :Any owl:onProperty :k ; owl:someValuesFrom rdfs:Literal . :d :k {same} ."
        );
        let closure = owl.closure(turtle(&text)).unwrap();
        let facts = values_in(&closure);
        assert!(facts.contains(&fact([":a", "owl:sameAs", ":b"])), "{text}");
        assert!(!facts.contains(&fact([":a", "owl:sameAs", ":c"])), "{text}");
        assert!(facts.contains(&fact([":d", "rdf:type", ":Has"])), "{text}");
        assert!(facts.contains(&fact([":c", "rdf:type", ":Any"])), "{text}");
        let of_d = facts
            .iter()
            .filter(|fact| fact[..2] == [full(":d"), full(":k")]);
        assert_eq!(of_d.count(), 1, "{text}");

        let kinds = |text: String| {
            let verdict = owl.check(turtle(&text)).unwrap();
            Vec::from_iter(verdict.clashes().iter().map(|clash| clash.kind()))
        };
        let functional = format!(":f a owl:FunctionalProperty . :x :f {literal}");
        assert_eq!(kinds(format!("{functional}, {same} .")), [], "{same}");
        assert_eq!(
            kinds(format!("{functional}, {other} .")),
            [ClashKind::Different],
            "{other}"
        );
        let lacks_it = if datatype == "xsd:boolean" {
            "xsd:integer"
        } else {
            "xsd:boolean"
        };
        let in_range = |range| kinds(format!(":p rdfs:range {range} . :x :p {same} ."));
        assert_eq!(in_range(datatype), [], "{same}");
        assert_eq!(in_range(lacks_it), [ClashKind::Range], "{same}");
    }
}

fn inferred(text: &str) -> BTreeSet<String> {
    let owl = reasoner(Regime::OwlRl);
    canonical(collect(|output| owl.materialize(turtle(text), output.inferred_only())).unwrap())
}

#[test]
fn literals_are_written_as_they_were_read() {
    let text = ":p rdfs:subPropertyOf :q . :a :p 1 . :b :p 01 . :c :p 1.0 .
        :f a owl:FunctionalProperty . :d :f 01, 1.0 .";
    assert_eq!(inferred(text), expected(":a :q 1 . :b :q 01 . :c :q 1.0 ."));
}

#[test]
fn different_values_rewrite_nothing_even_through_a_node() {
    let text =
        ":age a owl:FunctionalProperty . :ann :age :n, 30 . :bob :age :n, 31 . :cat :shoe 30 .";
    assert!(
        !inferred(text)
            .iter()
            .any(|line| line.contains("shoe> \"31"))
    );
}

#[test]
fn a_long_list_of_different_things_is_not_a_table_of_pairs() {
    let members: String = (0..20_000).map(|n| format!(":m{n} ")).collect();
    let text = format!("[] a owl:AllDifferent ; owl:members ({members}) . :m7 owl:sameAs :alias .");
    let owl = reasoner(Regime::OwlRl);
    assert_eq!(owl.check(turtle(&text)).unwrap().answer(), Answer::Yes);
    let verdict = owl
        .check(turtle(&format!("{text} :m19000 owl:sameAs :alias .")))
        .unwrap();
    assert_eq!(verdict.clashes()[0].rule(), Some("eq-diff2"));
}

#[test]
fn a_skipped_rule_leaves_those_that_it_covered_to_run() {
    let owl = rdfrog::Reasoner::builder(Regime::OwlRl)
        .skip_rule("cax-sco")
        .build()
        .unwrap();
    let input = turtle(":A owl:equivalentClass :B . :B rdfs:subClassOf :C . :x a :A .");
    let facts = values_in(&owl.closure(input).unwrap());
    assert!(facts.contains(&fact([":x", "rdf:type", ":B"])));
    assert!(!facts.contains(&fact([":x", "rdf:type", ":C"])));
}

#[test]
fn streaming_is_refused_with_the_reason() {
    let error = reasoner(Regime::OwlRl).streamer().unwrap_err();
    assert!(error.message().contains("join data with data"), "{error}");
}
