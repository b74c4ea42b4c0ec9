//! The runs of one predicate.

use super::pair::Pair;
use super::run::{Run, Runs, count};
use super::sorting::{subtract, unite};
use super::thinning::{is_dense, needed_edges};
use crate::base::Control;
use smallvec::SmallVec;
use std::sync::Arc;

/// Which facts of a table a join sees in this round.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Age {
    Old,
    New,
    All,
}

#[derive(Clone, Default)]
pub(crate) struct Table {
    runs: SmallVec<[Arc<Run>; 4]>,
    /// The first runs belong to the layer below.
    inherited: usize,
    /// The first runs are shared with someone else, so merging them would hold their pairs twice.
    shared: usize,
    /// The runs from here on are new in this round.
    first_new: usize,
    /// Edges that are also paths along `runs`. Walks do without them, and proofs may need them.
    spare: Vec<Arc<Run>>,
    /// The number of edges when they were last looked at for thinning.
    thinned_at: usize,
}

impl Table {
    /// A table that lies over `below`, and adds nothing yet.
    pub fn over(below: &Self) -> Self {
        let inherited = below.runs.len();
        Self {
            inherited,
            shared: inherited,
            first_new: inherited,
            ..below.clone()
        }
    }

    /// Takes the place of `below`, which this table lay over.
    pub fn replace(mut self, below: &Self, control: &Control) -> Self {
        self.inherited = below.inherited;
        self.shared = below.shared;
        self.merge_last_runs(control);
        self.settle();
        self
    }

    #[inline]
    pub fn runs(&self, age: Age) -> &Runs {
        match age {
            Age::Old => &self.runs[..self.first_new],
            Age::New => &self.runs[self.first_new..],
            Age::All => &self.runs,
        }
    }

    pub fn own_runs(&self) -> &Runs {
        &self.runs[self.inherited..]
    }

    pub fn spare(&self) -> &Runs {
        &self.spare
    }

    #[inline]
    pub fn contains(&self, pair: Pair) -> bool {
        let mut runs = self.runs.iter().chain(&self.spare);
        runs.any(|run| run.contains(pair))
    }

    /// Adds a run of unknown facts as this round's new ones.
    pub fn push(&mut self, run: Arc<Run>, is_shared: bool, control: &Control) {
        self.merge_last_runs(control);
        self.first_new = self.runs.len();
        if is_shared && self.first_new == self.inherited {
            self.shared += 1;
        }
        self.runs.push(run);
    }

    /// Merges runs of like size. A table so has a logarithmic number of runs, and a round costs what its new facts
    /// cost, not what the table holds.
    fn merge_last_runs(&mut self, control: &Control) {
        let mut first = self.runs.len();
        let mut merged = 0;
        while first > self.shared && (merged == 0 || self.runs[first - 1].len() <= 2 * merged) {
            first -= 1;
            merged += self.runs[first].len();
        }
        if self.runs.len() - first > 2 {
            let run = unite(&self.runs[first..], control);
            self.runs.truncate(first);
            self.runs.push(run);
        }
    }

    /// Makes all facts new again.
    pub fn reopen(&mut self) {
        self.first_new = 0;
    }

    /// Makes all facts old.
    pub fn settle(&mut self) {
        self.first_new = self.runs.len();
    }

    /// Takes out those of `pairs` that this layer has added. All facts must be old.
    pub fn remove(&mut self, pairs: &[Pair]) {
        for position in (self.inherited..self.runs.len()).rev() {
            let run = &self.runs[position];
            let held = pairs.iter().filter(|pair| run.contains(**pair));
            let held: Vec<Pair> = held.copied().collect();
            if held.len() == run.len() {
                self.runs.remove(position);
                self.shared -= usize::from(position < self.shared);
            } else if !held.is_empty() {
                self.runs[position] = run.without(&held);
            }
        }
        self.settle();
    }

    /// Sets aside the edges of a transitive table that are also paths, if it has grown and become dense.
    pub fn thin(&mut self, control: &Control) {
        let size = count(&self.runs);
        if size < self.thinned_at + self.thinned_at / 4 + 16 {
            return;
        }
        self.thinned_at = size;
        if !is_dense(&self.runs) {
            return;
        }
        let needed = [Run::from_sorted(needed_edges(&self.runs))];
        let mut spare = std::mem::take(&mut self.spare);
        for position in (self.inherited..self.runs.len()).rev() {
            let mut kept = self.runs[position].pairs().to_vec();
            let mut left_out = kept.clone();
            subtract(&mut left_out, &needed);
            spare.push(Run::from_sorted(left_out));
            subtract(&mut kept, &spare[spare.len() - 1..]);
            if kept.is_empty() {
                self.runs.remove(position);
                self.first_new -= usize::from(position < self.first_new);
            } else {
                kept.shrink_to_fit();
                self.runs[position] = Run::from_sorted(kept);
            }
        }
        spare.retain(|run| run.len() > 0);
        if spare.len() > 8 {
            spare = vec![unite(&spare, control)];
        }
        self.spare = spare;
        self.shared = self.inherited;
        self.thinned_at = count(&self.runs);
    }
}
