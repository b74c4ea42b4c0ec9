//! The predicates that a term occurs with, for a premise such as `?x ?p "old"`.
//!
//! A store is kept by predicate, so such a premise means trying them all, or starting from another premise that may
//! have as many matches. That is fine for one proof and quadratic for thousands. So an index is built, but only once
//! the work that it would have saved is as much as it costs.

use crate::datalog::{Arg, Atom, Direction, Store, count};
use crate::term::Id;

pub(super) struct Occurrences<'a> {
    store: &'a Store,
    /// The work that may still be done without the index.
    credit: usize,
    /// Each subject and each object with each of its predicates, in order.
    index: Option<[Vec<[Id; 2]>; 2]>,
}

impl<'a> Occurrences<'a> {
    pub fn new(store: &'a Store, predicates: &[Id]) -> Self {
        let sizes = predicates.iter().map(|id| count(store.runs(*id)));
        Self {
            store,
            credit: sizes.sum(),
            index: None,
        }
    }

    /// Counts one look-up in the store.
    pub fn charge(&mut self) {
        self.credit = self.credit.saturating_sub(1);
        if self.credit == 0 && self.index.is_none() {
            let directions = [Direction::Forward, Direction::Backward];
            self.index = Some(directions.map(|direction| self.list(direction)));
        }
    }

    /// The predicates that may match an atom, in order. `None` if neither end is known, or there is no index yet.
    pub fn predicates_for(&self, atom: Atom) -> Option<impl Iterator<Item = Id>> {
        let (term, direction) = known_end(atom)?;
        let all = &self.index.as_ref()?[usize::from(direction == Direction::Backward)];
        let from_term = &all[all.partition_point(|[key, _]| *key < term)..];
        let of_term = from_term.iter().take_while(move |[key, _]| *key == term);
        Some(of_term.map(|[_, predicate]| *predicate))
    }

    /// About how many facts match an atom, if [`predicates_for`](Self::predicates_for) knows.
    pub fn matches(&self, atom: Atom) -> Option<usize> {
        let (term, direction) = known_end(atom)?;
        let runs = self
            .predicates_for(atom)?
            .flat_map(|id| self.store.runs(id));
        Some(runs.map(|run| run.lookup(direction, term).len()).sum())
    }

    fn list(&self, direction: Direction) -> Vec<[Id; 2]> {
        let mut all = Vec::new();
        for predicate in self.store.predicates() {
            let pairs = self
                .store
                .runs(predicate)
                .iter()
                .flat_map(|run| run.pairs());
            all.extend(pairs.map(|pair| [pair.turned(direction).key(), predicate]));
        }
        all.sort_unstable();
        all.dedup();
        all
    }
}

/// A constant end of an atom, and the direction that leads away from it.
fn known_end(atom: Atom) -> Option<(Id, Direction)> {
    match (atom.subject, atom.object) {
        (Arg::Constant(subject), _) => Some((subject, Direction::Forward)),
        (_, Arg::Constant(object)) => Some((object, Direction::Backward)),
        _ => None,
    }
}
