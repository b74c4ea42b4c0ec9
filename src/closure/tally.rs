//! Counts the triples that each rule infers, for `--stats`.

use super::logic::Logic;
use super::spellings::is_respelled;
use crate::datalog::{Analysed, Fact, Navigator, Store};
use crate::ruleset::{AXIOM, Ruleset};
use crate::term::{Dictionary, Id};
use hashbrown::HashMap;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// A count for each rule of the program.
pub(crate) struct Tally(Vec<AtomicU64>);

impl Tally {
    pub fn new(ruleset: &Ruleset) -> Self {
        let rules = ruleset.program.rules().iter();
        Self(rules.map(|_| AtomicU64::new(0)).collect())
    }

    /// Counts the legal triples of a new layer: those that rules `derived`, and the paths that its edges imply.
    pub fn add(&self, logic: &Logic, terms: &Dictionary, layer: &Store, derived: &[(usize, Fact)]) {
        let counts = |fact: Fact| terms.is_legal(fact) && !is_respelled(layer, fact);
        let mut base = layer.base().map(Navigator::new);
        for &(rule, fact) in derived {
            // A derived fact is no edge of the base, but may be a path there.
            if counts(fact) && !base.as_mut().is_some_and(|base| base.holds(fact)) {
                self.0[rule].fetch_add(1, Relaxed);
            }
        }
        for predicate in layer.own_predicates() {
            let Some(rule) = transitive_rule(&logic.ruleset, layer, predicate) else {
                continue;
            };
            let portions = layer.gains_of(predicate, None).into_iter();
            let facts = portions.flat_map(|portion| portion.facts());
            let paths = facts.filter(|fact| counts(*fact) && !layer.has_edge(*fact));
            self.0[rule].fetch_add(paths.count() as u64, Relaxed);
        }
    }

    /// The counts by name. What follows from the `axioms` alone is counted with them.
    pub fn by_name(&self, ruleset: &Ruleset, axioms: u64) -> Vec<(String, u64)> {
        let rules = ruleset.chosen().iter();
        let counts = rules.filter(|rule| !rule.rule.is_constraint()).map(|rule| {
            (
                &*ruleset.origin(rule).name,
                self.0[rule.source].load(Relaxed),
            )
        });
        let mut named: Vec<(String, u64)> = Vec::new();
        let mut places = HashMap::new();
        for (name, count) in counts.chain((axioms > 0).then_some((AXIOM, axioms))) {
            let place = *places.entry(name).or_insert(named.len());
            if place == named.len() {
                named.push((name.to_owned(), 0));
            }
            named[place].1 += count;
        }
        named
    }
}

/// The number of the rule that makes `predicate` transitive. One that names it comes before one for any predicate.
fn transitive_rule(ruleset: &Ruleset, layer: &Store, predicate: Id) -> Option<usize> {
    if !layer.is_transitive(predicate) {
        return None;
    }
    let named = |rule: &Analysed| rule.rule.head.predicate.constant();
    let instances = layer.readings().instances().rules();
    let rules = ruleset.program.rules().iter().chain(instances);
    rules
        .filter(|rule| rule.transitivity.is_some() && named(rule).is_none_or(|id| id == predicate))
        .max_by_key(|rule| named(rule))
        .map(|rule| rule.source)
}
