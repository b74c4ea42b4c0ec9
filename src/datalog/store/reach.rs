//! Answers whether a path leads from one node of a transitive table to another.
//!
//! A question walks from both ends until either walk arrives or runs out. The walks go on where they stopped if the
//! next question has the same end, so many about one node cost one walk. Once the walks in a table have cost more than
//! labelling its nodes would, that is done, and most further questions take no walk at all.

use super::cycles::{Component, components};
use super::pair::Direction;
use super::paths::Walker;
use super::run::{Runs, count, lookup};
use crate::datalog::fact::Id;
use hashbrown::HashMap;

/// Short walks go forward alone, which needs no backward index.
const SHORT_WALK: usize = 32;

/// What labelling a table costs for each of its edges, in steps of a walk.
const STEPS_FOR_A_LABEL: usize = 8;

#[derive(Default)]
pub(crate) struct Reach<'a> {
    runs: &'a Runs,
    from: Option<Id>,
    forward: Walker<'a>,
    to: Option<Id>,
    backward: Walker<'a>,
    /// For each table that has needed a long walk.
    efforts: HashMap<Place, Effort>,
}

/// Tells tables apart, and a part of one from the whole.
#[derive(PartialEq, Eq, Hash)]
struct Place {
    address: usize,
    runs: usize,
}

enum Effort {
    Walked { steps: usize },
    Labelled { forward: Labels, backward: Labels },
}

impl<'a> Reach<'a> {
    pub fn has_path(&mut self, runs: &'a Runs, from: Id, to: Id) -> bool {
        let table = Place {
            address: runs.as_ptr().addr(),
            runs: runs.len(),
        };
        if from != to
            && let Some(Effort::Labelled { forward, backward }) = self.efforts.get(&table)
            && let Some(answer) = forward
                .decide(from, to)
                .or_else(|| backward.decide(to, from))
        {
            return answer;
        }
        let mut spent = 0;
        let answer = self.walk(runs, from, to, &mut spent);
        if spent > SHORT_WALK {
            let effort = self
                .efforts
                .entry(table)
                .or_insert(Effort::Walked { steps: 0 });
            if let Effort::Walked { steps } = effort {
                *steps += spent;
                if *steps > STEPS_FOR_A_LABEL * count(runs) {
                    *effort = Effort::Labelled {
                        forward: Labels::of(runs, Direction::Forward),
                        backward: Labels::of(runs, Direction::Backward),
                    };
                }
            }
        }
        answer
    }

    /// Each step is taken on the side that will then have cost less.
    fn walk(&mut self, runs: &'a Runs, from: Id, to: Id, spent_forward: &mut usize) -> bool {
        let is_same_table = std::ptr::eq(self.runs, runs);
        self.runs = runs;
        if self.from.replace(from) != Some(from) || !is_same_table {
            self.forward.begin(Some(from));
        }
        if self.to.replace(to) != Some(to) || !is_same_table {
            self.backward.begin(Some(to));
        }
        let cost = |direction, node| {
            let degrees = runs.iter().map(|run| run.degree(direction, node));
            1 + degrees.sum::<usize>()
        };
        let mut spent_backward = SHORT_WALK;
        while !self.forward.has_reached(to) && !self.backward.has_reached(from) {
            let (Some(ahead), Some(behind)) = (self.forward.upcoming(), self.backward.upcoming())
            else {
                return false;
            };
            let forward_total = *spent_forward + cost(Direction::Forward, ahead);
            let backward_total = || spent_backward + cost(Direction::Backward, behind);
            if forward_total <= spent_backward || forward_total <= backward_total() {
                *spent_forward = forward_total;
                self.forward.step(runs, Direction::Forward, ahead);
            } else {
                spent_backward = backward_total();
                self.backward.step(runs, Direction::Backward, behind);
            }
        }
        true
    }
}

/// The components of a table, numbered as a depth-first search leaves them. Of a tree, that decides every question.
struct Labels(HashMap<Id, Label>);

#[derive(Clone, Copy)]
struct Label {
    /// It has no path to a higher number.
    number: u32,
    /// It has a path to each from here up to its own.
    first_below: u32,
    /// It has no path to a lower number.
    lowest: u32,
}

impl Labels {
    fn of(edges: &Runs, direction: Direction) -> Self {
        let pairs = edges.iter().flat_map(|run| run.pairs_from(direction));
        let keys = pairs.map(|pair| pair.key());
        let is_root = |node: &Id| lookup(edges, direction.opposite(), *node).next().is_none();
        let mut starts = keys.clone().filter(is_root).chain(keys);
        let mut labels: HashMap<Id, Label> = HashMap::new();
        components(edges, direction, &mut starts, &mut |component| {
            let Component {
                nodes,
                number,
                first_below,
            } = component;
            let outgoing = nodes
                .iter()
                .flat_map(|node| lookup(edges, direction, *node));
            let below = outgoing.filter_map(|edge| labels.get(&edge.value()));
            let lowest = below.map(|label| label.lowest).fold(number, u32::min);
            let label = Label {
                number,
                first_below,
                lowest,
            };
            labels.extend(nodes.iter().map(|node| (*node, label)));
        });
        Self(labels)
    }

    /// For two different nodes. `None` if only a walk can tell.
    fn decide(&self, from: Id, to: Id) -> Option<bool> {
        let (Some(from), Some(to)) = (self.0.get(&from), self.0.get(&to)) else {
            return Some(false);
        };
        if to.number > from.number || to.lowest < from.lowest {
            return Some(false);
        }
        (to.number >= from.first_below).then_some(true)
    }
}
