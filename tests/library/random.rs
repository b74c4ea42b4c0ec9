//! Random graphs and rules over so few terms that they collide in every way.

use crate::naive::{Fact, Facts, NOT_EQUAL, RuleSet, fact, legal, to_text};
use proptest::collection::{btree_set, vec};
use proptest::prelude::*;
use proptest::sample::select;

const RDFS: [&str; 5] = [
    "rdf:type",
    "rdfs:subClassOf",
    "rdfs:subPropertyOf",
    "rdfs:domain",
    "rdfs:range",
];
const NAMES: [&str; 5] = [":a", ":b", ":c", ":p", ":q"];

/// Graphs in which the vocabulary is also the subject and object of statements.
pub fn abusive_graph(rules: RuleSet, most: usize) -> impl Strategy<Value = Facts> {
    let (properties, classes): (&[&str], &[&str]) = match rules {
        RuleSet::Core => (&[], &[]),
        RuleSet::Rdfs => (
            &["rdf:_2"],
            &[
                "rdfs:Class",
                "rdf:Property",
                "rdfs:Resource",
                "rdfs:ContainerMembershipProperty",
            ],
        ),
        RuleSet::RdfsPlus => (
            &[
                "owl:inverseOf",
                "owl:sameAs",
                "owl:equivalentClass",
                "owl:equivalentProperty",
                "rdf:type",
            ],
            &[
                "owl:TransitiveProperty",
                "owl:SymmetricProperty",
                "owl:FunctionalProperty",
                "owl:InverseFunctionalProperty",
            ],
        ),
    };
    let nodes = [
        &NAMES[..],
        &NAMES,
        &NAMES,
        &RDFS,
        properties,
        classes,
        &["_:x", "_:y"],
    ]
    .concat();
    let predicates = [&RDFS[..], &RDFS[..3], properties, &[":p", ":q"]].concat();
    graph_over(
        nodes.clone(),
        predicates,
        [&nodes[..], &["\"one\""]].concat(),
        most,
    )
}

pub fn graph_over(
    subjects: Vec<&'static str>,
    predicates: Vec<&'static str>,
    objects: Vec<&'static str>,
    most: usize,
) -> impl Strategy<Value = Facts> {
    let triple = (select(subjects), select(predicates), select(objects))
        .prop_map(|(s, p, o)| fact([s, p, o]));
    btree_set(triple, 0..=most).prop_map(|facts| legal(&facts))
}

/// Graphs over the constants of [`rules`].
pub fn plain_graph() -> impl Strategy<Value = Facts> {
    graph_over(NAMES.into(), vec![":p", ":q", ":a"], NAMES.into(), 10)
}

/// The shapes that the evaluator has shortcuts for, which random rules seldom have.
const SHAPED: [&str; 17] = [
    "{ ?x :p ?y . ?y :p ?z } => { ?x :p ?z } .",
    "{ ?y :q ?z . ?x :q ?y } => { ?x :q ?z } .",
    "{ ?r :a :b . ?x ?r ?y . ?y ?r ?z } => { ?x ?r ?z } .",
    "{ ?x :p ?y } => { ?y :p ?x } .",
    "{ ?x :p ?y } => { ?x :q ?y } .",
    "{ ?x :p ?y } => { ?y :q ?x } .",
    "{ ?c :p ?d . ?x :a ?c } => { ?x :a ?d } .",
    "{ ?c :p ?d . ?x :q ?c } => { ?x :q ?d } .",
    "{ ?r :q ?s . ?x ?r ?y } => { ?x ?s ?y } .",
    "{ ?x :p ?x } => { ?x :a :c } .",
    "{ ?x :p ?y . ?y :p ?x } => { ?x :a ?y } .",
    "{ ?x :p ?y . ?y :p ?z } => { ?x :p ?z } . { ?x :p ?y } => { ?y :p ?x } . { ?x :q ?k . ?y :q ?k } => { ?x :p ?y } .",
    "{ ?x :q ?k . ?y :q ?k . ?x :a ?l . ?y :a ?l } => { ?x :p ?y } .",
    "{ ?k :a ?c . ?k ?r ?x . ?k ?r ?y . ?c :q ?r } => { ?x :p ?y } .",
    "{ ?x :a :b . ?y :a :b } => { ?x :p ?y } .",
    "{ ?x :a :b . ?y :q ?z } => { ?x :q :c } .",
    "{ ?c :p ?d . ?x :a ?c } => { ?x :q ?d } .",
];

/// N3 rules with constants, repeated variables and variable predicates.
pub fn rules() -> impl Strategy<Value = String> {
    let node = || select(vec!["?x", "?y", "?z", "?x", "?y", "?z", "?w", ":a", ":p"]);
    let atom = || {
        (
            node(),
            select(vec![":p", ":q", ":a", ":p", ":q", "?w", "?x"]),
            node(),
        )
            .prop_map(|(s, p, o)| fact([s, p, o]))
    };
    let random = (vec(atom(), 1..=5), atom(), 0..4_u8).prop_map(
        |(mut body, head, tests): (Vec<Fact>, Fact, u8)| {
            let is_bound = |arg: &String| {
                !arg.starts_with('?') || body.iter().flatten().any(|other| other == arg)
            };
            let head = head.map(|arg| {
                if is_bound(&arg) {
                    arg
                } else {
                    body[0][0].clone()
                }
            });
            if tests == 0 {
                let ends = [body[0][0].clone(), body[body.len() - 1][2].clone()];
                body.push([ends[0].clone(), NOT_EQUAL.into(), ends[1].clone()]);
            }
            format!("{{ {} }} => {{ {} }} .", to_text(&body), to_text([&head]))
        },
    );
    let rule = prop_oneof![random, select(&SHAPED[..]).prop_map(str::to_owned)];
    vec(rule, 1..=5)
        .prop_map(|rules| format!("@prefix : <http://example.org/> .\n{}", rules.join("\n")))
}

pub fn rule_set() -> impl Strategy<Value = RuleSet> {
    select(vec![
        RuleSet::Core,
        RuleSet::Core,
        RuleSet::Rdfs,
        RuleSet::RdfsPlus,
    ])
}

/// A bundled rule set, with two graphs for it.
pub fn rule_set_and_graphs(most: usize) -> impl Strategy<Value = (RuleSet, Facts, Facts)> {
    rule_set().prop_flat_map(move |it| (Just(it), abusive_graph(it, most), abusive_graph(it, most)))
}
