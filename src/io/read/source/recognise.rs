//! Tells the inputs in a folder or an archive from its other files.

use super::decompress::decompress;
use super::stream::{Reader, Stream};
use crate::io::Format;
use crate::io::format::extension;
use std::sync::Arc;

/// The start of the content, uncompressed. A fault is left for the real reading to report.
pub(crate) fn head_of(reader: Reader<'_>) -> Vec<u8> {
    let mut stream = Stream::new(String::new(), reader, Arc::default());
    decompress(&mut stream)
        .and_then(|_| stream.peek(1 << 16))
        .unwrap_or_default()
}

/// Whether a file that was found, and not named by the user, is to be read. XML and JSON files are often something
/// else, so their `head` decides, and web pages are left out.
pub(crate) fn is_rdf_file(name: &str, head: impl FnOnce() -> Vec<u8>) -> bool {
    let mentions = |marks: &[&str]| {
        let mut head = head();
        head.retain(|byte| *byte != 0);
        marks
            .iter()
            .any(|mark| memchr::memmem::find(&head, mark.as_bytes()).is_some())
    };
    match extension(name).as_deref() {
        Some("xml") => mentions(&["22-rdf-syntax-ns#"]),
        Some("json") => mentions(&["\"@context\"", "\"@id\"", "\"@graph\""]),
        Some("html" | "htm" | "xhtml") => false,
        _ => Format::of_file(name).is_some() || name.to_ascii_lowercase().ends_with(".zip"),
    }
}
