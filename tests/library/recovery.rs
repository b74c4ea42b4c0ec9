//! Which of N-Triples, N-Quads, Turtle, TriG and N3 a text is read as, and what an error in it costs.

use crate::support::{PREFIXES, canonical, expected, read, read_with_warnings, seeded};
use pretty_assertions::assert_eq;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use rdfrog::{Input, Output, Regime};

const BLOCK_BYTES: usize = 1 << 19;

/// Lines that are no statement, and that start something in Turtle, TriG or another format.
const JUNK: &[&str] = &[
    "body {",
    "{",
    "<a:junk> {",
    "GRAPH <a:junk> {",
    "junk } {",
    "color: red\" .",
    "<a:junk> <a:p> \"never closed",
    "<a:junk> <a:p> \"ends like a line .",
    "<a:junk> <a:p> <a:o",
    "<a:junk> <a:p> <a:o>",
    "<a:junk> <a:p> <a:o> ;",
    "<a:junk> <a:p> (",
    "<a:junk> <a:p> [",
    "<a:junk> <a:p> \"\"\"long",
    "<a:junk> <a:p> '''long.",
    "<a:junk> <a:p> \"\\x\" .",
    "<a:junk> <a:p> \\",
    "\"\"\"",
    "@prefix junk",
    "@prefix junk: <a:junk>",
    "PREFIX junk:",
    "@base",
    "version 2 of the dump",
    "<?xml version=\"1.0\"?>",
    "<html lang=\"en\">",
    "{\"error\": \"time is up\"}",
    "%PDF-1.4",
    "it's junk",
    "<<<<<<< HEAD",
    "=======",
    "\u{1}\u{2}",
];

fn good_line(number: usize, has_graphs: bool, width: usize) -> String {
    let graph = if has_graphs && !number.is_multiple_of(3) {
        " <a:g>"
    } else {
        ""
    };
    let padding = "x".repeat(width);
    match number % 4 {
        0 => format!("<a:s{number}> <a:p> <a:{padding}>{graph} ."),
        1 => format!("_:b{number} <a:p> \"{padding}\"@en{graph} ."),
        _ => format!("<a:s{number}> <a:p> \"{{ ''' {padding}. # \"{graph} ."),
    }
}

/// The sorted lines that are written for an input whose errors are skipped, and the number of those.
fn kept(name: &str, text: String) -> (Vec<String>, u64) {
    let mut bytes = Vec::new();
    let summary = crate::support::reasoner(Regime::Simple)
        .materialize(
            Input::text(name, text).skip_errors(),
            Output::writer(&mut bytes),
        )
        .unwrap();
    let mut lines: Vec<String> = String::from_utf8(bytes)
        .unwrap()
        .lines()
        .map(String::from)
        .collect();
    lines.sort();
    (lines, summary.skipped())
}

#[derive(Clone, Debug)]
struct Dump {
    name: &'static str,
    has_graphs: bool,
    line_end: &'static str,
    /// Runs of bad lines, each with the good line that it comes before.
    junk: Vec<(Index, Vec<&'static str>)>,
}

fn dump() -> impl Strategy<Value = Dump> {
    let names = select(vec!["a.nt", "a.nq", "stdin", "a.n3"]);
    let junk = vec((any::<Index>(), vec(select(JUNK), 1..3)), 1..8);
    let parts = (names, any::<bool>(), select(vec!["\n", "\r\n", "\r"]), junk);
    parts.prop_map(|(name, has_graphs, line_end, junk)| Dump {
        name,
        has_graphs,
        line_end,
        junk,
    })
}

impl Dump {
    /// Checks that the good lines are kept and no others. Returns how many bad lines went uncounted.
    fn check(&self, head: &str, lines: usize, width: usize) -> Result<i64, TestCaseError> {
        let mut good: Vec<String> = (0..lines)
            .map(|n| good_line(n, self.has_graphs, width))
            .collect();
        let mut text = head.to_owned();
        let mut bad_lines = 0;
        for (number, line) in good.iter().enumerate() {
            let run = self
                .junk
                .iter()
                .find(|(index, _)| index.index(lines) == number);
            for junk in run.iter().flat_map(|(_, run)| run) {
                // A document that starts with a graph, and has no name to say otherwise, is TriG.
                if number == 0 && junk.ends_with("> {") && !matches!(self.name, "a.nt" | "a.nq") {
                    continue;
                }
                text.extend([junk, self.line_end]);
                bad_lines += 1;
            }
            text.extend([line, self.line_end]);
        }
        let (ours, skipped) = kept(self.name, text);
        good.sort();
        prop_assert!(ours == good, "{} lines of {lines}", ours.len());
        Ok(bad_lines - skipped as i64)
    }
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn a_bad_line_costs_that_line_alone(dump in dump()) {
        prop_assert_eq!(dump.check("", 20, 1)?, 0);
    }

