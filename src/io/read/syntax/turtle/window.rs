//! The part of cutting that depends on the bytes alone, and that any thread can so do ahead of the splitter.
//!
//! A *window* is the block's worth of bytes from where the last block ended. The next block is all of it up to the
//! last whole line or unit.

use super::first_turtle::{Survey, survey};
use super::units::{Unit, unit_at};
use crate::io::read::buffer::BLOCK_BYTES;
use crate::io::read::line_shape::skip_blank_and_marks;
use crate::io::read::text::count_lines;
use memchr::memrchr2;

/// Finding the end of a unit may look so far beyond it. One nearer to the end of the bytes waits for the next block.
pub(super) const UNCERTAIN_BYTES: usize = 128;

/// Where a document may be cut.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Cutting {
    Lines,
    Units,
}

/// What was found in a window. The splitter finds for itself whatever is missing.
#[derive(Default)]
pub(super) struct Scan {
    /// That of the whole lines.
    pub survey: Option<Survey>,
    pub units: FoundUnits,
}

/// The units at the start of a window, as far as they are certain and within the limits.
#[derive(Default)]
pub(super) struct FoundUnits {
    pub units: Vec<Unit>,
    /// The bytes that they take up, and the line ends in those.
    pub length: usize,
    pub line_ends: u64,
}

impl Cutting {
    /// Scans the window at `offset`.
    pub fn scan(self, window: &[u8], offset: u64) -> Scan {
        match self {
            Self::Lines => {
                let length = whole_lines(window, window.len() < BLOCK_BYTES);
                Scan {
                    survey: length.map(|length| survey(&window[..length], offset == 0)),
                    units: FoundUnits::default(),
                }
            }
            Self::Units => Scan {
                survey: None,
                units: find_units(window),
            },
        }
    }

    /// Where the block will probably end, given only the last bytes of a window that is not the last.
    pub fn guess_length(self, tail: &[u8]) -> Option<usize> {
        match self {
            Self::Lines => whole_lines(tail, false),
            Self::Units => {
                let ends_a_unit = |pair: &[u8]| matches!(pair, [b'.' | b'{' | b'}', b'\n' | b'\r']);
                let certain = tail.get(..=tail.len().checked_sub(UNCERTAIN_BYTES)?)?;
                Some(certain.windows(2).rposition(ends_a_unit)? + 1)
            }
        }
    }
}

/// The length of the lines that have ended, if any has. `is_last` says that the document ends with these bytes.
pub(super) fn whole_lines(bytes: &[u8], is_last: bool) -> Option<usize> {
    if is_last {
        return Some(bytes.len());
    }
    // A CR at the very end may be half of a CR LF.
    let certain = bytes.strip_suffix(b"\r").unwrap_or(bytes);
    Some(memrchr2(b'\n', b'\r', certain)? + 1)
}

fn find_units(window: &[u8]) -> FoundUnits {
    let mut found = FoundUnits::default();
    loop {
        let start = skip_blank_and_marks(window, found.length);
        if start == window.len() {
            break;
        }
        match unit_at(window, start) {
            Ok(unit) if unit.next + UNCERTAIN_BYTES <= window.len() => {
                found.length = unit.next;
                found.units.push(unit);
            }
            _ => break,
        }
    }
    found.line_ends = count_lines(&window[..found.length]);
    found
}
