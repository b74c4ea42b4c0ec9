//! Our own scanners against oxttl, on text that is valid, nearly valid and broken.

use crate::support::{canonical, read, seeded};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use rdfrog::oxrdf::Dataset;
use rdfrog::{Format, Input};

const BASE: &str = "http://example.org/dir/doc";
const IRIS: &[&str] = &[
    "<a:s>",
    "<a:s>",
    "<a:p>",
    "<http://e.org/é#x>",
    r"<a:\u0073>",
    r"<a:\U0001F438>",
];
const LABELS: &[&str] = &["_:a", "_:a1", "_:a.b", "_:é", "_:0", "_:a-"];
const LITERALS: &[&str] = &[
    r#""""#,
    r#""a b""#,
    r#""a. # <x>""#,
    r#""\"\\""#,
    r#""\u0041\t\'""#,
    "\"\t\u{7F}\u{1}é\"",
    r#""a"@en"#,
    r#""a"@EN-gb"#,
    r#""a"@ar--rtl"#,
    r#""1"^^<a:int>"#,
    r#""a"^^<http://www.w3.org/2001/XMLSchema#string>"#,
    "<<( <a:s> <a:p> \"x )>>\" )>>",
];
const ABBREVIATED: &[&str] = &[
    ":a",
    ":",
    "p:a.b",
    r"p:a\.",
    "p:%41",
    "p:1",
    "p:a:b",
    "<rel>",
    "<../up>",
    "<#f>",
    "<>",
    "[]",
    "[ :p :o ]",
    "[ :p [ a :C ] ; ]",
    "()",
    "( 1 ( :a ) )",
    "<< :s :p :o >>",
];
const SHORT_LITERALS: &[&str] = &[
    "1",
    "-1.5",
    ".5",
    "1e3",
    "1.e3",
    "+0",
    "true",
    "'a'",
    "'''a'b\n. c'''",
    "\"\"\"a\"\"b\r\n\"\"\"",
    "'1'^^p:t",
    ":o {| :p 1 |}",
];
const FAULTS: &[&str] = &[
    "<",
    ">",
    "\"",
    "'",
    ".",
    ";",
    ",",
    "\\",
    "#",
    "@",
    "^^",
    "_:",
    "<a b>",
    "<rel>",
    "<a:%>",
    r#""\x""#,
    r#""\uD800""#,
    "\"a\"@",
    "\"a\"@1",
    "\"a\"@abcdefghi",
    "_:-",
    "x:y",
    "[",
    ")",
    "{",
    "}",
    "a",
    "\n",
    "\u{0}",
];

