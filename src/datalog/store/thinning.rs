//! Picks, from the edges of a transitive table, a few that give the same paths.
//!
//! Listing the paths from one node crosses every edge that it reaches. If the edges are all n² pairs, as when a closure
//! is read back in, that makes n³ steps in all. Of `a p b`, `b p c` and `a p c`, only the first two are needed.

use super::cycles::components;
use super::pair::{Direction, Pair};
use super::run::{Runs, count, lookup};
use super::sorting::sort;
use crate::datalog::fact::Id;
use hashbrown::{HashMap, HashSet};
use std::cmp::Reverse;

/// The steps that may be spent, for each edge of a component, on finding out which of them are needed.
const STEPS_FOR_AN_EDGE: usize = 16;

/// Whether the usual edge starts at a node that has many.
pub(super) fn is_dense(edges: &Runs) -> bool {
    let mut siblings = 0;
    for run in edges {
        for group in run.pairs().chunk_by(|a, b| a.key() == b.key()) {
            let key = group[0].key();
            let degrees = edges.iter().map(|run| run.degree(Direction::Forward, key));
            siblings += group.len() * degrees.sum::<usize>().min(64);
        }
    }
    siblings > 8 * count(edges)
}

/// Some of `edges`, in order, that give all their paths.
pub(super) fn needed_edges(edges: &Runs) -> Vec<Pair> {
    let mut thinner = Thinner {
        edges,
        component_of: HashMap::new(),
        successors: Vec::new(),
        reached_from: Vec::new(),
        needed: Vec::new(),
    };
    let mut starts: Vec<Id> = Vec::new();
    for run in edges {
        starts.extend(run.pairs().iter().map(|edge| edge.key()));
        starts.dedup();
    }
    let mut starts = starts.into_iter();
    components(edges, Direction::Forward, &mut starts, &mut |component| {
        thinner.add(component.nodes)
    });
    sort(&mut thinner.needed);
    thinner.needed
}

/// Components are numbered as they are added, so an edge never leads to a higher number.
struct Thinner<'a> {
    edges: &'a Runs,
    component_of: HashMap<Id, usize>,
    /// For each component, those that its needed edges lead to.
    successors: Vec<Vec<usize>>,
    /// For each component, the last one that was found to have a path to it.
    reached_from: Vec<usize>,
    needed: Vec<Pair>,
}

impl Thinner<'_> {
    fn add(&mut self, nodes: &[Id]) {
        let component = self.successors.len();
        self.component_of
            .extend(nodes.iter().map(|node| (*node, component)));
        let mut inner = Vec::new();
        let mut outgoing = Vec::new();
        for node in nodes {
            for edge in lookup(self.edges, Direction::Forward, *node) {
                match self.component_of[&edge.value()] {
                    target if target == component => inner.push(*edge),
                    target => outgoing.push((Reverse(target), *edge)),
                }
            }
        }
        if nodes.len() == 1 {
            self.needed.extend(inner);
        } else {
            self.keep_tree(nodes[0], &inner, Direction::Forward);
            self.keep_tree(nodes[0], &inner, Direction::Backward);
        }
        self.keep_outgoing(component, outgoing);
    }

    /// Keeps shortest paths from `root` to all nodes of its component, or going backward from all to `root`.
    fn keep_tree(&mut self, root: Id, inner: &[Pair], direction: Direction) {
        let mut edges: Vec<Pair> = inner.iter().map(|edge| edge.turned(direction)).collect();
        edges.sort_unstable();
        let mut seen: HashSet<Id> = HashSet::from([root]);
        let mut waiting = vec![root];
        let mut next = 0;
        while let Some(&node) = waiting.get(next) {
            let from_node = &edges[edges.partition_point(|edge| edge.key() < node)..];
            for edge in from_node.iter().take_while(|edge| edge.key() == node) {
                if seen.insert(edge.value()) {
                    waiting.push(edge.value());
                    self.needed.push(edge.turned(direction));
                }
            }
            next += 1;
        }
    }

    /// Takes the nearest targets first, and leaves out an edge whose target those have a path to.
    fn keep_outgoing(&mut self, component: usize, mut outgoing: Vec<(Reverse<usize>, Pair)>) {
        outgoing.sort_unstable();
        let mut steps_left = STEPS_FOR_AN_EDGE * outgoing.len();
        let mut successors = Vec::new();
        for (Reverse(target), edge) in outgoing {
            if self.reached_from[target] == component {
                continue;
            }
            self.needed.push(edge);
            successors.push(target);
            self.reached_from[target] = component;
            let mut waiting = vec![target];
            while let Some(reached) = waiting.pop() {
                for &further in self.successors[reached].iter().take(steps_left) {
                    steps_left -= 1;
                    if std::mem::replace(&mut self.reached_from[further], component) != component {
                        waiting.push(further);
                    }
                }
            }
        }
        self.successors.push(successors);
        self.reached_from.push(component);
    }
}
