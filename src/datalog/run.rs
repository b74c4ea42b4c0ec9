//! Sorted runs of pairs, the unit that tables are made of.

use super::{Fact, Id};
use datafrog::Relation;
use std::sync::{Arc, OnceLock};

/// A key and a value, packed so that pairs sort as single integers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Pair(u64);

impl Pair {
    pub fn new(key: Id, value: Id) -> Self {
        Self(u64::from(key) << 32 | u64::from(value))
    }

    pub fn key(self) -> Id {
        (self.0 >> 32) as Id
    }

    pub fn value(self) -> Id {
        self.0 as Id
    }

    /// The pair as seen from `direction`. Turning it twice gives it back.
    pub fn turned(self, direction: Direction) -> Self {
        match direction {
            Direction::Forward => self,
            Direction::Backward => Self(self.0.rotate_left(32)),
        }
    }
}

/// Which end of a fact is the key: the subject going forward, the object going backward.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Direction {
    Forward,
    Backward,
}

impl Direction {
    pub fn opposite(self) -> Self {
        match self {
            Self::Forward => Self::Backward,
            Self::Backward => Self::Forward,
        }
    }
}

/// Runs with no pair in common: a table, or a part of one.
pub(crate) type Runs = [Arc<Run>];

pub(crate) fn count(runs: &Runs) -> usize {
    runs.iter().map(|run| run.pairs().len()).sum()
}

/// The pairs of `runs`, turned to `direction`, that have `key`.
pub(crate) fn lookup(
    runs: &Runs,
    direction: Direction,
    key: Id,
) -> impl Iterator<Item = &Pair> + Clone {
    runs.iter().flat_map(move |run| run.lookup(direction, key))
}

/// Distinct pairs in order. A run never changes, so its indexes are built on first use and shared by all threads.
///
/// They are built serially: a thread that waited for rayon here could steal a task that needs the same index.
pub(crate) struct Run {
    relation: Relation<Pair>,
    directory: OnceLock<Box<Directory>>,
    reversed: OnceLock<Box<Run>>,
}

impl Run {
    pub(super) fn from_sorted(elements: Vec<Pair>) -> Self {
        Self {
            relation: Relation { elements },
            directory: OnceLock::new(),
            reversed: OnceLock::new(),
        }
    }

    pub fn pairs(&self) -> &[Pair] {
        &self.relation
    }

    /// The facts of a run that is in the table of `predicate`.
    pub fn facts(&self, predicate: Id) -> impl Iterator<Item = Fact> {
        self.pairs()
            .iter()
            .map(move |pair| [pair.key(), predicate, pair.value()])
    }

    pub fn turned(&self, direction: Direction) -> &Self {
        match direction {
            Direction::Forward => self,
            Direction::Backward => self.reversed.get_or_init(|| {
                let mut pairs: Vec<Pair> = self
                    .pairs()
                    .iter()
                    .map(|pair| pair.turned(direction))
                    .collect();
                pairs.sort_unstable();
                Box::new(Self::from_sorted(pairs))
            }),
        }
    }

    pub fn lookup(&self, direction: Direction, key: Id) -> &[Pair] {
        let near = self.turned(direction).near(key);
        let from_key = &near[near.partition_point(|pair| pair.key() < key)..];
        &from_key[..gallop(from_key, |pair| pair.key() == key)]
    }

    pub fn contains(&self, pair: Pair) -> bool {
        self.near(pair.key()).binary_search(&pair).is_ok()
    }

    /// A short stretch that holds all pairs with `key`.
    fn near(&self, key: Id) -> &[Pair] {
        const SHORT: usize = 16;
        let pairs = self.pairs();
        if pairs.len() <= SHORT {
            return pairs;
        }
        let directory = self
            .directory
            .get_or_init(|| Box::new(Directory::new(pairs)));
        let bucket = (key.wrapping_sub(directory.lowest) >> directory.shift) as usize;
        directory
            .starts
            .get(bucket..bucket + 2)
            .map_or(&[], |bounds| &pairs[bounds[0]..bounds[1]])
    }
}

/// Where each range of keys starts in a run, which makes a look-up one jump in place of a binary search.
struct Directory {
    lowest: Id,
    shift: u32,
    starts: Vec<usize>,
}

impl Directory {
    fn new(pairs: &[Pair]) -> Self {
        let lowest = pairs[0].key();
        let span = (pairs[pairs.len() - 1].key() - lowest) as usize;
        let shift = (0..31)
            .find(|shift| span >> shift < pairs.len())
            .unwrap_or(31);
        let mut starts = vec![0; (span >> shift) + 2];
        for pair in pairs {
            starts[((pair.key() - lowest) >> shift) as usize + 1] += 1;
        }
        for bucket in 1..starts.len() {
            starts[bucket] += starts[bucket - 1];
        }
        Self {
            lowest,
            shift,
            starts,
        }
    }
}

/// The length of the prefix of `pairs` for which `holds` is true, in time logarithmic in that length.
pub(super) fn gallop(pairs: &[Pair], holds: impl Fn(&Pair) -> bool) -> usize {
    let (mut known, mut step) = (0, 1);
    while pairs.get(known + step - 1).is_some_and(&holds) {
        known += step;
        step *= 2;
    }
    known + pairs[known..pairs.len().min(known + step - 1)].partition_point(holds)
}