fn one_of(lists: &[&[&'static str]]) -> impl Strategy<Value = &'static str> + use<> {
    select(lists.concat())
}

/// Statements as tokens, with blanks between them and now and then a fault in place of one.
fn document(
    statement: impl Strategy<Value = Vec<&'static str>>,
    blanks: &'static [&'static str],
) -> impl Strategy<Value = String> {
    let fault = proptest::option::weighted(0.4, (any::<prop::sample::Index>(), select(FAULTS)));
    (vec(statement, 1..5), vec(select(blanks), 7), fault).prop_map(|(statements, blanks, fault)| {
        let mut tokens = statements.concat();
        if let Some((index, fault)) = fault {
            *index.get_mut(&mut tokens) = fault;
        }
        tokens
            .iter()
            .zip(blanks.iter().cycle())
            .flat_map(|(token, blank)| [*token, blank])
            .collect()
    })
}

fn lines() -> impl Strategy<Value = String> {
    let ends = select(vec![".\n", ".\n", ".\r\n", ".\r", ". # c\n", ".\n\n"]);
    let line = (
        one_of(&[IRIS, LABELS]),
        select(IRIS),
        one_of(&[IRIS, LABELS, LITERALS]),
        one_of(&[&["", "", "", "<a:g>", "_:a"]]),
        ends,
    );
    document(
        line.prop_map(|(s, p, o, g, end)| vec![s, p, o, g, end]),
        &[" ", " ", " ", "\t", "  ", ""],
    )
}

fn trig() -> impl Strategy<Value = String> {
    let object = || one_of(&[IRIS, LABELS, LITERALS, ABBREVIATED, SHORT_LITERALS]);
    let wrapper = select(vec![
        ["", "."],
        ["", "."],
        ["", ";."],
        [":g {", "}"],
        ["GRAPH p:g-1 {", "}"],
        ["<http://e.org/g>{", "}"],
        ["GRAPH _:a {", ". }"],
        ["@prefix p: <other/> .", "."],
        ["BASE <sub/>", "."],
    ]);
    let parts = (
        wrapper,
        one_of(&[IRIS, LABELS, ABBREVIATED]),
        one_of(&[IRIS, &["a", ":p", "p:q"]]),
        object(),
        select(vec![",", "; :q"]),
        object(),
    );
    let statement = parts
        .prop_map(|([open, close], s, p, o, then, other)| vec![open, s, p, o, then, other, close]);
    let body = document(
        statement,
        &[" ", " ", " ", " ", "\n", "\r\n", " # c.\n", ""],
    );
    body.prop_map(|body| format!("@prefix : <a:> . PREFIX p: <http://e.org/>\n{body}"))
}

fn agree(
    text: &str,
    format: Format,
    theirs: Result<Dataset, oxttl::TurtleSyntaxError>,
) -> Result<(), TestCaseError> {
    let ours = read(
        Input::text("random", text)
            .with_format(format)
            .with_base_iri(BASE)
            .strict(),
    );
    match (ours, theirs) {
        (Ok(ours), Ok(theirs)) => prop_assert_eq!(canonical(ours), canonical(theirs)),
        (Err(error), Err(_)) => {
            prop_assert!(error.place().and_then(|place| place.line()).is_some())
        }
        (ours, theirs) => prop_assert!(false, "ours: {:?}\ntheirs: {:?}", ours.err(), theirs.err()),
    }
    prop_assert!(
        read(
            Input::text("random", text)
                .with_format(format)
                .skip_errors()
        )
        .is_ok()
    );
    Ok(())
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn the_line_reader_agrees_with_oxttl(text in lines()) {
        agree(&text, Format::NQuads, oxttl::NQuadsParser::new().for_slice(&text).collect())?;
    }

    #[test]
    fn the_turtle_reader_agrees_with_oxttl(text in trig()) {
        agree(&text, Format::TriG, oxttl::TriGParser::new().with_base_iri(BASE).unwrap().for_slice(&text).collect())?;
    }
}

#[test]
fn every_character_of_an_iri_is_checked_as_oxttl_does_wherever_it_stands() {
    let reasoner = crate::support::reasoner(rdfrog::Regime::Simple);
    for character in ('\0'..='\u{A1}').chain(['\u{E000}', '\u{FFFF}']) {
        for (before, after) in [
            ("", ""),
            ("e.org/#", ""),
            ("e.org/a/long/path/", "41/and/more/of/it"),
            ("e.org/a/long/path/", ""),
        ] {
            let line = format!("<http://{before}{character}{after}> <a:p> <a:o> .");
            let ours = reasoner.closure(
                Input::text("a.nt", &line)
                    .with_format(Format::NTriples)
                    .strict(),
            );
            assert_eq!(
                ours.is_ok(),
                oxttl::NTriplesParser::new()
                    .for_slice(&line)
                    .all(|it| it.is_ok()),
                "{line:?}"
            );
        }
    }
}

#[test]
fn a_block_may_end_anywhere_in_a_statement() {
    const BLOCK_BYTES: usize = 1 << 19;
    let tail = ":g { :s :p '''a .\r\nb''', 1.5 . @prefix : <b:> }\r\n".replace(
        "@prefix : <b:> }",
        "_:x :p [] } @prefix : <b:> . _:x :a.b :c .",
    );
    let head = "@prefix : <a:> . #";
    let whole: Dataset = oxttl::TriGParser::new()
        .for_slice(&format!("{head}\n{tail}"))
        .map(Result::unwrap)
        .collect();
    for cut in 0..tail.len() {
        let text = format!(
            "{head}{}\n{tail}",
            "-".repeat(BLOCK_BYTES - head.len() - 1 - cut)
        );
        assert_eq!(
            canonical(read(Input::text("long.trig", &text)).unwrap()),
            canonical(whole.clone()),
            "{cut}"
        );
        let error = read(Input::text("long.trig", text + "broken")).unwrap_err();
        assert_eq!(error.place().unwrap().line(), Some(4), "{cut}");
    }
}
