//! The subject and object of a fact, as one sortable integer.

use crate::datalog::fact::Id;

/// A key and a value, packed so that pairs sort as single integers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Pair(u64);

impl Pair {
    #[inline]
    pub fn new(key: Id, value: Id) -> Self {
        Self(u64::from(key) << 32 | u64::from(value))
    }

    #[inline]
    pub fn key(self) -> Id {
        (self.0 >> 32) as Id
    }

    #[inline]
    pub fn value(self) -> Id {
        self.0 as Id
    }

    #[inline]
    pub fn is_loop(self) -> bool {
        self.key() == self.value()
    }

    /// The pair as seen from `direction`. Turning it twice gives it back.
    #[inline]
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

/// The length of the prefix of `pairs` for which `holds` is true, in time logarithmic in that length.
#[inline]
pub(crate) fn gallop(pairs: &[Pair], holds: impl Fn(&Pair) -> bool) -> usize {
    let mut known = 0;
    let mut step = 1;
    while pairs.get(known + step - 1).is_some_and(&holds) {
        known += step;
        step *= 2;
    }
    known + pairs[known..pairs.len().min(known + step - 1)].partition_point(holds)
}
