//! Streaming writes the set that the in-memory run writes.

use crate::naive::{Facts, RuleSet, to_graph, written};
use crate::random::abusive_graph;
use crate::support::{PREFIXES, collect, reasoner, seeded, turtle};
use proptest::prelude::*;
use proptest::sample::select;
use rdfrog::oxrdf::{Graph, NamedNode};
use rdfrog::{ErrorKind, Format, Graphs, Input, Output, Reasoner, Regime, Rules};
use std::collections::BTreeSet;

fn case() -> impl Strategy<Value = (RuleSet, Option<Facts>, Vec<Graph>)> {
    select(vec![RuleSet::Core, RuleSet::Rdfs]).prop_flat_map(|rules| {
        let batches = abusive_graph(rules, 10)
            .prop_map(|facts| Vec::from_iter(facts.iter().map(|it| to_graph([it]))));
        (
            Just(rules),
            proptest::option::of(abusive_graph(rules, 5)),
            batches.prop_shuffle(),
        )
    })
}

fn over(rules: RuleSet, schema: &Option<Facts>) -> Reasoner {
    let schema = schema
        .as_ref()
        .map(|it| Input::triples(Vec::from_iter(to_graph(it).iter().map(Into::into))));
    schema
        .into_iter()
        .fold(rules.builder(), |builder, schema| {
            builder.with_schema(schema)
        })
        .build()
        .unwrap()
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn one_triple_batches_give_the_in_memory_set((rules, schema, batches) in case()) {
        let (reasoner, input) = (over(rules, &schema), || Input::from_iter(&batches));
        let whole = Facts::from_iter(written(|output| reasoner.materialize(input(), output)).unwrap());
        prop_assert_eq!(Facts::from_iter(written(|output| reasoner.stream(input(), output)).unwrap()), whole.clone());

        // What can be read only once is refused, or else is right.
        let once = Input::from_iter(batches.iter().map(|batch| Input::triples(Vec::from_iter(batch.iter().map(Into::into)))));
        match written(|output| reasoner.stream(once, output)) {
            Ok(streamed) => prop_assert_eq!(Facts::from_iter(streamed), whole),
            Err(error) => prop_assert_eq!(error.kind(), ErrorKind::Unsupported),
        }
    }

    #[test]
    fn pieces_streamed_apart_give_the_in_memory_set((rules, schema, pieces) in case()) {
        let reasoner = over(rules, &schema);
        let mut streamer = reasoner.streamer().unwrap();
        loop {
            let found: Vec<_> = pieces.iter().flat_map(|piece| streamer.find_schema(piece).unwrap()).collect();
            if found.is_empty() {
                break;
            }
            streamer.add_schema(found).unwrap();
        }
        let mut streamed = Facts::from_iter(written(|output| streamer.write_schema(output)).unwrap());
        pieces.iter().for_each(|piece| streamed.extend(written(|output| streamer.write(piece, output)).unwrap()));
        let whole = written(|output| reasoner.materialize(Input::from_iter(&pieces), output)).unwrap();
        prop_assert_eq!(streamed, Facts::from_iter(whole));
    }
}

const SCHEMA: &str = ":Dog rdfs:subClassOf :Animal . :owns rdfs:range :Dog .";

fn with_schema(regime: Regime) -> Reasoner {
    Reasoner::builder(regime)
        .with_schema(turtle(SCHEMA))
        .build()
        .unwrap()
}

fn pipe(text: &str) -> Input<'static> {
    Input::reader("pipe", std::io::Cursor::new(format!("{PREFIXES}{text}")))
}

fn nowhere() -> Output<'static> {
    Output::writer(std::io::sink())
}

#[test]
fn the_usual_case_takes_two_passes_and_one_with_a_schema() {
    let mixed =
        reasoner(Regime::Core).stream(turtle(&format!(":ann :owns :rex . {SCHEMA}")), nowhere());
    let apart = with_schema(Regime::Core).stream(turtle(":ann :owns :rex ."), nowhere());
    assert_eq!(
        [mixed, apart].map(|summary| summary.unwrap().passes()),
        [2, 1]
    );
}

