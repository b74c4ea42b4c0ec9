//! The canonical N-Triples text of a term: writing it, and taking it apart again.
//!
//! Equal terms have equal texts: each character has one spelling, language tags are in lower case, and `xsd:string`
//! is left out. A text never holds a line end, and only that of a literal or a triple term holds a space.

use super::vocabulary::{RDF_DIR_LANG_STRING, RDF_LANG_STRING, XSD_STRING};
use oxrdf::{BlankNode, GraphName, NamedNode, NamedOrBlankNode, Term, Triple};
use std::borrow::Cow;
use std::fmt::Write;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Iri,
    Blank,
    Literal,
    Triple,
}

impl Kind {
    #[inline]
    pub fn of(text: &str) -> Self {
        Self::of_bytes(text.as_bytes())
    }

    #[inline]
    pub fn of_bytes(text: &[u8]) -> Self {
        match text {
            [b'<', b'<', ..] => Self::Triple,
            [b'<', ..] => Self::Iri,
            [b'_', ..] => Self::Blank,
            _ => Self::Literal,
        }
    }

    #[inline]
    pub fn can_be_subject(self) -> bool {
        matches!(self, Self::Iri | Self::Blank)
    }
}

/// Writes `<iri>`. What would end the term or the line is escaped, so that a malformed IRI stays one term.
pub(crate) fn push_iri(out: &mut String, iri: &str) {
    out.push('<');
    push_escaped(out, iri, needs_escape_in_iri, push_code_point);
    out.push('>');
}

#[inline]
fn needs_escape_in_iri(byte: u8) -> bool {
    byte <= b' '
        || matches!(
            byte,
            b'<' | b'>' | b'"' | b'{' | b'}' | b'|' | b'^' | b'`' | b'\\'
        )
}

/// Whether a byte may start a character that a string writes as an escape. 0xEF starts U+FFFE and U+FFFF.
#[inline]
pub(crate) fn may_need_escape(byte: u8) -> bool {
    (byte < b' ') | (byte == b'"') | (byte == b'\\') | (byte == 0x7F) | (byte == 0xEF)
}

/// Writes a lexical form, without the quotes around it.
pub(crate) fn push_lexical(out: &mut String, lexical: &str) {
    push_escaped(out, lexical, may_need_escape, |out, c| match c {
        '\u{8}' => out.push_str("\\b"),
        '\t' => out.push_str("\\t"),
        '\n' => out.push_str("\\n"),
        '\u{C}' => out.push_str("\\f"),
        '\r' => out.push_str("\\r"),
        '"' => out.push_str("\\\""),
        '\\' => out.push_str("\\\\"),
        '\u{F000}'..='\u{FFFD}' => out.push(c),
        _ => push_code_point(out, c),
    });
}

fn push_escaped(
    out: &mut String,
    mut text: &str,
    is_special: impl Fn(u8) -> bool,
    escape: impl Fn(&mut String, char),
) {
    while let Some(at) = text.bytes().position(&is_special) {
        out.push_str(&text[..at]);
        let mut rest = text[at..].chars();
        if let Some(special) = rest.next() {
            escape(out, special);
        }
        text = rest.as_str();
    }
    out.push_str(text);
}

fn push_code_point(out: &mut String, c: char) {
    let _ = write!(out, "\\u{:04X}", c as u32);
}

/// Undoes the escapes of N-Triples and Turtle strings. `None` if one is invalid.
pub(crate) fn unescape(text: &str) -> Option<Cow<'_, str>> {
    let Some(first) = memchr::memchr(b'\\', text.as_bytes()) else {
        return Some(text.into());
    };
    let mut out = String::with_capacity(text.len());
    out.push_str(&text[..first]);
    let mut rest = &text[first..];
    while let Some(escape) = rest.strip_prefix('\\') {
        let (character, after) = read_escape(escape)?;
        out.push(character);
        let plain_length = after.find('\\').unwrap_or(after.len());
        out.push_str(&after[..plain_length]);
        rest = &after[plain_length..];
    }
    Some(out.into())
}

/// The character that the text after a backslash starts with, and the rest of the text.
fn read_escape(text: &str) -> Option<(char, &str)> {
    let (letter, rest) = text.split_at_checked(1)?;
    let character = match letter.as_bytes()[0] {
        b'u' => return read_code_point(rest, 4),
        b'U' => return read_code_point(rest, 8),
        b'b' => '\u{8}',
        b't' => '\t',
        b'n' => '\n',
        b'f' => '\u{C}',
        b'r' => '\r',
        quoted @ (b'"' | b'\'' | b'\\') => char::from(quoted),
        _ => return None,
    };
    Some((character, rest))
}

fn read_code_point(text: &str, digits: usize) -> Option<(char, &str)> {
    let (hex, rest) = text.split_at_checked(digits)?;
    // Parsing alone would take a sign.
    if !hex.bytes().all(|byte| byte.is_ascii_hexdigit()) {
        return None;
    }
    Some((char::from_u32(u32::from_str_radix(hex, 16).ok()?)?, rest))
}

fn unescape_canonical(text: &str) -> Cow<'_, str> {
    unescape(text).unwrap_or(text.into())
}

