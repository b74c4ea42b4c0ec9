//! The warnings about contradictions that the rules meet while they close an input.
//!
//! A run may close many graphs or batches, side by side. What they meet is gathered here and told once, in the same
//! words whatever their order.

use super::logic::Logic;
use crate::base::{ColdSort, Control, Error, lock, shorten};
use crate::datalog::{Runs, Store, violated};
use crate::ruleset::DatatypeRule;
use crate::term::vocabulary::TYPE;
use crate::term::{Dictionary, Kind, Literal};
use std::collections::BTreeSet;
use std::sync::Mutex;

/// The most characters of a value that a warning shows.
const LONGEST_VALUE: usize = 100;

pub(crate) struct Contradictions<'a> {
    logic: &'a Logic,
    broken_rules: Mutex<BTreeSet<String>>,
    /// The first two pairs of literals that would have to be the same: one to show, and one to know that there are more.
    refused: Mutex<BTreeSet<[String; 2]>>,
}

impl<'a> Contradictions<'a> {
    pub fn new(logic: &'a Logic) -> Self {
        Self {
            logic,
            broken_rules: Mutex::default(),
            refused: Mutex::default(),
        }
    }

    /// Adds those in all layers of a closed store.
    pub fn add(&self, terms: &Dictionary, facts: &Store) {
        self.add_broken_rules(terms, facts, facts.runs(TYPE));
        self.add_refusals(terms, facts);
    }

    /// As [`add`](Self::add), for one of many layers over a store that has been added.
    pub fn add_top_layer(&self, terms: &Dictionary, facts: &Store) {
        self.add_broken_rules(terms, facts, facts.own_runs(TYPE));
        self.add_refusals(terms, facts);
    }

    fn add_broken_rules(&self, terms: &Dictionary, facts: &Store, types: &Runs) {
        let ruleset = &self.logic.ruleset;
        for constraint in violated(&ruleset.program, facts) {
            lock(&self.broken_rules).insert(ruleset.origin(constraint).name.to_string());
        }
        if self.logic.is_owl() && self.logic.has_datatype_classes && self.has_misfit(terms, types) {
            lock(&self.broken_rules).insert(DatatypeRule::NotInType.name().to_owned());
        }
    }

    /// Whether one of the `types` puts a literal in a datatype that lacks its value.
    fn has_misfit(&self, terms: &Dictionary, types: &Runs) -> bool {
        let logic = self.logic;
        types.iter().flat_map(|run| run.pairs()).any(|pair| {
            let Some(datatype) = logic.datatype(pair.value()) else {
                return false;
            };
            let text = terms.text(pair.key());
            if Kind::of(text) != Kind::Literal || logic.datatype_of(Literal::of(text)).is_none() {
                return false;
            }
            logic.value_of(text).is_none_or(|value| {
                !value.datatypes().contains(datatype) && !value.may_be_in(datatype)
            })
        })
    }

    pub fn add_refusals(&self, terms: &Dictionary, facts: &Store) {
        for refusal in self.logic.refusals(facts) {
            let mut pair = refusal.values.map(|id| terms.text(id).to_owned());
            pair.cold_sort();
            let mut refused = lock(&self.refused);
            refused.insert(pair);
            if refused.len() > 2 {
                refused.pop_last();
            }
        }
    }

    pub fn warn(&self, control: &Control) {
        let rules = Vec::from_iter(lock(&self.broken_rules).iter().cloned());
        if !rules.is_empty() {
            let message = format!("the input is inconsistent: it breaks {}", rules.join(", "));
            let hint = "check, with the same options, shows why";
            control.warn(Error::unsupported(message).with_hint(hint));
        }
        let refused = lock(&self.refused).clone();
        if let Some(pair) = refused.first() {
            let [left, right] = pair.each_ref().map(|text| shorten(text, LONGEST_VALUE));
            let others = if refused.len() > 1 {
                ", among others,"
            } else {
                ""
            };
            let message = format!(
                "the different values {left} and {right}{others} would have to be the same; no triple was rewritten for that"
            );
            let hint = "check --regime owl-rl shows why";
            control.warn(Error::unsupported(message).with_hint(hint));
        }
    }
}
