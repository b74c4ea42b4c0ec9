//! JSON-LD in files of every shape, and in web pages.

use crate::support::{canonical, collect, expected, read, reasoner};
use pretty_assertions::assert_eq;
use rdfrog::{Error, ErrorKind, Event, Format, Input, Output, Reasoner, Regime};
use std::collections::BTreeSet;
use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;
use std::sync::{Arc, Mutex};

const VOCAB: &str =
    r#""@context": {"@vocab": "http://example.org/", "@base": "http://example.org/"}"#;

fn json(text: &str) -> Input<'_> {
    Input::text("a.jsonld", text)
}

fn reads_as(input: Input<'_>, trig: &str) {
    assert_eq!(canonical(read(input).unwrap()), expected(trig));
}

/// What was read, and the warnings as they display.
fn with_warnings(input: Input<'_>) -> (BTreeSet<String>, Vec<String>) {
    let warnings = Arc::new(Mutex::new(Vec::new()));
    let heard = Arc::clone(&warnings);
    let listener = move |event| {
        if let Event::Warning(warning) = event {
            heard.lock().unwrap().push(format!("{warning:#}"));
        }
    };
    let reasoner = Reasoner::builder(Regime::Simple).on_event(listener);
    let reasoner = reasoner.build().unwrap();
    let dataset = collect(|output| reasoner.materialize(input, output)).unwrap();
    let warnings = warnings.lock().unwrap().clone();
    (canonical(dataset), warnings)
}

fn place_of(error: &Error) -> String {
    error.place().unwrap().to_string()
}

/// Nodes that fill several blocks, each on a line.
fn many_nodes(separator: &str) -> String {
    let filler = "é".repeat(1000);
    let node = |number| format!(r#"{{"@id": "a:{number}", "a:p": {{"a:q": "{filler}"}}}}"#);
    (0..1000).map(node).collect::<Vec<_>>().join(separator)
}

#[test]
fn keys_that_nothing_maps_are_dropped_with_all_under_them() {
    let text = r#"{"@id": "a:s", "a:p": 1, "note": 2, "more": {"@id": "a:o", "a:p": 3}}"#;
    reads_as(json(text).strict(), "<a:s> <a:p> 1 .");
}

#[test]
fn the_contexts_of_all_types_apply_in_the_order_of_their_names() {
    let text = r#"{"@context": {
            "B": {"@id": "a:B", "@context": {"p": "a:fromB"}},
            "A": {"@id": "a:A", "@context": {"p": "a:fromA", "q": "a:q"}}},
        "@id": "a:s", "@type": ["B", "A"], "p": 1, "q": {"@id": "a:o", "p": "ends here"}}"#;
    reads_as(
        json(text),
        "<a:s> a <a:A>, <a:B> ; <a:fromB> 1 ; <a:q> <a:o> .",
    );
}

#[test]
fn numbers_keep_their_digits() {
    let text = r#"{"@id": "a:s", "a:p": [2.0, 123456789012345678901, 1e21, -0.00250]}"#;
    reads_as(
        json(text),
        "<a:s> <a:p> 2, 123456789012345678901, 1.0E21, -2.5E-3 .",
    );
}

