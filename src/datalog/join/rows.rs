//! The partial matches of a join: rows of values for the variables that are still needed.

use crate::datalog::fact::Id;
use crate::datalog::program::Arg;
use crate::datalog::store::{Pair, sort};
use smallvec::SmallVec;
use std::ops::Range;

pub(super) type Columns = SmallVec<[Arg; 4]>;

/// Where a row has the value of an argument.
#[derive(Clone, Copy)]
pub(super) enum Slot {
    Constant(Id),
    Column(usize),
}

impl Slot {
    #[inline]
    pub fn of(self, row: &[Id]) -> Id {
        match self {
            Self::Constant(id) => id,
            Self::Column(column) => row[column],
        }
    }
}

#[derive(Clone, Default)]
pub(super) struct Rows {
    columns: Columns,
    values: Vec<Id>,
    /// Kept apart, since a row may have no column.
    len: usize,
}

impl Rows {
    pub fn new(columns: Columns) -> Self {
        Self {
            columns,
            ..Self::default()
        }
    }

    /// The one match of a body without atoms.
    pub fn unit() -> Self {
        Self {
            len: 1,
            ..Self::default()
        }
    }

    /// `pairs` as values of the needed variables among `ends`. A run of equal rows counts once, which leaves a sorted
    /// table its distinct subjects.
    pub fn scan(ends: [Arg; 2], pairs: &[Pair], is_needed: impl Fn(Arg) -> bool) -> Self {
        let is_loop = ends[0] == ends[1];
        let mut matches = pairs.iter().filter(|pair| !is_loop || pair.is_loop());
        let [keeps_subject, keeps_object] = ends.map(|end| end.is_variable() && is_needed(end));
        let mut values = Vec::new();
        let columns = if keeps_subject && keeps_object && !is_loop {
            values = Vec::from_iter(pairs.iter().map(|pair| [pair.key(), pair.value()]))
                .into_flattened();
            &ends[..]
        } else if keeps_subject {
            values.extend(matches.map(|pair| pair.key()));
            values.dedup();
            &ends[..1]
        } else if keeps_object {
            values.extend(matches.map(|pair| pair.value()));
            values.dedup();
            &ends[1..]
        } else {
            return matches.next().map_or_else(Self::default, |_| Self::unit());
        };
        Self {
            columns: columns.into(),
            len: values.len() / columns.len(),
            values,
        }
    }

    pub fn columns(&self) -> &[Arg] {
        &self.columns
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.len
    }

    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    #[inline]
    pub fn row(&self, index: usize) -> &[Id] {
        &self.values[index * self.columns.len()..][..self.columns.len()]
    }

    pub fn iter(&self) -> impl Iterator<Item = &[Id]> {
        (0..self.len).map(|index| self.row(index))
    }

    /// `None` for a variable that has no value yet.
    pub fn slot(&self, arg: Arg) -> Option<Slot> {
        match arg {
            Arg::Constant(id) => Some(Slot::Constant(id)),
            Arg::Variable(_) => {
                let column = self.columns.iter().position(|column| *column == arg);
                column.map(Slot::Column)
            }
        }
    }

    /// Adds a row with the values of the `kept` columns of `row`, and then `value`.
    #[inline]
    pub fn push(&mut self, row: &[Id], kept: &[usize], value: Option<Id>) {
        match (kept, value) {
            ([only], Some(value)) => self.values.extend_from_slice(&[row[*only], value]),
            _ => {
                self.values.extend(kept.iter().map(|column| row[*column]));
                self.values.extend(value);
            }
        }
        self.len += 1;
    }

    /// Adds rows that have the same columns.
    pub fn append(&mut self, other: &Self) {
        self.values.extend_from_slice(&other.values);
        self.len += other.len;
    }

    pub fn slice(&self, range: Range<usize>) -> Self {
        let width = self.columns.len();
        Self {
            columns: self.columns.clone(),
            values: self.values[range.start * width..range.end * width].to_vec(),
            len: range.len(),
        }
    }

    pub fn retain(&mut self, keep: &mut dyn FnMut(&[Id]) -> bool) {
        let width = self.columns.len();
        let mut kept = 0;
        for index in 0..self.len {
            if keep(self.row(index)) {
                for column in 0..width {
                    self.values[kept * width + column] = self.values[index * width + column];
                }
                kept += 1;
            }
        }
        self.values.truncate(kept * width);
        self.len = kept;
    }

    /// The same rows with only `columns`, which they must have, in that order.
    pub fn project(self, columns: &[Arg]) -> Self {
        if *self.columns == *columns {
            return self;
        }
        let place = |arg| self.columns.iter().position(|column| column == arg);
        let kept: SmallVec<[usize; 4]> = columns.iter().filter_map(place).collect();
        let mut narrower = Self::new(columns.into());
        self.iter().for_each(|row| narrower.push(row, &kept, None));
        narrower
    }

    /// Each of these rows beside each of `others`.
    pub fn product(&self, others: &Self) -> Self {
        let columns = self.columns.iter().chain(&others.columns);
        let mut product = Self::new(columns.copied().collect());
        product.len = self.len * others.len;
        if self.columns.len() == 1 && others.columns.len() == 1 {
            product.values.reserve(2 * product.len);
            for left in &self.values {
                for right in &others.values {
                    product.values.extend_from_slice(&[*left, *right]);
                }
            }
            return product;
        }
        for left in self.iter() {
            for right in others.iter() {
                product.values.extend(left.iter().chain(right));
            }
        }
        product
    }

    /// Sorts the rows and removes the repeats.
    pub fn dedup(&mut self) {
        let width = self.columns.len();
        match width {
            0 => {
                self.len = self.len.min(1);
                return;
            }
            1 => {
                self.values.sort_unstable();
                self.values.dedup();
            }
            2 => {
                let mut pairs = self.pairs([Slot::Column(0), Slot::Column(1)]);
                sort(&mut pairs);
                let rows = pairs.iter().map(|pair| [pair.key(), pair.value()]);
                self.values = Vec::from_iter(rows).into_flattened();
            }
            _ => {
                let mut distinct: Vec<&[Id]> = self.iter().collect();
                distinct.sort_unstable();
                distinct.dedup();
                self.values = distinct.concat();
            }
        }
        self.len = self.values.len() / width;
    }

    pub fn pairs(&self, [key, value]: [Slot; 2]) -> Vec<Pair> {
        let pair = |row: &[Id]| Pair::new(key.of(row), value.of(row));
        match self.columns.len() {
            0 => self.iter().map(pair).collect(),
            width => self.values.chunks_exact(width).map(pair).collect(),
        }
    }
}
