//! Gathers the statements of an input on all threads, as its batches are parsed.
//!
//! Nothing here depends on the order in which the batches come: their terms get provisional ids, which are replaced at
//! the end, and the statements are sorted then.

use crate::base::{Control, Result, lock};
use crate::datalog::{FactBuffer, Tables};
use crate::io::read::{Batch, Statement};
use crate::io::write::Quad;
use crate::term::{Dictionary, FinalIds, Interner};
use std::sync::Mutex;

/// Quads that one task gives their final ids.
const TASK_QUADS: usize = 1 << 14;

pub(super) struct Loader {
    interner: Interner,
    /// The buffers that no thread is adding to. There are as many in all as threads have been at work at once.
    idle_buffers: Mutex<Vec<FactBuffer>>,
    named: Mutex<Vec<Quad>>,
}

pub(super) struct Loaded {
    pub default_graph: Tables,
    /// In order, and each once.
    pub named: Vec<Quad>,
    final_ids: FinalIds,
}

impl Loader {
    /// For an input whose terms are to be added to `terms`, which must not change until [`finish`](Self::finish).
    pub fn new(terms: &Dictionary) -> Self {
        Self {
            interner: Interner::new(terms),
            idle_buffers: Mutex::default(),
            named: Mutex::default(),
        }
    }

    /// Takes the terms out of the batch with that number, and leaves its statements with provisional ids.
    pub fn add(&self, number: usize, batch: &mut Batch, terms: &Dictionary) -> Result<()> {
        let own_terms = std::mem::take(&mut batch.terms);
        let ids = self.interner.add(number, &own_terms, terms)?;
        let mut buffer = lock(&self.idle_buffers).pop().unwrap_or_default();
        let mut named = Vec::new();
        for statement in &mut batch.statements {
            *statement = statement.translated(&ids);
            match statement.graph() {
                None => buffer.push(statement.triple),
                graph => named.push(Quad::new(statement.triple, graph)),
            }
        }
        lock(&self.idle_buffers).push(buffer);
        lock(&self.named).append(&mut named);
        Ok(())
    }

    pub fn finish(self, terms: &mut Dictionary, control: &Control) -> Loaded {
        let final_ids = self.interner.finish(terms, control);
        let buffers = std::mem::take(&mut *lock(&self.idle_buffers));
        let default_graph = FactBuffer::renumbered_tables(buffers, |id| final_ids.of(id), control);

        let mut named = std::mem::take(&mut *lock(&self.named));
        let work = named.len();
        control.map(named.chunks_mut(TASK_QUADS).collect(), work, |quads| {
            for quad in quads {
                let graph = quad.graph().map(|id| final_ids.of(id));
                *quad = Quad::new(quad.triple.map(|id| final_ids.of(id)), graph);
            }
        });
        control.sort(&mut named);
        Loaded {
            default_graph,
            named,
            final_ids,
        }
    }
}

impl Loaded {
    /// Gives their final ids to the statements of batches that were kept.
    pub fn renumber(&self, batches: Vec<&mut [Statement]>, control: &Control) {
        let work = batches.iter().map(|statements| statements.len()).sum();
        control.map(batches, work, |statements| {
            for statement in statements {
                let triple = statement.triple.map(|id| self.final_ids.of(id));
                let graph = statement.graph().map(|id| self.final_ids.of(id));
                *statement = Statement::new(triple, graph, statement.line);
            }
        });
    }
}
