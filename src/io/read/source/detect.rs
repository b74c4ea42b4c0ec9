//! Tells the format from the start of the text, and names the things that are often given in place of RDF.

use crate::base::{Error, Result};
use crate::io::Format;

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
        (Some('<'), ..) => markup(text, hinted)?.unwrap_or(Family::Turtle),
        _ => Family::Turtle,
    })
}

fn refuse_other_things(head: &[u8], text: &str) -> Result<()> {
    const CONVERT: &str = "convert it to Turtle or RDF/XML first, with Protégé or `robot convert`";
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
    } else if head.get(257..262) == Some(b"ustar") && head[..257].contains(&0) {
        ("a tar archive", "unpack it, and give the folder")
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
    let has_prolog = ["<?xml", "<!--", "<!DOCTYPE", "<!doctype"]
        .iter()
        .any(|start| text.starts_with(start));
    let Some(tag) = crate::io::read::syntax::xml::first_tag(text) else {
        let is_page =
            hinted == Some(Family::Html) || text.to_ascii_lowercase().starts_with("<!doctype html");
        return Ok(has_prolog.then_some(if is_page { Family::Html } else { Family::Xml }));
    };
    let name = tag[1..]
        .split(|c: char| c.is_whitespace() || c == '>')
        .next()
        .unwrap_or_default();
    let is_name = name
        .chars()
        .all(|c| c.is_alphanumeric() || "-_.:".contains(c));
    let has_attribute = is_name && tag.contains('=') && tag.contains(['"', '\'']);
    let is_page = name.eq_ignore_ascii_case("html")
        || text
            .get(..14)
            .is_some_and(|start| start.eq_ignore_ascii_case("<!doctype html"));
    if name.rsplit(':').next() == Some("Ontology")
        && tag.contains("2002/07/owl#")
        && !tag.contains(":about")
    {
        return Err(Error::syntax("this is OWL/XML, not RDF/XML")
            .with_hint("convert it to Turtle or RDF/XML first, with Protégé or `robot convert`"));
    }
    Ok(if is_page {
        Some(Family::Html)
    } else if name.ends_with(":RDF")
        || (has_prolog || has_attribute) && tag.contains("xmlns") && hinted != Some(Family::Html)
    {
        Some(Family::Xml)
    } else if has_prolog || has_attribute || is_name && hinted == Some(Family::Html) {
        let is_xml = hinted != Some(Family::Html)
            && (text.starts_with("<?xml") || hinted == Some(Family::Xml));
        Some(if is_xml { Family::Xml } else { Family::Html })
    } else {
        None
    })
}
