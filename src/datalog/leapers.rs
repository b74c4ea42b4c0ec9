//! Datafrog's leapjoin, over tables and plans that are only known at run time.

use super::rows::{Rows, Slot};
use super::{Direction, Id, Pair, Runs, Walker};
use crate::base::{Control, Result};
use datafrog::{Leapers, Relation};
use smallvec::SmallVec;

/// A table, to be looked up by one value of each row.
#[derive(Clone, Copy)]
pub(super) struct Probe<'a> {
    pub runs: &'a Runs,
    pub follows_paths: bool,
    pub direction: Direction,
    pub key: Slot,
}

impl<'a> Probe<'a> {
    pub fn cursor(self) -> Cursor<'a> {
        Cursor {
            probe: self,
            key: None,
            slices: SmallVec::new(),
            walker: Walker::default(),
        }
    }
}

/// A probe with the values that it found for the last key, which the next row often shares.
pub(super) struct Cursor<'a> {
    probe: Probe<'a>,
    key: Option<Id>,
    slices: SmallVec<[&'a [Pair]; 4]>,
    walker: Walker<'a>,
}

impl<'a> Cursor<'a> {
    /// Moves to `key` and counts its values.
    fn seek(&mut self, key: Id) -> usize {
        let Probe {
            runs,
            follows_paths,
            direction,
            ..
        } = self.probe;
        if self.key.replace(key) != Some(key) {
            if follows_paths {
                self.walker.walk(runs, direction, key);
            } else {
                self.slices.clear();
                runs.iter()
                    .for_each(|run| self.slices.push(run.lookup(direction, key)));
            }
        }
        self.walker.edges().len() + self.slices.iter().map(|slice| slice.len()).sum::<usize>()
    }

    fn has(&self, value: Id) -> bool {
        self.walker.has_reached(value)
            || self.slices.iter().any(|slice| {
                slice
                    .binary_search_by_key(&value, |pair| pair.value())
                    .is_ok()
            })
    }

    pub fn holds(&mut self, key: Id, value: Id) -> bool {
        self.seek(key) > 0 && self.has(value)
    }
}

/// Calls `emit` with each row and each value that all `probes` have for it.
pub(super) fn extend(
    rows: &Rows,
    probes: &[Probe<'_>],
    one_is_enough: bool,
    control: &Control,
    mut emit: impl FnMut(&[Id], Id),
) -> Result<()> {
    let mut outcome = Ok(());
    let cursors = probes.iter().map(|probe| probe.cursor()).collect();
    let leapers = Cursors {
        rows,
        cursors,
        one_is_enough,
        control,
        unchecked: 0,
        outcome: &mut outcome,
    };
    let indexes = Relation {
        elements: (0..rows.len()).collect(),
    };
    // The join's own result stays empty of data: the caller sorts what it collects, and knows when it need not.
    Relation::from_leapjoin(&indexes, leapers, |&index, pair: &Pair| {
        emit(rows.row(index), pair.value())
    });
    outcome
}

struct Cursors<'a, 'b> {
    rows: &'b Rows,
    cursors: SmallVec<[Cursor<'a>; 1]>,
    one_is_enough: bool,
    control: &'b Control,
    /// Values proposed since the limits were last checked. One chunk of rows can have any number of matches.
    unchecked: usize,
    outcome: &'b mut Result<()>,
}

impl<'a> Leapers<'a, usize, Pair> for Cursors<'a, '_> {
    fn for_each_count(&mut self, index: &usize, mut report: impl FnMut(usize, usize)) {
        if self.outcome.is_err() {
            return report(0, 0);
        }
        let row = self.rows.row(*index);
        for (position, cursor) in self.cursors.iter_mut().enumerate() {
            report(position, cursor.seek(cursor.probe.key.of(row)));
        }
    }

    fn propose(&mut self, _: &usize, proposer: usize, values: &mut Vec<&'a Pair>) {
        let most = if self.one_is_enough && self.cursors.len() == 1 {
            1
        } else {
            usize::MAX
        };
        let cursor = &self.cursors[proposer];
        values.extend(cursor.walker.edges().iter().take(most));
        cursor
            .slices
            .iter()
            .for_each(|slice| values.extend(slice.iter().take(most)));
        self.unchecked += values.len();
        if self.unchecked > 1 << 15 {
            (self.unchecked, *self.outcome) = (0, self.control.spend(self.unchecked));
        }
    }

    fn intersect(&mut self, _: &usize, proposer: usize, values: &mut Vec<&'a Pair>) {
        for (_, cursor) in self
            .cursors
            .iter()
            .enumerate()
            .filter(|(position, _)| *position != proposer)
        {
            values.retain(|pair| cursor.has(pair.value()));
        }
        if self.one_is_enough {
            values.truncate(1);
        }
    }
}
