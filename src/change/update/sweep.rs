//! Frees the terms and statements that updates have left behind, by numbering the rest anew.

use crate::base::Result;
use crate::closure::{ClosedInput, Layer};
use crate::datalog::Store;
use crate::term::{Dictionary, Id};
use std::sync::Arc;

/// The same closure, with only the terms that are stated. They keep their order, and blank nodes their labels.
pub(super) fn swept(closure: &ClosedInput) -> Result<ClosedInput> {
    let ClosedInput {
        setup,
        layer,
        stated,
        name,
    } = closure;
    let control = &setup.control;
    let mut is_stated = vec![false; layer.terms.next_id() as usize];
    let named = stated.named(control);
    let graphs = named.iter().filter_map(|quad| quad.graph());
    for id in stated.triples.find([None; 3]).flatten().chain(graphs) {
        is_stated[id as usize] = true;
    }
    let mut terms = Dictionary::over(Arc::clone(&setup.background.terms));
    let first = terms.next_id();
    let mut new_ids: Vec<Id> = (0..layer.terms.next_id()).collect();
    for id in layer.terms.own_ids().filter(|id| is_stated[*id as usize]) {
        new_ids[id as usize] = terms.intern(layer.terms.text(id));
    }
    setup.logic.prepare_terms(&mut terms, first, control)?;
    let stated = stated.renumbered(&|id| new_ids[id as usize], control);
    let mut facts = Store::over(Arc::clone(&setup.background.facts));
    let triples = stated.triples.to_tables(control);
    setup
        .logic
        .close(&terms, &mut facts, triples, None, control)?;
    Ok(ClosedInput {
        setup: Arc::clone(setup),
        layer: Layer {
            terms: Arc::new(terms),
            facts: Arc::new(facts),
        },
        stated,
        name: name.clone(),
    })
}
