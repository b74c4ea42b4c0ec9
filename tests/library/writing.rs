//! What is written reads back the same, in every format.

use crate::support::{canonical, expected, read, reasoner, seeded, turtle};
use proptest::prelude::*;
use proptest::sample::select;
use rdfrog::oxrdf::{
    BaseDirection, BlankNode, Dataset, GraphName, Literal, NamedNode, NamedOrBlankNode, Quad, Term,
    Triple,
};
use rdfrog::{Compression, ErrorKind, Format, Input, Output, Reasoner, Regime};
use std::io::Read;

const FORMATS: [Format; 6] = [
    Format::NTriples,
    Format::NQuads,
    Format::Turtle,
    Format::TriG,
    Format::RdfXml,
    Format::JsonLd,
];
const XSD: &str = "http://www.w3.org/2001/XMLSchema#";
const RDF: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";

fn iri() -> impl Strategy<Value = NamedNode> {
    let namespace = select(vec![
        "http://example.org/",
        "http://example.org/a#",
        "urn:x:",
        RDF,
        "http://e.org/?a=1&b='",
    ]);
    let local = select(vec![
        "a", "a", "type", "nil", "first", "é", "a.b", "a.", "1", "-a", "", "%20a", "a/b", "a,b",
        "li",
    ]);
    (namespace, local)
        .prop_map(|(namespace, local)| NamedNode::new(format!("{namespace}{local}")).unwrap())
}

fn node() -> impl Strategy<Value = NamedOrBlankNode> {
    prop_oneof![
        iri().prop_map(Into::into),
        select(vec!["a", "1", "a.b"]).prop_map(|it| BlankNode::new(it).unwrap().into())
    ]
}

fn literal() -> impl Strategy<Value = Literal> {
    let pieces = vec![
        "a", " ", "\"", "\"\"\"", "'", "\\", "\n", "\r", "\t", "<b>", "&amp;", "]]>", "é", "🐸",
        "\u{85}", "\u{2028}", "\u{FEFF}", "\u{7F}", "1", "+01", "1.0", "1e0", "true", "{}",
        "\u{1}",
    ];
    let datatypes =
        ["string", "integer", "decimal", "double", "boolean"].map(|name| format!("{XSD}{name}"));
    let datatypes = [
        &datatypes[..],
        &[format!("{RDF}XMLLiteral"), format!("{RDF}JSON")],
    ]
    .concat();
    (
        proptest::collection::vec(select(pieces), 0..4),
        0..datatypes.len() + 2,
    )
        .prop_map(move |(pieces, kind)| match kind {
            0 => Literal::new_language_tagged_literal(pieces.concat(), "en-gb").unwrap(),
            1 => Literal::new_directional_language_tagged_literal(
                pieces.concat(),
                "ar",
                BaseDirection::Rtl,
            )
            .unwrap(),
            _ => Literal::new_typed_literal(
                pieces.concat(),
                NamedNode::new_unchecked(&datatypes[kind - 2]),
            ),
        })
}

fn quad() -> impl Strategy<Value = Quad> {
    let plain = || prop_oneof![node().prop_map(Term::from), literal().prop_map(Term::from)];
    let object = prop_oneof![12 => plain(), 1 => (node(), iri(), plain()).prop_map(|(s, p, o)| Triple::new(s, p, o).into())];
    let graph = prop_oneof![8 => Just(GraphName::DefaultGraph), 1 => node().prop_map(Into::into)];
    (node(), iri(), object, graph).prop_map(|(s, p, o, g)| Quad::new(s, p, o, g))
}

/// Whether the format may have no way to say this.
fn is_beyond(format: Format, quad: rdfrog::oxrdf::QuadRef<'_>) -> bool {
    let (is_named, line) = (!quad.graph_name.is_default_graph(), quad.to_string());
    match format {
        Format::NTriples | Format::Turtle => is_named,
        Format::JsonLd => line.contains("<<("),
        // A predicate must end in an XML name that is not RDF/XML's own syntax, and XML 1.0 has few control characters.
        Format::RdfXml => {
            is_named
                || line.contains("<<(")
                || line.contains("\\u0001")
                || !quad.predicate.as_str().ends_with(['a', 'b', 'e', 't', 'é'])
        }
        _ => false,
    }
}

