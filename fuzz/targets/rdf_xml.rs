//! The RDF/XML reader. What a stricter mode reads, each laxer one must read alike.

#![no_main]

use rdfrog::{Format, Input};
use rdfrog_fuzz::read;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let input = || Input::reader("fuzz", bytes).with_format(Format::RdfXml);
    let strict = read(input().strict());
    let tolerant = read(input());
    let skipping = read(input().skip_errors());
    assert!(strict.is_none() || strict == tolerant);
    assert!(tolerant.is_none() || tolerant == skipping);
});
