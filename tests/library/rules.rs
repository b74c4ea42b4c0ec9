//! Users' own rules.

use crate::support::{PREFIXES, canonical, collect, expected, turtle};
use rdfrog::{ErrorKind, Output, Reasoner, ReasonerBuilder, Regime, Rules};

fn with_rules(text: &str) -> ReasonerBuilder<'static> {
    let built_ins = ["log", "math", "list", "string"]
        .map(|name| format!("@prefix {name}: <http://www.w3.org/2000/10/swap/{name}#> . "))
        .concat();
    let text = format!("{PREFIXES}{built_ins}@prefix rdfrog: <urn:rdfrog:> .\n{text}");
    Reasoner::builder(Regime::Core).with_rules(Rules::text("own.n3", text))
}

#[track_caller]
fn assert_infers(rules: &str, data: &str, inferred: &str) {
    let reasoner = with_rules(rules).build().unwrap();
    let ours = collect(|output| reasoner.materialize(turtle(data), output.inferred_only()));
    assert_eq!(canonical(ours.unwrap()), expected(inferred), "{rules}");
}

#[test]
fn numbers_compare_across_their_types() {
    let data = r#":a :n 9.5 . :b :n 10 . :c :n 1e1 . :d :n "010"^^xsd:byte . :e :n 10.000000000000000000001 .
        :f :n "NaN"^^xsd:double . :g :n "10" . :h :n -100 . :i :n "x"^^xsd:integer . :j :n "INF"^^xsd:float ."#;
    for (test, subjects) in [
        ("lessThan", "ah"),
        ("greaterThan", "ej"),
        ("notLessThan", "bcdefj"),
        ("notGreaterThan", "abcdfh"),
        ("equalTo", "bcd"),
        ("notEqualTo", "aefhj"),
    ] {
        let rule = format!("{{ ?x :n ?n . ?n math:{test} 10 }} => {{ ?x a :Hit }} .");
        let hits: String = subjects
            .chars()
            .map(|name| format!(":{name} a :Hit . "))
            .collect();
        assert_infers(&rule, data, &hits);
    }
}

#[test]
fn terms_are_tested_wherever_the_test_stands() {
    let data = ":a :p :b, :a . :b :q :c . :a :age 3 . :c :age 4 .";
    assert_infers(
        "{ ?x log:notEqualTo ?y . ?x :p ?y } => { ?x :r ?y } .",
        data,
        ":a :r :b .",
    );
    assert_infers(
        "{ ?x :p ?y . ?z :q ?w . ?y log:equalTo ?z } => { ?x :r ?w } .",
        data,
        ":a :r :c .",
    );
    assert_infers(
        "{ ?x :p ?y . :a log:equalTo :b } => { ?x :r ?y } .",
        data,
        "",
    );
    assert_infers(
        "{ ?x :age ?m . ?y :age ?n . ?m math:lessThan ?n } => { ?x :r ?y } .",
        data,
        ":a :r :c .",
    );
    assert_infers(
        "{ 1 math:lessThan 2 } => { :a :r :b } . { 2 math:lessThan 1 } => { :a :r :c } .",
        "",
        ":a :r :b .",
    );
}

#[test]
fn rules_range_over_lists() {
    let data = ":team :has (:a :b (:c)) . :a :p :b . :b :q :d . :open :has [ rdf:first :z ] .
        :walk :steps (:p :q) . :all :needs (:A :B) . :x a :A, :B . :y a :A .";
    for (rule, inferred) in [
        (
            "{ ?t :has ?l . ?m list:in ?l . ?m ?any [] . ?any list:in (:p :q) } => { ?m :on ?t }",
            ":a :on :team . :b :on :team .",
        ),
        (
            "{ ?t :has ?l . ?l list:member ?k . ?k list:member ?m } => { ?m :on ?t }",
            ":c :on :team .",
        ),
        (
            "{ ?x list:in (:u :v) } => { ?x a :Listed }",
            ":u a :Listed . :v a :Listed .",
        ),
        (
            "{ :walk :steps ?l . ?l rdfrog:twoMembers (?a ?b) } => { ?a :before ?b }",
            ":p :before :q .",
        ),
        (
            "{ ?w :steps ?l . ?l rdfrog:chain (?u ?v) } => { ?u ?w ?v }",
            ":a :walk :d .",
        ),
        (
            "{ ?c :needs ?l . ?l rdfrog:forAll (?d { ?x a ?d }) } => { ?x a ?c }",
            ":x a :all .",
        ),
    ] {
        assert_infers(&format!("{rule} ."), data, inferred);
    }
}

