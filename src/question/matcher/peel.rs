//! Takes the leaves off a pattern, again and again, until one variable or only cycles are left.

use super::shapes::{BranchId, Outline, ShapeId};
use super::{Links, Matcher};
use crate::datalog::{Arg, Direction, Link};
use std::collections::{BTreeMap, VecDeque};

/// A variable that peeling has left.
pub(super) struct CoreVariable {
    pub variable: usize,
    /// What its constants and the trees on it ask for.
    pub shape: ShapeId,
    /// The others that it is linked to, by their positions in the core.
    pub neighbours: Vec<(usize, Links)>,
}

pub(super) struct Peeled {
    pub core: Vec<CoreVariable>,
    /// Each peeled variable with its parent and the branch between them, leaves first.
    pub branches: Vec<(usize, usize, BranchId)>,
}

impl Matcher<'_> {
    pub(super) fn peel(&mut self, atoms: &[[Arg; 3]], variables: usize) -> Peeled {
        let mut outlines = vec![Outline::default(); variables];
        let mut neighbours: Vec<BTreeMap<usize, Links>> = vec![BTreeMap::new(); variables];
        for &[subject, predicate, object] in atoms {
            let Arg::Constant(predicate) = predicate else {
                continue;
            };
            let forward = Link {
                predicate,
                direction: Direction::Forward,
            };
            match (subject, object) {
                (Arg::Constant(_), Arg::Constant(_)) => {}
                (Arg::Constant(id), Arg::Variable(to)) => {
                    outlines[to as usize].anchors.push((forward, id))
                }
                (Arg::Variable(to), Arg::Constant(id)) => {
                    outlines[to as usize].anchors.push((forward.reversed(), id))
                }
                (Arg::Variable(from), Arg::Variable(to)) if from == to => {
                    outlines[to as usize].loops.push(forward)
                }
                (Arg::Variable(from), Arg::Variable(to)) => {
                    neighbours[from as usize]
                        .entry(to as usize)
                        .or_default()
                        .push(forward);
                    neighbours[to as usize]
                        .entry(from as usize)
                        .or_default()
                        .push(forward.reversed());
                    self.heights.cover(predicate);
                }
            }
        }
        let mut leaves: VecDeque<usize> = (0..variables)
            .filter(|it| neighbours[*it].len() == 1)
            .collect();
        let (mut branches, mut is_peeled) = (Vec::new(), vec![false; variables]);
        while let Some(leaf) = leaves.pop_front() {
            let Some((parent, _)) = neighbours[leaf].pop_first() else {
                continue;
            };
            let links = neighbours[parent].remove(&leaf).unwrap_or_default();
            let shape = self
                .shapes
                .shape(std::mem::take(&mut outlines[leaf]), &mut self.facts);
            let branch = self.shapes.branch(links, shape);
            outlines[parent].branches.push(branch);
            branches.push((leaf, parent, branch));
            is_peeled[leaf] = true;
            leaves.extend((neighbours[parent].len() == 1).then_some(parent));
        }
        let left: Vec<usize> = (0..variables).filter(|it| !is_peeled[*it]).collect();
        let core = left.iter().map(|&variable| CoreVariable {
            variable,
            shape: self
                .shapes
                .shape(std::mem::take(&mut outlines[variable]), &mut self.facts),
            neighbours: std::mem::take(&mut neighbours[variable])
                .into_iter()
                .map(|(other, links)| (left.partition_point(|it| *it < other), links))
                .collect(),
        });
        Peeled {
            core: core.collect(),
            branches,
        }
    }
}