fn write(input: Input<'_>, format: Format) -> rdfrog::Result<String> {
    let mut bytes = Vec::new();
    reasoner(Regime::Simple).materialize(input, Output::writer(&mut bytes).with_format(format))?;
    Ok(String::from_utf8(bytes).unwrap())
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn awkward_graphs_come_back_unchanged(quads in proptest::collection::vec(quad(), 0..5)) {
        let dataset = Dataset::from_iter(quads);
        for format in FORMATS {
            match write([turtle(""), Input::from(&dataset)].into_iter().collect(), format) {
                Ok(text) => {
                    let back = read(Input::text("unnamed", &text).strict()).map_err(|it| TestCaseError::fail(format!("{it}\n{text}")))?;
                    prop_assert_eq!(canonical(back), canonical(dataset.clone()), "{}", text);
                }
                Err(error) => {
                    prop_assert!(dataset.iter().any(|quad| is_beyond(format, quad)), "{}: {}", format, error);
                    prop_assert_eq!(error.kind(), ErrorKind::Unsupported);
                }
            }
        }
    }
}

#[test]
fn terms_are_written_as_they_were_read() {
    let text = write(
        turtle(r#":s :p "+01"^^xsd:int, "\u0061"^^xsd:string, "a"@EN-gb ."#),
        Format::NTriples,
    )
    .unwrap();
    let objects: Vec<_> = text
        .lines()
        .map(|line| line.split(' ').nth(2).unwrap())
        .collect();
    assert_eq!(
        objects,
        [&format!("\"+01\"^^<{XSD}int>"), "\"a\"", "\"a\"@en-gb"]
    );
}

#[test]
fn turtle_is_grouped_by_subject_and_uses_the_prefixes_of_the_input() {
    let text = write(turtle(":s :p :a . :t :p :b . :s :q :c ."), Format::Turtle).unwrap();
    assert!(text.contains("@prefix : <http://example.org/> ."), "{text}");
    assert_eq!(text.matches(":s ").count(), 1, "{text}");
}

#[test]
fn a_malformed_iri_stays_one_term() {
    let iri = NamedNode::new_unchecked("http://example.org/a b> <c\"{}");
    let input = || {
        Input::triples([Triple::new(
            iri.clone(),
            NamedNode::new_unchecked("a:p"),
            iri.clone(),
        )])
    };
    // A JSON-LD processor would drop the statement.
    assert_eq!(
        write(input(), Format::JsonLd).unwrap_err().kind(),
        ErrorKind::Unsupported
    );
    for format in FORMATS
        .into_iter()
        .filter(|format| *format != Format::JsonLd)
    {
        let text = write(input(), format).unwrap();
        let back = read(Input::text("unnamed", &text)).unwrap();
        let quads: Vec<_> = back.iter().collect();
        assert!(
            matches!(quads[..], [quad] if Term::from(quad.subject) == quad.object.into_owned()),
            "{text}"
        );
    }
}

#[test]
fn long_compressed_output_is_one_member_and_the_same_on_any_threads() {
    let text: String = (0..90_000)
        .map(|n| format!(":s{n} :p {} .\n", n * n % 9973_u64))
        .collect();
    let write = |threads, compression: Option<Compression>| {
        let mut bytes = Vec::new();
        let output = compression
            .into_iter()
            .fold(Output::writer(&mut bytes), Output::with_compression);
        let reasoner = Reasoner::builder(Regime::Core)
            .with_threads(threads)
            .build()
            .unwrap();
        reasoner.materialize(turtle(&text), output).unwrap();
        bytes
    };
    let plain = write(1, None);
    for compression in [Compression::Gzip, Compression::Zstd] {
        let (bytes, mut back) = (write(1, Some(compression)), Vec::new());
        assert!(bytes == write(3, Some(compression)));
        // Both decoders stop after the first member, and verify its checksum.
        match compression {
            Compression::Gzip => flate2::read::GzDecoder::new(&bytes[..]).read_to_end(&mut back),
            _ => zstd::Decoder::new(&bytes[..])
                .unwrap()
                .single_frame()
                .read_to_end(&mut back),
        }
        .unwrap();
        assert!(back == plain);
    }
}

#[test]
fn compressed_output_reads_back() {
    for (compression, magic) in [
        (Compression::Gzip, [0x1F, 0x8B]),
        (Compression::Zstd, [0x28, 0xB5]),
    ] {
        for text in ["", ":s :p :o ."] {
            let mut bytes = Vec::new();
            let output = Output::writer(&mut bytes).with_compression(compression);
            reasoner(Regime::Core)
                .materialize(turtle(text), output)
                .unwrap();
            assert_eq!(bytes[..2], magic);
            assert_eq!(
                canonical(read(Input::reader("unnamed", &bytes[..])).unwrap()),
                expected(text)
            );
        }
    }
}
