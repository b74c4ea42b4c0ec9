//! Rendered output on its way to the sink, in pieces of bounded size.

use crate::base::{Emit, Result};
use crate::term::Id;

/// A piece is handed on when it has this many bytes. So it exceeds them by one quad at most.
pub(super) const PIECE_BYTES: usize = 1 << 20;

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
    pub(super) lines: String,
    pub(super) grouped: Vec<Quad>,
    pub(super) terms: Vec<oxrdf::Quad>,
    pub(super) count: u64,
}

impl Piece {
    pub fn count(&self) -> u64 {
        self.count
    }

    /// Keeps the quads for which `keep` says yes, given each as a line with its end.
    pub fn retain(&mut self, mut keep: impl FnMut(&str) -> bool) {
        self.terms.retain(|quad| keep(&format!("{quad}\n")));
        self.count = self.terms.len() as u64;
        let mut kept = String::new();
        // The lines from here on are all kept, and are copied only if a later one is not.
        let mut unbroken = 0;
        let mut start = 0;
        for end in memchr::memchr_iter(b'\n', self.lines.as_bytes()).map(|at| at + 1) {
            if keep(&self.lines[start..end]) {
                self.count += 1;
            } else {
                kept.reserve(self.lines.len() - kept.len());
                kept.push_str(&self.lines[unbroken..start]);
                unbroken = end;
            }
            start = end;
        }
        if unbroken > 0 {
            self.lines = kept + &self.lines[unbroken..];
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
