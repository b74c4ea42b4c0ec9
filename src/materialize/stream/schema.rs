//! A schema that grows, and the batches that are closed over it.

use super::watch::SchemaWatch;
use crate::base::{Control, Error, Place, Result};
use crate::closure::Tally;
use crate::closure::{Layer, Setup};
use crate::datalog::{Fact, FactBuffer, Store};
use crate::io::Input;
use crate::io::read::{Batch, Scopes, Statement, read};
use crate::report::GeneralizedTriple;
use crate::term::Dictionary;
use std::collections::BTreeSet;
use std::sync::Arc;

/// The schema that streaming has found so far.
pub(crate) struct GrowingSchema {
    pub(super) setup: Arc<Setup>,
    pub(super) watch: SchemaWatch,
    /// The schema that was found in the data, over the reasoner's own.
    pub(super) found: Layer,
    /// The part of it that is known to be stated, and so is written with its batch.
    pub(super) stated: Store,
}

/// A batch, closed over the schema.
pub(super) struct Closed {
    pub terms: Dictionary,
    pub statements: Vec<Statement>,
    pub stated: Store,
    pub facts: Store,
    file: Option<Arc<str>>,
}

impl Closed {
    pub fn triple(&self, fact: Fact) -> GeneralizedTriple {
        GeneralizedTriple(fact.map(|id| self.terms.text(id).into()))
    }
}

impl GrowingSchema {
    pub(crate) fn new(setup: Arc<Setup>) -> Result<Self> {
        let (watch, found) = (SchemaWatch::new(&setup.logic)?, setup.background.overlay());
        Ok(Self {
            setup,
            watch,
            found,
            stated: Store::default(),
        })
    }

    /// What `input` adds to the schema as it is known so far, in order.
    pub fn find_additions(&self, input: Input<'_>) -> Result<Vec<GeneralizedTriple>> {
        let (control, mut all) = (self.setup.control.for_subtask(), BTreeSet::new());
        let changes = |batch| {
            let closed = self.close(batch, None, &control)?;
            Ok(self
                .changes(&closed, &control)?
                .into_iter()
                .map(|fact| closed.triple(fact))
                .collect::<Vec<_>>())
        };
        read(
            input,
            &mut Scopes::DATA.clone(),
            &self.setup.control.without_warnings(),
            changes,
            |changes| {
                all.extend(changes);
                Ok(())
            },
        )?;
        Ok(all.into_iter().collect())
    }

    /// Adds triples to the schema, each with whether the input states it.
    pub fn learn(
        &mut self,
        triples: impl IntoIterator<Item = (GeneralizedTriple, bool)>,
    ) -> Result<()> {
        let (logic, control, terms) = (
            &self.setup.logic,
            &self.setup.control,
            Arc::make_mut(&mut self.found.terms),
        );
        let (first, mut all, mut stated) = (
            terms.next_id(),
            FactBuffer::default(),
            FactBuffer::default(),
        );
        for (triple, is_stated) in triples {
            let fact = triple.terms().map(|term| terms.intern(term));
            all.push(fact);
            stated.extend(is_stated.then_some(fact));
        }
        logic.prepare_terms(terms, first, control)?;
        let mut facts = Store::clone(&self.found.facts);
        logic.close(terms, &mut facts, all.into_tables(control), None, control)?;
        self.found.facts = Arc::new(facts);
        self.stated.insert(stated.into_tables(control), control);
        Ok(())
    }

    pub(super) fn close(
        &self,
        mut batch: Batch,
        tally: Option<&Tally>,
        control: &Control,
    ) -> Result<Closed> {
        let mut terms = Dictionary::over(Arc::clone(&self.found.terms));
        let (first, ids) = (terms.next_id(), terms.absorb(&batch.terms)?);
        self.setup.logic.prepare_terms(&mut terms, first, control)?;
        batch
            .statements
            .iter_mut()
            .for_each(|statement| *statement = statement.translated(&ids));
        let triples = batch
            .statements
            .iter()
            .map(|it| it.triple)
            .collect::<FactBuffer>()
            .into_tables(control);
        let (mut stated, mut facts) =
            (Store::default(), Store::over(Arc::clone(&self.found.facts)));
        stated.insert(triples.clone(), control);
        self.setup
            .logic
            .close(&terms, &mut facts, triples, tally, control)?;
        Ok(Closed {
            terms,
            statements: batch.statements,
            stated,
            facts,
            file: batch.file,
        })
    }

    pub(super) fn changes(&self, closed: &Closed, control: &Control) -> Result<Vec<Fact>> {
        self.watch
            .changes(&self.setup.logic, &closed.terms, &closed.facts, control)
    }

    /// The error for a batch that changes the schema, at the first statement with which it does.
    pub(super) fn refusal(&self, closed: &Closed, control: &Control) -> Result<Error> {
        let (logic, statements) = (&self.setup.logic, &closed.statements);
        let (mut harmless, mut harmful) = (0, statements.len());
        while harmful - harmless > 1 {
            let (middle, mut facts) = (harmless.midpoint(harmful), closed.facts.sibling());
            let triples = statements[..middle]
                .iter()
                .map(|it| it.triple)
                .collect::<FactBuffer>()
                .into_tables(control);
            logic.close(&closed.terms, &mut facts, triples, None, control)?;
            let is_harmless = self
                .watch
                .changes(logic, &closed.terms, &facts, control)?
                .is_empty();
            *(if is_harmless {
                &mut harmless
            } else {
                &mut harmful
            }) = middle;
        }
        let Statement { triple, line, .. } = statements[harmless];
        let message = format!(
            "this statement changes the schema, and the input cannot be read again: {}",
            closed.triple(triple)
        );
        let error = Error::unsupported(message)
            .with_hint("add it to --schema, or give the input as a file");
        let place = closed
            .file
            .clone()
            .map(Place::new)
            .map(|file| if line == 0 { file } else { file.at_line(line) });
        Ok(place.into_iter().fold(error, Error::at))
    }
}
