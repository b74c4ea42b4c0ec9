//! What the threads do with each batch in one pass over the input: close it, and render what is not yet written.
//!
//! The first pass renders each slice and its closure. A later one has a larger schema, and renders the closure less
//! that over the schema of the pass before. That is only right if the slice lies within one slice of that pass, since
//! statements that were apart could not use each other. So a pass keeps the cuts of the one before.

use super::schema::{Found, GrowingSchema};
use super::slices::{OpenBatch, Slice};
use crate::base::{Control, Emit, Result};
use crate::closure::{Contradictions, Tally};
use crate::datalog::{Navigator, Store};
use crate::io::read::Batch;
use crate::io::write::{Piece, Renderer, Spool};
use crate::materialize::tidy::Tidying;
use std::collections::BTreeMap;
use std::sync::Arc;

/// Where batches were cut into slices, by their number in the input. Most batches are whole, and have no entry.
pub(super) type Cuts = BTreeMap<usize, Vec<usize>>;

/// What a pass leaves for the next.
pub(super) struct Earlier {
    pub schema: Arc<Store>,
    pub cuts: Cuts,
}

/// What becomes of a batch that changes the schema.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Changes {
    /// Another pass will follow.
    Collect,
    /// The input cannot be read again.
    Refuse,
}

/// What a batch sends to the sink.
pub(super) enum Part {
    Stated(Piece),
    Inferred(Piece),
    Schema(Found),
    Cuts { batch: usize, cuts: Vec<usize> },
}

pub(super) struct Pass<'a> {
    pub schema: &'a GrowingSchema,
    pub earlier: Option<&'a Earlier>,
    pub changes: Changes,
    pub renderer: &'a Renderer,
    pub keeps_graphs: bool,
    pub tidying: &'a Tidying,
    pub tally: Option<&'a Tally>,
    pub contradictions: &'a Contradictions<'a>,
    /// For the work on one batch, which runs on one thread.
    pub control: Control,
}

impl Pass<'_> {
    pub fn work(&self, number: usize, batch: Batch, emit: Emit<'_, Part>) -> Result<()> {
        let batch = self.schema.open(batch, &self.control)?;
        let length = batch.statements.len();
        let earlier_cuts = self.earlier.and_then(|earlier| earlier.cuts.get(&number));
        let mut cuts = Vec::new();
        let mut start = 0;
        for &end in earlier_cuts.into_iter().flatten().chain([&length]) {
            // A file may have become shorter since the last pass.
            let end = end.min(length);
            batch.for_each_slice(start..end, self.tally, &mut |slice| {
                cuts.extend((slice.end < length).then_some(slice.end));
                self.report_changes(&batch, slice, emit)?;
                self.contradictions
                    .add_top_layer(&batch.terms, &slice.facts);
                if self.earlier.is_none() {
                    self.render_stated(&batch, slice, emit)?;
                }
                self.render_inferred(&batch, slice, emit)
            })?;
            start = end;
        }
        if self.changes == Changes::Collect && !cuts.is_empty() {
            let batch = number;
            emit(Part::Cuts { batch, cuts }, 0)?;
        }
        Ok(())
    }

    fn report_changes(
        &self,
        batch: &OpenBatch<'_>,
        slice: &Slice<'_>,
        emit: Emit<'_, Part>,
    ) -> Result<()> {
        let changes = self.schema.changes(batch, &slice.facts)?;
        if changes.is_empty() {
            return Ok(());
        }
        if self.changes == Changes::Refuse {
            return Err(self.schema.refusal(batch, slice)?);
        }
        let found: Found = changes
            .into_iter()
            .map(|fact| (batch.triple(fact), slice.stated.has_edge(fact)))
            .collect();
        let bytes = found
            .keys()
            .flat_map(|triple| triple.terms())
            .map(str::len)
            .sum();
        emit(Part::Schema(found), bytes)
    }

    fn render_stated(
        &self,
        batch: &OpenBatch<'_>,
        slice: &Slice<'_>,
        emit: Emit<'_, Part>,
    ) -> Result<()> {
        let mut emit = |piece, bytes| emit(Part::Stated(piece), bytes);
        let mut spool = Spool::new(&mut emit);
        for statements in slice.statements.chunk_by(|a, b| a.graph() == b.graph()) {
            let graph = statements[0].graph().filter(|_| self.keeps_graphs);
            let triples = statements.iter().map(|statement| statement.triple);
            self.renderer
                .render(&batch.terms, triples, graph, &mut spool)?;
        }
        spool.flush()
    }

    fn render_inferred(
        &self,
        batch: &OpenBatch<'_>,
        slice: &Slice<'_>,
        emit: Emit<'_, Part>,
    ) -> Result<()> {
        let written = match self.earlier {
            Some(earlier) => Some(batch.close_over(&earlier.schema, slice.statements)?),
            None => None,
        };
        let mut written = written.as_ref().map(Navigator::new);
        let filter = self.tidying.filter(&batch.terms);
        let portions = slice.facts.gains(Some(&slice.stated));
        let unwritten = portions
            .flat_map(|portion| portion.facts())
            .filter(|fact| filter.keeps(*fact))
            .filter(|fact| written.as_mut().is_none_or(|written| !written.holds(*fact)));
        let mut emit = |piece, bytes| emit(Part::Inferred(piece), bytes);
        let mut spool = Spool::new(&mut emit);
        self.renderer
            .render(&batch.terms, unwritten, None, &mut spool)?;
        spool.flush()
    }
}
