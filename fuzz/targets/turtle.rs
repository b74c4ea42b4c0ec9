//! The readers for N-Quads and TriG against oxttl, and their recovery from errors.

#![no_main]

use rdfrog::oxrdf::{Dataset, QuadRef};
use rdfrog::{Format, Input};
use rdfrog_fuzz::{BASE, read, read_repaired};

/// The quads with their blank node labels left out, which is quick where canonical labels are not.
fn outline(dataset: Dataset) -> Vec<String> {
    let line = |quad: QuadRef<'_>| {
        let text = quad.to_string();
        text.split(' ')
            .map(|word| if word.starts_with("_:") { "_:" } else { word })
            .collect::<Vec<_>>()
            .join(" ")
    };
    let mut lines: Vec<String> = dataset.iter().map(line).collect();
    lines.sort();
    lines
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    // The comment keeps the text from being taken for an archive or for UTF-16. oxttl needs a byte after an empty
    // string, to tell it from a long one.
    let text = format!("{}\n{text}", "#".repeat(64))
        + if text.ends_with(['"', '\'']) {
            "\n"
        } else {
            ""
        };
    let lines = oxttl::NQuadsParser::new();
    let trig = oxttl::TriGParser::new().with_base_iri(BASE).unwrap();
    // With no format given, the text may change from one to another, and errors steer where it is cut.
    for name in ["fuzz", "fuzz.nt", "fuzz.ttl", "fuzz.n3"] {
        read(Input::text(name, &text));
        read_repaired(Input::text(name, &text).skip_errors());
    }
    let theirs: [Result<Dataset, _>; 2] = [
        lines.for_slice(&text).collect(),
        trig.for_slice(&text).collect(),
    ];
    for (format, theirs) in [Format::NQuads, Format::TriG].into_iter().zip(theirs) {
        let input = || Input::text("fuzz", &text).with_format(format);
        read(input().skip_errors());
        // Files that were joined have byte-order marks in the middle, which we pass over.
        if !text.contains('\u{FEFF}') {
            assert_eq!(
                read(input().strict()).map(outline),
                theirs.ok().map(outline),
                "{format}"
            );
        }
    }
});