#[test]
fn a_pipe_may_repeat_the_schema_and_not_change_it() {
    for regime in [Regime::Core, Regime::Rdfs] {
        with_schema(regime)
            .stream(pipe(&format!(":x a :New ; :new 1 . {SCHEMA}")), nowhere())
            .unwrap();
        let error = with_schema(regime).stream(
            pipe(":x a :Cat .\n:Cat rdfs:subClassOf :Animal ."),
            nowhere(),
        );
        assert_eq!(error.unwrap_err().place().unwrap().line(), Some(2));
    }
}

#[test]
fn blank_nodes_keep_their_identity_across_blocks_and_passes() {
    let filler = format!("# {}\n", "-".repeat(1000)).repeat(1200);
    let text = format!(
        "[] a _:class . {filler} _:class rdfs:subClassOf [ rdfs:subClassOf :Top ] . [] a _:class ."
    );
    let streamed = collect(|output| reasoner(Regime::Core).stream(turtle(&text), output)).unwrap();
    assert_eq!(streamed.len(), 9);
    assert_eq!(
        streamed,
        collect(|output| reasoner(Regime::Core).materialize(turtle(&text), output)).unwrap()
    );
}

#[test]
fn what_needs_the_whole_graph_is_refused_before_any_output() {
    let options: [fn(Output<'_>) -> Output<'_>; 4] = [
        |output| output.inferred_only(),
        |output| output.with_graphs(Graphs::Each),
        |output| output.with_format(Format::Turtle),
        |output| output.with_inferred_graph(NamedNode::new_unchecked("urn:g")),
    ];
    let plus = Reasoner::builder(Regime::Core)
        .with_rules(Rules::RDFS_PLUS)
        .build()
        .unwrap();
    let mut bytes = Vec::new();
    assert!(
        plus.stream(turtle(SCHEMA), Output::writer(&mut bytes))
            .unwrap_err()
            .message()
            .contains("prp-trp")
    );
    for option in options {
        let error = reasoner(Regime::Core)
            .stream(turtle(SCHEMA), option(Output::writer(&mut bytes)))
            .unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Unsupported);
    }
    assert_eq!(bytes, b"");
}

/// The lines of the output, in order.
fn streamed_lines(text: &str, threads: usize) -> Vec<String> {
    let reasoner = Reasoner::builder(Regime::Core).with_threads(threads);
    let mut bytes = Vec::new();
    let output = Output::writer(&mut bytes);
    reasoner
        .build()
        .unwrap()
        .stream(turtle(text), output)
        .unwrap();
    String::from_utf8(bytes)
        .unwrap()
        .lines()
        .map(Into::into)
        .collect()
}

#[test]
fn a_batch_that_is_cut_gives_what_its_slices_infer_together() {
    // In the first pass, what lies between the two statements about cats infers too much for one slice. In the second
    // it is part of the schema, and infers nothing: the two could then be in one slice, as if they always had been.
    let ranges = (0..600).map(|n| format!("rdfs:subClassOf rdfs:range :C{n} . "));
    let between = (0..1000).map(|n| format!(":x :is {n} . "));
    let text = format!(
        ":Cat :is :Animal . :is rdfs:subPropertyOf rdfs:subClassOf . {} {} :tom a :Cat .",
        String::from_iter(ranges),
        String::from_iter(between),
    );
    let streamed = streamed_lines(&text, 1);
    assert_eq!(streamed, streamed_lines(&text, 3));
    let whole = collect(|output| reasoner(Regime::Core).materialize(turtle(&text), output));
    let whole: BTreeSet<String> = whole
        .unwrap()
        .iter()
        .map(|quad| format!("{quad} ."))
        .collect();
    assert_eq!(BTreeSet::from_iter(streamed), whole);
}

#[test]
fn the_rule_of_the_manual_streams_only_with_its_declaration() {
    let page = include_str!("../../docs/large-data.md");
    let rules = page.split("```n3\n").nth(1).unwrap();
    let rules = rules.split("```").next().unwrap();
    let stream = |rules: &str| {
        let rules = Rules::text("implies.n3", rules);
        let reasoner = Reasoner::builder(Regime::Core).with_rules(rules);
        let data = turtle(":ann :owns :rex . :owns :impliesType :Owner .");
        reasoner.build().unwrap().stream(data, nowhere())
    };
    assert_eq!(stream(rules).unwrap().inferred(), 1);
    let (undeclared, _) = rules.trim_end().rsplit_once('\n').unwrap();
    assert_eq!(
        stream(undeclared).unwrap_err().kind(),
        ErrorKind::Unsupported
    );
}
