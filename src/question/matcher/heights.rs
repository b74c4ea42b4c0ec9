//! The longest paths from and to each term. A path of a pattern can only be matched to one that is as long, which
//! places a long list or a deep tree at once.

use crate::datalog::{Direction, Store, count, lookup};
use crate::term::Id;
use hashbrown::HashMap;
use std::collections::BTreeSet;

/// The height of a term from which a cycle can be reached.
const ENDLESS: u32 = u32::MAX;

#[derive(Default)]
pub(super) struct Heights {
    /// The predicates that link the variables of any pattern so far. Paths go along these.
    predicates: BTreeSet<Id>,
    /// Forward and backward. A term that is not there has height 0.
    known: Option<[HashMap<Id, u32>; 2]>,
    steps_when_computed: usize,
}

impl Heights {
    pub fn cover(&mut self, predicate: Id) {
        if self.predicates.insert(predicate) {
            self.known = None;
        }
    }

    /// Computes the heights once the search has taken about as many steps as that will.
    pub fn compute_if_repaid(&mut self, steps: usize, facts: &Store) {
        let cost = || {
            self.predicates
                .iter()
                .map(|predicate| count(facts.runs(*predicate)))
                .sum::<usize>()
        };
        if self.known.is_none() && steps - self.steps_when_computed > 4 * cost() {
            self.known = Some(
                [Direction::Forward, Direction::Backward]
                    .map(|direction| self.longest_paths(facts, direction)),
            );
            self.steps_when_computed = steps;
        }
    }

    pub fn allow(&self, needed: [u32; 2], term: Id) -> bool {
        let is_enough = |(heights, needed): (&HashMap<Id, u32>, u32)| {
            needed < 2 || heights.get(&term).is_some_and(|it| *it >= needed)
        };
        self.known.iter().flatten().zip(needed).all(is_enough)
    }

    /// Works back from the ends of the paths. What is never reached so leads into a cycle.
    fn longest_paths(&self, facts: &Store, direction: Direction) -> HashMap<Id, u32> {
        let tables = || {
            self.predicates
                .iter()
                .map(|predicate| facts.runs(*predicate))
        };
        let edges = || {
            tables()
                .flatten()
                .flat_map(|run| run.pairs())
                .map(|pair| pair.turned(direction))
        };
        // For each term: its edges that are still open, and its height along the others.
        let mut state: HashMap<Id, (usize, u32)> = HashMap::new();
        for edge in edges() {
            state.entry(edge.key()).or_default().0 += 1;
            state.entry(edge.value()).or_default();
        }
        let mut ready: Vec<(Id, u32)> = state
            .iter()
            .filter(|(_, (open, _))| *open == 0)
            .map(|(term, _)| (*term, 0))
            .collect();
        while let Some((term, height)) = ready.pop() {
            for edge in tables().flat_map(|runs| lookup(runs, direction.opposite(), term)) {
                let (open, longest) = state.entry(edge.value()).or_default();
                (*open, *longest) = (*open - 1, (height + 1).max(*longest));
                ready.extend((*open == 0).then_some((edge.value(), *longest)));
            }
        }
        state
            .into_iter()
            .map(|(term, (open, height))| (term, if open == 0 { height } else { ENDLESS }))
            .collect()
    }
}
