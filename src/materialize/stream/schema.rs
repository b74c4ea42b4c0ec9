//! The schema that streaming has found so far.
//!
//! It is closed at all times, and frozen while a pass reads the input. Between passes it *learns* what the batches
//! would have added to it. Its terms keep their ids as it grows.

use super::slices::{OpenBatch, Slice};
use super::watch::SchemaWatch;
use crate::base::{Control, Error, Place, Result};
use crate::closure::{Layer, Setup};
use crate::datalog::{Fact, FactBuffer, Store};
use crate::io::Input;
use crate::io::read::imports::{Names, refuse_new_imports};
use crate::io::read::{Batch, Scopes, read};
use crate::report::GeneralizedTriple;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

/// Triples for the schema, each with whether the input states it.
pub(super) type Found = BTreeMap<GeneralizedTriple, bool>;

pub(crate) struct GrowingSchema {
    pub(super) setup: Arc<Setup>,
    pub(super) watch: SchemaWatch,
    /// The schema that was found in the data, over the reasoner's own.
    pub(super) found: Layer,
    /// The part of it that is known to be stated, and so is written with its batch.
    pub(super) stated: Store,
    /// Where imports are followed: all that a batch may import.
    importable: Option<Names>,
}

impl GrowingSchema {
    pub(crate) fn new(setup: Arc<Setup>, importable: Option<Names>) -> Result<Self> {
        Ok(Self {
            watch: SchemaWatch::new(&setup.logic)?,
            found: setup.background.overlay(),
            stated: Store::default(),
            importable,
            setup,
        })
    }

    /// What `input` adds to the schema as it is known so far, in order.
    pub fn find_additions(&self, input: Input<'_>) -> Result<Vec<GeneralizedTriple>> {
        let subtask = self.setup.control.for_subtask();
        let additions_of = |batch| {
            let batch = self.open(batch, &subtask)?;
            let mut additions = BTreeSet::new();
            batch.for_each_slice(0..batch.statements.len(), None, &mut |slice| {
                let changes = self.changes(&batch, &slice.facts)?;
                additions.extend(changes.into_iter().map(|fact| batch.triple(fact)));
                Ok(())
            })?;
            Ok(additions)
        };
        let mut all = BTreeSet::new();
        let collect = |additions| {
            all.extend(additions);
            Ok(())
        };
        let control = self.setup.control.without_warnings();
        let mut scopes = Scopes::DATA;
        read(input, &mut scopes, &control, additions_of, collect)?;
        Ok(all.into_iter().collect())
    }

    /// Adds triples to the schema, each with whether the input states it.
    pub fn learn(
        &mut self,
        triples: impl IntoIterator<Item = (GeneralizedTriple, bool)>,
    ) -> Result<()> {
        let Setup { logic, control, .. } = &*self.setup;
        let terms = Arc::make_mut(&mut self.found.terms);
        let first = terms.next_id();
        let mut all = FactBuffer::default();
        let mut stated = FactBuffer::default();
        for (triple, is_stated) in triples {
            let fact = triple.terms().map(|term| terms.intern(term));
            all.push(fact);
            if is_stated {
                stated.push(fact);
            }
        }
        logic.prepare_terms(terms, first, control)?;
        let mut facts = Store::clone(&self.found.facts);
        logic.close(terms, &mut facts, all.into_tables(control), None, control)?;
        self.found.facts = Arc::new(facts);
        self.stated.insert(stated.into_tables(control), control);
        Ok(())
    }

    pub(super) fn open<'a>(&'a self, batch: Batch, control: &'a Control) -> Result<OpenBatch<'a>> {
        if let Some(importable) = &self.importable {
            refuse_new_imports(&batch, importable)?;
        }
        OpenBatch::new(batch, &self.setup.logic, &self.found, control)
    }

    /// Those `facts`, closed over the schema, that it needs for other batches to be complete.
    pub(super) fn changes(&self, batch: &OpenBatch<'_>, facts: &Store) -> Result<Vec<Fact>> {
        self.watch
            .changes(batch.logic, &batch.terms, facts, batch.control)
    }

    /// The error for a slice that changes the schema, at the first statement with which it does.
    pub(super) fn refusal(&self, batch: &OpenBatch<'_>, slice: &Slice<'_>) -> Result<Error> {
        let mut harmless = 0;
        let mut harmful = slice.statements.len();
        while harmful - harmless > 1 {
            let middle = harmless.midpoint(harmful);
            let facts = batch.close_over(&self.found.facts, &slice.statements[..middle])?;
            if self.changes(batch, &facts)?.is_empty() {
                harmless = middle;
            } else {
                harmful = middle;
            }
        }
        let statement = slice.statements[harmless];
        let message = format!(
            "this statement changes the schema, and the input cannot be read again: {}",
            batch.triple(statement.triple)
        );
        let error = Error::unsupported(message)
            .with_hint("add it to --schema, or give the input as a file");
        Ok(match (batch.file.clone(), statement.line) {
            (None, _) => error,
            (Some(file), 0) => error.at(Place::new(file)),
            (Some(file), line) => error.at(Place::new(file).at_line(line)),
        })
    }
}
