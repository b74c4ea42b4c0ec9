//! Takes the leaves off a pattern, again and again, until one variable or only cycles are left.
//!
//! A leaf is a variable with one neighbour. All that it asks for becomes a branch in the shape of that neighbour.

use super::shapes::{Anchor, BranchId, Links, Outline, ShapeId};
use super::state::Matcher;
use crate::datalog::{Arg, Atom, Direction, Link};
use crate::question::budget::Search;
use std::collections::{BTreeMap, VecDeque};
use std::mem::take;

/// A variable that peeling has left.
pub(super) struct CoreVariable {
    pub variable: usize,
    /// What its constants and the trees on it ask for.
    pub shape: ShapeId,
    /// The others that it is linked to, by their positions in the core.
    pub neighbours: Vec<(usize, Links)>,
}

/// A variable that was peeled off its parent.
pub(super) struct Leaf {
    pub variable: usize,
    pub parent: usize,
    pub branch: BranchId,
}

pub(super) struct Peeled {
    pub core: Vec<CoreVariable>,
    /// Each before its parent.
    pub leaves: Vec<Leaf>,
}

/// A variable in the graph of a pattern.
#[derive(Clone, Default)]
struct Node {
    outline: Outline,
    neighbours: BTreeMap<usize, Links>,
    is_peeled: bool,
}

impl Matcher<'_> {
    pub(super) fn peel(&mut self, atoms: &[Atom], variables: usize) -> Search<Peeled> {
        let mut nodes = vec![Node::default(); variables];
        for atom in atoms {
            self.budget.tick()?;
            self.add_to_graph(*atom, &mut nodes);
        }
        let leaves = self.take_leaves(&mut nodes)?;
        let core = self.take_core(&mut nodes)?;
        Ok(Peeled { core, leaves })
    }

    fn add_to_graph(&mut self, atom: Atom, nodes: &mut [Node]) {
        let Arg::Constant(predicate) = atom.predicate else {
            return;
        };
        let link = Link {
            predicate,
            direction: Direction::Forward,
        };
        match (atom.subject, atom.object) {
            (Arg::Constant(_), Arg::Constant(_)) => {}
            (Arg::Constant(from), Arg::Variable(to)) => {
                nodes[to as usize]
                    .outline
                    .anchors
                    .push(Anchor { link, from });
            }
            (Arg::Variable(to), Arg::Constant(from)) => {
                let link = link.reversed();
                nodes[to as usize]
                    .outline
                    .anchors
                    .push(Anchor { link, from });
            }
            (Arg::Variable(from), Arg::Variable(to)) if from == to => {
                nodes[to as usize].outline.loops.push(link);
            }
            (Arg::Variable(from), Arg::Variable(to)) => {
                let mut connect = |from: u32, to: u32, link: Link| {
                    let neighbours = &mut nodes[from as usize].neighbours;
                    neighbours.entry(to as usize).or_default().push(link);
                };
                connect(from, to, link);
                connect(to, from, link.reversed());
                self.heights.cover(predicate);
            }
        }
    }

    fn take_leaves(&mut self, nodes: &mut [Node]) -> Search<Vec<Leaf>> {
        let is_leaf = |variable: &usize| nodes[*variable].neighbours.len() == 1;
        let mut waiting: VecDeque<usize> = (0..nodes.len()).filter(is_leaf).collect();
        let mut leaves = Vec::new();
        while let Some(variable) = waiting.pop_front() {
            let Some((parent, _)) = nodes[variable].neighbours.pop_first() else {
                continue;
            };
            let links = nodes[parent]
                .neighbours
                .remove(&variable)
                .unwrap_or_default();
            let shape = self.shape_of(&mut nodes[variable])?;
            let branch = self.shapes.add_branch(links, shape);
            nodes[variable].is_peeled = true;
            nodes[parent].outline.branches.push(branch);
            leaves.push(Leaf {
                variable,
                parent,
                branch,
            });
            if nodes[parent].neighbours.len() == 1 {
                waiting.push_back(parent);
            }
        }
        Ok(leaves)
    }

    fn take_core(&mut self, nodes: &mut [Node]) -> Search<Vec<CoreVariable>> {
        let is_left = |variable: &usize| !nodes[*variable].is_peeled;
        let left: Vec<usize> = (0..nodes.len()).filter(is_left).collect();
        let position = |variable: usize| left.partition_point(|other| *other < variable);
        let mut core = Vec::new();
        for &variable in &left {
            let neighbours = take(&mut nodes[variable].neighbours).into_iter();
            core.push(CoreVariable {
                variable,
                shape: self.shape_of(&mut nodes[variable])?,
                neighbours: neighbours
                    .map(|(other, links)| (position(other), links))
                    .collect(),
            });
        }
        Ok(core)
    }

    fn shape_of(&mut self, node: &mut Node) -> Search<ShapeId> {
        let outline = take(&mut node.outline);
        self.shapes.add_shape(outline, &mut self.facts, self.budget)
    }
}
