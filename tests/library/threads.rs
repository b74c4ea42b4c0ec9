//! Files are read side by side. The result must be that of reading the same bytes in turn, on one thread.

use rdfrog::{Input, Output, Reasoner, Regime};
use std::io::Cursor;
use std::path::Path;

/// Enough for several blocks.
const BYTES: usize = 2_300_000;

/// The output, or the error with its place.
fn outcome(input: Input<'_>, threads: usize) -> Result<Vec<u8>, String> {
    let reasoner = Reasoner::builder(Regime::Simple).with_threads(threads);
    let mut bytes = Vec::new();
    let written = reasoner
        .build()
        .unwrap()
        .materialize(input, Output::writer(&mut bytes));
    written.map(|_| bytes).map_err(|error| format!("{error:#}"))
}

fn read_both_ways(name: &str, bytes: impl Into<Vec<u8>>) -> Result<Vec<u8>, String> {
    let bytes = bytes.into();
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(name);
    std::fs::write(&path, &bytes).unwrap();
    let in_turn = outcome(Input::reader(path.to_str().unwrap(), Cursor::new(bytes)), 1);
    assert!(
        outcome(Input::path(Path::new(&path)), 4) == in_turn,
        "{name}"
    );
    in_turn
}

/// Long statements, since their number is what takes time.
fn filled(statement: impl Fn(usize, &str) -> String) -> String {
    let mut text = String::new();
    for number in 0.. {
        if text.len() >= BYTES {
            break;
        }
        text += &statement(number, &"x".repeat(500 + number * 37 % 1000));
    }
    text
}

fn lines(end: &str) -> String {
    filled(|n, filler| format!("<urn:s{}> <urn:p> \"{filler}\" .{end}", n / 3))
}

#[test]
fn lines_are_cut_as_on_one_thread() {
    let mut exact = lines("\n");
    exact.truncate(exact[..1 << 19].rfind('\n').unwrap());
    exact += &"\n".repeat((1 << 19) - exact.len());
    let long_line = format!("<urn:s> <urn:p> \"{}\" .\n", "y".repeat(700_000));
    let anonymous = filled(|_, filler| format!("[] :p '{filler}' .\n"));
    for text in [
        exact,
        format!("\u{FEFF}{}", lines("\r\n")),
        lines("\n") + &long_line + &lines("\r"),
        lines("\n") + "@prefix : <urn:> .\n" + &anonymous,
    ] {
        read_both_ways("data.nt", text).unwrap();
    }
}

#[test]
fn anonymous_nodes_keep_their_names_whether_or_not_the_cuts_are_guessed_right() {
    let easy =
        filled(|n, filler| format!("@prefix : <urn:{n}> .\n[] :p '{filler}' ;\n  :q [] .\n"));
    let misleading = filled(|_, filler| format!("[] <urn:p> '''{filler}.\n.\n''' . # .\n"));
    let graphs = filled(|n, filler| format!("<urn:g{n}> {{\n[] <urn:p> '{filler}' .\n}}\n"));
    for text in [easy, misleading, graphs] {
        read_both_ways("data.trig", text).unwrap();
    }
}

#[test]
fn an_error_far_into_a_file_has_its_line() {
    let text = lines("\n");
    let place = format!(":{}:", text.lines().count() + 1);
    for (name, last) in [
        ("data.nt", "<urn:s> <urn:p> .\n".to_owned()),
        ("data.ttl", "[".repeat(20_000)),
        ("data.trig", "<urn:g> { <urn:s> <urn:p> 1 .".to_owned()),
    ] {
        let error = read_both_ways(name, text.clone() + &last).unwrap_err();
        assert!(error.contains(&place), "{error}");
    }
}

#[test]
fn a_file_that_must_be_decoded_is_not_read_as_it_lies() {
    let text = lines("\n");
    let plain = read_both_ways("data.nt", text.as_bytes());
    let utf_16 = "\u{FEFF}".encode_utf16().chain(text.encode_utf16());
    let utf_16 = Vec::from_iter(utf_16.flat_map(u16::to_le_bytes));
    assert!(read_both_ways("utf-16.nt", utf_16) == plain);
    let stored = flate2::read::GzEncoder::new(text.as_bytes(), flate2::Compression::none());
    let mut packed = Vec::new();
    std::io::copy(&mut { stored }, &mut packed).unwrap();
    assert!(read_both_ways("data.nt.gz", packed) == plain);
}
