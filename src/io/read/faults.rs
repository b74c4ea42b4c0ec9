//! The faults that do not stop the reading. The first few of each kind become warnings, and all are counted.
//!
//! A parser collects them in its batch, and they are shown in the order of the input, whichever thread found them.

use crate::base::{Control, Error, counted};

/// How many faults of a kind are shown before the rest are only counted.
const SHOWN: usize = 5;

/// The first few faults of a kind in one batch, and the number of all.
#[derive(Default)]
pub(crate) struct Faults {
    first: Vec<Error>,
    pub count: usize,
}

impl Faults {
    /// Calls `fault` only if it may be shown.
    pub fn add(&mut self, fault: impl FnOnce() -> Error) {
        if self.has_room() {
            self.first.push(fault());
        }
        self.count += 1;
    }

    /// Whether the next fault may be shown.
    pub fn has_room(&self) -> bool {
        self.count < SHOWN
    }

    pub fn truncate(&mut self, count: usize) {
        self.first.truncate(count);
        self.count = count;
    }

    fn show(self, so_far: &mut usize, control: &Control) {
        for fault in self.first.into_iter().take(SHOWN.saturating_sub(*so_far)) {
            control.warn(fault);
        }
        *so_far += self.count;
    }
}

/// All faults of one batch, on their way to being shown.
pub(super) struct BatchFaults {
    pub malformed: Faults,
    pub skipped: Faults,
    pub repaired: Faults,
    pub dropped: Faults,
}

/// The faults of all batches so far.
#[derive(Default)]
pub(super) struct FaultCounts {
    malformed: usize,
    skipped: usize,
    repaired: usize,
    dropped: usize,
}

impl FaultCounts {
    pub fn show(&mut self, faults: BatchFaults, control: &Control) {
        faults.malformed.show(&mut self.malformed, control);
        faults.skipped.show(&mut self.skipped, control);
        faults.repaired.show(&mut self.repaired, control);
        faults.dropped.show(&mut self.dropped, control);
    }

    /// The statements of the input that are in no batch.
    pub fn left_out(&self) -> u64 {
        (self.skipped + self.dropped) as u64
    }

    pub fn warn_of_the_rest(&self, control: &Control) {
        let warn = |message: String| control.warn(Error::syntax(message));
        if self.malformed > SHOWN {
            let more = self.malformed - SHOWN;
            warn(format!(
                "{more} more malformed terms or other faults were read"
            ));
        }
        if self.skipped > SHOWN {
            let all = self.skipped;
            let more = all - SHOWN;
            warn(format!(
                "{more} more statements with errors were skipped, {all} in all"
            ));
        }
        if self.repaired + self.dropped > 0 {
            let repaired = counted(self.repaired, "malformed term", "malformed terms");
            let dropped = counted(self.dropped, "statement", "statements");
            warn(format!("--repair mended {repaired} and dropped {dropped}"));
        }
    }
}
