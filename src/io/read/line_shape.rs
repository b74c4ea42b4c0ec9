//! Tells a line of N-Triples or N-Quads by its shape, without reading its terms.
//!
//! Such a line is strong evidence of the format, and a place where reading can start again after an error.

use super::text::line_end;
use memchr::{memchr, memchr2};
use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    Triple,
    Quad,
}

/// The lines from `start` on that hold more than white space or a comment, each from its first character.
pub(crate) fn filled_lines(bytes: &[u8], mut start: usize) -> impl Iterator<Item = Range<usize>> {
    std::iter::from_fn(move || {
        let first = skip_blank_and_marks(bytes, start);
        start = line_end(bytes, first);
        (first < start).then_some(first..start)
    })
}

/// The first position from `at` on that is not white space or in a comment.
#[inline]
pub(crate) fn skip_blank(bytes: &[u8], mut at: usize) -> usize {
    loop {
        match bytes.get(at) {
            Some(b' ' | b'\t' | b'\n' | b'\r') => at += 1,
            Some(b'#') => at = line_end(bytes, at),
            _ => return at,
        }
    }
}

/// As [`skip_blank`], between statements. Files that were joined with `cat` have byte-order marks there.
#[inline]
pub(crate) fn skip_blank_and_marks(bytes: &[u8], at: usize) -> usize {
    const MARK: &[u8] = "\u{FEFF}".as_bytes();
    let mut at = skip_blank(bytes, at);
    while bytes[at..].starts_with(MARK) {
        at = skip_blank(bytes, at + MARK.len());
    }
    at
}

/// The shape of `line`, if it is one whole statement with absolute IRIs.
pub(crate) fn shape_of(line: &[u8]) -> Option<Shape> {
    let mut rest = after_iri(after_node(line)?)?;
    let mut depth = 0;
    while let Some(inside) = rest.strip_prefix(b"<<(") {
        rest = after_iri(after_node(inside.trim_ascii_start())?)?;
        depth += 1;
    }
    rest = after_literal(rest).or_else(|| after_node(rest))?;
    for _ in 0..depth {
        rest = rest.strip_prefix(b")>>")?.trim_ascii_start();
    }
    let (shape, rest) = match after_node(rest) {
        Some(rest) => (Shape::Quad, rest),
        None => (Shape::Triple, rest),
    };
    let rest = rest.strip_prefix(b".")?.trim_ascii_start();
    let is_whole = matches!(rest, [] | [b'#', ..]) && memchr2(b'\n', b'\r', line).is_none();
    is_whole.then_some(shape)
}

fn after_iri(text: &[u8]) -> Option<&[u8]> {
    let inside = text.strip_prefix(b"<")?;
    let end = memchr2(b'>', b'<', inside).filter(|at| inside[*at] == b'>')?;
    memchr(b':', &inside[..end])?;
    Some(inside[end + 1..].trim_ascii_start())
}

fn after_node(text: &[u8]) -> Option<&[u8]> {
    match text.strip_prefix(b"_:") {
        Some(label) => after_word(label),
        None => after_iri(text),
    }
}

fn after_literal(text: &[u8]) -> Option<&[u8]> {
    let mut rest = text.strip_prefix(b"\"")?;
    loop {
        let at = memchr2(b'"', b'\\', rest)?;
        if rest[at] == b'\\' {
            rest = rest.get(at + 2..)?;
            continue;
        }
        return match rest[at + 1..].trim_ascii_start() {
            [b'@', tag @ ..] => after_word(tag),
            [b'^', b'^', datatype @ ..] => after_iri(datatype.trim_ascii_start()),
            after => Some(after),
        };
    }
}

/// What follows a label or a language tag.
fn after_word(text: &[u8]) -> Option<&[u8]> {
    let is_in_word =
        |byte: &&u8| byte.is_ascii_alphanumeric() || !byte.is_ascii() || b"_-.".contains(byte);
    let length = text.iter().take_while(is_in_word).count();
    let last = text[..length].iter().rposition(|byte| *byte != b'.')?;
    Some(text[last + 1..].trim_ascii_start())
}
