//! Reachability along the edges of a transitive predicate, in place of a table of all its pairs.

use super::{Direction, Id, Pair, Runs, lookup};
use hashbrown::HashSet;

/// A breadth-first search, with buffers that are used again by the next one.
#[derive(Default)]
pub(crate) struct Walker<'a> {
    reached: HashSet<Id>,
    /// The edge by which each node was first reached, nearest first.
    edges: Vec<&'a Pair>,
}

impl<'a> Walker<'a> {
    /// Visits the nodes that are one or more edges from `start`.
    pub fn walk(&mut self, runs: &'a Runs, direction: Direction, start: Id) {
        self.walk_until(runs, direction, [start], None);
    }

    /// Whether a path leads from `start` to `goal`.
    pub fn finds(&mut self, runs: &'a Runs, start: Id, goal: Id) -> bool {
        self.walk_until(runs, Direction::Forward, [start], Some(goal));
        self.has_reached(goal)
    }

    fn walk_until(
        &mut self,
        runs: &'a Runs,
        way: Direction,
        starts: impl IntoIterator<Item = Id>,
        goal: Option<Id>,
    ) {
        // Clearing costs the capacity, which one long walk would charge to all the short ones after it.
        if self.reached.capacity() > 1024 + 64 * self.edges.len() {
            self.reached = HashSet::new();
        }
        self.reached.clear();
        self.edges.clear();
        starts
            .into_iter()
            .for_each(|start| self.visit(runs, way, start));
        let mut next = 0;
        while let Some(node) = self
            .edges
            .get(next)
            .map(|edge| edge.value())
            .filter(|node| Some(*node) != goal)
        {
            self.visit(runs, way, node);
            next += 1;
        }
    }

    fn visit(&mut self, runs: &'a Runs, direction: Direction, node: Id) {
        for run in runs {
            self.edges.extend(
                run.lookup(direction, node)
                    .iter()
                    .filter(|edge| self.reached.insert(edge.value())),
            );
        }
    }

    pub fn has_reached(&self, node: Id) -> bool {
        self.reached.contains(&node)
    }

    /// One edge into each node that was reached: the node is the edge's value.
    pub fn edges(&self) -> &[&'a Pair] {
        &self.edges
    }

    pub fn into_edges(self) -> Vec<&'a Pair> {
        self.edges
    }
}

/// A set of paths, listed by walking from each of its start nodes.
pub(super) struct Paths<'a> {
    pub edges: &'a Runs,
    pub direction: Direction,
    pub starts: Vec<Id>,
}

impl<'a> Paths<'a> {
    pub fn all(edges: &'a Runs) -> Self {
        Self {
            edges,
            direction: Direction::Forward,
            starts: ends(edges, Direction::Forward),
        }
    }

    /// At least the paths that use one of the `new` edges.
    ///
    /// They are walked from whichever end has fewer nodes: an edge on top of a long chain costs one walk down it.
    pub fn through(edges: &'a Runs, new: &Runs) -> Self {
        if new.len() == edges.len() {
            return Self::all(edges);
        }
        let [forward, backward] = [Direction::Forward, Direction::Backward].map(|direction| {
            let mut starts = ends(new, direction);
            let mut walker = Walker::default();
            walker.walk_until(edges, direction.opposite(), starts.iter().copied(), None);
            starts.extend(walker.edges.iter().map(|edge| edge.value()));
            starts.sort_unstable();
            starts.dedup();
            Self {
                edges,
                direction,
                starts,
            }
        });
        if backward.starts.len() < forward.starts.len() {
            backward
        } else {
            forward
        }
    }

    pub fn into_pairs(self) -> impl Iterator<Item = Pair> + Send {
        let Self {
            edges,
            direction,
            starts,
        } = self;
        let mut walker = Walker::default();
        starts.into_iter().flat_map(move |start| {
            walker.walk(edges, direction, start);
            walker
                .edges
                .iter()
                .map(|edge| Pair::new(start, edge.value()).turned(direction))
                .collect::<Vec<_>>()
        })
    }

    /// Appends the paths from `starts`, less the pairs of `except` and the paths along `known`.
    pub fn expand(&self, starts: &[Id], except: [&Runs; 2], known: &Runs, pairs: &mut Vec<Pair>) {
        let (mut walker, mut known_walker, mut excepted) =
            (Walker::default(), Walker::default(), HashSet::new());
        for &start in starts {
            walker.walk(self.edges, self.direction, start);
            known_walker.walk(known, self.direction, start);
            excepted.clear();
            excepted.extend(
                except
                    .iter()
                    .flat_map(|runs| lookup(runs, self.direction, start))
                    .map(|pair| pair.value()),
            );
            for edge in &walker.edges {
                // An excepted pair is an edge too, so the walk reaches its end straight from the start.
                let is_excepted = edge.key() == start && excepted.contains(&edge.value());
                if !is_excepted && !known_walker.has_reached(edge.value()) {
                    pairs.push(Pair::new(start, edge.value()).turned(self.direction));
                }
            }
        }
    }
}

/// The distinct keys of `runs` as seen from `direction`.
fn ends(runs: &Runs, direction: Direction) -> Vec<Id> {
    let mut ends: Vec<Id> = runs
        .iter()
        .flat_map(|run| run.pairs())
        .map(|pair| pair.turned(direction).key())
        .collect();
    ends.sort_unstable();
    ends.dedup();
    ends
}
