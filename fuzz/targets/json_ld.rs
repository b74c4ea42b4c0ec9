//! The JSON-LD reader: its JSON against serde_json, and a document that is cut into blocks against the whole one.

#![no_main]

use rdfrog::oxrdf::Dataset;
use rdfrog::{Format, Input};
use serde_json::Value;

/// More than a block, so that the document is cut where it stands.
const PADDING: usize = 530_000;

fn input(text: &str) -> Input<'_> {
    Input::text("fuzz", text).with_format(Format::JsonLd)
}

fn read(text: &str) -> Option<Dataset> {
    rdfrog_fuzz::read(input(text))
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    // The spaces keep the text from being taken for an archive or for UTF-16.
    let text = format!("{}{text}", " ".repeat(600));
    let whole = read(&text);
    rdfrog_fuzz::read(input(&text).skip_errors());
    // Files that were joined have byte-order marks between their documents, which we pass over.
    if whole.is_some() && !text.contains('\u{FEFF}') {
        for document in serde_json::Deserializer::from_str(&text).into_iter::<Value>() {
            // It has limits of its own, on depth and on numbers.
            if let Err(error) = document.map_err(|error| error.to_string()) {
                assert!(error.contains("recursion") || error.contains("out of range"));
                break;
            }
        }
    }
    // A tab is white space between tokens and an error within a string, however many spaces follow.
    if text.contains('\t') {
        let padded = text.replacen('\t', &format!("\t{}", " ".repeat(PADDING)), 3);
        assert_eq!(read(&padded), whole);
    }
});
