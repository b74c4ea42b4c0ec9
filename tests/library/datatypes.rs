//! Each datatype at the edges of its lexical and value spaces. The tables are model-labelled.

use crate::support::{reasoner, rows, turtle};
use rdfrog::{Answer, ClashKind, Regime};

#[test]
fn lexical_spaces_end_where_they_should() {
    let reasoner = reasoner(Regime::Rdfs);
    for row in rows(include_str!("../data/datatypes/lexical.tsv")) {
        let verdict = reasoner
            .check(turtle(&format!(":s :p {} .", row[1])))
            .unwrap();
        let kinds: Vec<_> = verdict.clashes().iter().map(|clash| clash.kind()).collect();
        assert_eq!(
            kinds,
            Vec::from_iter((row[0] == "invalid").then_some(ClashKind::IllTyped)),
            "{row:?}"
        );
    }
}

#[test]
fn literals_are_the_same_when_their_values_are_identical() {
    let reasoner = reasoner(Regime::Rdfs);
    for row in rows(include_str!("../data/datatypes/identity.tsv")) {
        let [left, right] = [row[1], row[2]].map(|literal| turtle(&format!(":s :p {literal} .")));
        let verdict = reasoner.equivalent(left, right).unwrap();
        assert_eq!(
            verdict.answer(),
            if row[0] == "same" {
                Answer::Yes
            } else {
                Answer::No
            },
            "{row:?}"
        );
        assert!(verdict.clashes().is_empty(), "{row:?}");
    }
}

#[test]
fn a_value_has_every_type_that_holds_it_and_clashes_with_the_rest() {
    let reasoner = reasoner(Regime::Rdfs);
    for row in rows(include_str!("../data/datatypes/membership.tsv")) {
        let (answer, [literal, datatype]) = (
            if row[0] == "in" {
                Answer::Yes
            } else {
                Answer::No
            },
            [row[1], row[2]],
        );
        let typed = reasoner.entails(
            turtle(&format!(":s :p {literal} .")),
            turtle(&format!(":s :p [ a {datatype} ] .")),
        );
        let forced = reasoner.check(turtle(&format!(
            ":s :p {literal} . :p rdfs:range {datatype} ."
        )));
        assert_eq!(
            [typed, forced].map(|verdict| verdict.unwrap().answer()),
            [answer; 2],
            "{row:?}"
        );
    }
}

#[test]
fn every_clash_is_counted_and_grouped_by_cause() {
    let verdict = rdfrog::check(turtle(
        r#":a :born "2023-02-29"^^xsd:date, "2023-02-30"^^xsd:date .
           :age rdfs:range xsd:int . :a :age "old" . :b :age "young" .
           :c a xsd:gYear, xsd:boolean .
           xsd:decimal rdfs:subClassOf xsd:integer ."#,
    ))
    .unwrap();
    let found: Vec<_> = verdict
        .clashes()
        .iter()
        .map(|it| (it.kind(), it.cause(), it.place().unwrap().line().unwrap()))
        .collect();
    let [ill_typed, range] = [(ClashKind::IllTyped, 0, 1), (ClashKind::Range, 1, 2)];
    assert_eq!(
        found,
        [
            ill_typed,
            ill_typed,
            range,
            range,
            (ClashKind::Disjoint, 2, 3),
            (ClashKind::Subclass, 3, 4)
        ]
    );
}
