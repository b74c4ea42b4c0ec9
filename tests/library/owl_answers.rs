//! The questions under `owl-rl`: what the rules can tell, and the clashes that they find.

use crate::support::{reasoner, turtle};
use rdfrog::{Answer, Clash, ClashKind, Event, Output, Reasoner, Regime, Rules, Verdict};
use serde_json::Value;
use std::sync::{Arc, Mutex};

fn json(verdict: &Verdict) -> Value {
    serde_json::from_str(&verdict.to_json()).unwrap()
}

#[test]
fn only_a_missing_plain_assertion_is_a_no() {
    let premise = || turtle(":x a :A ; :p :y .");
    let reasoner = reasoner(Regime::OwlRl);
    for (conclusion, answer) in [
        (":x a :B .", Answer::No),
        (":y :p :x .", Answer::No),
        (":x :p 1 .", Answer::No),
        (":x owl:sameAs :y .", Answer::No),
        (":A rdfs:subClassOf :B . :x a :B .", Answer::No),
        (":A rdfs:subClassOf :B . :x a :A .", Answer::Unknown),
        (":x owl:differentFrom :y .", Answer::Unknown),
        (":x a owl:NamedIndividual .", Answer::Unknown),
        (":x a xsd:int .", Answer::Unknown),
        (":y :p [] .", Answer::Unknown),
        ("[] a :B .", Answer::Unknown),
    ] {
        let verdict = reasoner.entails(premise(), turtle(conclusion)).unwrap();
        assert_eq!(verdict.answer(), answer, "{conclusion}");
        assert!(verdict.missing().count() > 0);
        assert_eq!(
            json(&verdict)["reason"].is_string(),
            answer == Answer::Unknown
        );
        assert_eq!(
            verdict.to_string().contains("rests on"),
            answer == Answer::No
        );
        let explained = reasoner.explain(premise(), conclusion).unwrap();
        assert_eq!(explained.answer(), answer, "{conclusion}");
    }
    let thing = reasoner.explain(premise(), ":y a owl:Thing").unwrap();
    assert_ne!(thing.answer(), Answer::No);
}

#[test]
fn a_construct_that_the_rules_ignore_makes_a_no_unknown() {
    let reasoner = reasoner(Regime::OwlRl);
    let some = "[ owl:onProperty :p ; owl:someValuesFrom :C ]";
    let all = "[ owl:onProperty :p ; owl:allValuesFrom :C ]";
    let at_most = |n: u8| format!("[ owl:onProperty :p ; owl:maxCardinality {n} ]");
    for (axiom, ignored) in [
        (format!("{some} rdfs:subClassOf {all}"), None),
        (format!(":A rdfs:subClassOf {some}"), Some("someValuesFrom")),
        (
            format!(":A owl:equivalentClass {some}"),
            Some("someValuesFrom"),
        ),
        (format!("{all} rdfs:subClassOf :A"), Some("allValuesFrom")),
        (
            format!(":A rdfs:subClassOf [ owl:complementOf {some} ]"),
            None,
        ),
        (
            format!(":A rdfs:subClassOf [ owl:complementOf {all} ]"),
            Some("allValuesFrom"),
        ),
        (
            format!(":p rdfs:range [ owl:intersectionOf ( :A {some} ) ]"),
            Some("someValuesFrom"),
        ),
        (format!(":A rdfs:subClassOf {}", at_most(1)), None),
        (
            format!(":A rdfs:subClassOf {}", at_most(2)),
            Some("maxCardinality"),
        ),
        ("[ owl:unionOf ( :A :C ) ] rdfs:subClassOf :D".into(), None),
        (":D owl:unionOf ( :A :C )".into(), Some("unionOf")),
        (":x a [ owl:oneOf ( :a :b ) ]".into(), Some("oneOf")),
        (
            ":p a owl:ReflexiveProperty".into(),
            Some("ReflexiveProperty"),
        ),
        ("owl:Thing rdfs:subClassOf :C".into(), Some("Thing")),
        (":A rdfs:subClassOf [ owl:onProperty :p ; owl:maxQualifiedCardinality 1 ; owl:onDataRange xsd:int ]".into(), Some("onDataRange")),
        ("[ owl:onProperty :p ; owl:someValuesFrom owl:real ] rdfs:subClassOf :A".into(), Some("owl:real")),
        (":p rdfs:range [ owl:oneOf ( 1 2 ) ]".into(), Some("oneOf")),
        (
            "[ owl:onProperty :p ; owl:someValuesFrom owl:Thing ] rdfs:subClassOf :A".into(),
            None,
        ),
        (":p rdfs:subPropertyOf owl:topObjectProperty".into(), None),
        (
            "owl:topObjectProperty rdfs:domain :C".into(),
            Some("topObjectProperty"),
        ),
    ] {
        let verdict = reasoner
            .explain(turtle(&format!("{axiom} .")), ":x a :B")
            .unwrap();
        match ignored {
            Some(name) => assert!(
                verdict.reason().unwrap_or("").contains(name),
                "{axiom}: {verdict}"
            ),
            None => assert_eq!(verdict.answer(), Answer::No, "{axiom}: {verdict}"),
        }
        let consistent = reasoner.check(turtle(&format!("{axiom} ."))).unwrap();
        assert!(consistent.to_string().contains(ignored.unwrap_or("yes")), "{consistent}");
    }
}