/// The IRI of a term of that kind.
pub(crate) fn iri_of(text: &str) -> Cow<'_, str> {
    unescape_canonical(&text[1..text.len() - 1])
}

/// The subject, predicate and object of a triple term. Only the object can hold a space.
pub(crate) fn parts_of(text: &str) -> [&str; 3] {
    let mut parts = text["<<( ".len()..text.len() - " )>>".len()].splitn(3, ' ');
    std::array::from_fn(|_| parts.next().unwrap_or_default())
}

pub(crate) fn triple_term([subject, predicate, object]: [&str; 3]) -> String {
    format!("<<( {subject} {predicate} {object} )>>")
}

/// The text with `change` applied to each term in it that is not a triple term.
pub(crate) fn map_leaves(text: &str, change: &mut impl FnMut(&str) -> String) -> String {
    if Kind::of(text) != Kind::Triple {
        return change(text);
    }
    let parts = parts_of(text).map(|part| map_leaves(part, change));
    triple_term(parts.each_ref().map(String::as_str))
}

/// Whether a term is a blank node, or a triple term with one inside.
pub(crate) fn has_blank_node(text: &str) -> bool {
    match Kind::of(text) {
        Kind::Triple => parts_of(text).into_iter().any(has_blank_node),
        kind => kind == Kind::Blank,
    }
}

/// The text with `change` applied to each blank node in it.
pub(crate) fn map_blank_nodes<'a>(text: &'a str, change: &dyn Fn(&str) -> String) -> Cow<'a, str> {
    if matches!(Kind::of(text), Kind::Iri | Kind::Literal) {
        return text.into();
    }
    let mut change_leaf = |leaf: &str| match Kind::of(leaf) {
        Kind::Blank => change(leaf),
        _ => leaf.to_owned(),
    };
    map_leaves(text, &mut change_leaf).into()
}

/// The text of a literal, in its pieces.
#[derive(Clone, Copy)]
pub(crate) struct Literal<'a> {
    /// With its quotes and escapes.
    pub quoted: &'a str,
    suffix: &'a str,
}

impl<'a> Literal<'a> {
    #[inline]
    pub fn of(text: &'a str) -> Self {
        let (quoted, suffix) =
            text.split_at(memchr::memrchr(b'"', text.as_bytes()).map_or(0, |at| at + 1));
        Self { quoted, suffix }
    }

    pub fn lexical(self) -> Cow<'a, str> {
        unescape_canonical(&self.quoted[1..self.quoted.len() - 1])
    }

    /// The language tag and the direction.
    pub fn language(self) -> Option<(&'a str, Option<&'a str>)> {
        let tag = self.suffix.strip_prefix('@')?;
        Some(match tag.split_once("--") {
            Some((language, direction)) => (language, Some(direction)),
            None => (tag, None),
        })
    }

    /// The text of the datatype, if it is written out.
    pub fn explicit_datatype(self) -> Option<&'a str> {
        self.suffix.strip_prefix("^^")
    }

    /// The text of the datatype.
    pub fn datatype(self) -> &'a str {
        match self.language() {
            Some((_, None)) => RDF_LANG_STRING,
            Some((_, Some(_))) => RDF_DIR_LANG_STRING,
            None => self.explicit_datatype().unwrap_or(XSD_STRING),
        }
    }

    fn to_oxrdf(self) -> oxrdf::Literal {
        match self.language() {
            #[cfg(feature = "rdf-12")]
            Some((language, Some(direction))) => {
                let direction = if direction == "rtl" {
                    oxrdf::BaseDirection::Rtl
                } else {
                    oxrdf::BaseDirection::Ltr
                };
                oxrdf::Literal::new_directional_language_tagged_literal_unchecked(
                    self.lexical(),
                    language,
                    direction,
                )
            }
            Some((language, _)) => {
                oxrdf::Literal::new_language_tagged_literal_unchecked(self.lexical(), language)
            }
            None => {
                oxrdf::Literal::new_typed_literal(self.lexical(), to_named_node(self.datatype()))
            }
        }
    }
}

pub(crate) fn to_term(text: &str) -> Term {
    match Kind::of(text) {
        Kind::Literal => Literal::of(text).to_oxrdf().into(),
        #[cfg(feature = "rdf-12")]
        Kind::Triple => to_triple(parts_of(text)).into(),
        _ => to_node(text).into(),
    }
}

/// The triple of three terms that may stand in those positions.
pub(crate) fn to_triple([subject, predicate, object]: [&str; 3]) -> Triple {
    Triple::new(to_node(subject), to_named_node(predicate), to_term(object))
}

pub(crate) fn to_graph_name(text: Option<&str>) -> GraphName {
    text.map_or(GraphName::DefaultGraph, |text| to_node(text).into())
}

fn to_node(text: &str) -> NamedOrBlankNode {
    match text.strip_prefix("_:") {
        Some(label) => BlankNode::new_unchecked(label).into(),
        None => to_named_node(text).into(),
    }
}

fn to_named_node(text: &str) -> NamedNode {
    NamedNode::new_unchecked(iri_of(text))
}
