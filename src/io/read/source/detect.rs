//! Tells the format from the start of the text, and names the things that are often given in place of RDF.

use crate::base::{Error, Result};
use crate::io::Format;
use crate::io::read::line_shape::{filled_lines, shape_of};

const CONVERT: &str = "convert it to Turtle or RDF/XML first, with Protégé or `robot convert`";

/// The formats that can be told apart by their first lines.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Family {
    /// N-Triples, N-Quads, Turtle and TriG, which may only differ far into a file.
    Turtle,
    Xml,
    Json,
    Html,
}

impl Family {
    pub fn of(format: Format) -> Self {
        match format {
            Format::NTriples | Format::NQuads | Format::Turtle | Format::TriG => Self::Turtle,
            Format::RdfXml => Self::Xml,
            Format::JsonLd => Self::Json,
            Format::Rdfa => Self::Html,
        }
    }
}

/// The content decides, and the `hint` from the name only settles what could be either.
pub(crate) fn detect(head: &[u8], hint: Option<Format>) -> Result<Family> {
    let by_start = detect_by_start(head, hint);
    match by_start {
        Ok(family) if family == Family::Turtle || Some(family) == hint.map(Family::of) => by_start,
        _ if is_lines_after_all(head, hint) => Ok(Family::Turtle),
        _ => by_start,
    }
}

/// Whether the text is N-Triples or N-Quads whose first lines are bad, and only look like something else.
fn is_lines_after_all(head: &[u8], hint: Option<Format>) -> bool {
    let mut good = 0;
    let mut bad = 0;
    for line in filled_lines(head, 0) {
        match shape_of(&head[line]) {
            Some(_) => good += 1,
            None => bad += 1,
        }
    }
    let is_promised = matches!(hint, Some(Format::NTriples | Format::NQuads));
    good > 0 && (is_promised || good >= bad)
}

fn detect_by_start(head: &[u8], hint: Option<Format>) -> Result<Family> {
    let text = String::from_utf8_lossy(head);
    let text = text.trim_start();
    refuse_other_things(head, text)?;
    let hinted = hint.map(Family::of);
    let mut marks = text.chars().filter(|c| !c.is_whitespace());
    Ok(match (marks.next(), marks.next(), marks.next()) {
        (Some('{'), Some('"'), _) | (Some('['), Some('{' | '"'), _) => Family::Json,
        (Some('{'), Some('}'), None) | (Some('['), Some(']'), None)
            if hinted != Some(Family::Turtle) =>
        {
            Family::Json
        }
        (Some('['), Some('['), _) => Family::Json,
        // One document a line, of which the first is empty.
        (Some('{'), Some('}'), Some('{' | '[')) | (Some('['), Some(']'), Some('{' | '['))
            if hinted == Some(Family::Json) =>
        {
            Family::Json
        }
        // One document a line, of which the first is bad.
        _ if hinted == Some(Family::Json) && text.lines().take(8).any(is_json_object) => {
            Family::Json
        }
        (Some(first), ..) if hinted.is_none() && first != '<' && is_mostly_json_lines(text) => {
            Family::Json
        }
        (Some('<'), ..) => markup(text, hinted)?.unwrap_or(Family::Turtle),
        _ => Family::Turtle,
    })
}

/// Whether the second to the fourth line are each a JSON object, as far as there are any.
fn is_mostly_json_lines(text: &str) -> bool {
    let mut lines = text.lines().skip(1).take(3).peekable();
    let may_quote_them = text.contains("\"\"\"") || text.contains("'''");
    lines.peek().is_some() && lines.all(is_json_object) && !may_quote_them
}

fn is_json_object(line: &str) -> bool {
    let inner = line.trim_end().strip_prefix('{').unwrap_or_default();
    inner.trim_start().starts_with('"') && inner.ends_with('}')
}

