//! Finds where Turtle and TriG statements end, by following strings, IRIs and comments but no grammar.
//!
//! A full stop outside those, and outside a name or number, can only end a statement.

use crate::base::{Error, limits};
use crate::io::read::encoder::too_deep;
use crate::io::read::text::line_end;
use memchr::{memchr2, memchr3};
use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum UnitKind {
    Statement,
    /// A statement with a string or an IRI that its line does not close.
    Broken,
    Directive,
    /// What stands before a graph's `{`.
    GraphStart,
    GraphEnd,
}

#[derive(Clone, Debug)]
pub(super) struct Unit {
    pub kind: UnitKind,
    pub range: Range<usize>,
    /// Where to look for the next unit.
    pub next: usize,
}

/// The first position from `at` on that is not white space or in a comment.
#[inline]
pub(super) fn skip_blank(bytes: &[u8], mut at: usize) -> usize {
    loop {
        match bytes.get(at) {
            Some(b' ' | b'\t' | b'\n' | b'\r') => at += 1,
            Some(b'#') => at = line_end(bytes, at),
            _ => return at,
        }
    }
}

/// The bytes that can open, close or end something.
static IS_MARK: [bool; 256] = {
    let (mut table, marks, mut index) = ([false; 256], b"<>\"'#\\.[](){}|", 0);
    while index < marks.len() {
        table[marks[index] as usize] = true;
        index += 1;
    }
    table
};

/// The unit at `start`, which is not blank. If the bytes end first, it runs to their end. An error has a position.
pub(super) fn unit_at(bytes: &[u8], start: usize) -> Result<Unit, (Error, usize)> {
    let unit = |kind, end, next| {
        Ok(Unit {
            kind,
            range: start..end,
            next,
        })
    };
    if let Some(end) = directive_end(bytes, start) {
        return unit(UnitKind::Directive, end, end);
    }
    let (mut at, mut kind, mut brackets, mut triples) =
        (start, UnitKind::Statement, 0_usize, 0_usize);
    while let Some(skipped) = bytes
        .get(at..)
        .and_then(|rest| rest.iter().position(|byte| IS_MARK[*byte as usize]))
    {
        let mark = at + skipped;
        at = mark + 1;
        match (bytes[mark], bytes.get(at)) {
            (b'<', Some(b'<')) => (at, triples) = (at + 1, triples + 1),
            (b'>', Some(b'>')) => (at, triples) = (at + 1, triples.saturating_sub(1)),
            (b'<' | b'"' | b'\'', _) => match token_end(bytes, mark) {
                Ok(end) => at = end,
                Err(end) if bytes[..end].trim_ascii_end().ends_with(b".") => {
                    return unit(UnitKind::Broken, end, end);
                }
                Err(end) => (at, kind) = (end, UnitKind::Broken),
            },
            (b'#', _) => at = line_end(bytes, at),
            (b'\\', _) => at += 1,
            (b'.', _) if ends_statement(bytes, start, mark) => return unit(kind, at, at),
            (b'[' | b'(', _) => brackets += 1,
            (b']' | b')', _) => brackets = brackets.saturating_sub(1),
            (b'{', Some(b'|')) => (at, brackets) = (at + 1, brackets + 1),
            (b'|', Some(b'}')) => (at, brackets) = (at + 1, brackets.saturating_sub(1)),
            (b'{', _) => return unit(UnitKind::GraphStart, mark, at),
            (b'}', _) if mark == start => return unit(UnitKind::GraphEnd, at, at),
            (b'}', _) => return unit(kind, mark, mark),
            _ => {}
        }
        if brackets > limits::NESTING {
            return Err((too_deep("brackets", limits::NESTING), mark));
        }
        if triples > limits::RECURSIVE_NESTING {
            return Err((too_deep("triple terms", limits::RECURSIVE_NESTING), mark));
        }
    }
    unit(kind, bytes.len(), bytes.len())
}

