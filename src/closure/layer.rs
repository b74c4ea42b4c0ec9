//! Closed facts that lie over other closed facts.

use super::closing::Literals;
use super::logic::Logic;
use super::stated::{Places, Stated};
use crate::base::{Control, Result};
use crate::datalog::Store;
use crate::io::Input;
use crate::term::Dictionary;
use std::sync::Arc;

/// Closed facts and their terms, frozen once they are shared.
#[derive(Clone)]
pub(crate) struct Layer {
    pub terms: Arc<Dictionary>,
    pub facts: Arc<Store>,
}

impl Layer {
    /// An empty layer over this one.
    pub fn overlay(&self) -> Self {
        Self {
            terms: Arc::new(Dictionary::over(Arc::clone(&self.terms))),
            facts: Arc::new(Store::over(Arc::clone(&self.facts))),
        }
    }

    /// Reads `input` into `stated`, and closes the layer again. After an error both are as they were.
    pub(super) fn extend(
        &mut self,
        logic: &Logic,
        literals: Literals,
        stated: &mut Stated,
        input: Input<'_>,
        control: &Control,
    ) -> Result<()> {
        let terms = Arc::make_mut(&mut self.terms);
        let first = terms.next_id();
        let mut facts = Store::clone(&self.facts);
        let closed = stated
            .read(input, terms, Places::Keep, control)
            .and_then(|addition| {
                logic.prepare_terms(terms, first, control)?;
                let triples = addition.triples.clone();
                logic.close_with(literals, terms, &mut facts, triples, None, control)?;
                Ok(addition)
            });
        stated.add(closed.inspect_err(|_| terms.truncate(first))?, control);
        self.facts = Arc::new(facts);
        Ok(())
    }
}
