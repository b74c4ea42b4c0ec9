//! Holds the unread part of a document, and gives it out in pieces.
//!
//! Where a block ends depends on how many bytes the buffer shows. So it shows exactly as many as were asked for,
//! however a pipe hands them over, and however far someone has looked ahead.

use super::source::stream::{Reader, read_error};
use super::text::{Text, count_lines};
use crate::base::{Control, Error, Place, Result, limits};
use std::io::Read;

/// The usual size of a block. With its terms it stays within a core's own cache.
pub(crate) const BLOCK_BYTES: usize = 1 << 19;

/// How far beyond the bytes that are shown one may look.
pub(crate) const LOOK_AHEAD_BYTES: usize = 8 << 20;

/// All the text that has been read, whether shown or not.
#[derive(Clone, Copy)]
pub(crate) struct Sight<'a> {
    pub bytes: &'a [u8],
    /// Whether it reaches the end of the document.
    pub is_whole: bool,
    /// Whether [`Buffer::look_ahead`] would add to it.
    pub can_grow: bool,
}

pub(crate) struct Buffer<'a> {
    name: String,
    /// `None` at the end of the document.
    reader: Option<Reader<'a>>,
    bytes: Vec<u8>,
    /// How many of the bytes to show. More than there are, at the end of the document.
    shown: usize,
    /// Where the bytes start in the document.
    offset: u64,
    line: u64,
    control: Control,
}

impl<'a> Buffer<'a> {
    pub fn new(name: String, reader: Reader<'a>, control: &Control) -> Self {
        Self {
            name,
            reader: Some(reader),
            bytes: Vec::new(),
            shown: 0,
            offset: 0,
            line: 1,
            control: control.clone(),
        }
    }

    #[inline]
    pub fn bytes(&self) -> &[u8] {
        &self.bytes[..self.shown.min(self.bytes.len())]
    }

    pub fn sight(&self) -> Sight<'_> {
        Sight {
            bytes: &self.bytes,
            is_whole: self.reader.is_none(),
            can_grow: self.reader.is_some() && self.bytes.len() < self.shown + LOOK_AHEAD_BYTES,
        }
    }

    /// Reads on for [`sight`](Self::sight), without showing more.
    pub fn look_ahead(&mut self) -> Result<()> {
        self.read_to(self.shown + LOOK_AHEAD_BYTES)
    }

    pub fn offset(&self) -> u64 {
        self.offset
    }

    /// Whether the bytes are all that is left of the document.
    pub fn is_last(&self) -> bool {
        self.reader.is_none() && self.bytes.len() < self.shown
    }

    /// Reads until there is a block's worth.
    pub fn fill(&mut self) -> Result<()> {
        self.fill_to(BLOCK_BYTES)
    }

    /// Whether [`fill`](Self::fill) would read.
    pub fn needs_filling(&self) -> bool {
        self.reader.is_some() && self.bytes.len() < BLOCK_BYTES
    }

    /// Does what [`fill`](Self::fill) would, with `bytes` that were read elsewhere. `reader` goes on after them.
    pub fn replace(&mut self, bytes: Vec<u8>, reader: Option<Reader<'a>>) {
        self.bytes = bytes;
        self.shown = BLOCK_BYTES;
        self.reader = reader;
    }

    /// Reads as much again, for a statement that has not ended yet.
    pub fn grow(&mut self) -> Result<()> {
        if self.bytes().len() >= limits::STATEMENT_BYTES {
            let message = format!(
                "a statement exceeds the size limit of {} MiB",
                limits::STATEMENT_BYTES >> 20
            );
            return Err(Error::limit(message).at(Place::new(&*self.name).at_line(self.line)));
        }
        let before = self.bytes().len();
        self.fill_to(2 * before.max(BLOCK_BYTES))?;
        // What follows the statement is copied when the block is taken.
        self.control.make_room(self.bytes.len() - before)
    }

    pub fn fill_to_end(&mut self) -> Result<()> {
        while !self.is_last() {
            self.fill_to(2 * self.shown.max(BLOCK_BYTES))?;
        }
        Ok(())
    }

    fn fill_to(&mut self, size: usize) -> Result<()> {
        self.shown = self.shown.max(size);
        self.read_to(size)
    }

    fn read_to(&mut self, size: usize) -> Result<()> {
        const BETWEEN_CHECKS: usize = 2 << 20;
        while self.bytes.len() < size
            && let Some(reader) = &mut self.reader
        {
            let wanted = BETWEEN_CHECKS.min(size - self.bytes.len());
            if wanted > BLOCK_BYTES {
                self.control.make_room(wanted)?;
            } else {
                self.control.check()?;
            }
            self.bytes.reserve(wanted);
            let read = reader.take(wanted as u64).read_to_end(&mut self.bytes);
            if read.map_err(|error| read_error(&self.name, error))? < wanted {
                self.reader = None;
            }
        }
        Ok(())
    }

    /// Gives out the first `length` bytes.
    pub fn take(&mut self, length: usize) -> Text {
        self.take_lines(length, count_lines(&self.bytes[..length]))
    }

    /// Gives out the first `length` bytes, which are known to hold so many line ends.
    pub fn take_lines(&mut self, length: usize, lines: u64) -> Text {
        let mut rest = Vec::with_capacity(if self.is_last() { 0 } else { BLOCK_BYTES });
        rest.extend_from_slice(&self.bytes[length..]);
        let mut bytes = std::mem::replace(&mut self.bytes, rest);
        bytes.truncate(length);
        if self.bytes.len() > BLOCK_BYTES {
            bytes.shrink_to_fit();
        }
        self.shown -= length;
        let text = Text {
            bytes,
            offset: self.offset,
            first_line: self.line,
        };
        self.offset += length as u64;
        self.line += lines;
        text
    }

    /// Gives `error` the place of a position in the bytes.
    pub fn locate(&self, error: Error, position: usize) -> Error {
        super::text::locate(
            error,
            Place::new(&*self.name),
            &self.bytes,
            self.line,
            position,
        )
    }
}
