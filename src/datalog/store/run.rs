//! Sorted runs of pairs, the unit that tables are made of.
//!
//! A run never changes, so its indexes are built on first use and shared by all threads. They are built serially: a
//! thread that waited for rayon here could steal a task that needs the same index.
//!
//! Taking a few pairs out gives a new run that shares the old one's pairs and notes the *holes*.

use super::index::Index;
use super::pair::{Direction, Pair, gallop};
use crate::datalog::fact::{Fact, Id};
use std::borrow::Cow;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

/// Runs with no pair in common: a table, or a part of one.
pub(crate) type Runs = [Arc<Run>];

pub(crate) fn count(runs: &Runs) -> usize {
    runs.iter().map(|run| run.len()).sum()
}

/// The pairs of `runs`, turned to `direction`, that have `key`.
pub(crate) fn lookup(
    runs: &Runs,
    direction: Direction,
    key: Id,
) -> impl Iterator<Item = &Pair> + Clone {
    runs.iter().flat_map(move |run| {
        let pairs = run.sorted.index(direction).lookup(key).iter();
        pairs.filter(move |pair| !run.is_hole(pair.turned(direction)))
    })
}

/// Distinct pairs in order.
pub(crate) struct Run {
    sorted: Arc<Sorted>,
    holes: Option<Box<Holes>>,
    /// `None` if there is no loop to leave out.
    without_loops: OnceLock<Option<Arc<Run>>>,
}

struct Sorted {
    forward: Index,
    backward: OnceLock<Box<Index>>,
    /// How often the backward index would have helped. It is built once that has repaid it.
    requests: AtomicUsize,
}

struct Holes {
    forward: Gaps,
    backward: Gaps,
    /// All that is left, for those who need it in one piece.
    compacted: OnceLock<Sorted>,
}

/// The holes, as seen from one direction.
struct Gaps {
    pairs: Vec<Pair>,
    /// Beside the first hole with a key: the pairs that are left with that key.
    remainders: Vec<OnceLock<Box<[Pair]>>>,
}

impl Sorted {
    fn new(pairs: Vec<Pair>) -> Self {
        Self {
            forward: Index::new(pairs),
            backward: OnceLock::new(),
            requests: AtomicUsize::new(0),
        }
    }

    #[inline]
    fn index(&self, direction: Direction) -> &Index {
        match direction {
            Direction::Forward => &self.forward,
            Direction::Backward => self
                .backward
                .get_or_init(|| Box::new(self.forward.reversed())),
        }
    }

    fn without(&self, holes: &Holes) -> Self {
        let rest = Self::new(difference(self.forward.pairs(), &holes.forward.pairs));
        if let Some(backward) = self.backward.get() {
            let pairs = difference(backward.pairs(), &holes.backward.pairs);
            rest.backward.get_or_init(|| Box::new(Index::new(pairs)));
        }
        rest
    }
}

impl Gaps {
    fn new(earlier: Option<&Self>, more: &[Pair], direction: Direction) -> Self {
        let mut pairs = earlier.map_or_else(Vec::new, |gaps| gaps.pairs.clone());
        pairs.extend(more.iter().map(|pair| pair.turned(direction)));
        pairs.sort();
        Self {
            remainders: pairs.iter().map(|_| OnceLock::new()).collect(),
            pairs,
        }
    }

    /// `pairs`, which are all that have `key`, less the holes.
    fn cut_from<'a>(&'a self, pairs: &'a [Pair], key: Id) -> &'a [Pair] {
        let first = self.pairs.partition_point(|hole| hole.key() < key);
        if self.pairs.get(first).is_none_or(|hole| hole.key() != key) {
            return pairs;
        }
        let holes = &self.pairs[first..];
        let holes = &holes[..gallop(holes, |hole| hole.key() == key)];
        self.remainders[first].get_or_init(|| difference(pairs, holes).into())
    }
}

/// `pairs` less `holes`. Both are sorted, and each hole is among the pairs.
fn difference(mut pairs: &[Pair], holes: &[Pair]) -> Vec<Pair> {
    let mut rest = Vec::with_capacity(pairs.len() - holes.len());
    for hole in holes {
        let before = gallop(pairs, |pair| pair < hole);
        rest.extend_from_slice(&pairs[..before]);
        pairs = &pairs[before + 1..];
    }
    rest.extend_from_slice(pairs);
    rest
}

impl Run {
    pub fn from_sorted(pairs: Vec<Pair>) -> Arc<Self> {
        Self::new(Arc::new(Sorted::new(pairs)), None)
    }

    fn new(sorted: Arc<Sorted>, holes: Option<Box<Holes>>) -> Arc<Self> {
        Arc::new(Self {
            sorted,
            holes,
            without_loops: OnceLock::new(),
        })
    }

