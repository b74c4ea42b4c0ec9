//! Counts the triples that each rule infers, for `--stats`.

use crate::datalog::{Fact, Navigator, Store};
use crate::ruleset::{AXIOM, Ruleset};
use crate::term::Dictionary;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

pub(crate) struct Tally(Vec<AtomicU64>);

impl Tally {
    pub fn new(ruleset: &Ruleset) -> Self {
        Self(
            ruleset
                .program
                .rules()
                .iter()
                .map(|_| AtomicU64::new(0))
                .collect(),
        )
    }

    /// Counts the legal triples of a new layer: those that rules `derived`, and the paths that its edges imply.
    pub fn add(
        &self,
        ruleset: &Ruleset,
        terms: &Dictionary,
        layer: &Store,
        derived: &[(usize, Fact)],
    ) {
        let mut base = layer.base().map(Navigator::new);
        for alike in derived.chunk_by(|a, b| a.0 == b.0 && a.1[1] == b.1[1]) {
            // A derived fact is no edge of the base, but may be a path there.
            let (rule, [_, predicate, _]) = alike[0];
            let mut base = base
                .as_mut()
                .filter(|base| base.store.is_transitive(predicate));
            let mut is_new =
                |fact| terms.is_legal(fact) && !base.as_mut().is_some_and(|base| base.holds(fact));
            self.0[rule].fetch_add(
                alike.iter().filter(|(_, fact)| is_new(*fact)).count() as u64,
                Relaxed,
            );
        }
        for predicate in layer
            .own_predicates()
            .into_iter()
            .filter(|predicate| layer.is_transitive(*predicate))
        {
            let rules = ruleset
                .program
                .rules()
                .iter()
                .enumerate()
                .filter(|(_, it)| it.transitivity.is_some());
            let heads = rules.map(|(index, it)| (index, it.rule.head.predicate.constant()));
            let Some((rule, _)) = heads
                .filter(|(_, head)| head.is_none_or(|it| it == predicate))
                .max_by_key(|it| it.1)
            else {
                continue;
            };
            let paths = layer
                .gains_of(predicate, None)
                .into_iter()
                .flat_map(|portion| portion.facts());
            self.0[rule].fetch_add(
                paths
                    .filter(|fact| terms.is_legal(*fact) && !layer.has_edge(*fact))
                    .count() as u64,
                Relaxed,
            );
        }
    }

    /// The counts by name. What follows from the `axioms` alone is counted with them.
    pub fn by_name(&self, ruleset: &Ruleset, axioms: u64) -> Vec<(String, u64)> {
        let counts = ruleset
            .origins
            .iter()
            .zip(&self.0)
            .map(|(origin, count)| (&*origin.name, count.load(Relaxed)));
        let mut named: Vec<(String, u64)> = Vec::new();
        for (name, count) in counts.chain((axioms > 0).then_some((AXIOM, axioms))) {
            match named.iter_mut().rev().find(|(other, _)| other == name) {
                Some((_, sum)) => *sum += count,
                None => named.push((name.to_owned(), count)),
            }
        }
        named
    }
}