#[test]
fn an_equivalence_is_as_sure_as_its_directions() {
    let reasoner = reasoner(Regime::OwlRl);
    let ask = |a: &str, b: &str| reasoner.equivalent(turtle(a), turtle(b)).unwrap();
    let inverse = ":p owl:inverseOf :q .";
    let answer = ask(
        &format!("{inverse} :a :p :b ."),
        &format!("{inverse} :b :q :a ."),
    )
    .answer();
    assert_eq!(answer, Answer::Yes);
    assert_eq!(ask(inverse, ":a :p :b .").answer(), Answer::No);
    let verdict = ask(inverse, ":q owl:inverseOf :p .");
    assert_eq!(
        (verdict.answer(), verdict.missing().count()),
        (Answer::Unknown, 2)
    );
    assert!(verdict.reason().unwrap().contains("plain assertions"));
}

#[test]
fn each_match_of_a_constraint_is_a_clash_with_its_rule_and_place() {
    let verdict = reasoner(Regime::OwlRl)
        .check(turtle(
            ":Cat owl:disjointWith :Dog . :Kitten rdfs:subClassOf :Cat . :p a owl:IrreflexiveProperty .
             :tom a :Kitten, :Dog .
             :tim a :Cat, :Dog .
             :ann :p :ann .",
        ))
        .unwrap();
    let line = |clash: &Clash| clash.place().unwrap().line().unwrap();
    let clashes = verdict.clashes().iter();
    let found: Vec<_> = clashes
        .map(|clash| (clash.rule().unwrap(), clash.cause(), line(clash)))
        .collect();
    assert_eq!(
        found,
        [("cax-dw", 0, 2), ("cax-dw", 0, 3), ("prp-irp", 1, 4)]
    );
    let first = &json(&verdict)["clashes"][0];
    assert_eq!([&first["kind"], &first["rule"]], ["rule", "cax-dw"]);
    assert_eq!(first["goals"].as_array().unwrap().len(), 3);
    assert!(verdict.to_dot().unwrap().contains("cax-dw"));
}

#[test]
fn different_values_that_would_be_the_same_clash() {
    let reasoner = reasoner(Regime::OwlRl);
    let check = |values: &str| {
        let text = format!(":age a owl:FunctionalProperty .\n:ann :age {values} .");
        reasoner.check(turtle(&text)).unwrap()
    };
    let verdict = check("30, 31");
    let [clash] = verdict.clashes() else {
        panic!("{verdict}")
    };
    assert_eq!(clash.kind(), ClashKind::Different);
    assert_eq!(clash.place().unwrap().line(), Some(2));
    assert_eq!(clash.proof().steps().last().unwrap().rule(), "prp-fp");
    let verdict = check("30, 030, 30.0");
    assert_eq!(verdict.answer(), Answer::Yes, "{verdict}");
    assert!(verdict.to_string().contains("rests on"));
    for values in ["true, 'true'^^rdf:JSON", "'a'^^:unknown, 'b'^^:unknown"] {
        assert_eq!(check(values).answer(), Answer::Unknown, "{values}");
    }
}

