//! The *height* of a term is the length of the longest path from it. A path of a pattern can only be matched to one that
//! is as long, which places a long list or a deep tree at once.

use crate::datalog::{Direction, Pair, Store, count};
use crate::question::budget::{Budget, Search};
use crate::term::Id;
use hashbrown::HashMap;
use std::collections::BTreeSet;

/// The height of a term from which a cycle can be reached.
const ENDLESS: u32 = u32::MAX;

/// About how many steps of a search it costs to follow one edge here.
const STEPS_PER_EDGE: usize = 4;

#[derive(Default)]
pub(super) struct Heights {
    /// The predicates that link the variables of any pattern so far. Paths go along these.
    predicates: BTreeSet<Id>,
    /// Forward and backward. A term that is not there has height 0.
    known: Option<[HashMap<Id, u32>; 2]>,
    steps_when_computed: usize,
}

/// A term whose height is being worked out.
#[derive(Default)]
struct Pending {
    /// Its edges to terms whose heights are not known yet.
    open_edges: usize,
    /// Its height along the others.
    height: u32,
}

impl Heights {
    pub fn cover(&mut self, predicate: Id) {
        if self.predicates.insert(predicate) {
            self.known = None;
        }
    }

    /// Computes the heights once the search has taken about as many steps as that will.
    pub fn compute_if_repaid(
        &mut self,
        steps: usize,
        facts: &Store,
        budget: &Budget<'_>,
    ) -> Search<()> {
        if self.known.is_some() {
            return Ok(());
        }
        let edges: usize = self
            .predicates
            .iter()
            .map(|id| count(facts.runs(*id)))
            .sum();
        if steps - self.steps_when_computed > STEPS_PER_EDGE * edges {
            self.known = Some([
                self.longest_paths(facts, Direction::Forward, budget)?,
                self.longest_paths(facts, Direction::Backward, budget)?,
            ]);
            self.steps_when_computed = steps;
        }
        Ok(())
    }

    /// Whether `term` may have paths of the `needed` lengths, forward and backward.
    pub fn allow(&self, needed: [u32; 2], term: Id) -> bool {
        let is_enough = |(heights, needed): (&HashMap<Id, u32>, u32)| {
            needed < 2 || heights.get(&term).is_some_and(|height| *height >= needed)
        };
        self.known.iter().flatten().zip(needed).all(is_enough)
    }

    /// Works back from the ends of the paths. What is never reached so leads into a cycle.
    fn longest_paths(
        &self,
        facts: &Store,
        direction: Direction,
        budget: &Budget<'_>,
    ) -> Search<HashMap<Id, u32>> {
        let runs = self.predicates.iter().flat_map(|id| facts.runs(*id));
        let pairs = runs.flat_map(|run| run.pairs());
        // Each edge with its end as the key.
        let mut edges: Vec<Pair> = pairs
            .map(|pair| pair.turned(direction.opposite()))
            .collect();
        edges.sort_unstable();
        let mut terms: HashMap<Id, Pending> = HashMap::new();
        for edge in &edges {
            budget.tick()?;
            terms.entry(edge.value()).or_default().open_edges += 1;
            terms.entry(edge.key()).or_default();
        }
        let ends = terms.iter().filter(|(_, pending)| pending.open_edges == 0);
        let mut ready: Vec<Id> = ends.map(|(term, _)| *term).collect();
        while let Some(term) = ready.pop() {
            let height = terms[&term].height;
            let from_first = &edges[edges.partition_point(|edge| edge.key() < term)..];
            for edge in from_first.iter().take_while(|edge| edge.key() == term) {
                budget.tick()?;
                let start = terms.entry(edge.value()).or_default();
                start.open_edges -= 1;
                start.height = start.height.max(height + 1);
                if start.open_edges == 0 {
                    ready.push(edge.value());
                }
            }
        }
        let height = |pending: Pending| match pending.open_edges {
            0 => pending.height,
            _ => ENDLESS,
        };
        let heights = terms
            .into_iter()
            .map(|(term, pending)| (term, height(pending)));
        Ok(heights.collect())
    }
}
