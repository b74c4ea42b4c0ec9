//! Tells the inputs in a folder or an archive from its other files, and counts those.
//!
//! The name decides, except that XML and JSON are often something else: there the start of the text does.

use super::decompress::{Inside, decompress};
use super::stream::Stream;
use crate::base::{Control, Error, Printable, Result, counted};
use crate::io::Format;
use crate::io::format::extension;

const HEAD_BYTES: usize = 1 << 18;
const SHOWN_NAMES: usize = 3;
const XML_MARKS: &[&str] = &["22-rdf-syntax-ns#"];
const JSON_MARKS: &[&str] = &["\"@context\"", "\"@id\"", "\"@graph\""];

/// What the name of a file says of it.
#[derive(PartialEq)]
pub(super) enum Name {
    Input,
    /// It is an input if its start has one of these.
    Unsure(&'static [&'static str]),
    Other,
}

impl Name {
    pub fn of(name: &str) -> Self {
        if name.to_ascii_lowercase().ends_with(".zip") {
            return Self::Input;
        }
        match extension(name).as_deref() {
            Some("tar" | "tgz" | "tbz" | "tbz2" | "txz" | "tzst") => Self::Input,
            Some("xml") => Self::Unsure(XML_MARKS),
            Some("json" | "jsonl" | "ndjson" | "ndjsonld") => Self::Unsure(JSON_MARKS),
            Some("html" | "htm" | "xhtml") => Self::Other,
            _ if Format::of_file(name).is_some() => Self::Input,
            _ => Self::Other,
        }
    }
}

pub(super) fn is_hidden(name: &str) -> bool {
    name == "__MACOSX" || name.starts_with('.') && name != "." && name != ".."
}

/// Fails if the file may be an input and its start cannot be read.
pub(super) fn is_input(stream: &mut Stream<'_>) -> Result<bool> {
    let marks = match Name::of(&stream.name) {
        Name::Unsure(marks) => marks,
        sure => return Ok(sure == Name::Input),
    };
    let Some(head) = head_of(stream)? else {
        return Ok(true);
    };
    // What is called `a.xml.gz` and is neither gzip nor XML is damaged, and reading it will say so.
    let is_called_compressed = extension(&stream.name)
        .is_some_and(|inner| !stream.name.to_ascii_lowercase().ends_with(&inner));
    let is_damaged = is_called_compressed && !head.starts_with(['<', '{', '[']);
    Ok(is_damaged || marks.iter().any(|mark| head.contains(mark)))
}

/// Whether a file whose name says nothing has the start of RDF.
pub(super) fn starts_like_triples(stream: &mut Stream<'_>) -> bool {
    let Ok(Some(head)) = head_of(stream) else {
        return false;
    };
    let mut lines = head.lines().map(str::trim_start);
    let first = lines
        .find(|line| !line.is_empty() && !line.starts_with('#'))
        .unwrap_or_default();
    let starts = |marks: &[&str]| marks.iter().any(|mark| first.starts_with(mark));
    let mentions = |marks: &[&str]| marks.iter().any(|mark| head.contains(mark));
    let starts_with_iri = starts(&["<"])
        && first
            .split(['>', ' '])
            .next()
            .is_some_and(|tag| tag.contains(':'));
    starts(&["_:", "@prefix", "@base", "PREFIX", "BASE"])
        || starts_with_iri
        || starts(&["<"]) && mentions(XML_MARKS)
        || starts(&["{", "["]) && mentions(JSON_MARKS)
}

/// The ASCII at the start of the uncompressed text, in whichever encoding. `None` for an archive.
fn head_of(stream: &mut Stream<'_>) -> Result<Option<String>> {
    if decompress(stream)? != Inside::Text {
        return Ok(None);
    }
    let mut head = stream.peek(HEAD_BYTES)?;
    head.retain(|byte| (1..0x80).contains(byte));
    Ok(Some(String::from_utf8_lossy(&head).trim_start().into()))
}

/// The files of one folder or archive that are not read.
#[derive(Default)]
pub(super) struct LeftOut {
    count: usize,
    first: Vec<String>,
}

impl LeftOut {
    pub fn add(&mut self, name: &str) {
        self.count += 1;
        if self.first.len() < SHOWN_NAMES {
            self.first.push(name.into());
        }
    }

    pub fn report(&self, container: &str, control: &Control) {
        if self.count > 0 {
            let note = format!("{container}: {}", self.describe());
            control.note(Printable(&note).to_string());
        }
    }

    /// The error for a folder or archive without any input.
    pub fn nothing_else(&self, kind: &str) -> Error {
        let error = Error::unsupported(format!("the {kind} holds no RDF file"));
        if self.count > 0 {
            error.with_hint(self.describe())
        } else {
            error
        }
    }

    fn describe(&self) -> String {
        let files = counted(self.count, "file", "files");
        let more = if self.count > SHOWN_NAMES {
            ", …"
        } else {
            ""
        };
        format!(
            "left out {files} (not RDF, hidden or a link): {}{more}",
            self.first.join(", ")
        )
    }
}
