//! Single look-ups in a store, for searches that go fact by fact.

use super::{Direction, Fact, Id, Runs, Store, Walker, count, lookup};
use hashbrown::HashSet;
use std::collections::VecDeque;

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
    forward: (Option<[Id; 2]>, Walker<'a>),
    backward: (Option<[Id; 2]>, Walker<'a>),
    last_object: Option<Id>,
}

impl<'a> Navigator<'a> {
    pub fn new(store: &'a Store) -> Self {
        Self {
            store,
            forward: Default::default(),
            backward: Default::default(),
            last_object: None,
        }
    }

    pub fn holds(&mut self, fact @ [subject, predicate, object]: Fact) -> bool {
        if self.store.has_edge(fact) {
            return true;
        }
        if !self.store.is_transitive(predicate) {
            return false;
        }
        let object_repeats = self.last_object.replace(object) == Some(object);
        let goes_backward = self.forward.0 != Some([predicate, subject])
            && (object_repeats || self.backward.0 == Some([predicate, object]));
        let ((walked, walker), direction, start, end) = match goes_backward {
            true => (&mut self.backward, Direction::Backward, object, subject),
            false => (&mut self.forward, Direction::Forward, subject, object),
        };
        if walked.replace([predicate, start]) != Some([predicate, start]) {
            walker.walk(self.store.runs(predicate), direction, start);
        }
        walker.has_reached(end)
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

    /// The number of neighbours that are one edge away.
    pub fn edge_count(&self, link: Link, node: Id) -> usize {
        self.store
            .runs(link.predicate)
            .iter()
            .map(|run| run.lookup(link.direction, node).len())
            .sum()
    }

    /// The nodes that `link` leads from, a few of them more than once.
    pub fn starts(&self, link: Link) -> Ids<'a> {
        let runs = self
            .store
            .runs(link.predicate)
            .iter()
            .map(move |run| run.turned(link.direction).pairs());
        Box::new(
            runs.flat_map(|pairs| pairs.chunk_by(|a, b| a.key() == b.key()))
                .map(|group| group[0].key()),
        )
    }
}

/// A breadth-first search that goes only as far as it is asked to.
fn reachable(runs: &Runs, direction: Direction, start: Id) -> impl Iterator<Item = Id> {
    let (mut seen, mut waiting, mut edges) = (
        HashSet::new(),
        VecDeque::new(),
        lookup(runs, direction, start),
    );
    std::iter::from_fn(move || {
        loop {
            if let Some(edge) = edges.find(|edge| seen.insert(edge.value())) {
                waiting.push_back(edge.value());
                return Some(edge.value());
            }
            edges = lookup(runs, direction, waiting.pop_front()?);
        }
    })
}