/// The end of the IRI or string that starts at `start`, or else of the line that fails to close it.
pub(super) fn token_end(bytes: &[u8], start: usize) -> Result<usize, usize> {
    let quote = bytes[start];
    if quote == b'<' {
        let end = memchr3(b'>', b'\n', b'\r', &bytes[start..]).map_or(bytes.len(), |at| start + at);
        return if bytes.get(end) == Some(&b'>') {
            Ok(end + 1)
        } else {
            Err(end)
        };
    }
    let closer = if bytes[start..].starts_with(&[quote; 3]) {
        &[quote; 3][..]
    } else {
        &[quote]
    };
    let mut at = start + closer.len();
    loop {
        let rest = bytes.get(at..).unwrap_or_default();
        let found = if closer.len() == 3 {
            memchr2(quote, b'\\', rest)
        } else {
            memchr3(quote, b'\\', b'\n', rest)
        };
        let stop = found.map_or(bytes.len(), |found| at + found);
        if closer.len() == 1
            && let Some(at_return) = memchr::memchr(b'\r', &rest[..found.unwrap_or(rest.len())])
        {
            return Err(at + at_return);
        }
        at = match bytes.get(stop) {
            Some(b'\\')
                if closer.len() == 1 && matches!(bytes.get(stop + 1), Some(b'\n' | b'\r')) =>
            {
                return Err(stop + 1);
            }
            Some(b'\\') => stop + 2,
            Some(_) if bytes[stop..].starts_with(closer) => return Ok(stop + closer.len()),
            Some(b'\n') | None => return Err(stop),
            Some(_) => stop + 1,
        };
    }
}

fn is_in_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric()
        || !byte.is_ascii()
        || matches!(byte, b'_' | b'-' | b':' | b'%' | b'\\' | b'.')
}

fn ends_statement(bytes: &[u8], start: usize, stop: usize) -> bool {
    let after = &bytes[stop + 1..];
    let Some(&next) = after
        .iter()
        .take(64)
        .find(|byte| **byte != b'.')
        .filter(|byte| is_in_word(**byte))
    else {
        return true;
    };
    // Only a prefixed name or a label can hold a full stop before a letter. A long word is taken for one.
    let before = &bytes[start.max(stop.saturating_sub(256))..stop];
    let is_escaped = |at: usize| at > 0 && before[at - 1] == b'\\';
    let word_start = (0..before.len())
        .rev()
        .find(|at| !is_in_word(before[*at]) && !is_escaped(*at))
        .map_or(0, |at| at + 1);
    let word = &before[word_start..];
    let is_tag = word_start > 0 && before[word_start - 1] == b'@';
    let is_number = word
        .iter()
        .all(|byte| byte.is_ascii_digit() || b"-.eE".contains(byte))
        && !word.starts_with(b"e")
        && !word.starts_with(b"E");
    let is_exponent =
        !word.is_empty() && matches!(after, [b'e' | b'E', b'0'..=b'9' | b'+' | b'-', ..]);
    if next.is_ascii_digit() {
        return false;
    }
    is_tag
        || is_number && !is_exponent
        || word.ends_with(b":") && !word[..word.len() - 1].contains(&b':')
}

/// The end of the directive at `start`: after its IRI or string, and its full stop if it has one.
fn directive_end(bytes: &[u8], start: usize) -> Option<usize> {
    let rest = &bytes[start..];
    let is_keyword = |keyword: &[u8]| {
        rest.get(..keyword.len())
            .is_some_and(|word| word.eq_ignore_ascii_case(keyword))
            && rest
                .get(keyword.len())
                .is_some_and(|next| !is_in_word(*next))
    };
    let has_full_stop = rest.first() == Some(&b'@');
    if !(has_full_stop || is_keyword(b"prefix") || is_keyword(b"base") || is_keyword(b"version")) {
        return None;
    }
    let mut at = start + 1;
    for _ in ["the keyword", "the prefix"] {
        at = skip_blank(
            bytes,
            at + bytes[at..]
                .iter()
                .take_while(|byte| is_in_word(**byte))
                .count(),
        );
    }
    bytes
        .get(at)
        .filter(|byte| matches!(byte, b'<' | b'"' | b'\''))?;
    let end = token_end(bytes, at).unwrap_or_else(|end| end);
    let after = skip_blank(bytes, end);
    // At the end of the bytes it is not known yet whether a full stop follows.
    Some(
        if has_full_stop && bytes.get(after).is_none_or(|byte| *byte == b'.') {
            bytes.len().min(after + 1)
        } else {
            end
        },
    )
}
