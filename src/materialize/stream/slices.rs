//! Closes a batch in slices, so that memory does not depend on how much its statements infer.
//!
//! A *slice* is some consecutive statements of a batch. Usually it is all of them. But a block of 30,000 instances of
//! a class with 300 superclasses infers nine million triples. So the evaluator gets an allowance, and when that runs
//! out it starts again with fewer statements. The cuts depend on the batch and the schema alone, never on timing.

use crate::base::{Allowance, Control, Result};
use crate::closure::{Layer, Logic, Tally};
use crate::datalog::{Fact, FactBuffer, Store, Tables};
use crate::io::read::{Batch, Statement};
use crate::report::GeneralizedTriple;
use crate::term::Dictionary;
use std::ops::Range;
use std::sync::Arc;

/// What one slice may derive, repeats included: some 12 MB while it is sorted.
const ALLOWANCE: usize = 1 << 19;

/// A slice that derives too much is tried again at this fraction of its length.
const SHRINKING: usize = 8;

/// A batch whose terms have been numbered after those of the schema.
pub(super) struct OpenBatch<'a> {
    pub logic: &'a Logic,
    pub control: &'a Control,
    pub terms: Dictionary,
    pub statements: Vec<Statement>,
    pub file: Option<Arc<str>>,
    schema: &'a Arc<Store>,
}

/// Some statements of a batch, closed over the schema.
pub(super) struct Slice<'a> {
    pub statements: &'a [Statement],
    /// Where they end in the batch.
    pub end: usize,
    pub stated: Store,
    pub facts: Store,
}

impl<'a> OpenBatch<'a> {
    pub fn new(
        mut batch: Batch,
        logic: &'a Logic,
        schema: &'a Layer,
        control: &'a Control,
    ) -> Result<Self> {
        let mut terms = Dictionary::over(Arc::clone(&schema.terms));
        let first = terms.next_id();
        let ids = terms.absorb(&batch.terms)?;
        logic.prepare_terms(&mut terms, first, control)?;
        for statement in &mut batch.statements {
            *statement = statement.translated(&ids);
        }
        Ok(Self {
            logic,
            control,
            terms,
            statements: batch.statements,
            file: batch.file,
            schema: &schema.facts,
        })
    }

    pub fn triple(&self, fact: Fact) -> GeneralizedTriple {
        GeneralizedTriple(fact.map(|id| self.terms.text(id).into()))
    }

    /// Closes the statements in `range`, and calls `visit` with one slice of them after the other.
    pub fn for_each_slice(
        &self,
        range: Range<usize>,
        tally: Option<&Tally>,
        visit: &mut dyn FnMut(&Slice<'_>) -> Result<()>,
    ) -> Result<()> {
        let mut start = range.start;
        let mut length = range.len();
        let mut allowed = ALLOWANCE;
        while start < range.end {
            length = length.min(range.end - start);
            let most = if length == 1 { usize::MAX } else { allowed };
            let allowance = Arc::new(Allowance::new(most));
            let control = self.control.with_allowance(Arc::clone(&allowance));
            match self.close_slice(start..start + length, tally, &control) {
                Ok(slice) => visit(&slice)?,
                Err(_) if allowance.is_exceeded() => {
                    length = length.div_ceil(SHRINKING);
                    continue;
                }
                Err(error) => return Err(error),
            }
            start += length;
            if length == 1 {
                // The next statements may infer the same, which would cost as much again for each one alone.
                allowed = allowed.max(4 * allowance.spent());
            }
            if allowance.spent() <= allowed / 3 {
                length *= 2;
            }
        }
        Ok(())
    }

    fn close_slice(
        &self,
        range: Range<usize>,
        tally: Option<&Tally>,
        control: &Control,
    ) -> Result<Slice<'_>> {
        let end = range.end;
        let statements = &self.statements[range];
        let triples = tables(statements, control);
        let mut stated = Store::default();
        stated.insert(triples.clone(), control);
        let mut facts = Store::over(Arc::clone(self.schema));
        self.logic
            .close(&self.terms, &mut facts, triples, tally, control)?;
        Ok(Slice {
            statements,
            end,
            stated,
            facts,
        })
    }

    /// The closure of some statements of a slice over the schema, or over an earlier state of it. It is no larger than
    /// that of the slice, and so needs no allowance.
    pub fn close_over(&self, schema: &Arc<Store>, statements: &[Statement]) -> Result<Store> {
        let mut facts = Store::over(Arc::clone(schema));
        let triples = tables(statements, self.control);
        self.logic
            .close(&self.terms, &mut facts, triples, None, self.control)?;
        Ok(facts)
    }
}

fn tables(statements: &[Statement], control: &Control) -> Tables {
    let triples = statements.iter().map(|statement| statement.triple);
    triples.collect::<FactBuffer>().into_tables(control)
}
