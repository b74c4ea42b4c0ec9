//! Cuts Turtle and TriG into *units*: statements, directives, and the two ends of a graph.
//!
//! It follows strings, IRIs and comments, but no grammar. A full stop outside those, and outside a name or number, can
//! only end a statement.

use crate::base::{Error, limits};
use crate::io::read::encoder::too_deep;
use crate::io::read::line_shape::skip_blank;
use crate::io::read::text::line_end;
use memchr::{memchr, memchr2, memchr3};
use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum UnitKind {
    Statement,
    /// What cannot be a statement: it has no end, or holds a string or an IRI that its line does not close.
    Broken,
    Directive,
    /// What stands before a graph's `{`.
    GraphStart,
    GraphEnd,
}

#[derive(Clone, Debug)]
pub(super) struct Unit {
    pub kind: UnitKind,
    /// The text to parse. That of a broken unit stops with the line that breaks it.
    pub range: Range<usize>,
    /// Where to look for the next unit.
    pub next: usize,
}

/// A limit on nesting was passed.
pub(super) struct TooDeep {
    pub error: Error,
    pub position: usize,
}

/// The bytes that can open, close or end something.
static IS_MARK: [bool; 256] = {
    let marks = b"<>\"'#\\.[](){}|";
    let mut table = [false; 256];
    let mut index = 0;
    while index < marks.len() {
        table[marks[index] as usize] = true;
        index += 1;
    }
    table
};

/// The unit at `start`, which is not blank. If the bytes end first, it is broken and runs to their end.
pub(super) fn unit_at(bytes: &[u8], start: usize) -> Result<Unit, TooDeep> {
    let unit = |kind, end, next| Unit {
        kind,
        range: start..end,
        next,
    };
    if let Some(end) = directive_end(bytes, start) {
        return Ok(unit(UnitKind::Directive, end, end));
    }
    let statement = |broken_at: Option<usize>, end| match broken_at {
        Some(line_end) => unit(UnitKind::Broken, line_end, end),
        None => unit(UnitKind::Statement, end, end),
    };
    let mut at = start;
    let mut broken_at = None;
    let mut depth = Depth::default();
    while let Some(mark) = next_mark(bytes, at) {
        at = mark + 1;
        match (bytes[mark], bytes.get(at)) {
            (b'<', Some(b'<')) => {
                depth.open_triple(mark)?;
                at += 1;
            }
            (b'>', Some(b'>')) => {
                depth.triples = depth.triples.saturating_sub(1);
                at += 1;
            }
            (b'<' | b'"' | b'\'', _) => match token_end(bytes, mark) {
                Ok(end) => at = end,
                Err(end) => {
                    at = end;
                    broken_at.get_or_insert(end);
                    if bytes[..end].trim_ascii_end().ends_with(b".") {
                        return Ok(statement(broken_at, end));
                    }
                }
            },
            (b'#', _) => at = line_end(bytes, at),
            (b'\\', _) => at += 1,
            (b'.', _) if ends_statement(bytes, start, mark) => return Ok(statement(broken_at, at)),
            (b'[' | b'(', _) => depth.open_bracket(mark)?,
            (b']' | b')', _) => depth.brackets = depth.brackets.saturating_sub(1),
            (b'{', Some(b'|')) => {
                depth.open_bracket(mark)?;
                at += 1;
            }
            (b'|', Some(b'}')) => {
                depth.brackets = depth.brackets.saturating_sub(1);
                at += 1;
            }
            (b'{', _) => return Ok(unit(UnitKind::GraphStart, mark, at)),
            (b'}', _) if mark == start => return Ok(unit(UnitKind::GraphEnd, at, at)),
            (b'}', _) => return Ok(statement(broken_at, mark)),
            _ => {}
        }
    }
    Ok(statement(broken_at.or(Some(bytes.len())), bytes.len()))
}

#[inline]
fn next_mark(bytes: &[u8], at: usize) -> Option<usize> {
    let rest = bytes.get(at..)?;
    Some(at + rest.iter().position(|byte| IS_MARK[*byte as usize])?)
}

#[derive(Default)]
struct Depth {
    brackets: usize,
    triples: usize,
}

