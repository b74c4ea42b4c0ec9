//! Datafrog's leapjoin, over tables and plans that are only known at run time.
//!
//! For each row, every goal that can offer values for the next variable counts them. The one with the fewest proposes
//! its values, and the others strike out those that they lack.

use super::context::Context;
use super::goal::{Values, reach};
use super::numbers::Between;
use super::rows::{Rows, Slot};
use crate::datalog::fact::Id;
use crate::datalog::program::Test;
use crate::datalog::store::{Direction, Pair, Runs, Walker, reachable};
use datafrog::{Leapers, Relation};
use smallvec::{SmallVec, smallvec};
use std::ops::Range;

/// Where a goal offers the values of a variable, given a row.
#[derive(Clone, Copy)]
pub(super) enum Probe<'g> {
    /// The same for every row.
    Fixed(&'g Values<'g>),
    Edges(Lookup<'g>),
    Paths(Lookup<'g>),
    Numbers(Between<'g>),
}

#[derive(Clone, Copy)]
pub(super) struct Lookup<'g> {
    pub runs: &'g Runs,
    pub direction: Direction,
    pub key: Slot,
}

impl<'g> Probe<'g> {
    /// About how many values there are for `row`.
    pub fn estimate(self, row: &[Id]) -> usize {
        match self {
            Self::Fixed(values) => values.iter().map(|slice| slice.len()).sum(),
            Self::Edges(Lookup {
                runs,
                direction,
                key,
            }) => runs
                .iter()
                .map(|run| run.degree(direction, key.of(row)))
                .sum(),
            Self::Paths(lookup) => reach(lookup.runs, lookup.direction, lookup.key.of(row)),
            Self::Numbers(between) => between.values_for(row).len(),
        }
    }

    /// The first few values for `row`, found without listing the rest.
    pub fn first_values(self, row: &[Id], most: usize) -> SmallVec<[Id; 8]> {
        if let Self::Paths(lookup) = self {
            let ends = reachable(lookup.runs, lookup.direction, lookup.key.of(row));
            return ends.take(most).collect();
        }
        let mut cursor = self.cursor();
        cursor.seek(row);
        let pairs = cursor.slices.iter().copied().flatten();
        pairs.take(most).map(|pair| pair.value()).collect()
    }

    pub fn cursor(self) -> Cursor<'g> {
        let mut slices = SmallVec::new();
        if let Self::Fixed(values) = self {
            slices.extend(values.iter().map(|slice| &**slice));
        }
        Cursor {
            probe: self,
            key: None,
            count: slices.iter().map(|slice: &&[Pair]| slice.len()).sum(),
            slices,
            walker: Walker::default(),
        }
    }
}

/// A probe with the values that it found for the last key, which the next row often shares.
pub(super) struct Cursor<'g> {
    probe: Probe<'g>,
    key: Option<Id>,
    count: usize,
    slices: SmallVec<[&'g [Pair]; 4]>,
    walker: Walker<'g>,
}

impl Cursor<'_> {
    /// Moves to the values for `row`, and counts them.
    #[inline]
    pub fn seek(&mut self, row: &[Id]) -> usize {
        let lookup = match &self.probe {
            Probe::Edges(lookup) | Probe::Paths(lookup) => *lookup,
            Probe::Fixed(_) => return self.count,
            Probe::Numbers(between) => {
                let values = between.values_for(row);
                self.slices = smallvec![values];
                return values.len();
            }
        };
        let key = lookup.key.of(row);
        if self.key.replace(key) == Some(key) {
            return self.count;
        }
        if let Probe::Paths(_) = self.probe {
            self.walker.walk(lookup.runs, lookup.direction, key);
            self.count = self.walker.edges().len();
            return self.count;
        }
        self.slices.clear();
        self.count = 0;
        for run in lookup.runs {
            let slice = run.lookup(lookup.direction, key);
            if !slice.is_empty() {
                self.count += slice.len();
                self.slices.push(slice);
            }
        }
        self.count
    }

    /// Not for paths or numbers, which only ever propose.
    #[inline]
    pub fn has(&self, value: Id) -> bool {
        self.slices.iter().any(|slice| {
            let found = slice.binary_search_by_key(&value, |pair| pair.value());
            found.is_ok()
        })
    }
}

/// A test of a value that is proposed for a row.
#[derive(Clone, Copy)]
pub(super) struct Check {
    pub test: Test,
    /// Where the row has each argument. `None` stands for the proposed value.
    pub slots: [Option<Slot>; 2],
}

