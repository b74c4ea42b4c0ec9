//! What users expect to be able to pass, and the names of options.

use rdfrog::oxrdf::vocab::{rdf, rdfs};
use rdfrog::oxrdf::{BlankNode, Dataset, Graph, GraphName, Literal, NamedNode, Triple};
use rdfrog::{
    Answer, CancellationToken, Compression, Datatypes, ErrorKind, Format, Graphs, Reasoner, Regime,
    materialize,
};
use std::fmt::{Debug, Display};
use std::str::FromStr;

const HIERARCHY: &str = "examples/hierarchy.ttl";

fn iri(name: &str) -> NamedNode {
    NamedNode::new_unchecked(format!("http://example.org/{name}"))
}

fn pets() -> [Triple; 2] {
    [
        Triple::new(iri("rex"), rdf::TYPE, iri("Dog")),
        Triple::new(iri("Dog"), rdfs::SUB_CLASS_OF, iri("Animal")),
    ]
}

#[test]
fn a_string_is_a_path() {
    let expected = materialize(std::path::Path::new(HIERARCHY)).unwrap();
    assert_eq!(materialize(HIERARCHY).unwrap(), expected);
    assert_eq!(materialize(HIERARCHY.to_owned()).unwrap(), expected);
    assert_eq!(materialize([HIERARCHY, HIERARCHY]).unwrap(), expected);
    let error = materialize("<a:s> <a:p> <a:o> .").unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Io);
}

#[test]
fn owned_data_and_arrays_are_inputs() {
    let graph = Graph::from_iter(pets());
    let quads = pets().map(|triple| triple.in_graph(GraphName::DefaultGraph));
    let expected = materialize(&graph).unwrap();
    assert_eq!(expected.len(), 3);
    let closures = [
        materialize(pets()),
        materialize(pets().to_vec()),
        materialize(pets().map(|triple| Graph::from_iter([triple]))),
        materialize(Dataset::from_iter(quads.clone())),
        materialize(quads),
        materialize(vec![&graph]),
        materialize(graph),
    ];
    for closure in closures {
        assert_eq!(closure.unwrap(), expected);
    }
}

#[test]
fn a_triple_of_terms_is_explained() {
    let text = Literal::from("\" . <a:s> <a:p> \"\n");
    let about =
        |label, property| Triple::new(BlankNode::new_unchecked(label), iri(property), text.clone());
    let stated = [
        Triple::new(iri("name"), rdfs::SUB_PROPERTY_OF, iri("label")),
        about("named", "name"),
        about("other", "note"),
    ];
    let closure = Reasoner::new(Regime::Core)
        .unwrap()
        .closure(stated)
        .unwrap();
    let verdict = closure.explain_triple(&about("named", "label")).unwrap();
    assert_eq!(
        verdict.proof().unwrap().steps().last().unwrap().rule(),
        "rdfs7"
    );
    let verdict = closure.explain_triple(&about("other", "label")).unwrap();
    assert_eq!(verdict.answer(), Answer::No);
}

#[test]
fn each_option_parses_from_its_display_name() {
    fn parse_back<T: Display + Debug + PartialEq + FromStr<Err: Debug>>(options: &[T]) {
        for option in options {
            assert_eq!(&option.to_string().parse::<T>().unwrap(), option);
        }
    }
    parse_back(&[Regime::Simple, Regime::Rdf, Regime::Core, Regime::Rdfs]);
    parse_back(&[Graphs::Union, Graphs::Each, Graphs::Merge]);
    parse_back(&[Compression::Gzip, Compression::Zstd]);
    parse_back(&[
        Datatypes::ALL,
        Datatypes::NONE,
        "xsd:int, rdf:JSON".parse().unwrap(),
    ]);
    parse_back(&[
        Format::NTriples,
        Format::NQuads,
        Format::Turtle,
        Format::TriG,
        Format::RdfXml,
        Format::JsonLd,
        Format::Rdfa,
    ]);
}

#[test]
fn a_reasoner_works_again_once_its_token_is_reset() {
    let token = CancellationToken::new();
    let builder = Reasoner::builder(Regime::Core).with_cancellation(token.clone());
    let reasoner = builder.build().unwrap();
    token.cancel();
    assert_eq!(
        reasoner.check(pets()).unwrap_err().kind(),
        ErrorKind::Cancelled
    );
    token.reset();
    assert_eq!(reasoner.check(pets()).unwrap().answer(), Answer::Yes);
}
