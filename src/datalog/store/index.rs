//! Sorted pairs that can be looked up by key.

use super::pair::{Direction, Pair, gallop};
use crate::datalog::fact::Id;
use datafrog::Relation;
use std::sync::OnceLock;

/// Up to this many pairs are searched without a directory.
const SHORT: usize = 16;

/// Distinct pairs in order.
pub(super) struct Index {
    relation: Relation<Pair>,
    directory: OnceLock<Box<Directory>>,
}

impl Index {
    pub fn new(elements: Vec<Pair>) -> Self {
        Self {
            relation: Relation { elements },
            directory: OnceLock::new(),
        }
    }

    #[inline]
    pub fn pairs(&self) -> &[Pair] {
        &self.relation
    }

    #[inline]
    pub fn lookup(&self, key: Id) -> &[Pair] {
        let near = self.near(key);
        // Where the keys are dense, each has a stretch of its own.
        if near.first().is_none_or(|first| first.key() == key)
            && near.last().is_none_or(|last| last.key() == key)
        {
            return near;
        }
        let from_key = &near[near.partition_point(|pair| pair.key() < key)..];
        &from_key[..gallop(from_key, |pair| pair.key() == key)]
    }

    #[inline]
    pub fn contains(&self, pair: Pair) -> bool {
        self.near(pair.key()).binary_search(&pair).is_ok()
    }

    /// A short stretch that holds all pairs with `key`.
    #[inline]
    fn near(&self, key: Id) -> &[Pair] {
        let pairs = self.pairs();
        if pairs.len() <= SHORT {
            return pairs;
        }
        let directory = self.directory.get_or_init(|| Directory::of(pairs));
        let bucket = (key.wrapping_sub(directory.lowest) >> directory.shift) as usize;
        match directory.starts.get(bucket..bucket + 2) {
            Some(bounds) => &pairs[bounds[0]..bounds[1]],
            None => &[],
        }
    }

    /// The same pairs, turned round.
    pub fn reversed(&self) -> Self {
        let turned = self.pairs().iter();
        let mut pairs: Vec<Pair> = turned
            .map(|pair| pair.turned(Direction::Backward))
            .collect();
        if pairs.len() < 2048 {
            pairs.sort_unstable();
            return Self::new(pairs);
        }
        // The values are in order already, so a stable sort by key is enough.
        Self::new(radix_sort_by_key(pairs))
    }
}

fn radix_sort_by_key(mut pairs: Vec<Pair>) -> Vec<Pair> {
    const BITS: u32 = 11;
    let lowest = pairs.iter().map(|pair| pair.key()).min().unwrap_or(0);
    let highest = pairs.iter().map(|pair| pair.key()).max().unwrap_or(0);
    let key_bits = Id::BITS - (highest - lowest).leading_zeros();
    let mut sorted = vec![Pair::default(); pairs.len()];
    for shift in (0..key_bits).step_by(BITS as usize) {
        let digit = |pair: &Pair| ((pair.key() - lowest) >> shift) as usize % (1 << BITS);
        let mut places = [0; 1 << BITS];
        for pair in &pairs {
            places[digit(pair)] += 1;
        }
        let mut total = 0;
        for place in &mut places {
            total += std::mem::replace(place, total);
        }
        for pair in &pairs {
            let place = &mut places[digit(pair)];
            sorted[*place] = *pair;
            *place += 1;
        }
        std::mem::swap(&mut pairs, &mut sorted);
    }
    pairs
}

/// Where each range of keys starts, which makes a look-up one jump in place of a binary search.
struct Directory {
    lowest: Id,
    shift: u32,
    starts: Vec<usize>,
}

impl Directory {
    fn of(pairs: &[Pair]) -> Box<Self> {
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
        Box::new(Self {
            lowest,
            shift,
            starts,
        })
    }
}
