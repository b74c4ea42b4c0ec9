//! Runs the rules on stated triples, and on the facts that their terms bring with them.

use super::logic::{Logic, id_of};
use super::tally::Tally;
use crate::base::{Control, Result};
use crate::datalog::{FactBuffer, RESERVED, Store, Tables};
use crate::term::vocabulary::{FIRST_MEMBER, IS, MEMBERSHIP_PROPERTY, RECOGNISED_DATATYPE};
use crate::term::{Dictionary, Id, Kind};

/// Whether closing puts each literal in its datatype, in the regimes that say so.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Literals {
    Typed,
    /// The model of a question will, as far as it needs to.
    Untyped,
}

impl Logic {
    /// What holds before any input is read. `terms` has the constants of the rules.
    pub fn close_axioms(&self, terms: &Dictionary, control: &Control) -> Result<Store> {
        let oracle = self.oracle(terms);
        let mut axioms: FactBuffer = self.ruleset.program.axioms(&oracle).collect();
        if self.ruleset.looks_at_terms {
            let datatypes = self.recognised.iter().map(id_of);
            axioms.extend(datatypes.map(|id| [id, IS, RECOGNISED_DATATYPE]));
            axioms.push([FIRST_MEMBER, IS, MEMBERSHIP_PROPERTY]);
        }
        let mut facts = Store::default();
        if self.is_owl() {
            let is_literal = |id: &Id| terms.kind(*id) == Kind::Literal;
            let mut constants = self.wanted_by_own_rules();
            constants.extend((0..self.constants_end).filter(is_literal));
            constants.sort_unstable();
            let seeds = self.value_facts(terms, &facts, &constants, control);
            let evaluator = oracle.evaluator(control);
            evaluator.saturate(&mut facts, seeds.into_tables(control), None)?;
        }
        self.close(
            terms,
            &mut facts,
            axioms.into_tables(control),
            None,
            control,
        )?;
        Ok(facts)
    }

    /// Adds `stated` and the facts of its terms to closed `facts`, and closes them again.
    pub fn close(
        &self,
        terms: &Dictionary,
        facts: &mut Store,
        stated: Tables,
        tally: Option<&Tally>,
        control: &Control,
    ) -> Result<()> {
        self.close_with(Literals::Typed, terms, facts, stated, tally, control)
    }

    pub(super) fn close_with(
        &self,
        literals: Literals,
        terms: &Dictionary,
        facts: &mut Store,
        mut stated: Tables,
        tally: Option<&Tally>,
        control: &Control,
    ) -> Result<()> {
        let size = stated.iter().map(|(_, run)| run.len()).sum();
        control.within(size, &mut || {
            let oracle = self.oracle(terms);
            let evaluator = oracle.evaluator(control);
            let of_terms = self.facts_of_terms(literals, terms, facts, &stated, control);
            let mut derived = Vec::new();
            // The stated triples come first, so that no rule is credited with one of them.
            for seeds in [std::mem::take(&mut stated), of_terms] {
                let mut on_derived = |rule, fact| derived.push((rule, fact));
                evaluator.saturate(facts, seeds, tally.map(|_| &mut on_derived as _))?;
            }
            if self.is_owl() {
                while let seeds = self.types_of_named_values(terms, facts, control)
                    && !seeds.is_empty()
                {
                    let mut on_derived = |rule, fact| derived.push((rule, fact));
                    evaluator.saturate(facts, seeds, tally.map(|_| &mut on_derived as _))?;
                }
            }
            if let Some(tally) = tally {
                tally.add(self, terms, facts, &derived);
            }
            Ok(())
        })
    }

    fn facts_of_terms(
        &self,
        literals: Literals,
        terms: &Dictionary,
        store: &Store,
        stated: &Tables,
        control: &Control,
    ) -> Tables {
        if !self.has_term_facts() {
            return Tables::new();
        }
        let mut ids = distinct_ends(stated, terms.next_id());
        let mut facts = FactBuffer::default();
        if self.is_owl() {
            facts = self.value_facts(terms, store, &ids, control);
        }
        ids.extend(stated.iter().map(|(predicate, _)| *predicate));
        let found = control.map(ids.chunks(1 << 14).collect(), ids.len(), |ids| {
            let mut found = Vec::new();
            for id in ids {
                if literals == Literals::Typed || terms.kind(*id) != Kind::Literal {
                    self.term_facts(terms, *id, &mut found);
                }
            }
            found
        });
        facts.extend(found.into_iter().flatten());
        facts.into_tables(control)
    }
}

/// The subjects and objects of the triples in `tables`, in order. They are all below `end`.
fn distinct_ends(tables: &Tables, end: Id) -> Vec<Id> {
    let triples = tables
        .iter()
        .filter(|(predicate, _)| *predicate >= RESERVED);
    let size: usize = triples.clone().map(|(_, run)| run.len()).sum();
    let pairs = triples.flat_map(|(_, run)| run.pairs());
    let ends = pairs.flat_map(|pair| [pair.key(), pair.value()]);
    if size < end as usize / 64 {
        let mut ids: Vec<Id> = ends.collect();
        ids.sort_unstable();
        ids.dedup();
        return ids;
    }
    let mut is_used = vec![false; end as usize];
    ends.for_each(|id| is_used[id as usize] = true);
    (0..end).filter(|id| is_used[*id as usize]).collect()
}
