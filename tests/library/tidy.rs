//! The inferred triples that tidy output leaves out.

use crate::support::{canonical, collect, expected, reasoner, turtle};
use pretty_assertions::assert_eq;
use rdfrog::{Graphs, Reasoner, Regime, Rules};

/// Checks that `data` gains just `gained`: in memory, graph by graph and streamed.
#[track_caller]
fn assert_gains(reasoner: &Reasoner, data: &str, gained: &str) {
    let all = expected(&format!("{data} {gained}"));
    let in_memory = collect(|output| reasoner.materialize(turtle(data), output.tidy()));
    assert_eq!(canonical(in_memory.unwrap()), all);
    let streamed = collect(|output| reasoner.stream(turtle(data), output.tidy()));
    assert_eq!(canonical(streamed.unwrap()), all);
    let each = collect(|output| {
        let output = output.tidy().with_graphs(Graphs::Each);
        reasoner.materialize(turtle(&format!(":g {{ {data} }}")), output)
    });
    assert_eq!(
        canonical(each.unwrap()),
        expected(&format!(":g {{ {data} {gained} }}"))
    );
}

#[test]
fn trivial_triples_are_left_out_unless_they_are_stated() {
    assert_gains(
        &reasoner(Regime::Core),
        ":A rdfs:subClassOf :B . :B rdfs:subClassOf :A, owl:Thing . owl:Nothing rdfs:subClassOf :A . :x a :A .",
        ":x a :B .",
    );
}

#[test]
fn axioms_are_left_out_for_every_membership_property() {
    let data = ":bag rdf:_7 :x .";
    let gained = ":bag rdfs:member :x .";
    assert_gains(&reasoner(Regime::Rdfs), data, gained);

    let with_schema = Reasoner::builder(Regime::Rdfs)
        .with_schema(turtle("rdf:_1 a :Odd . :Prime rdfs:subClassOf :Odd ."))
        .build();
    assert_gains(
        &with_schema.unwrap(),
        &format!("{data} rdf:_7 a :Prime ."),
        &format!("{gained} rdf:_7 a :Odd ."),
    );
}

#[test]
fn blank_classes_and_properties_are_left_out_and_other_blank_nodes_stay() {
    assert_gains(
        &reasoner(Regime::Rdfs),
        ":A rdfs:subClassOf _:c . _:c rdfs:subClassOf :B . :p rdfs:subPropertyOf _:q . _:q rdfs:domain :A . _:x :p 1 .",
        "_:x a :A, :B . :A rdfs:subClassOf :B ; a rdfs:Class . :B a rdfs:Class . :p a rdf:Property .",
    );
}

#[test]
fn nothing_is_the_same_as_itself() {
    let reasoner = Reasoner::builder(Regime::Core).with_rules(Rules::RDFS_PLUS);
    let reasoner = reasoner.build().unwrap();
    let inferred = collect(|output| {
        reasoner.materialize(turtle(":a owl:sameAs :b ."), output.tidy().inferred_only())
    });
    assert_eq!(canonical(inferred.unwrap()), expected(":b owl:sameAs :a ."));
}
