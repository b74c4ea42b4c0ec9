//! Single look-ups in a store, for searches that go fact by fact.

use super::layers::Store;
use super::pair::Direction;
use super::paths::reachable;
use super::reach::Reach;
use super::run::{count, lookup};
use crate::datalog::fact::{Fact, Id};

pub(crate) type Ids<'a> = Box<dyn Iterator<Item = Id> + 'a>;

/// A predicate, followed in one direction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Link {
    pub predicate: Id,
    pub direction: Direction,
}

impl Link {
    pub fn reversed(self) -> Self {
        Self {
            direction: self.direction.opposite(),
            ..self
        }
    }

    pub fn fact(self, from: Id, to: Id) -> Fact {
        match self.direction {
            Direction::Forward => [from, self.predicate, to],
            Direction::Backward => [to, self.predicate, from],
        }
    }
}

/// Remembers its last walk in each direction, so that many questions about one node cost one walk.
pub(crate) struct Navigator<'a> {
    pub store: &'a Store,
    reach: Reach<'a>,
}

impl<'a> Navigator<'a> {
    pub fn new(store: &'a Store) -> Self {
        Self {
            store,
            reach: Reach::default(),
        }
    }

    pub fn holds(&mut self, fact @ [subject, predicate, object]: Fact) -> bool {
        let store = self.store;
        store.has_edge(fact)
            || store.is_transitive(predicate)
                && self.reach.has_path(store.runs(predicate), subject, object)
    }

    /// The nodes that `link` leads to from `node`, nearest first.
    pub fn neighbours(&self, link: Link, node: Id) -> Ids<'a> {
        let runs = self.store.runs(link.predicate);
        if self.store.is_transitive(link.predicate) {
            return Box::new(reachable(runs, link.direction, node));
        }
        Box::new(lookup(runs, link.direction, node).map(|pair| pair.value()))
    }

    /// The number of [`neighbours`](Self::neighbours). Many along paths are not counted: the table's size stands in.
    pub fn degree(&self, link: Link, node: Id) -> usize {
        const COUNTED: usize = 300;
        let runs = self.store.runs(link.predicate);
        if !self.store.is_transitive(link.predicate) {
            return self.edge_count(link, node);
        }
        let counted = reachable(runs, link.direction, node).take(COUNTED).count();
        if counted < COUNTED {
            counted
        } else {
            count(runs)
        }
    }

    /// About the number of neighbours that are one edge away.
    pub fn edge_count(&self, link: Link, node: Id) -> usize {
        self.store
            .runs(link.predicate)
            .iter()
            .map(|run| run.degree(link.direction, node))
            .sum()
    }

    /// The nodes that `link` leads from, a few of them more than once.
    pub fn starts(&self, link: Link) -> Ids<'a> {
        let runs = self
            .store
            .runs(link.predicate)
            .iter()
            .map(move |run| run.pairs_from(link.direction));
        Box::new(
            runs.flat_map(|pairs| pairs.chunk_by(|a, b| a.key() == b.key()))
                .map(|group| group[0].key()),
        )
    }
}
