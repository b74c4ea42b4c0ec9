//! A stretch of a document, and places within it.

use crate::base::{Error, Excerpt, Place, Result};
use memchr::{memchr, memchr_iter, memchr2, memrchr2};

pub(crate) struct Text {
    pub bytes: Vec<u8>,
    /// Where it starts in the document.
    pub offset: u64,
    pub first_line: u64,
}

/// The number of line ends: LF, CR LF and CR alone.
pub(crate) fn count_lines(bytes: &[u8]) -> u64 {
    let lone_returns = memchr_iter(b'\r', bytes)
        .filter(|at| bytes.get(at + 1) != Some(&b'\n'))
        .count();
    (memchr_iter(b'\n', bytes).count() + lone_returns) as u64
}

/// Where the line that holds `position` ends, before its line end.
pub(crate) fn line_end(bytes: &[u8], position: usize) -> usize {
    memchr2(b'\n', b'\r', &bytes[position..]).map_or(bytes.len(), |at| position + at)
}

/// Gives the lines of positions, at the cost of the distance between them.
pub(crate) struct LineCounter<'a> {
    bytes: &'a [u8],
    has_returns: bool,
    position: usize,
    line: u64,
}

impl<'a> LineCounter<'a> {
    pub fn new(bytes: &'a [u8], first_line: u64) -> Self {
        Self {
            bytes,
            has_returns: memchr(b'\r', bytes).is_some(),
            position: 0,
            line: first_line,
        }
    }

    pub fn line_at(&mut self, position: usize) -> u64 {
        let is_in_line_end =
            position > 0 && self.bytes.get(position - 1..=position) == Some(b"\r\n");
        let position = position - usize::from(is_in_line_end);
        let between = &self.bytes[position.min(self.position)..position.max(self.position)];
        let lines = if self.has_returns {
            count_lines(between)
        } else {
            memchr_iter(b'\n', between).count() as u64
        };
        self.line = if position < self.position {
            self.line - lines
        } else {
            self.line + lines
        };
        self.position = position;
        self.line
    }

    pub fn locate(&mut self, error: Error, place: Place, position: usize) -> Error {
        let position = position.min(self.bytes.len());
        let (before, after) = self.bytes.split_at(position);
        let before = &before[memrchr2(b'\n', b'\r', before).map_or(0, |at| at + 1)..];
        let column = before.iter().filter(|byte| **byte & 0xC0 != 0x80).count() + 1;
        let excerpt = excerpt(before, &after[..line_end(after, 0)]);
        error
            .at(place
                .at_line(self.line_at(position))
                .at_column(column as u64))
            .with_excerpt(excerpt)
    }
}

/// As much of a line around a fault as fits a terminal.
fn excerpt(before: &[u8], after: &[u8]) -> Excerpt {
    const WIDTH: usize = 74;
    let before: Vec<char> =
        String::from_utf8_lossy(&before[before.len().saturating_sub(8 * WIDTH)..])
            .chars()
            .collect();
    let after: Vec<char> = String::from_utf8_lossy(&after[..after.len().min(8 * WIDTH)])
        .chars()
        .collect();
    let kept_before = before.len().min(WIDTH - after.len().min(WIDTH / 3));
    let kept_after = after.len().min(WIDTH - kept_before);
    let cut_before = (kept_before < before.len()).then_some(&'…');
    let cut_after = (kept_after < after.len()).then_some(&'…');
    Excerpt {
        before: cut_before
            .into_iter()
            .chain(&before[before.len() - kept_before..])
            .collect(),
        after: after[..kept_after].iter().chain(cut_after).collect(),
    }
}

pub(crate) fn locate(
    error: Error,
    place: Place,
    bytes: &[u8],
    first_line: u64,
    position: usize,
) -> Error {
    LineCounter::new(bytes, first_line).locate(error, place, position)
}

/// Gives `error` the place of a position in a whole document.
pub(crate) fn syntax_error(error: Error, name: &str, text: &str, position: usize) -> Error {
    locate(error, Place::new(name), text.as_bytes(), 1, position)
}

pub(crate) fn not_utf8() -> Error {
    Error::syntax("the text is not UTF-8 here; name its encoding with --encoding")
        .with_hint("text from Windows is often in --encoding latin1")
}

pub(crate) fn utf8(bytes: &[u8], place: Place, first_line: u64) -> Result<&str> {
    simdutf8::compat::from_utf8(bytes).map_err(|error| {
        let fault = if error.error_len().is_none() {
            Error::syntax("the text is cut short inside a character")
        } else {
            not_utf8()
        };
        locate(fault, place, bytes, first_line, error.valid_up_to())
    })
}

/// Overwrites the bytes that are not UTF-8, so that the statements around them can be read, and returns where they were.
pub(crate) fn mask_invalid(bytes: &mut [u8]) -> Vec<usize> {
    let mut masked = Vec::new();
    let mut from = 0;
    while let Err(error) = simdutf8::compat::from_utf8(&bytes[from..]) {
        from += error.valid_up_to();
        bytes[from] = b'?';
        masked.push(from);
    }
    masked
}
