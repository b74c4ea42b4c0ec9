//! Closes graphs one by one, over a common schema.
//!
//! A small graph would spend its time on starting rounds. But while the rules join data only with the schema, what
//! follows from a triple depends only on the schema's terms in it. So the evaluator is asked once for each such form of
//! triple, with stand-ins for the other terms, and its answer is used again. Forms with different stand-ins do not bear
//! on each other, so many can be asked at once.

use super::stream::SchemaWatch;
use crate::base::{Control, Result};
use crate::closure::Setup;
use crate::closure::Tally;
use crate::datalog::{Fact, FactBuffer, Store, Tables};
use crate::term::{Dictionary, Id};
use hashbrown::HashMap;
use std::sync::{Arc, PoisonError, RwLock};

/// Forms that are remembered.
const MOST_FORMS: usize = 1 << 20;

/// Forms in one run of the evaluator.
const FORMS_AT_ONCE: usize = 512;

/// What follows from a form. `None` if that changes the schema, and so bears on other triples.
type Consequences = Option<Arc<[Fact]>>;

pub(super) struct Closer<'a> {
    setup: &'a Setup,
    terms: &'a Dictionary,
    tally: Option<&'a Tally>,
    /// `None` if the rules join data with data, or must be counted.
    watch: Option<SchemaWatch>,
    /// The schema's terms, and after them three stand-ins for each form of a run.
    form_terms: Dictionary,
    forms: RwLock<HashMap<Fact, Consequences>>,
    control: Control,
}

impl<'a> Closer<'a> {
    pub fn new(setup: &'a Setup, terms: &'a Dictionary, tally: Option<&'a Tally>) -> Self {
        let mut form_terms = Dictionary::over(Arc::clone(&setup.background.terms));
        (0..3 * FORMS_AT_ONCE)
            .for_each(|number| _ = form_terms.intern(&format!("_:stand-in {number}")));
        let watch = SchemaWatch::new(&setup.logic)
            .ok()
            .filter(|_| tally.is_none());
        Self {
            setup,
            terms,
            tally,
            watch,
            form_terms,
            forms: RwLock::default(),
            control: setup.control.for_subtask(),
        }
    }

    /// The closure of one graph, and the graph itself.
    pub fn close(&self, triples: Tables, control: &Control) -> Result<(Store, Store)> {
        let (mut facts, mut stated) = (
            Store::over(Arc::clone(&self.setup.background.facts)),
            Store::default(),
        );
        stated.insert(triples.clone(), control);
        self.setup
            .logic
            .close(self.terms, &mut facts, triples, self.tally, control)?;
        Ok((facts, stated))
    }

    /// What follows from a small graph, whose triples are in order, beyond itself and the schema.
    pub fn infer(&self, stated: &[Fact]) -> Result<Vec<Fact>> {
        let mut inferred = match self.infer_by_forms(stated)? {
            Some(inferred) => inferred,
            None => {
                let triples = stated
                    .iter()
                    .copied()
                    .collect::<FactBuffer>()
                    .into_tables(&self.control);
                self.close(triples, &self.control)?
                    .0
                    .gains(None)
                    .flat_map(|portion| portion.facts())
                    .collect()
            }
        };
        self.control.sort(&mut inferred);
        inferred.retain(|fact| stated.binary_search(fact).is_err());
        Ok(inferred)
    }

    /// Asks ahead for the new forms of many triples, which is faster than asking for each as it comes.
    pub fn learn(&self, triples: impl Iterator<Item = Fact>) -> Result<()> {
        let Some(watch) = &self.watch else {
            return Ok(());
        };
        let mut forms: Vec<Fact> = {
            let known = self.forms.read().unwrap_or_else(PoisonError::into_inner);
            let new = triples
                .filter_map(|triple| self.form_of(triple))
                .filter(|form| !known.contains_key(form));
            new.take(MOST_FORMS.saturating_sub(known.len())).collect()
        };
        self.control.sort(&mut forms);
        for forms in forms.chunks(FORMS_AT_ONCE) {
            for (form, consequences) in forms
                .iter()
                .zip(self.evaluate(forms, watch)?.unwrap_or_default())
            {
                self.remember(*form, Some(consequences.into()));
            }
        }
        Ok(())
    }