    #[inline]
    pub fn len(&self) -> usize {
        let holes = self.holes.as_ref();
        self.sorted.forward.pairs().len() - holes.map_or(0, |holes| holes.forward.pairs.len())
    }

    pub fn has_holes(&self) -> bool {
        self.holes.is_some()
    }

    #[inline]
    pub fn pairs(&self) -> &[Pair] {
        self.pairs_from(Direction::Forward)
    }

    /// All pairs, turned to `direction` and in that order.
    #[inline]
    pub fn pairs_from(&self, direction: Direction) -> &[Pair] {
        let whole = match &self.holes {
            Some(holes) => holes.compacted.get_or_init(|| self.sorted.without(holes)),
            None => &self.sorted,
        };
        whole.index(direction).pairs()
    }

    /// The facts of a run that is in the table of `predicate`.
    pub fn facts(&self, predicate: Id) -> impl Iterator<Item = Fact> {
        let pairs = self.pairs().iter();
        pairs.map(move |pair| [pair.key(), predicate, pair.value()])
    }

    /// The pairs, turned to `direction`, that have `key`.
    #[inline]
    pub fn lookup(&self, direction: Direction, key: Id) -> &[Pair] {
        let pairs = self.sorted.index(direction).lookup(key);
        match (&self.holes, direction) {
            (None, _) => pairs,
            (Some(holes), Direction::Forward) => holes.forward.cut_from(pairs, key),
            (Some(holes), Direction::Backward) => holes.backward.cut_from(pairs, key),
        }
    }

    /// At least the number of pairs that [`lookup`](Self::lookup) gives.
    #[inline]
    pub fn degree(&self, direction: Direction, key: Id) -> usize {
        self.sorted.index(direction).lookup(key).len()
    }

    /// As a backward [`lookup`](Self::lookup), but the first few calls scan the run in place of indexing it.
    pub fn with_object(&self, object: Id) -> Cow<'_, [Pair]> {
        const SCANS_THAT_AN_INDEX_COSTS: usize = 8;
        if self.sorted.backward.get().is_some() || self.request() > SCANS_THAT_AN_INDEX_COSTS {
            return self.lookup(Direction::Backward, object).into();
        }
        let matches = self.pairs().iter().filter(|pair| pair.value() == object);
        matches
            .map(|pair| pair.turned(Direction::Backward))
            .collect()
    }

    /// What a plan should be charged for look-ups from `direction`, counted in rows. It falls each time it is asked.
    pub fn index_cost(&self, direction: Direction) -> usize {
        if direction == Direction::Forward || self.sorted.backward.get().is_some() {
            return 0;
        }
        3 * self.len() / self.request()
    }

    fn request(&self) -> usize {
        self.sorted.requests.fetch_add(1, Relaxed) + 1
    }

    pub fn build_indexes(&self) {
        self.degree(Direction::Forward, 0);
        self.degree(Direction::Backward, 0);
    }

    #[inline]
    pub fn contains(&self, pair: Pair) -> bool {
        self.sorted.forward.contains(pair) && !self.is_hole(pair)
    }

    #[inline]
    fn is_hole(&self, pair: Pair) -> bool {
        let holes = self.holes.as_ref();
        holes.is_some_and(|holes| holes.forward.pairs.binary_search(&pair).is_ok())
    }

    /// The run less the pairs that relate a term to itself. `None` if it has none of those.
    pub fn without_loops(&self) -> Option<&Arc<Self>> {
        let build = || {
            let pairs = self.pairs().iter().copied();
            let has_loops = pairs.clone().any(Pair::is_loop);
            has_loops.then(|| Self::from_sorted(pairs.filter(|pair| !pair.is_loop()).collect()))
        };
        self.without_loops.get_or_init(build).as_ref()
    }

    /// The run less some of its pairs, which are distinct.
    pub fn without(&self, pairs: &[Pair]) -> Arc<Self> {
        let earlier = self.holes.as_deref();
        let holes = Holes {
            forward: Gaps::new(earlier.map(|old| &old.forward), pairs, Direction::Forward),
            backward: Gaps::new(earlier.map(|old| &old.backward), pairs, Direction::Backward),
            compacted: OnceLock::new(),
        };
        // Each removal copies the holes, and closing them copies the run: the square root balances the two.
        let most_holes = (4 * self.len().isqrt()).min(self.len() / 16);
        if holes.forward.pairs.len() > most_holes {
            return Self::new(Arc::new(self.sorted.without(&holes)), None);
        }
        Self::new(Arc::clone(&self.sorted), Some(Box::new(holes)))
    }
}
