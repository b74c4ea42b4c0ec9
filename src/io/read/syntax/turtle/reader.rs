//! The state of reading one block. `lines`, `statements`, `scanner` and `fallback` each add their part of the work.

use super::dialect::Dialect;
use super::environment::Environment;
use crate::base::{Error, MemoryGuard, Result};
use crate::io::read::encoder::Encoder;
use crate::io::read::text::LineCounter;
use std::ops::Range;

pub(super) struct Reader<'a> {
    pub text: &'a str,
    /// Where the text starts in the document.
    pub offset: u64,
    pub dialect: Dialect,
    pub encoder: Encoder<'a>,
    pub environment: Environment,
    pub lines: LineCounter<'a>,
    /// Where bytes that were not UTF-8 have been overwritten.
    pub masked: &'a [usize],
    pub memory: MemoryGuard,
    pub scratch: String,
}

impl Reader<'_> {
    /// The first position in `range` that held a byte that was not UTF-8.
    #[inline]
    pub fn masked_in(&self, range: &Range<usize>) -> Option<usize> {
        let first = self.masked.partition_point(|at| *at < range.start);
        self.masked.get(first).copied().filter(|at| *at < range.end)
    }

    /// Counts a statement as skipped, or fails with the syntax error at `position`.
    pub fn skip_or_fail(&mut self, position: usize, error: impl FnOnce() -> Error) -> Result<()> {
        let document = self.encoder.document;
        // Finding a column costs as much as its line is long, so it is done only for the errors that are shown.
        let located = || self.lines.locate(error(), document.place(), position);
        self.encoder.skip_or_fail_with(located)
    }
}