#[test]
fn the_questions_see_what_is_not_materialised() {
    let closure = reasoner(Regime::OwlRl)
        .closure(turtle(":s :p 01, 'a'@en ."))
        .unwrap();
    for conclusion in [
        ":s owl:sameAs :s",
        ":new owl:sameAs :new",
        "_:x :p 1 ; owl:sameAs _:x",
        ":s :p [ a xsd:byte, rdfs:Literal ]",
        ":s :p 'a@en'^^rdf:PlainLiteral, [ a rdf:PlainLiteral ]",
    ] {
        let verdict = closure.explain(conclusion).unwrap();
        assert!(verdict.proof().is_some(), "{conclusion}: {verdict}");
    }
}

#[test]
fn a_stated_equality_follows_though_it_was_refused() {
    let builder = Reasoner::builder(Regime::Rdfs).with_rules(Rules::RDFS_PLUS);
    let premise = turtle(":n owl:sameAs 30, 31 . :bob :shoe 30 .");
    let closure = builder.build().unwrap().closure(premise).unwrap();
    for (conclusion, answer) in [
        (":n owl:sameAs 30, 31", Answer::Yes),
        (":n owl:sameAs 30, 31 . [] :shoe 30", Answer::Yes),
        (":bob :shoe 31", Answer::No),
    ] {
        assert_eq!(closure.explain(conclusion).unwrap().answer(), answer);
    }
}

#[test]
fn a_clash_under_every_choice_of_a_boolean_is_found() {
    let text = ":b a xsd:boolean ; owl:differentFrom true, false .";
    let verdict = reasoner(Regime::OwlRl).check(turtle(text)).unwrap();
    assert_eq!(verdict.answer(), Answer::No, "{verdict}");
}

#[test]
fn materialising_warns_of_a_clash() {
    for (text, warning) in [
        (
            ":Cat owl:disjointWith :Dog . :tom a :Cat, :Dog .",
            Some("cax-dw"),
        ),
        (
            ":age a owl:FunctionalProperty . :ann :age 30, 31 .",
            Some("30"),
        ),
        (
            ":age rdfs:range xsd:int . :ann :age 'old' .",
            Some("dt-not-type"),
        ),
        (
            ":Cat owl:disjointWith :Dog . :tom a :Cat . :age rdfs:range xsd:int . :tom :age 3 .",
            None,
        ),
    ] {
        let warnings = Arc::new(Mutex::new(Vec::new()));
        let seen = Arc::clone(&warnings);
        let builder = Reasoner::builder(Regime::OwlRl).on_event(move |event| {
            if let Event::Warning(warning) = event {
                seen.lock().unwrap().push(warning.to_string());
            }
        });
        let nowhere = Output::writer(std::io::sink());
        builder
            .build()
            .unwrap()
            .materialize(turtle(text), nowhere)
            .unwrap();
        let warnings = warnings.lock().unwrap();
        assert_eq!(warnings.len(), warning.iter().count(), "{warnings:?}");
        assert!(
            warning.is_none_or(|part| warnings[0].contains(part)),
            "{warnings:?}"
        );
    }
}

#[test]
fn a_long_list_does_not_crowd_out_what_clashes() {
    let members: String = (0..200).map(|number| format!(":m{number} ")).collect();
    let text = format!("[] a owl:AllDifferent ; owl:members ({members}) . :m3 owl:sameAs :m150 .");
    let verdict = reasoner(Regime::OwlRl).check(turtle(&text)).unwrap();
    let report = verdict.to_string();
    assert!(
        report.contains(":m3 owl:sameAs :m150") && !report.contains(":m20"),
        "{report}"
    );
    assert!(verdict.clashes()[0].proof().steps().len() > 400);
}