    fn first_stand_in(&self) -> Id {
        self.form_terms.own_ids().start
    }

    /// `None` for a triple about a term of the schema. Each would be a form of its own, not worth remembering.
    fn form_of(&self, triple: Fact) -> Option<Fact> {
        let first = self.first_stand_in();
        let stand_in =
            |id: Id| first + triple.iter().take_while(|other| **other != id).count() as Id;
        (triple[0] >= first).then(|| triple.map(|id| if id < first { id } else { stand_in(id) }))
    }

    fn infer_by_forms(&self, stated: &[Fact]) -> Result<Option<Vec<Fact>>> {
        let Some(watch) = &self.watch else {
            return Ok(None);
        };
        let (logic, first) = (&self.setup.logic, self.first_stand_in());
        let (mut seeds, mut inferred) = (stated.to_vec(), Vec::new());
        if logic.has_term_facts() {
            stated
                .iter()
                .flatten()
                .for_each(|id| logic.term_facts(self.terms, *id, &mut seeds));
        }
        for seed in seeds {
            let form = match self.form_of(seed) {
                Some(form) => form,
                None if self.setup.background.facts.has_edge(seed) => continue,
                None => return Ok(None),
            };
            let Some(consequences) = self.consequences(form, watch)? else {
                return Ok(None);
            };
            let restore = |id: Id| {
                id.checked_sub(first)
                    .map_or(id, |position| seed[position as usize])
            };
            inferred.extend(consequences.iter().map(|fact| fact.map(restore)));
        }
        Ok(Some(inferred))
    }

    fn consequences(&self, form: Fact, watch: &SchemaWatch) -> Result<Consequences> {
        if let Some(known) = self
            .forms
            .read()
            .unwrap_or_else(PoisonError::into_inner)
            .get(&form)
        {
            return Ok(known.clone());
        }
        let consequences = self
            .evaluate(&[form], watch)?
            .and_then(|mut each| each.pop())
            .map(Arc::from);
        self.remember(form, consequences.clone());
        Ok(consequences)
    }

    fn remember(&self, form: Fact, consequences: Consequences) {
        let mut forms = self.forms.write().unwrap_or_else(PoisonError::into_inner);
        if forms.len() < MOST_FORMS {
            forms.insert(form, consequences);
        }
    }

    /// What follows from each of `forms`. `None` if any changes the schema, or it is unclear which one a fact is from.
    fn evaluate(&self, forms: &[Fact], watch: &SchemaWatch) -> Result<Option<Vec<Vec<Fact>>>> {
        let (logic, terms, control, first) = (
            &self.setup.logic,
            &self.form_terms,
            &self.control,
            self.first_stand_in(),
        );
        let apart = |(form, index): (&Fact, Id)| {
            form.map(|id| if id < first { id } else { id + 3 * index })
        };
        let seeds = forms
            .iter()
            .zip(0..)
            .map(apart)
            .collect::<FactBuffer>()
            .into_tables(control);
        let mut facts = Store::over(Arc::clone(&self.setup.background.facts));
        logic.close(terms, &mut facts, seeds, None, control)?;
        if !watch.changes(logic, terms, &facts, control)?.is_empty() {
            return Ok(None);
        }
        let mut each = vec![Vec::new(); forms.len()];
        for fact in facts.gains(None).flat_map(|portion| portion.facts()) {
            let index = match fact.iter().find_map(|id| id.checked_sub(first)) {
                Some(stand_in) => stand_in / 3,
                None if forms.len() == 1 => 0,
                None => return Ok(None),
            };
            each[index as usize].push(fact.map(|id| {
                if id < first {
                    id
                } else {
                    first + (id - first) % 3
                }
            }));
        }
        Ok(Some(each))
    }
}