fn refuse_other_things(head: &[u8], text: &str) -> Result<()> {
    let starts = |marks: &[&str]| marks.iter().any(|mark| text.starts_with(mark));
    let (thing, hint) = if starts(&["version https://git-lfs"]) {
        (
            "a Git LFS pointer",
            "fetch the file itself with `git lfs pull`",
        )
    } else if starts(&["format-version:", "[Term]", "[Typedef]"]) {
        ("an OBO ontology", CONVERT)
    } else if starts(&["Prefix(", "Ontology("]) {
        ("OWL functional syntax", CONVERT)
    } else if starts(&["Prefix: ", "Ontology: <"]) {
        ("OWL Manchester syntax", CONVERT)
    } else if starts(&["$HDT"]) {
        ("an HDT file", "convert it with hdt2rdf first")
    } else if starts(&["%PDF"])
        || head.iter().take(16).any(|byte| matches!(byte, 0..=8)) && !starts(&["<", "#", "_"])
    {
        (
            "binary data",
            "the formats are N-Triples, N-Quads, Turtle, TriG, RDF/XML, JSON-LD and RDFa",
        )
    } else {
        return Ok(());
    };
    Err(Error::syntax(format!("this is {thing}, not RDF that can be read")).with_hint(hint))
}

/// What text that starts with `<` is, if not an IRI.
fn markup(text: &str, hinted: Option<Family>) -> Result<Option<Family>> {
    let prologs = ["<?xml", "<!--", "<!DOCTYPE", "<!doctype"];
    let has_prolog = prologs.iter().any(|start| text.starts_with(start));
    let has_page_doctype = text
        .get(..14)
        .is_some_and(|start| start.eq_ignore_ascii_case("<!doctype html"));
    let is_named_page = hinted == Some(Family::Html);
    let Some(tag) = first_tag(text) else {
        let is_page = is_named_page || has_page_doctype;
        return Ok(has_prolog.then_some(if is_page { Family::Html } else { Family::Xml }));
    };
    let name_end = tag.find(|c: char| c.is_whitespace() || c == '>');
    let name = &tag[1..name_end.unwrap_or(tag.len())];
    let is_name = name
        .chars()
        .all(|c| c.is_alphanumeric() || "-_.:".contains(c));
    let has_attribute = is_name && tag.contains('=') && tag.contains(['"', '\'']);
    let is_markup = has_prolog || has_attribute;
    let is_ontology = name.rsplit(':').next() == Some("Ontology");
    if is_ontology && tag.contains("2002/07/owl#") && !tag.contains(":about") {
        return Err(Error::syntax("this is OWL/XML, not RDF/XML").with_hint(CONVERT));
    }
    let seems_xml =
        tag.contains("xmlns") || text.starts_with("<?xml") || hinted == Some(Family::Xml);
    Ok(if has_page_doctype || name.eq_ignore_ascii_case("html") {
        Some(Family::Html)
    } else if name.ends_with(":RDF") || is_markup && seems_xml && !is_named_page {
        Some(Family::Xml)
    } else if is_markup || is_name && is_named_page {
        Some(Family::Html)
    } else {
        None
    })
}

/// The start tag of the root element, or as much of it as the text holds.
fn first_tag(mut text: &str) -> Option<&str> {
    loop {
        text = &text[text.find('<')?..];
        let after = |closer: &str| Some(text.find(closer)? + closer.len());
        let length = match text.as_bytes() {
            [_, b'?', ..] => after("?>")?,
            [_, b'!', b'-', b'-', ..] => after("-->")?,
            [_, b'!', b'[', ..] => after("]]>")?,
            // The declarations in a document type are passed one by one.
            [_, b'!' | b'/', ..] => length_to(text, &['>', '['])?,
            _ => return Some(&text[..length_to(text, &['>']).unwrap_or(text.len())]),
        };
        text = &text[length..];
    }
}

/// The length of the text up to and with the first of `closers` that is not in quotes.
fn length_to(text: &str, closers: &[char]) -> Option<usize> {
    let mut quote = None;
    for (at, character) in text.char_indices() {
        match quote {
            Some(open) if open == character => quote = None,
            None if matches!(character, '"' | '\'') => quote = Some(character),
            None if closers.contains(&character) => return Some(at + 1),
            _ => {}
        }
    }
    None
}
