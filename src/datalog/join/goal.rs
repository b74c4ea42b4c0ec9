//! A body atom whose predicate is known, with the facts that it ranges over.

use super::numbers::Numbers;
use crate::datalog::fact::Id;
use crate::datalog::oracle::Oracle;
use crate::datalog::program::Arg;
use crate::datalog::store::{CHUNK, Direction, Known, Pair, Paths, Runs, count, reachable};
use smallvec::SmallVec;
use std::borrow::Cow;
use std::ops::Range;
use std::sync::OnceLock;

/// A walk that gets this far is taken to cross the whole table.
const LONG_WALK: usize = 128;

/// Sorted slices whose values are a set of terms.
pub(super) type Values<'a> = Vec<Cow<'a, [Pair]>>;

/// At least one end of a goal is a variable.
pub(super) struct Goal<'a> {
    pub ends: [Arg; 2],
    pub content: Content<'a>,
    /// About how many matches it has.
    pub size: usize,
    subjects: OnceLock<Values<'static>>,
    /// For each end.
    numbers: [OnceLock<Box<Numbers>>; 2],
}

pub(super) enum Content<'a> {
    /// The atom has a constant, which is then the first end, and these are the values of the second.
    Values(Values<'a>),
    Edges(Cow<'a, Runs>),
    /// The paths along `edges`. Only those through a `new` edge are needed, and more do no harm.
    Paths {
        edges: &'a Runs,
        new: &'a Runs,
    },
}

/// The matches of a goal, in pieces that threads can work on apart.
pub(super) enum Scan<'g> {
    Slices(Vec<&'g [Pair]>),
    Paths(Paths<'g>, Vec<Range<usize>>),
}

impl Scan<'_> {
    pub fn piece_count(&self) -> usize {
        match self {
            Self::Slices(slices) => slices.len(),
            Self::Paths(_, portions) => portions.len(),
        }
    }

    pub fn piece(&self, number: usize) -> Cow<'_, [Pair]> {
        match self {
            Self::Slices(slices) => slices[number].into(),
            Self::Paths(paths, portions) => {
                let portion = portions[number].clone();
                paths.list(portion, Known::default()).into()
            }
        }
    }
}

impl<'a> Goal<'a> {
    fn new(ends: [Arg; 2], content: Content<'a>, size: usize) -> Option<Self> {
        (size > 0).then(|| Self {
            ends,
            content,
            size,
            subjects: OnceLock::new(),
            numbers: Default::default(),
        })
    }