impl Depth {
    fn open_bracket(&mut self, position: usize) -> Result<(), TooDeep> {
        self.brackets += 1;
        within_limit(self.brackets, "brackets", limits::NESTING, position)
    }

    fn open_triple(&mut self, position: usize) -> Result<(), TooDeep> {
        self.triples += 1;
        within_limit(
            self.triples,
            "triple terms",
            limits::RECURSIVE_NESTING,
            position,
        )
    }
}

fn within_limit(depth: usize, things: &str, limit: usize, position: usize) -> Result<(), TooDeep> {
    if depth <= limit {
        return Ok(());
    }
    let error = too_deep(things, limit);
    Err(TooDeep { error, position })
}

/// The end of the string, IRI, comment or escape at `start`, closed or not. Anything else is passed byte by byte.
pub(super) fn skip_token(bytes: &[u8], start: usize) -> usize {
    match bytes[start..] {
        [b'<', b'<', ..] => start + 2,
        [b'<' | b'"' | b'\'', ..] => token_end(bytes, start).unwrap_or_else(|end| end),
        [b'#', ..] => line_end(bytes, start),
        [b'\\', next, ..] if next.is_ascii_punctuation() => start + 2,
        _ => start + 1,
    }
}

/// The end of the IRI or string that starts at `start`, or else of the line that fails to close it.
#[inline]
pub(super) fn token_end(bytes: &[u8], start: usize) -> Result<usize, usize> {
    match bytes[start] {
        b'<' => match memchr3(b'>', b'\n', b'\r', &bytes[start..]).map(|at| start + at) {
            Some(end) if bytes[end] == b'>' => Ok(end + 1),
            end => Err(end.unwrap_or(bytes.len())),
        },
        quote if bytes[start..].starts_with(&[quote; 3]) => {
            long_string_end(bytes, start + 3, quote)
        }
        quote => short_string_end(bytes, start + 1, quote),
    }
}

fn short_string_end(bytes: &[u8], mut at: usize, quote: u8) -> Result<usize, usize> {
    loop {
        let rest = bytes.get(at..).unwrap_or_default();
        let length = memchr3(quote, b'\\', b'\n', rest).unwrap_or(rest.len());
        if let Some(lone_return) = memchr(b'\r', &rest[..length]) {
            return Err(at + lone_return);
        }
        let stop = at + length;
        match rest[length..] {
            [] => return Err(bytes.len()),
            [b'\n', ..] => return Err(stop),
            [b'\\', b'\n' | b'\r', ..] => return Err(stop + 1),
            [b'\\', ..] => at = stop + 2,
            _ => return Ok(stop + 1),
        }
    }
}

fn long_string_end(bytes: &[u8], mut at: usize, quote: u8) -> Result<usize, usize> {
    while let Some(length) = bytes.get(at..).and_then(|rest| memchr2(quote, b'\\', rest)) {
        let stop = at + length;
        if bytes[stop..].starts_with(&[quote; 3]) {
            return Ok(stop + 3);
        }
        at = stop + if bytes[stop] == b'\\' { 2 } else { 1 };
    }
    Err(bytes.len())
}

pub(super) fn is_in_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric()
        || !byte.is_ascii()
        || matches!(byte, b'_' | b'-' | b':' | b'%' | b'\\' | b'.')
}

/// Whether the full stop at `stop` ends the statement that began at `start`, and is not part of a name or a number.
pub(super) fn ends_statement(bytes: &[u8], start: usize, stop: usize) -> bool {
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
pub(super) fn directive_end(bytes: &[u8], start: usize) -> Option<usize> {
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
    let after_word = |at: usize| {
        let length = bytes[at..]
            .iter()
            .take_while(|byte| is_in_word(**byte))
            .count();
        skip_blank(bytes, at + length)
    };
    let after_keyword = after_word(start + 1);
    let value = after_word(after_keyword);
    if !matches!(bytes.get(value), Some(b'<' | b'"' | b'\'')) {
        return None;
    }
    let end = token_end(bytes, value).unwrap_or_else(|end| end);
    let after = skip_blank(bytes, end);
    // At the end of the bytes it is not known yet whether a full stop follows.
    if has_full_stop && bytes.get(after).is_none_or(|byte| *byte == b'.') {
        Some(bytes.len().min(after + 1))
    } else {
        Some(end)
    }
}