#[test]
fn a_chain_of_terms_may_have_any_length() {
    let link = |number| format!(r#""t{number}": "t{}", "#, number + 1);
    let chain: String = (0..20_000).map(link).collect();
    let text = format!(r#"{{"@context": {{{chain} "t20000": "a:p"}}, "@id": "a:s", "t0": 1}}"#);
    reads_as(json(&text), "<a:s> <a:p> 1 .");
}

#[test]
fn nesting_up_to_the_limit_needs_no_large_stack() {
    let text = format!("{}1{}", r#"{"a:p":"#.repeat(512), "}".repeat(512));
    let reader = std::thread::Builder::new().stack_size(512 << 10);
    let triples = reader.spawn(move || read(json(&text)).unwrap().len());
    assert_eq!(triples.unwrap().join().unwrap(), 512);
}

#[test]
fn documents_may_follow_each_other_and_keep_their_blank_nodes_apart() {
    let node = r#"{"@graph": [{"@id": "_:b", "a:p": {"@id": "_:b"}}]}"#;
    let text = format!("{node}\r\n\n{node}\u{FEFF}[{{\n\"a:q\": 1}}]");
    reads_as(json(&text), "_:a <a:p> _:a . _:b <a:p> _:b . [] <a:q> 1 .");
}

#[test]
fn a_bad_line_costs_that_line_alone() {
    let good = |number| format!(r#"{{"@id": "a:s", "a:p": {number}}}"#);
    for bad in [
        r#"{"a:p": ["#,
        r#"{"a:p": "open"#,
        "junk",
        "}",
        r#"{"@id": 1}"#,
    ] {
        for text in [
            [bad, &good(1), &good(2)].join("\n"),
            [&good(1), bad, &good(2)].join("\n"),
        ] {
            assert_eq!(read(json(&text)).unwrap_err().kind(), ErrorKind::Syntax);
            let (triples, warnings) = with_warnings(json(&text).skip_errors());
            assert_eq!(triples, expected("<a:s> <a:p> 1, 2 ."), "{text}");
            assert_eq!(warnings.len(), 1, "{text}");
        }
    }
}

#[test]
fn the_lines_of_a_damaged_graph_are_not_taken_for_documents() {
    let text = "{\"@id\": \"a:g\", \"@graph\": [\n{\"a:p\": 1},\n{\"a:p\": 2}\n{\"a:p\": 3}\n]}";
    let error = read(json(text).skip_errors()).unwrap_err();
    assert_eq!(place_of(&error), "a.jsonld:4:1");
}

#[test]
fn a_skipped_value_costs_that_value_alone() {
    let text = r#"{"@id": "a:s", "a:p": [1, {"@value": 2, "@language": "en"}, {"@id": 3}, 4]}"#;
    let (triples, warnings) = with_warnings(json(text).skip_errors());
    assert_eq!(triples, expected("<a:s> <a:p> 1, 4 ."));
    assert_eq!(warnings.len(), 2);
}

#[test]
fn what_gives_no_triple_draws_a_warning() {
    for text in [r#"{"name": "Ann"}"#, "[]", r#"[{"@id": "a:s"}]"#] {
        let (triples, warnings) = with_warnings(json(text).strict());
        assert!(triples.is_empty());
        assert!(matches!(&warnings[..], [only] if only.contains("no triple")));
    }
    let (_, warnings) = with_warnings(json(r#"{"a:p": 1, "_:property": 2}"#));
    assert!(matches!(&warnings[..], [only] if only.contains("_:property")));
    let only_first = format!(r#"[{{"a:p": 1}}, {{"a": "{}"}}]"#, "x".repeat(2 << 20));
    assert_eq!(with_warnings(json(&only_first)).1, [""; 0]);
}

#[test]
fn errors_name_their_line_and_column() {
    for (text, place, cause) in [
        ("{\"a:é\": 1,\r\n  \"a:é\" 2}", "2:9", "expected ':'"),
        ("[{}, {\"a:p\": [1,]}]", "1:17", "expected a JSON value"),
        ("[{},\n]", "2:1", "expected a JSON value"),
        ("[{} {}]", "1:5", "expected ',' or ']'"),
        ("{\"a:p\": \"\\ud800\"}", "1:10", "no character"),
        ("{\"a:p\": 01}", "1:9", "number"),
        ("{\"a:p\":\n {\"@id\": 5}}", "2:10", "invalid @id value"),
        ("{\"@context\":\n {\"p\": \"q\"}}", "2:8", "\"p\""),
        ("{\n\"@context\": \"a:context\"}", "2:13", "<a:context>"),
    ] {
        let error = read(json(text)).unwrap_err();
        assert_eq!(place_of(&error), format!("a.jsonld:{place}"), "{error}");
        assert!(error.message().contains(cause), "{error}");
    }
}

#[test]
fn errors_far_into_a_file_name_their_place_too() {
    for separator in [",\r\n", ","] {
        let nodes = many_nodes(separator);
        for text in [
            format!("[{nodes}, {{\"@id\": 5}}, {nodes}]"),
            format!("{{\"@graph\": [{nodes}, {{\"@id\": 5}}, {nodes}]}}"),
            format!("{{\"@graph\": [{nodes}], \"@id\": 5}}"),
            format!("{{\"dropped\": [{nodes}, {{\"@id\"  5}}, {nodes}]}}"),
        ] {
            let before = &text[..text.find(" 5}").unwrap() + 1];
            let line = before.lines().count();
            let column = before.lines().last().unwrap().chars().count() + 1;
            let error = read(json(&text)).unwrap_err();
            assert_eq!(place_of(&error), format!("a.jsonld:{line}:{column}"));
        }
    }
}

#[test]
fn a_stated_triple_has_its_line() {
    let nodes = many_nodes(",\n");
    let text = format!("{{\"@graph\": [\n{nodes}],\n\"@id\": \"a:g\", \"a:p\":\n1}}");
    let closure = reasoner(Regime::Simple).closure(json(&text)).unwrap();
    let line_of = |triple| {
        let verdict = closure.explain(triple).unwrap();
        let step = &verdict.proof().unwrap().steps()[0];
        step.place().unwrap().line().unwrap()
    };
    assert_eq!(line_of("<a:900> <a:p> []"), 902);
    assert_eq!(line_of("<a:g> <a:p> 1"), 1003);
}

#[test]
fn a_streamed_graph_waits_for_the_keys_after_it() {
    let node = |number| format!(r#"{{"@id": "s{number}", "p": "{}"}}"#, "x".repeat(9000));
    let nodes = (0..1000).map(node).collect::<Vec<_>>().join(",");
    let text = format!(r#"{{"@graph": [{nodes}], "@id": "g", {VOCAB}}}"#);
    let pipe = Input::reader("pipe", text.as_bytes());
    let streamer = reasoner(Regime::Simple).streamer().unwrap();
    let dataset = collect(|output| streamer.write(pipe, output)).unwrap();
    let graph = rdfrog::oxrdf::NamedNodeRef::new_unchecked("http://example.org/g");
    assert_eq!(dataset.graph(graph).len(), 1000);
    assert_eq!(dataset.len(), 1000);
}

#[test]
fn a_large_file_reads_the_same_however_it_is_encoded() {
    let text = format!(r#"{{"@graph": [{}]}}"#, many_nodes(","));
    let quads = read(json(&text)).unwrap();
    let latin1 = text.chars().map(|character| character as u8).collect();
    let utf16 = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let marked = format!("\u{FEFF}{text}").into_bytes();
    let packed = zstd::encode_all(text.as_bytes(), 1).unwrap();
    for bytes in [text.into_bytes(), packed, marked, latin1, utf16] {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, bytes).unwrap();
        assert!(read(Input::path(&file).with_encoding("latin1")).unwrap() == quads);
    }
}

#[test]
fn the_bytes_do_not_depend_on_the_threads() {
    let text = format!(r#"{{"a:r": [{0}], "@graph": [{0}]}}"#, many_nodes(","));
    let written = |threads| {
        let reasoner = Reasoner::builder(Regime::Simple).with_threads(threads);
        let mut bytes = Vec::new();
        let output = Output::writer(&mut bytes).skolemize("http://example.org");
        reasoner
            .build()
            .unwrap()
            .materialize(json(&text), output)
            .unwrap();
        bytes
    };
    assert!(written(1) == written(5));
}

#[test]
fn a_context_names_others_from_its_address_after_redirects() {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = listener.local_addr().unwrap();
    let server = std::thread::spawn(move || {
        let mut paths = Vec::new();
        for (status, body) in [
            ("302 Found\r\nLocation: /v2/outer", ""),
            (
                "200 OK",
                r#"{"@context": ["inner", {"@base": "a:ignored"}]}"#,
            ),
            ("200 OK", r#"{"@context": {"p": "a:p"}}"#),
        ] {
            let (mut stream, _) = listener.accept().unwrap();
            let lines = BufReader::new(&stream).lines().map(Result::unwrap);
            let head: Vec<_> = lines.take_while(|line| !line.is_empty()).collect();
            paths.push(head[0].split(' ').nth(1).unwrap().to_owned());
            let length = body.len();
            let head =
                format!("HTTP/1.1 {status}\r\nContent-Length: {length}\r\nConnection: close");
            write!(stream, "{head}\r\n\r\n{body}").unwrap();
        }
        paths
    });
    let line = format!("{{\"@context\": \"http://{address}/outer\", \"@id\": \"s\", \"p\": 1}}\n");
    let text = line.repeat(3);
    let input = json(&text).with_base_iri("http://example.org/");
    reads_as(input.fetch_contexts(), ":s <a:p> 1 .");
    assert_eq!(server.join().unwrap(), ["/outer", "/v2/outer", "/v2/inner"]);
}

fn script(json: &str) -> String {
    format!("<script type='application/ld+json'>{json}</script>")
}

#[test]
fn the_scripts_of_a_page_share_labels_with_each_other_and_not_with_its_rdfa() {
    let page = format!(
        "<!DOCTYPE html><base href='http://example.org/'><p typeof=a:C>{}{}<script>{{}}</script>\
         <script type=' Application/LD+JSON; charset=utf-8'>{{\"@id\": \"s\", \"a:r\": \"&amp;\"}}</script>",
        script(r#"{"@id": "_:b0", "a:p": 1}"#),
        script(r#"[{"@id": "_:b0", "a:q": 2}]"#),
    );
    let trig = "[] a <a:C> . [] <a:p> 1 ; <a:q> 2 . :s <a:r> '&amp;' .";
    reads_as(Input::text("a.html", page).strict(), trig);
    let wrapped = script("\n<![CDATA[{\"a:p\": 1}]]>\n");
    let xhtml = format!("<html xmlns='http://www.w3.org/1999/xhtml'>{wrapped}</html>");
    reads_as(Input::text("a.xhtml", xhtml).strict(), "[] <a:p> 1 .");
}

#[test]
fn a_script_that_cannot_be_read_is_skipped_whole_unless_reading_is_strict() {
    for (bad, place) in [
        (r#"{"a:q": 1,}"#, "a.html:2:47"),
        (r#"{"a:q": [1, {"@id": 2}]}"#, "a.html:2:57"),
        (
            r#"{"@context": "http://example.org/context"}"#,
            "a.html:2:50",
        ),
    ] {
        let alone = format!("<!DOCTYPE html>\né{}", script(bad));
        let page = alone.clone() + &script(r#"{"a:p": 1}"#);
        let (triples, warnings) = with_warnings(Input::text("a.html", &page));
        assert_eq!(triples, expected("[] <a:p> 1 ."));
        assert!(
            matches!(&warnings[..], [only] if only.starts_with(place)),
            "{warnings:?}"
        );
        for input in [
            Input::text("a.html", &page).strict(),
            Input::text("a.html", &alone),
        ] {
            assert_eq!(place_of(&read(input).unwrap_err()), place);
        }
    }
}

#[test]
fn a_page_under_the_name_of_another_format_draws_a_warning() {
    let page = format!("<!DOCTYPE html>{}", script(r#"{"a:p": 1}"#));
    let (triples, warnings) = with_warnings(Input::text("a.ttl", &page));
    assert_eq!(triples.len(), 1);
    assert!(matches!(&warnings[..], [only] if only.contains("says Turtle")));
    assert!(read(Input::text("a.ttl", &page).strict()).is_err());
    for input in [
        Input::text("-", &page),
        Input::text("a.ttl", &page).with_format(Format::Rdfa),
    ] {
        assert_eq!(with_warnings(input.strict()).1, [""; 0]);
    }
}