impl Check {
    fn passes(self, row: &[Id], value: Id, context: Context<'_>) -> bool {
        let [left, right] = self
            .slots
            .map(|slot| slot.map_or(value, |slot| slot.of(row)));
        context.passes(self.test.comparison, left, right)
    }
}

/// Extends rows by one variable.
pub(super) struct Extender<'g> {
    cursors: SmallVec<[Cursor<'g>; 1]>,
    /// Only for a variable that is not needed.
    checks: SmallVec<[Check; 1]>,
    /// The columns that the wider rows keep.
    kept: SmallVec<[usize; 4]>,
    /// If nothing needs the variable, it is enough that it has some value.
    is_needed: bool,
}

impl<'g> Extender<'g> {
    /// `wider` has the columns of `rows` that are still needed, and last the variable, if that is.
    pub fn new(probes: &[Probe<'g>], checks: &[Check], rows: &Rows, wider: &Rows) -> Self {
        let place = |arg| rows.columns().iter().position(|column| column == arg);
        let kept: SmallVec<_> = wider.columns().iter().filter_map(place).collect();
        Self {
            cursors: probes.iter().map(|probe| probe.cursor()).collect(),
            checks: checks.into(),
            is_needed: kept.len() < wider.columns().len(),
            kept,
        }
    }

    /// Adds to `wider` what the first rows of `range` give, and returns where it stopped.
    pub fn extend(
        &mut self,
        rows: &Rows,
        range: Range<usize>,
        wider: &mut Rows,
        context: Context<'_>,
    ) -> usize {
        let indexes = Relation {
            elements: range.clone().collect(),
        };
        let mut stopped_at = range.end;
        let leapers = RowLeapers {
            rows,
            cursors: &mut self.cursors,
            checks: &self.checks,
            context,
            one_is_enough: !self.is_needed,
            proposed: 0,
            stopped_at: &mut stopped_at,
        };
        // The join's own result stays empty of data: the caller sorts what it collects, and knows when it need not.
        Relation::from_leapjoin(&indexes, leapers, |&index, pair: &Pair| {
            let value = self.is_needed.then_some(pair.value());
            wider.push(rows.row(index), &self.kept, value);
        });
        stopped_at
    }
}

struct RowLeapers<'g, 'b> {
    rows: &'b Rows,
    cursors: &'b mut [Cursor<'g>],
    checks: &'b [Check],
    context: Context<'b>,
    one_is_enough: bool,
    /// A few rows can have any number of matches, so the join stops after a while to let its caller look at the limits.
    proposed: usize,
    stopped_at: &'b mut usize,
}

impl<'g> Leapers<'g, usize, Pair> for RowLeapers<'g, '_> {
    #[inline]
    fn for_each_count(&mut self, index: &usize, mut report: impl FnMut(usize, usize)) {
        if self.proposed > 1 << 16 {
            *self.stopped_at = (*self.stopped_at).min(*index);
            return report(0, 0);
        }
        let row = self.rows.row(*index);
        for (position, cursor) in self.cursors.iter_mut().enumerate() {
            let count = cursor.seek(row);
            report(position, count);
            if count == 0 {
                return;
            }
        }
    }

    #[inline]
    fn propose(&mut self, index: &usize, proposer: usize, values: &mut Vec<&'g Pair>) {
        let cursor = &self.cursors[proposer];
        if self.one_is_enough {
            let walked = cursor.walker.edges().iter().copied();
            let mut all = walked.chain(cursor.slices.iter().copied().flatten());
            let row = self.rows.row(*index);
            values.extend(all.find(|pair| {
                let value = pair.value();
                self.proposed += 1;
                let passes = |check: &Check| check.passes(row, value, self.context);
                all_others_have(self.cursors, proposer, value) && self.checks.iter().all(passes)
            }));
            return;
        }
        values.extend_from_slice(cursor.walker.edges());
        for slice in &cursor.slices {
            values.extend(*slice);
        }
        self.proposed += values.len();
    }

    #[inline]
    fn intersect(&mut self, _: &usize, proposer: usize, values: &mut Vec<&'g Pair>) {
        if self.cursors.len() > 1 && !self.one_is_enough {
            values.retain(|pair| all_others_have(self.cursors, proposer, pair.value()));
        }
    }
}

#[inline]
pub(super) fn all_others_have(cursors: &[Cursor<'_>], proposer: usize, value: Id) -> bool {
    let mut others = cursors.iter().enumerate();
    others.all(|(position, cursor)| position == proposer || cursor.has(value))
}
