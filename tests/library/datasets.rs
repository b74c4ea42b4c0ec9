//! Named graphs and blank nodes in the output.

use crate::naive::{Facts, to_fact, to_graph, written};
use crate::random;
use crate::support::{canonical, collect, expected, read, reasoner, seeded, turtle};
use pretty_assertions::assert_eq;
use proptest::collection::vec;
use proptest::prelude::*;
use rdfrog::oxrdf::{Dataset, GraphName, NamedNode};
use rdfrog::{Format, Graphs, Input, Output, Regime};

const DATASET: &str = ":g { :A rdfs:subClassOf :B . :x a :A } :h { :y a :A . :z a :A, :B }";

fn closure(option: fn(Output<'_>) -> Output<'_>) -> std::collections::BTreeSet<String> {
    canonical(
        collect(|output| reasoner(Regime::Core).materialize(turtle(DATASET), option(output)))
            .unwrap(),
    )
}

#[test]
fn new_triples_go_where_the_options_say() {
    assert_eq!(
        closure(|output| output),
        expected(&format!("{DATASET} :x a :B . :y a :B ."))
    );
    assert_eq!(
        closure(|output| output.with_graphs(Graphs::Each)),
        expected(&format!("{DATASET} :g {{ :x a :B }}"))
    );
    assert_eq!(
        closure(|output| output.with_graphs(Graphs::Merge)),
        expected(":A rdfs:subClassOf :B . :x a :A, :B . :y a :A, :B . :z a :A, :B .")
    );
    assert_eq!(
        closure(|output| output
            .inferred_only()
            .with_inferred_graph(NamedNode::new_unchecked("urn:new"))),
        expected("<urn:new> { :x a :B . :y a :B }")
    );
}

#[test]
fn named_graphs_are_never_dropped_silently() {
    for format in [Format::NTriples, Format::Turtle, Format::RdfXml] {
        let output = Output::writer(std::io::sink()).with_format(format);
        let error = reasoner(Regime::Core)
            .materialize(turtle(DATASET), output)
            .unwrap_err();
        assert!(error.message().contains("--graphs merge"), "{error}");
    }
}

/// Graphs about things that no schema names.
fn instance_data() -> impl Strategy<Value = Facts> {
    let (predicates, objects) = (
        vec!["rdf:type", ":p", ":q", ":i"],
        vec![":a", ":b", ":p", ":i", ":j", "\"one\""],
    );
    random::graph_over(vec![":i", ":j", ":k"], predicates, objects, 4)
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn each_graph_is_closed_as_it_would_be_alone(
        (rules, schema, graphs) in random::rule_set().prop_flat_map(|it| {
            let graphs = prop_oneof![vec(random::abusive_graph(it, 3), 1..6), vec(instance_data(), 1..6)];
            (Just(it), random::abusive_graph(it, 6), graphs)
        }),
    ) {
        let schema = Input::triples(Vec::from_iter(to_graph(&schema).iter().map(Into::into)));
        let (reasoner, mut dataset) = (rules.builder().with_schema(schema).build().unwrap(), Dataset::new());
        let name = |index| NamedNode::new_unchecked(format!("urn:g{index}"));
        graphs.iter().enumerate().for_each(|(index, it)| dataset.graph_mut(&name(index)).extend(&to_graph(it)));
        let each = collect(|output| reasoner.materialize(&dataset, output.with_graphs(Graphs::Each))).unwrap();
        for (index, graph) in graphs.iter().enumerate() {
            let alone = written(|output| reasoner.materialize(to_graph(graph), output)).unwrap();
            prop_assert_eq!(each.graph(&name(index)).iter().map(to_fact).collect::<Facts>(), Facts::from_iter(alone));
        }
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn a_schema_graph_serves_the_other_graphs_as_a_schema_would(
        (rules, schema, graphs) in random::rule_set().prop_flat_map(|rules| {
            (Just(rules), random::abusive_graph(rules, 6), vec(instance_data(), 1..5))
        }),
    ) {
        let schema = to_graph(&schema);
        let mut dataset = crate::support::in_default_graph(&schema);
        let name = |index| NamedNode::new_unchecked(format!("urn:g{index}"));
        for (index, graph) in graphs.iter().enumerate() {
            dataset.graph_mut(&name(index)).extend(&to_graph(graph));
        }
        let plain = rules.builder().build().unwrap();
        let each = collect(|output| {
            let output = output.with_graphs(Graphs::Each).with_schema_graph(GraphName::DefaultGraph);
            plain.materialize(&dataset, output)
        }).unwrap();

        let schema_alone = written(|output| plain.materialize(&schema, output)).unwrap();
        let in_default: Facts = each.graph(&GraphName::DefaultGraph).iter().map(to_fact).collect();
        prop_assert_eq!(in_default, Facts::from_iter(schema_alone));
        let over_schema = rules.builder().with_schema(&schema).build().unwrap();
        for (index, graph) in graphs.iter().enumerate() {
            let alone = written(|output| over_schema.materialize(to_graph(graph), output)).unwrap();
            let in_graph: Facts = each.graph(&name(index)).iter().map(to_fact).collect();
            prop_assert_eq!(in_graph, Facts::from_iter(alone));
        }
    }
}

#[test]
fn what_follows_from_the_schema_graphs_alone_is_written_once() {
    let dataset =
        ":g { :x a :A } :s { :A rdfs:subClassOf :B } :t { :B rdfs:subClassOf :C } :h { :y a :B }";
    let close = |graphs, names: [&str; 2]| {
        collect(|output| {
            let mut output = output.inferred_only().with_graphs(graphs);
            for name in names {
                let iri = NamedNode::new_unchecked(format!("http://example.org/{name}"));
                output = output.with_schema_graph(iri);
            }
            reasoner(Regime::Core).materialize(turtle(dataset), output)
        })
    };
    assert_eq!(
        canonical(close(Graphs::Each, ["s", "t"]).unwrap()),
        expected(":t { :A rdfs:subClassOf :C } :g { :x a :B, :C } :h { :y a :C }")
    );
    let misspelt = close(Graphs::Each, ["s", "A"]).unwrap_err();
    assert!(
        misspelt
            .message()
            .contains("no graph <http://example.org/A>")
    );
    let needless = close(Graphs::Union, ["s", "t"]).unwrap_err();
    assert!(needless.message().contains("--graphs each"));
}

#[test]
fn documents_keep_their_blank_nodes_apart() {
    let both = read(
        [turtle("_:b :p 1 ."), turtle("_:b :p 2 .")]
            .into_iter()
            .collect(),
    )
    .unwrap();
    assert_eq!(canonical(both), expected("[] :p 1 . [] :p 2 ."));
}

#[test]
fn an_earlier_result_keeps_its_blank_nodes_apart_from_a_new_document() {
    let earlier = rdfrog::materialize(Input::from_iter([
        turtle("_:b :p 1 ."),
        turtle("_:b :p 2 ."),
    ]))
    .unwrap();
    let all = read(Input::from_iter([
        Input::from(&earlier),
        turtle("_:b :p 3 ."),
    ]))
    .unwrap();
    assert_eq!(canonical(all), expected("[] :p 1 . [] :p 2 . [] :p 3 ."));

    let triples = Input::triples(Vec::from_iter(earlier.iter().map(Into::into)));
    let all = read(Input::from_iter([
        turtle("_:b :p 3 ."),
        triples,
        turtle("_:b :p 4 ."),
    ]))
    .unwrap();
    assert_eq!(
        canonical(all),
        expected("[] :p 1 . [] :p 2 . [] :p 3 . [] :p 4 .")
    );
}

#[cfg(feature = "rdf-12")]
#[test]
fn blank_nodes_in_graph_names_and_triple_terms_are_kept_apart_too() {
    for text in [
        "_:b { :s :p :o }",
        ":s :p <<( _:b :p :o )>> .",
        ":s :p <<( :s :p <<( :s :p _:b )>> )>> .",
    ] {
        let earlier = read(Input::from_iter([turtle(":s :p :o ."), turtle(text)])).unwrap();
        let all = read(Input::from_iter([
            Input::from(&earlier),
            turtle("_:b :q 1 ."),
        ]))
        .unwrap();
        assert_eq!(
            canonical(all),
            expected(&format!(":s :p :o . {text} [] :q 1 ."))
        );
    }
}

#[test]
fn skolem_iris_depend_on_the_document_alone() {
    let subject = |text: &str| {
        let facts = written(|output| {
            reasoner(Regime::Core).materialize(turtle(text), output.skolemize("http://a.example"))
        });
        facts.unwrap().remove(0)[0].clone()
    };
    assert!(subject("_:b :p 1 .").starts_with("<http://a.example/.well-known/genid/"));
    assert_eq!(subject("[] :p 1 ."), subject("[] :p 1 ."));
    assert_ne!(subject("_:b :p 1 ."), subject("_:b :p 2 ."));
}