    /// `None` if nothing matches.
    pub fn over_edges(ends: [Arg; 2], runs: &'a Runs) -> Option<Self> {
        let values: Values<'a> = match ends.map(Arg::constant) {
            [Some(subject), _] => {
                let slices = runs
                    .iter()
                    .map(|run| run.lookup(Direction::Forward, subject));
                slices.map(Cow::Borrowed).collect()
            }
            [_, Some(object)] => runs.iter().map(|run| run.with_object(object)).collect(),
            _ => return Self::over_all_of(ends, runs.into()),
        };
        let size = values.iter().map(|slice| slice.len()).sum();
        let constant_first = match ends {
            [Arg::Constant(_), _] => ends,
            [subject, object] => [object, subject],
        };
        Self::new(constant_first, Content::Values(values), size)
    }

    /// For two variable ends.
    pub fn over_all_of(ends: [Arg; 2], runs: Cow<'a, Runs>) -> Option<Self> {
        let size = count(&runs);
        Self::new(ends, Content::Edges(runs), size)
    }

    pub fn over_paths(ends: [Arg; 2], edges: &'a Runs, new: &'a Runs) -> Option<Self> {
        let size = match constant_end(ends) {
            Some((direction, node)) => reach(edges, direction, node),
            None => {
                let sampled = sample(new.iter().map(|run| run.pairs()), 4);
                let further = sampled
                    .iter()
                    .map(|edge| reach(edges, Direction::Forward, edge.value()));
                count(new).saturating_mul(1 + further.sum::<usize>() / sampled.len().max(1))
            }
        };
        Self::new(ends, Content::Paths { edges, new }, size)
    }

    pub fn variables(&self) -> impl Iterator<Item = Arg> + use<> {
        self.ends.into_iter().filter(|end| end.is_variable())
    }

    pub fn follows_paths(&self) -> bool {
        matches!(self.content, Content::Paths { .. })
    }

    pub fn scan(&self) -> Scan<'_> {
        let Content::Paths { edges, new } = self.content else {
            let slices = self.slices().into_iter();
            return Scan::Slices(slices.flat_map(|slice| slice.chunks(CHUNK)).collect());
        };
        let paths = match constant_end(self.ends) {
            Some((direction, node)) => Paths::at(edges, direction, node),
            None => Paths::through(edges, new),
        };
        let portions = paths.portions().collect();
        Scan::Paths(paths, portions)
    }

    /// A few of the matches, from all over the table.
    pub fn sample(&self, most: usize) -> SmallVec<[Pair; 16]> {
        if let Content::Paths { edges, .. } = self.content
            && let Some((direction, node)) = constant_end(self.ends)
        {
            let ends = reachable(edges, direction, node).take(most);
            return ends
                .map(|end| Pair::new(node, end).turned(direction))
                .collect();
        }
        sample(self.slices().into_iter(), most)
    }

    /// The matches, or of paths the new edges.
    fn slices(&self) -> SmallVec<[&[Pair]; 4]> {
        match &self.content {
            Content::Values(values) => values.iter().map(|slice| &**slice).collect(),
            Content::Edges(runs) => runs.iter().map(|run| run.pairs()).collect(),
            Content::Paths { new, .. } => new.iter().map(|run| run.pairs()).collect(),
        }
    }

    /// The values that the first end can have.
    pub fn subjects(&self) -> &Values<'a> {
        self.subjects.get_or_init(|| {
            let runs: &Runs = match &self.content {
                Content::Values(_) => &[],
                Content::Edges(runs) => runs,
                Content::Paths { edges, .. } => edges,
            };
            let pairs = runs.iter().flat_map(|run| run.pairs());
            let mut subjects: Vec<Pair> = pairs.map(|pair| Pair::new(0, pair.key())).collect();
            subjects.sort();
            subjects.dedup();
            vec![subjects.into()]
        })
    }

    /// The numbers among the values of one end. Not for paths.
    pub fn numbers_at(&self, end: usize, oracle: &dyn Oracle) -> &Numbers {
        self.numbers[end].get_or_init(|| {
            let pairs = self.slices().into_iter().flatten();
            let terms = pairs.map(|pair| [pair.key(), pair.value()][end]);
            Box::new(Numbers::of(terms.collect(), oracle))
        })
    }

    /// What look-ups from `end` would cost before the first one, counted in rows.
    pub fn index_cost(&self, end: Arg) -> usize {
        match &self.content {
            Content::Edges(runs) if self.ends[0] != end => {
                let costs = runs.iter().map(|run| run.index_cost(Direction::Backward));
                costs.sum()
            }
            _ => 0,
        }
    }
}

fn constant_end(ends: [Arg; 2]) -> Option<(Direction, Id)> {
    match ends.map(Arg::constant) {
        [Some(subject), _] => Some((Direction::Forward, subject)),
        [_, Some(object)] => Some((Direction::Backward, object)),
        _ => None,
    }
}

/// About how many nodes the paths from `node` lead to.
pub(super) fn reach(edges: &Runs, direction: Direction, node: Id) -> usize {
    let counted = reachable(edges, direction, node).take(LONG_WALK).count();
    if counted < LONG_WALK {
        return counted;
    }
    count(edges).max(counted)
}

fn sample<'p>(
    slices: impl Iterator<Item = &'p [Pair]> + Clone,
    most: usize,
) -> SmallVec<[Pair; 16]> {
    let total: usize = slices.clone().map(<[Pair]>::len).sum();
    let pair_at = |mut place: usize| {
        for slice in slices.clone() {
            match slice.get(place) {
                Some(pair) => return Some(*pair),
                None => place -= slice.len(),
            }
        }
        None
    };
    spread(total, most).filter_map(pair_at).collect()
}

/// Up to `most` numbers below `total`, spread unevenly so that they do not fall in step with a pattern in the data.
pub(super) fn spread(total: usize, most: usize) -> impl ExactSizeIterator<Item = usize> + Clone {
    let taken = total.min(most);
    let step = total / taken.max(1);
    (0..taken).map(move |number| number * step + (number + 1) * 7919 % step)
}
