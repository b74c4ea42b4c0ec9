//! Text that was taken out of a file, and the way back from a position in it to a line and a column there.

use super::fault::{Fault, Outcome};
use super::parser::parse;
use super::tape::{Tape, Value};
use crate::base::{Error, MemoryGuard, Place};
use crate::io::read::text::{count_lines, locate, not_utf8};
use memchr::memrchr2;

/// A place in a file. Lines and columns count from 1.
#[derive(Clone, Copy)]
pub(crate) struct Mark {
    pub line: u64,
    pub column: u64,
}

/// The text from `position` on stood at `mark`.
#[derive(Clone, Copy)]
pub(crate) struct Origin {
    pub position: usize,
    pub mark: Mark,
}

impl Origin {
    pub fn of_start(mark: Mark) -> Self {
        Self { position: 0, mark }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Passage<'a> {
    pub bytes: &'a [u8],
    /// One for the start, and one for the end of each gap.
    pub origins: &'a [Origin],
}

impl<'a> Passage<'a> {
    pub fn parse(self, memory: &mut MemoryGuard) -> Outcome<Tape<'a>> {
        let text = simdutf8::compat::from_utf8(self.bytes)
            .map_err(|error| Fault::new(not_utf8(), error.valid_up_to()))?;
        let after_gaps = self.origins[1..].iter();
        let gaps: Vec<usize> = after_gaps.map(|origin| origin.position).collect();
        parse(text.into(), &gaps, memory)
    }

    pub fn gaps_before(self, position: usize) -> usize {
        self.origins[1..].partition_point(|origin| origin.position <= position)
    }

    pub fn line_of(self, value: Value<'_>) -> u64 {
        self.origins[self.gaps_before(value.position())].mark.line + value.lines()
    }

    /// The fault's error, with its line and column in `file` and the text around it.
    pub fn locate(self, fault: Fault, file: Place) -> Error {
        let Origin { position, mark } = self.origins[self.gaps_before(fault.position)];
        let before = &self.bytes[position..fault.position];
        let characters =
            |bytes: &[u8]| bytes.iter().filter(|byte| **byte & 0xC0 != 0x80).count() as u64;
        let column = match memrchr2(b'\n', b'\r', before) {
            Some(line_end) => 1 + characters(&before[line_end + 1..]),
            None => mark.column + characters(before),
        };
        let line = mark.line + count_lines(before);
        let error = fault.error.at(file.clone().at_line(line).at_column(column));
        // The error keeps the place that it has, so this only adds the text.
        locate(error, file, self.bytes, 1, fault.position)
    }
}
