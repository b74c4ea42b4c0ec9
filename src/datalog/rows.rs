//! The partial matches of a join: rows of values for the variables that are still needed.

use super::{Arg, Id, Pair};
use crate::base::{Control, Result};
use smallvec::SmallVec;

/// Where a row has the value of an argument.
#[derive(Clone, Copy)]
pub(super) enum Slot {
    Constant(Id),
    Column(usize),
}

impl Slot {
    pub fn of(self, row: &[Id]) -> Id {
        match self {
            Self::Constant(id) => id,
            Self::Column(column) => row[column],
        }
    }
}

#[derive(Default)]
pub(super) struct Rows {
    columns: SmallVec<[Arg; 4]>,
    values: Vec<Id>,
    /// Kept apart, since a row may have no column.
    len: usize,
}

impl Rows {
    /// The matches of `ends` among `pairs`, projected on the needed variables. A run of equal rows counts once, which
    /// leaves a sorted table its distinct subjects.
    pub fn scan(ends: [Arg; 2], pairs: &[Pair], is_needed: impl Fn(Arg) -> bool) -> Self {
        let [subject, object] = ends.map(Arg::constant);
        let is_loop = ends[0] == ends[1];
        let mut matches = pairs.iter().filter(|pair| {
            subject.is_none_or(|id| id == pair.key())
                && object.is_none_or(|id| id == pair.value())
                && (!is_loop || pair.key() == pair.value())
        });
        let keeps = |end: Arg| end.is_variable() && is_needed(end);
        let mut values = Vec::with_capacity(2 * pairs.len());
        let columns = match (keeps(ends[0]), keeps(ends[1]) && !is_loop) {
            (false, false) => {
                return Self {
                    len: usize::from(matches.next().is_some()),
                    ..Self::default()
                };
            }
            (true, true) => {
                matches.for_each(|pair| values.extend([pair.key(), pair.value()]));
                &ends[..]
            }
            (keeps_subject, _) => {
                values.extend(matches.map(|pair| {
                    if keeps_subject {
                        pair.key()
                    } else {
                        pair.value()
                    }
                }));
                values.dedup();
                if keeps_subject {
                    &ends[..1]
                } else {
                    &ends[1..]
                }
            }
        };
        Self {
            columns: columns.into(),
            len: values.len() / columns.len(),
            values,
        }
    }

    pub fn len(&self) -> usize {
        self.len
    }

    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    pub fn row(&self, index: usize) -> &[Id] {
        &self.values[index * self.columns.len()..][..self.columns.len()]
    }

    pub fn iter(&self) -> impl Iterator<Item = &[Id]> {
        (0..self.len).map(|index| self.row(index))
    }

    /// `None` for a variable that has no value yet.
    pub fn slot(&self, arg: Arg) -> Option<Slot> {
        arg.constant().map(Slot::Constant).or_else(|| {
            self.columns
                .iter()
                .position(|it| *it == arg)
                .map(Slot::Column)
        })
    }

    pub fn retain(&mut self, mut keep: impl FnMut(&[Id]) -> bool) {
        let (width, mut kept) = (self.columns.len(), 0);
        for index in 0..self.len {
            if keep(self.row(index)) {
                self.values
                    .copy_within(index * width..(index + 1) * width, kept * width);
                kept += 1;
            }
        }
        self.values.truncate(kept * width);
        self.len = kept;
    }

    pub fn product(&self, other: &Self, control: &Control) -> Result<Self> {
        let mut values = Vec::new();
        for left in self.iter() {
            control.check()?;
            other
                .iter()
                .for_each(|right| values.extend(left.iter().chain(right)));
        }
        let columns = self.columns.iter().chain(&other.columns).copied().collect();
        Ok(Self {
            columns,
            values,
            len: self.len * other.len,
        })
    }

    /// Starts the rows of the next step: these with `variable` added, and the columns that are done with left out.
    pub fn builder(&self, variable: Arg, is_needed: impl Fn(Arg) -> bool) -> RowsBuilder {
        let kept: SmallVec<_> = (0..self.columns.len())
            .filter(|column| is_needed(self.columns[*column]))
            .collect();
        let columns = kept
            .iter()
            .map(|column| self.columns[*column])
            .chain([variable])
            .collect();
        RowsBuilder {
            may_repeat: kept.len() < self.columns.len(),
            kept,
            rows: Self {
                columns,
                ..Self::default()
            },
        }
    }
}

pub(super) struct RowsBuilder {
    kept: SmallVec<[usize; 4]>,
    may_repeat: bool,
    rows: Rows,
}

impl RowsBuilder {
    pub fn push(&mut self, row: &[Id], value: Id) {
        self.rows
            .values
            .extend(self.kept.iter().map(|column| row[*column]).chain([value]));
        self.rows.len += 1;
    }

    /// Repeats are removed at each step, since they would multiply along a long body.
    pub fn finish(self) -> Rows {
        if !self.may_repeat {
            return self.rows;
        }
        let mut distinct: Vec<&[Id]> = self.rows.iter().collect();
        distinct.sort_unstable();
        distinct.dedup();
        Rows {
            columns: self.rows.columns.clone(),
            len: distinct.len(),
            values: distinct.concat(),
        }
    }
}
