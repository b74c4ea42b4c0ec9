//! Reachability along the edges of a transitive predicate, in place of a table of all its pairs.

use super::pair::{Direction, Pair};
use super::run::{Runs, count, lookup};
use crate::datalog::fact::Id;
use hashbrown::HashSet;
use std::collections::VecDeque;
use std::ops::Range;

/// A breadth-first search that can be paused, with buffers that are used again by the next one.
#[derive(Default)]
pub(crate) struct Walker<'a> {
    reached: HashSet<Id>,
    /// The edge by which each node was first reached, nearest first.
    edges: Vec<&'a Pair>,
    /// The start, until it has been visited.
    start: Option<Id>,
    /// How many of the reached nodes have been visited.
    visited: usize,
}

impl<'a> Walker<'a> {
    /// Visits the nodes that are one or more edges from `start`.
    pub fn walk(&mut self, runs: &'a Runs, direction: Direction, start: Id) {
        self.begin(Some(start));
        self.finish(runs, direction);
    }

    pub(super) fn begin(&mut self, start: Option<Id>) {
        // Clearing costs the capacity, which one long walk would charge to all the short ones after it.
        if self.reached.capacity() > 1024 + 64 * self.edges.len() {
            self.reached = HashSet::new();
        }
        self.reached.clear();
        self.edges.clear();
        self.start = start;
        self.visited = 0;
    }

    fn finish(&mut self, runs: &'a Runs, direction: Direction) {
        while let Some(node) = self.upcoming() {
            self.step(runs, direction, node);
        }
    }

    pub(super) fn upcoming(&self) -> Option<Id> {
        let reached = || self.edges.get(self.visited).map(|edge| edge.value());
        self.start.or_else(reached)
    }

    /// Visits the [upcoming](Self::upcoming) node.
    pub(super) fn step(&mut self, runs: &'a Runs, direction: Direction, node: Id) {
        if self.start.take().is_none() {
            self.visited += 1;
        }
        self.visit(runs, direction, node);
    }

    fn visit(&mut self, runs: &'a Runs, direction: Direction, node: Id) {
        for run in runs {
            for edge in run.lookup(direction, node) {
                if self.reached.insert(edge.value()) {
                    self.edges.push(edge);
                }
            }
        }
    }

    pub fn has_reached(&self, node: Id) -> bool {
        self.reached.contains(&node)
    }

    /// One edge into each node that was reached: the node is the edge's value.
    pub fn edges(&self) -> &[&'a Pair] {
        &self.edges
    }
}

/// The nodes that are one or more edges from `start`, nearest first. It walks only as far as it is asked to.
pub(crate) fn reachable(runs: &Runs, direction: Direction, start: Id) -> impl Iterator<Item = Id> {
    let mut seen = HashSet::new();
    let mut waiting = VecDeque::new();
    let mut edges = lookup(runs, direction, start);
    std::iter::from_fn(move || {
        loop {
            if let Some(edge) = edges.find(|edge| seen.insert(edge.value())) {
                waiting.push_back(edge.value());
                return Some(edge.value());
            }
            edges = lookup(runs, direction, waiting.pop_front()?);
        }
    })
}

/// A set of paths, listed by walking from each of its start nodes.
pub(crate) struct Paths<'a> {
    edges: &'a Runs,
    direction: Direction,
    starts: Vec<Id>,
}

/// Paths that are to be left out of a listing.
#[derive(Clone, Copy, Default)]
pub(crate) struct Known<'a> {
    pub pairs: [&'a Runs; 2],
    /// All paths along these.
    pub edges: &'a Runs,
}

impl<'a> Paths<'a> {
    pub fn all(edges: &'a Runs) -> Self {
        Self {
            edges,
            direction: Direction::Forward,
            starts: ends(edges, Direction::Forward),
        }
    }

    /// The paths that start at `node`, or going backward end there.
    pub fn at(edges: &'a Runs, direction: Direction, node: Id) -> Self {
        Self {
            edges,
            direction,
            starts: vec![node],
        }
    }

    /// At least the paths that use one of the `new` edges.
    ///
    /// They are walked from whichever end has fewer nodes: an edge on top of a long chain costs one walk down it.
    pub fn through(edges: &'a Runs, new: &Runs) -> Self {
        if count(new) >= count(edges) {
            return Self::all(edges);
        }
        let mut sides = [Direction::Forward, Direction::Backward].map(|direction| {
            let starts = ends(new, direction);
            let mut walker = Walker::default();
            for start in &starts {
                walker.visit(edges, direction.opposite(), *start);
            }
            (direction, starts, walker)
        });
        // The two sides are explored in step, so the larger one is never listed.
        loop {
            let [first, second] = sides
                .each_ref()
                .map(|(_, starts, walker)| starts.len() + walker.edges.len());
            let (direction, starts, walker) = &mut sides[usize::from(second < first)];
            if let Some(node) = walker.upcoming() {
                walker.step(edges, direction.opposite(), node);
                continue;
            }
            starts.extend(walker.edges.iter().map(|edge| edge.value()));
            starts.sort_unstable();
            starts.dedup();
            return Self {
                edges,
                direction: *direction,
                starts: std::mem::take(starts),
            };
        }
    }

    /// Cuts the starts into portions that have a bounded number of paths, even if each walk crosses every edge.
    pub fn portions(&self) -> impl Iterator<Item = Range<usize>> + use<> {
        const MOST_PATHS: usize = 1 << 21;
        let starts = self.starts.len();
        let step = (MOST_PATHS / count(self.edges).max(1)).clamp(8, 256);
        let firsts = (0..starts).step_by(step);
        firsts.map(move |first| first..starts.min(first + step))
    }

    pub fn into_pairs(self) -> impl Iterator<Item = Pair> + Send {
        let portions = self.portions();
        portions.flat_map(move |portion| self.list(portion, Known::default()))
    }

    /// The paths from one of the [portions](Self::portions), less the `known` ones.
    pub fn list(&self, portion: Range<usize>, known: Known<'_>) -> Vec<Pair> {
        let mut pairs = Vec::new();
        let mut walker = Walker::default();
        let mut known_walker = Walker::default();
        for &start in &self.starts[portion] {
            walker.walk(self.edges, self.direction, start);
            known_walker.walk(known.edges, self.direction, start);
            for runs in known.pairs {
                known_walker.visit(runs, self.direction, start);
            }
            let ends = walker.edges.iter().map(|edge| edge.value());
            let new_ends = ends.filter(|end| !known_walker.has_reached(*end));
            pairs.extend(new_ends.map(|end| Pair::new(start, end).turned(self.direction)));
        }
        pairs
    }
}

/// The distinct keys of `runs` as seen from `direction`.
fn ends(runs: &Runs, direction: Direction) -> Vec<Id> {
    let pairs = runs.iter().flat_map(|run| run.pairs());
    let mut ends: Vec<Id> = pairs.map(|pair| pair.turned(direction).key()).collect();
    ends.sort_unstable();
    ends.dedup();
    ends
}