    #[test]
    fn lines_after_turtle_survive_bad_ones(dump in dump()) {
        let head = format!("{}\n@prefix : <a:> .\n", good_line(0, dump.has_graphs, 1));
        dump.check(&head, 20, 1)?;
    }
}

proptest! {
    #![proptest_config(seeded(8))]

    #[test]
    fn a_bad_line_costs_that_line_alone_in_any_block(dump in dump()) {
        prop_assert_eq!(dump.check("", 1500, 3 * BLOCK_BYTES / 1500)?, 0);
    }
}

#[test]
fn each_bad_line_may_come_first_or_last_in_a_block() {
    let good = [good_line(0, false, 1), good_line(2, false, 1)];
    for junk in JUNK {
        let start = format!("{}\n#", good[0]);
        let filler = "-".repeat(BLOCK_BYTES - start.len() - junk.len() - 4);
        for (name, text) in [
            ("a.nt", format!("{junk}\n{}\n{}\n", good[0], good[1])),
            ("stdin", format!("{start}{filler}\n{junk}\n{}\n", good[1])),
        ] {
            assert_eq!(kept(name, text), (good.to_vec(), 1), "{junk}");
        }
    }
}

#[test]
fn the_formats_may_follow_each_other() {
    let parts = [
        ("<a:s> <a:p> <a:o> .\n", "<a:s> <a:p> <a:o> ."),
        ("<a:s> <a:p> 'q' <a:g> .\n", "<a:g> { <a:s> <a:p> 'q' }"),
        (
            "@prefix t: <a:> .\nt:s t:p 1 ;\n t:q 2 .\n",
            "<a:s> <a:p> 1; <a:q> 2 .",
        ),
        (
            "<a:h> {\n<a:s> <a:p> <a:o> .\n}\n",
            "<a:h> { <a:s> <a:p> <a:o> }",
        ),
        (
            "<a:s> <a:p> '''One.\n<b>two</b>.''' .\n",
            "<a:s> <a:p> 'One.\\n<b>two</b>.' .",
        ),
    ];
    for (first, in_first) in parts {
        for (second, in_second) in parts {
            for name in ["stdin", "a.nt", "a.owl"] {
                let text = format!("{first}{second}{first}").replace("'q'", "\"q\"");
                let both = expected(&format!("{in_first} {in_second}"));
                for input in [
                    Input::text(name, &text),
                    Input::text(name, &text).skip_errors(),
                ] {
                    let reading = read_with_warnings(input);
                    assert_eq!(canonical(reading.dataset), both, "{name}: {text}");
                    assert_eq!(reading.skipped, 0, "{name}: {text}");
                }
            }
        }
    }
}

#[test]
fn turtle_is_found_wherever_a_block_ends() {
    let statement =
        "<a:s> <a:p> \"\"\"One.\n<a:b> two.\"\"\",\n 3 .\n<a:g> {\n<a:s> <a:p> <a:o> .\n}\n";
    let graph_first = "<a:g> {\n<a:s> <a:p> <a:o> .\n}\n";
    let start = "<a:s> <a:p> <a:o> .\n#";
    for tail in [statement, graph_first] {
        for cut in (0..tail.len()).step_by(5) {
            let text = format!(
                "{start}{}\n{tail}",
                "-".repeat(BLOCK_BYTES - start.len() - 1 - cut)
            );
            let reading = read_with_warnings(Input::text("stdin", &text).skip_errors());
            assert_eq!(
                canonical(reading.dataset),
                expected(&format!("{start}\n{tail}")),
                "{cut}"
            );
        }
    }
}

#[test]
fn a_forgotten_comma_makes_no_graph_name() {
    let slip = "<a:s> <a:p> <a:ann> <a:bob> .\n";
    for name in ["a.ttl", "a.n3"] {
        for start in ["@prefix : <a:> .\n", "<a:s> a <a:C> .\n"] {
            let error = read(Input::text(name, format!("{start}{slip}"))).unwrap_err();
            assert_eq!(error.place().unwrap().line(), Some(2));
            assert!(error.hint().unwrap().contains("comma"));
        }
    }
    assert!(read(Input::text("stdin", "@base <a:/> .\n<s> <p> <ann> <bob> .")).is_err());
    for (name, text) in [
        ("a.ttl", format!("<a:s> <a:p> <a:o> .\n{slip}")),
        ("stdin", format!("@prefix : <a:> .\n{slip}:s :p :o .")),
    ] {
        let warnings = read_with_warnings(Input::text(name, text)).warnings;
        assert!(
            matches!(&warnings[..], [only] if only.contains("comma")),
            "{warnings:?}"
        );
    }
    let quads = read_with_warnings(Input::text("a.ttl", slip));
    assert_eq!((quads.dataset.len(), quads.warnings.len()), (1, 0));
}

#[test]
fn a_bad_statement_of_turtle_costs_that_statement_alone() {
    for (text, rest, skipped) in [
        (":a :p 1\n:b :p 2\n:c :p 3 .", ":c :p 3 .", 2),
        (":a :p 'open\n:b :p 2 ;\n :q 3 .", ":b :p 2; :q 3 .", 1),
        (":a :p oops ;\n:q 1 .\n:b :p 2 .", ":b :p 2 .", 1),
        (":a :p 1\n@prefix : <b:> .\n:b :p 2 .", "<b:b> <b:p> 2 .", 1),
        (":a :p '''open .\n:b :p 2 .", ":b :p 2 .", 1),
        (
            ":a :p '''open .\n:b :p 2 .\n:c :p '''x''' .",
            ":b :p 2 . :c :p 'x' .",
            1,
        ),
        (
            ":a :p '''Try\n<a:s> <a:p> <a:o> .\n''' oops .\n:b :p 2 .",
            ":b :p 2 .",
            1,
        ),
        (":a :p :o {\n:b :p 2 .", ":b :p 2 .", 1),
        (":a :says { :x :y :z . } .\n:b :p 2 .", ":b :p 2 .", 3),
        ("{ :x :y :z } => { :u :v :w } .\n:b :p 2 .", ":b :p 2 .", 5),
        (":a :p 1\n:g { :b :p 2 }", ":g { :b :p 2 }", 1),
        (":g {\n  :a :p 1\n  :b :p 2\n}", ":g { :b :p 2 }", 1),
    ] {
        let reading =
            read_with_warnings(Input::text("a.ttl", format!("{PREFIXES}\n{text}")).skip_errors());
        assert_eq!(canonical(reading.dataset), expected(rest), "{text}");
        assert_eq!(reading.skipped, skipped, "{text}");
    }
}

#[test]
fn a_graph_that_is_not_closed_keeps_its_own_statements_and_no_others() {
    for (text, rest) in [
        (":g { :a :p 1 .\n", ":g { :a :p 1 }"),
        (":g { :a :p 1 .\n:a :p :cut_sh", ":g { :a :p 1 }"),
        (
            ":g { :a :p 1 .\n:h { :b :p 2 }",
            ":g { :a :p 1 } :h { :b :p 2 }",
        ),
    ] {
        for name in ["a.trig", "stdin"] {
            let input = || Input::text(name, format!("{PREFIXES}\n{text}"));
            assert!(read(input()).is_err());
            if name == "stdin" && text.contains(":h") {
                continue;
            }
            let reading = read_with_warnings(input().skip_errors());
            assert_eq!(canonical(reading.dataset), expected(rest), "{text}");
            assert!(
                reading.warnings.last().unwrap().contains("not closed"),
                "{text}"
            );
        }
    }
}

#[test]
fn a_slip_is_tolerated_whichever_parser_gets_it() {
    for (slip, meant, warnings) in [
        ("'x'@en_US", "\"x\"@en-us", 1),
        ("'x' @es_419", "\"x\"@es-419", 1),
        ("'x'@toolongforatag", "\"x\"@toolongforatag", 1),
        ("<a:b c>", "<a:b\\u0020c>", 1),
        (":100\\%", "<http://example.org/100%>", 1),
        ("'\\uD83D\\uDC38'", "\"🐸\"", 0),
    ] {
        // Only the first of these is plain enough for the scanner.
        for subject in [":s", ":é", ":a\\-b"] {
            let text = format!("{PREFIXES}\n{subject} :p {slip} .");
            assert!(
                kept("a.ttl", text.clone()).0[0].ends_with(&format!("> {meant} .")),
                "{text}"
            );
            let reading = read_with_warnings(Input::text("a.ttl", &text));
            assert_eq!(reading.warnings.len(), warnings, "{text}");
            assert!(
                read(Input::text("a.ttl", &text).strict()).is_err(),
                "{text}"
            );
        }
    }
    let error = read(Input::text(
        "a.ttl",
        format!("{PREFIXES}\n:é :p :100\\%, oops ."),
    ))
    .unwrap_err();
    assert_eq!(error.place().unwrap().to_string(), "a.ttl:2:15");
    assert!(
        read(Input::text(
            "a.ttl",
            format!("{PREFIXES} :s :p :caf\\u00E9 .")
        ))
        .is_err()
    );
}

#[test]
fn n3_is_read_where_it_is_plain_data() {
    let n3 = |name: &str, text: &str| Input::text(name, format!("{PREFIXES}\n{text}"));
    for (text, meant) in [
        (
            ":a = :b; :p [ = :c ] .",
            ":a owl:sameAs :b; :p [ owl:sameAs :c ] .",
        ),
        (":a is :p of :b; has :q 'x=y' .", ":b :p :a . :a :q 'x=y' ."),
    ] {
        assert_eq!(canonical(read(n3("a.n3", text)).unwrap()), expected(meant));
        assert_eq!(
            canonical(read(n3("a.n3", text).strict()).unwrap()),
            expected(meant)
        );
    }
    assert_eq!(read(n3("stdin", ":a = :b .")).unwrap().len(), 1);
    assert!(read(n3("a.ttl", ":a = :b .").strict()).is_err());
    assert!(read(n3("a.ttl", ":a => :b .")).is_err());
    assert!(read(n3("a.ttl", ":a :p '1'^xsd:int .")).is_err());
    for text in [
        ":a .",
        "?x :p 1 .",
        "'a' :p 1 .",
        ":a :p = .",
        "{ :a :p 1 } => { :a :q 1 } .",
    ] {
        assert!(read(n3("a.n3", text)).is_err(), "{text}");
    }
}

#[test]
fn an_error_is_shown_on_its_own_line() {
    for (text, line) in [
        (
            "<a:s> <a:p> <a:o> .\n<a:s> <a:p> <a:o>\n<a:s> <a:p> <a:o> .\n",
            2,
        ),
        ("<a:s> <a:p> <a:o> .\n<a:s> <a:p> \"open\nbody {\n", 2),
        ("<a:s> <a:p> 1 ;\n <a:q> 2 ;\n <a:r> oops .\n", 3),
        ("<a:s>\n <a:q> 2 ;\n <a:r> oops .\n", 3),
        (
            "@prefix : <a:> .\n:s :p <a:b c> ;\n :q 'open ;\n :r 1 .\n",
            3,
        ),
    ] {
        let error = read(Input::text("stdin", text)).unwrap_err();
        assert_eq!(error.place().unwrap().line(), Some(line), "{error:#}");
    }
}

#[test]
fn each_block_has_the_prefixes_of_its_place() {
    let filler = format!("# {}\n", "-".repeat(BLOCK_BYTES / 200));
    let mut text = String::new();
    let mut meant = String::new();
    for number in 0..1000 {
        let earlier = number / 2;
        text += &format!("@prefix p{number}: <a:{number}/> . PREFIX : <b:{number}/>\n");
        text += &format!(":s p{earlier}:p p{number}:é .\n{filler}");
        meant += &format!("<b:{number}/s> <a:{earlier}/p> <a:{number}/é> .");
    }
    assert_eq!(
        canonical(read(Input::text("a.ttl", text)).unwrap()),
        expected(&meant)
    );
}

#[test]
fn xml_is_known_though_its_first_tag_is_very_long() {
    let namespaces: String = (0..5000).map(|n| format!(" xmlns:p{n}='a:{n}'")).collect();
    let rdf = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";
    let text = format!("<r:RDF xmlns:r='{rdf}'{namespaces}><p1:C r:about='a:s'/></r:RDF>");
    let dataset = read(Input::text("stdin", text).skip_errors()).unwrap();
    assert_eq!(canonical(dataset), expected("<a:s> a <a:1C> ."));
}

#[test]
fn statements_without_full_stops_are_each_counted_across_blocks() {
    let lines = 3 * BLOCK_BYTES / 200;
    let padding = "x".repeat(200);
    for (open, object, close) in [("", "'x'", ""), (":g {", "'x'", "}"), ("", "\'\'\'x", "")] {
        let bad = format!("  :{padding} :p {object}\n").repeat(lines);
        let text = format!("{PREFIXES}\n{open}\n{bad}  :s :p :o .\n{close}");
        let (kept, skipped) = kept("a.trig", text);
        assert_eq!((kept.len(), skipped), (1, lines as u64), "{open} {object}");
    }
}

#[test]
fn a_bad_directive_leaves_no_later_name_in_the_old_namespace() {
    // The second distance puts the later statement in another block.
    for distance in [0, BLOCK_BYTES] {
        for (directive, later) in [
            ("@prefix p: <new:>", Some("<new:b> <a:p> <a:o> .")),
            (
                "<a:g> { @prefix p: <new:> . }",
                Some("<new:b> <a:p> <a:o> ."),
            ),
            ("@prefix p: <new: .", None),
            ("PREFIX p: new:", None),
        ] {
            let gap = "# gap\n".repeat(distance / 3);
            let text = format!(
                "@prefix p: <old:> .\np:a <a:p> <a:o> .\n{directive}\n<a:s> <a:p> <a:o> .\n{gap}p:b <a:p> <a:o> .\n"
            );
            let (mut lines, skipped) = kept("a.trig", text);
            lines.retain(|line| !line.starts_with("<a:s>"));
            let right = Vec::from_iter(later.into_iter().chain(["<old:a> <a:p> <a:o> ."]));
            assert_eq!(lines, right, "{directive}");
            assert!(skipped > 0);
        }
    }
}

#[test]
fn a_bad_first_line_costs_lines_of_json_that_line_alone() {
    for name in ["a.jsonl", "a"] {
        for first in ["# export", "e/p\":1}", "Hello"] {
            let text = format!("{first}\n{{\"@id\": \"a:s\", \"a:p\": \"o\"}}\n");
            assert_eq!(
                kept(name, text),
                (vec!["<a:s> <a:p> \"o\" .".to_owned()], 1)
            );
        }
    }
}
