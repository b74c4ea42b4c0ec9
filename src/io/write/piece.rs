//! Rendered output on its way to the sink, in pieces of bounded size.

use crate::base::{Emit, Result, lock};
use crate::term::Id;
use std::sync::{Arc, Mutex};

/// A piece is handed on when it has this many bytes, and so exceeds them by one quad at most. Smaller writes cost the
/// system more for each byte.
pub(super) const PIECE_BYTES: usize = 1 << 20;

/// Leaves room for the line that fills a piece.
const BUFFER_BYTES: usize = PIECE_BYTES + 4096;

/// Quads sort by graph, with the default one first, and then by subject.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Quad {
    /// 0, which is never a term, for the default graph.
    graph: Id,
    pub triple: [Id; 3],
}

impl Quad {
    #[inline]
    pub fn new(triple: [Id; 3], graph: Option<Id>) -> Self {
        Self {
            graph: graph.unwrap_or(0),
            triple,
        }
    }

    #[inline]
    pub fn graph(self) -> Option<Id> {
        (self.graph != 0).then_some(self.graph)
    }
}

/// Some of the output, in the one shape that its destination takes.
#[derive(Default)]
pub(crate) struct Piece {
    pub(super) lines: Vec<u8>,
    pub(super) grouped: Vec<Quad>,
    pub(super) terms: Vec<oxrdf::Quad>,
    pub(super) count: u64,
}

impl Piece {
    pub fn count(&self) -> u64 {
        self.count
    }

    /// Keeps the quads for which `keep` says yes, given each as a line with its end.
    pub fn retain(&mut self, mut keep: impl FnMut(&[u8]) -> bool) {
        self.terms
            .retain(|quad| keep(format!("{quad}\n").as_bytes()));
        self.count = self.terms.len() as u64;
        let mut kept = 0;
        let mut start = 0;
        while let Some(length) = memchr::memchr(b'\n', &self.lines[start..]).map(|at| at + 1) {
            let line = start..start + length;
            if keep(&self.lines[line.clone()]) {
                if kept < start {
                    self.lines.copy_within(line, kept);
                }
                kept += length;
                self.count += 1;
            }
            start += length;
        }
        self.lines.truncate(kept);
    }
}

/// The buffers of pieces that have been written. Using them again spares the system from clearing new pages.
#[derive(Clone, Default)]
pub(super) struct SpareBuffers(Arc<Mutex<Vec<Vec<u8>>>>);

impl SpareBuffers {
    pub fn take(&self) -> Vec<u8> {
        let spare = lock(&self.0).pop();
        spare.unwrap_or_else(|| Vec::with_capacity(BUFFER_BYTES))
    }

    pub fn give_back(&self, mut buffer: Vec<u8>) {
        if buffer.capacity() == BUFFER_BYTES {
            buffer.clear();
            lock(&self.0).push(buffer);
        }
    }
}

/// Collects what is rendered, and hands on each piece as it fills up. The last one needs a [`flush`](Self::flush).
pub(crate) struct Spool<'a> {
    pub(super) piece: Piece,
    /// What the quads of the piece hold, where they are not lines.
    quad_bytes: usize,
    handed_on: u64,
    emit: Emit<'a, Piece>,
}

impl<'a> Spool<'a> {
    pub fn new(emit: Emit<'a, Piece>) -> Self {
        Self {
            piece: Piece::default(),
            quad_bytes: 0,
            handed_on: 0,
            emit,
        }
    }

    /// The number of quads so far.
    pub fn count(&self) -> u64 {
        self.handed_on + self.piece.count
    }

    /// Counts a quad of so many `bytes` that was added to the piece other than as a line.
    pub(super) fn count_quad(&mut self, bytes: usize) -> Result<()> {
        self.piece.count += 1;
        self.quad_bytes += bytes;
        if self.quad_bytes >= PIECE_BYTES {
            self.flush()?;
        }
        Ok(())
    }

    /// Hands on the piece, unless it is empty.
    pub fn flush(&mut self) -> Result<()> {
        if self.piece.count == 0 {
            return Ok(());
        }
        let piece = std::mem::take(&mut self.piece);
        let bytes = piece.lines.capacity() + std::mem::take(&mut self.quad_bytes);
        self.handed_on += piece.count;
        (self.emit)(piece, bytes)
    }
}
