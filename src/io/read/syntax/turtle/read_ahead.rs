//! Reads and scans the next windows of a file on other threads, so that cutting it into blocks costs next to nothing.
//!
//! Where a window starts is only known once the one before has been scanned, but a look at that one's last bytes gives
//! a good guess. A thread that is free then runs the *errand* of reading and scanning the window there.
//!
//! The splitter takes a window only if it starts just where the last block ended. So a wrong guess costs time, and
//! never changes a block.

use super::window::{Cutting, Scan};
use crate::base::lock;
use crate::io::read::buffer::{BLOCK_BYTES, Buffer};
use crate::io::read::source::plain_file::PlainFile;
use std::collections::VecDeque;
use std::sync::{Arc, Mutex};

/// The end of a window that a guess is made from.
const TAIL_BYTES: usize = 8 << 10;

pub(super) struct ReadAhead {
    file: PlainFile,
    /// Those that have been handed out, in the order of the file.
    errands: VecDeque<Arc<Errand>>,
    most_errands: usize,
    right_guesses: usize,
    /// Each wrong guess also wastes the errands after it.
    wasted_errands: usize,
}

pub(crate) struct Errand {
    file: PlainFile,
    offset: u64,
    cutting: Cutting,
    state: Mutex<State>,
}

enum State {
    Waiting,
    Ready {
        bytes: Vec<u8>,
        scan: Scan,
    },
    /// Taken, or no longer wanted.
    Over,
}

impl ReadAhead {
    pub fn new(file: PlainFile, threads: usize) -> Self {
        Self {
            file,
            errands: VecDeque::new(),
            // Enough that the first is done when it is needed. One thread parses each window while it is in its cache.
            most_errands: threads + threads / 2,
            right_guesses: 0,
            wasted_errands: 0,
        }
    }

    /// The next errand, if one is due.
    pub fn errand(&mut self, buffer: &Buffer<'_>, cutting: Cutting) -> Option<Arc<Errand>> {
        if !buffer.needs_filling() {
            return None;
        }
        let offset = match self.errands.back() {
            None => buffer.offset(),
            Some(last) if self.errands.len() < self.depth() => last.guess_next_offset()?,
            Some(_) => return None,
        };
        let errand = Arc::new(Errand {
            file: self.file.clone(),
            offset,
            cutting,
            state: Mutex::new(State::Waiting),
        });
        self.errands.push_back(Arc::clone(&errand));
        Some(errand)
    }

    /// How far to read ahead. It shrinks to no guess at all for a file in which guesses are mostly wrong.
    fn depth(&self) -> usize {
        let credit = (8 + 2 * self.right_guesses).saturating_sub(4 * self.wasted_errands);
        credit.min(self.most_errands)
    }

    /// Fills the buffer with the window that was read ahead, if there is one, and returns its scan.
    pub fn fill(&mut self, buffer: &mut Buffer<'_>, cutting: Cutting) -> Option<Scan> {
        let errand = self.errands.pop_front()?;
        let is_wanted =
            errand.offset == buffer.offset() && errand.cutting == cutting && buffer.needs_filling();
        if !is_wanted {
            self.wasted_errands += 1 + self.errands.len();
            self.errands.clear();
            return None;
        }
        self.right_guesses += usize::from(!self.errands.is_empty());
        // This waits for an errand that is under way. One that has not begun is called off.
        let state = std::mem::replace(&mut *lock(&errand.state), State::Over);
        let State::Ready { bytes, scan } = state else {
            return None;
        };
        let skipped = bytes.len().saturating_sub(buffer.bytes().len());
        let end = errand.offset + bytes.len() as u64;
        let reader = self.file.resume_at(end, skipped);
        let is_last = bytes.len() < BLOCK_BYTES;
        buffer.replace(bytes, (!is_last).then_some(reader));
        Some(scan)
    }
}

impl Errand {
    /// If reading fails, the splitter tries again itself, and reports the error in its place.
    pub fn run(&self) {
        let mut state = lock(&self.state);
        if matches!(*state, State::Waiting)
            && let Ok(bytes) = self.file.read_at(self.offset, BLOCK_BYTES)
        {
            let scan = self.cutting.scan(&bytes, self.offset);
            *state = State::Ready { bytes, scan };
        }
    }

    fn guess_next_offset(&self) -> Option<u64> {
        let tail_offset = self.offset + (BLOCK_BYTES - TAIL_BYTES) as u64;
        let tail = self.file.read_at(tail_offset, TAIL_BYTES).ok()?;
        if tail.len() < TAIL_BYTES {
            return None;
        }
        Some(tail_offset + self.cutting.guess_length(&tail)? as u64)
    }
}
