//! The predicates that a term occurs with, for a premise such as `?x ?p "old"`.
//!
//! A store is kept by predicate, so such a premise means trying them all, or starting from another premise that may
//! have as many matches. That is fine for one proof and quadratic for thousands. So an index is built, but only once
//! the work that it would have saved is as much as it costs.

use super::layers::Store;
use super::pair::{Direction, Pair};
use super::run::count;
use super::sorting::sort;
use crate::datalog::fact::Id;
use std::cell::OnceCell;

type Pattern = [Option<Id>; 3];

pub(crate) struct Occurrences<'a> {
    store: &'a Store,
    /// All predicates, and the number of their facts.
    tables: OnceCell<(Vec<Id>, usize)>,
    /// Each subject, and each object, with each of its predicates.
    indexes: [OnceCell<Vec<Pair>>; 2],
}

impl<'a> Occurrences<'a> {
    pub fn new(store: &'a Store) -> Self {
        Self {
            store,
            tables: OnceCell::new(),
            indexes: Default::default(),
        }
    }

    /// The predicates that may match, in order. `steps` is the work that the caller has done so far.
    pub fn predicates_for(&self, pattern: Pattern, steps: usize) -> Vec<Id> {
        match self.indexed(pattern, steps) {
            Some((_, found)) => found.iter().map(|pair| pair.value()).collect(),
            None => self.tables().0.clone(),
        }
    }

    /// About what it costs to list the matches.
    pub fn matches(&self, pattern: Pattern, steps: usize) -> usize {
        let (predicates, facts) = self.tables();
        match (self.indexed(pattern, steps), pattern) {
            (Some((direction, found)), _) => {
                let degree = |pair: &Pair| {
                    let runs = self.store.runs(pair.value()).iter();
                    runs.map(|run| run.degree(direction, pair.key()))
                        .sum::<usize>()
                };
                found.iter().map(degree).sum()
            }
            (None, [None, _, None]) => 2 * facts + 1,
            (None, _) => predicates.len(),
        }
    }

    fn tables(&self) -> &(Vec<Id>, usize) {
        self.tables.get_or_init(|| {
            let predicates = self.store.predicates();
            let sizes = predicates.iter().map(|id| count(self.store.runs(*id)));
            let facts = sizes.sum();
            (predicates, facts)
        })
    }

    /// A known end of the pattern with each of its predicates, if there is such an end and the index is worth having.
    fn indexed(&self, pattern: Pattern, steps: usize) -> Option<(Direction, &[Pair])> {
        let (term, direction) = match pattern {
            [Some(subject), ..] => (subject, Direction::Forward),
            [.., Some(object)] => (object, Direction::Backward),
            _ => return None,
        };
        if steps < self.tables().1 {
            return None;
        }
        let index = &self.indexes[usize::from(direction == Direction::Backward)];
        let all = index.get_or_init(|| self.list(direction));
        let from_term = &all[all.partition_point(|pair| pair.key() < term)..];
        let length = from_term.partition_point(|pair| pair.key() == term);
        Some((direction, &from_term[..length]))
    }

    fn list(&self, direction: Direction) -> Vec<Pair> {
        let mut all = Vec::new();
        for &predicate in &self.tables().0 {
            for run in self.store.runs(predicate) {
                let terms = run.pairs().iter().map(|pair| pair.turned(direction).key());
                all.extend(terms.map(|term| Pair::new(term, predicate)));
            }
        }
        sort(&mut all);
        all
    }
}
