//! What a parser makes of one block.

use crate::base::Error;
use crate::term::{Dictionary, Id};
use std::sync::Arc;

/// How many faults of a kind are shown before the rest are only counted.
pub(super) const SHOWN_FAULTS: usize = 5;

/// Statements over a dictionary of their own, so that batches can be made side by side.
#[derive(Default)]
pub(crate) struct Batch {
    pub terms: Dictionary,
    pub statements: Vec<Statement>,
    pub prefixes: Vec<(String, String)>,
    /// The name of the document, unless the data came from memory.
    pub file: Option<Arc<str>>,
    pub base_iri: Option<String>,
    /// What the tags of the document's blank nodes are.
    pub scope: String,
    pub(crate) malformed: Faults,
    pub(crate) skipped: Faults,
}

#[derive(Clone, Copy)]
pub(crate) struct Statement {
    pub triple: [Id; 3],
    graph: Id,
    /// 0 if the parser gives none.
    pub line: u64,
}

impl Statement {
    const DEFAULT_GRAPH: Id = Id::MAX;

    pub fn new(triple: [Id; 3], graph: Option<Id>, line: u64) -> Self {
        Self {
            triple,
            graph: graph.unwrap_or(Self::DEFAULT_GRAPH),
            line,
        }
    }

    pub fn graph(self) -> Option<Id> {
        (self.graph != Self::DEFAULT_GRAPH).then_some(self.graph)
    }

    /// The statement in another dictionary, given the `ids` that its terms have there.
    pub fn translated(self, ids: &[Id]) -> Self {
        Self::new(
            self.triple.map(|id| ids[id as usize]),
            self.graph().map(|id| ids[id as usize]),
            self.line,
        )
    }
}

/// The first few faults of a kind, and the number of all.
#[derive(Default)]
pub(crate) struct Faults {
    pub first: Vec<Error>,
    pub count: usize,
}

impl Faults {
    pub fn add(&mut self, fault: impl FnOnce() -> Error) {
        if self.count < SHOWN_FAULTS {
            self.first.push(fault());
        }
        self.count += 1;
    }

    pub fn truncate(&mut self, count: usize) {
        self.first.truncate(count);
        self.count = count;
    }
}
