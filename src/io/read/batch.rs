//! What a parser makes of one block.

use super::faults::{BatchFaults, Faults};
use crate::term::{Dictionary, Id};
use std::mem::take;
use std::sync::Arc;

/// Statements over a dictionary of their own, so that batches can be made side by side.
#[derive(Default)]
pub(crate) struct Batch {
    pub terms: Dictionary,
    pub statements: Vec<Statement>,
    pub prefixes: Vec<(String, String)>,
    /// The name of the document, unless the data came from memory.
    pub file: Option<Arc<str>>,
    pub base_iri: Option<String>,
    /// What the labels of the document's blank nodes start with, such as `d3`.
    pub scope: String,
    /// Malformed terms, and whatever else was read with a warning.
    pub(crate) malformed: Faults,
    /// Statements with a syntax error.
    pub(crate) skipped: Faults,
    /// Terms that `--repair` has mended, and statements with a term that it could not.
    pub(super) repaired: Faults,
    pub(super) dropped: Faults,
}

impl Batch {
    /// About how much memory the terms and statements take.
    #[inline]
    pub(super) fn bytes(&self) -> usize {
        self.terms.growing_bytes() + self.statements.len() * size_of::<Statement>()
    }

    pub(super) fn take_faults(&mut self) -> BatchFaults {
        BatchFaults {
            malformed: take(&mut self.malformed),
            skipped: take(&mut self.skipped),
            repaired: take(&mut self.repaired),
            dropped: take(&mut self.dropped),
        }
    }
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