#[test]
fn a_rule_may_point_either_way_and_use_any_vocabulary() {
    let contact = "<http://www.w3.org/2000/10/swap/pim/contact#name>";
    for rule in [
        format!("{{ ?x :q ?y }} <= {{ ?x {contact} ?y }} ."),
        format!("{{ ?x :q ?y }} log:impliedBy {{ ?x {contact} ?y }} ."),
        format!("{{ ?x {contact} ?y }} log:implies {{ ?x :q ?y }} ; rdfs:comment \"why\" ."),
    ] {
        assert_infers(&rule, &format!(":a {contact} :b ."), ":a :q :b .");
    }
}

#[test]
fn a_file_or_a_rule_that_gives_nothing_draws_a_warning() {
    for (text, warning) in [
        ("", "has no rules"),
        ("{ ?x :p ?y } => {} .", "concludes nothing"),
        (
            "{ ?x :on ?d . ?d math:lessThan '2000-01-01'^^xsd:date } => false .",
            "never applies",
        ),
    ] {
        let (sender, events) = std::sync::mpsc::channel();
        let listener = move |event| sender.send(format!("{event:?}")).unwrap();
        with_rules(text).on_event(listener).build().unwrap();
        assert!(
            events.try_iter().any(|event| event.contains(warning)),
            "{text}"
        );
    }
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
        (
            "{ ?x :p ?y . ?y string:contains 'a' } => { ?x a :A } .",
            "string#contains",
        ),
        ("{ ?x :p ?y } => { ?y math:lessThan 3 } .", "body"),
        ("{ ?x :p ?y . ?z math:lessThan 3 } => { ?x a :A } .", "?z"),
        ("{ ?x list:in ?l } => { ?x a :A } .", "?l"),
        (
            "{ ?x :p ?y . (?y) log:notEqualTo (1) } => { ?x a :A } .",
            "single term",
        ),
        ("{ ?x :p ?y } :implies { ?x :q ?y } .", "not understood"),
        ("{ ?x :p ?y } log:implys false .", "implys"),
        (
            "{ ?x :p ?y } => { ?x :q ?y } ; :also { ?x :r ?y } .",
            "not understood",
        ),
        ("{ :a :p :b } a :Rule .", "not understood"),
        ("?x :p :b .", "?x"),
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

/// Two atoms that only a comparison links are joined through sorted numbers, and one atom's two values are not.
#[test]
fn a_join_by_comparison_finds_the_pairs_that_pass_it() {
    let numbers = r#"-1 0 -0.0 "-0"^^xsd:double 0.1 "0.1"^^xsd:float 1e-1 16777217 "16777216"^^xsd:float 16777216
        9007199254740993 9007199254740992 "INF"^^xsd:float "-INF"^^xsd:double "7"^^xsd:byte 7.0 "7" :seven
        10000000000000000000000000000000000000000"#;
    for more in ["", r#""NaN"^^xsd:double"#] {
        let numbers = Vec::from_iter(numbers.split_whitespace().chain(more.split_whitespace()));
        let mut data = String::new();
        for (n, number) in numbers.iter().enumerate() {
            data += &format!(":l{n} :left {number} . :r{n} :right {number} .\n");
            for other in 0..numbers.len() {
                data += &format!(":l{n} :beside :r{other} .\n");
            }
        }
        let inferred = |rule: String| {
            let reasoner = with_rules(&rule).build().unwrap();
            let ours =
                collect(|output| reasoner.materialize(turtle(&data), output.inferred_only()));
            canonical(ours.unwrap())
        };
        for test in [
            "lessThan",
            "greaterThan",
            "notLessThan",
            "notGreaterThan",
            "equalTo",
        ] {
            for head in ["?l :fits ?r", "?l a :Fit", "?r a :Fit"] {
                let body = format!("?l :left ?a . ?r :right ?b . ?a math:{test} ?b");
                let joined = inferred(format!("{{ {body} }} => {{ {head} }} ."));
                let each_pair = inferred(format!("{{ {body} . ?l :beside ?r }} => {{ {head} }} ."));
                assert!(!joined.is_empty());
                assert_eq!(joined, each_pair, "{test} {head}");
            }
        }
    }
}

#[test]
fn a_number_is_found_between_two_limits() {
    assert_infers(
        "{ ?b :from ?l ; :to ?h . ?x :n ?v . ?v math:notLessThan ?l . ?v math:lessThan ?h } => { ?x :in ?b } .",
        ":low :from 0 ; :to 10 . :high :from 10 ; :to 2e1 . :none :from 9 ; :to 1 .
         :a :n 0 . :b :n 9.9 . :c :n 10 . :d :n 20 . :e :n -1 .",
        ":a :in :low . :b :in :low . :c :in :high .",
    );
}
