//! The contradictions that the rules themselves find: constraints that match, and values that would have to be equal.

use super::layer::Layer;
use super::logic::Logic;
use super::spellings::{first_spelling, is_respelled};
use crate::base::{ColdSort, Control, Result};
use crate::datalog::{DENOTES, Fact, REFUSED, RESERVED, Store, premises_of, violated};
use crate::term::Id;
use crate::term::vocabulary::IS;
use hashbrown::HashSet;
use std::sync::Arc;

/// One match of a constraint.
pub(crate) struct Violation {
    pub rule: Arc<str>,
    /// One fact for each atom of the body.
    matched: Vec<Fact>,
}

impl Violation {
    /// The triples that contradict each other, less the cells of any list.
    pub fn triples(&self) -> impl Iterator<Item = Fact> {
        self.matched
            .iter()
            .copied()
            .filter(|fact| fact[1] >= RESERVED)
    }

    /// All that a proof must show, in the order of the rule's body.
    pub fn premises(&self, logic: &Logic, facts: &Store) -> Vec<Fact> {
        let mut premises = premises_of(&self.matched, &logic.ruleset.program, facts);
        premises.retain(|fact| fact[1] != IS);
        premises
    }
}

/// An equality that the rules conclude and that was not added, since it would make two literals equal.
pub(crate) struct Refusal {
    /// It is not in the store, and can be proved all the same.
    pub equality: Fact,
    /// The literals that its subject and its object are, or are equal to.
    pub values: [Id; 2],
}

impl Logic {
    /// Whether some constraint has a match.
    pub fn is_violated(&self, facts: &Store) -> bool {
        violated(&self.ruleset.program, facts).next().is_some()
    }

    /// The matches of all constraints. Those that differ only in the order of their triples, or in the spelling of a
    /// value, count once.
    pub fn violations(&self, layer: &Layer, control: &Control) -> Result<Vec<Violation>> {
        let Layer { terms, facts } = layer;
        let oracle = self.oracle(terms);
        let evaluator = oracle.evaluator(control);
        let mut seen = HashSet::new();
        let mut violations = Vec::new();
        for constraint in violated(&self.ruleset.program, facts) {
            // A later spelling is in the input, where the first may be a copy.
            let mut matches = evaluator.matches(facts, constraint)?;
            let is_copy = |fact: &Fact| is_respelled(facts, *fact);
            matches.cold_sort_by_key(|matched| matched.iter().any(is_copy));
            for matched in matches {
                let violation = Violation {
                    rule: Arc::clone(&self.ruleset.origin(constraint).name),
                    matched,
                };
                let by_value = |fact: Fact| fact.map(|id| first_spelling(facts, id));
                let mut key: Vec<Fact> = violation.triples().map(by_value).collect();
                key.sort_unstable();
                key.dedup();
                if seen.insert((constraint.rule.head, key)) {
                    violations.push(violation);
                }
            }
        }
        Ok(violations)
    }

    /// The refused equalities. Those that differ only in their direction, or in the spelling of a value, count once.
    pub fn refusals(&self, facts: &Store) -> Vec<Refusal> {
        let Some(equality) = self.ruleset.program.equality() else {
            return Vec::new();
        };
        let value = |id| {
            facts
                .edges(DENOTES, Some(id), None)
                .next()
                .map_or(id, |fact| fact[2])
        };
        let mut refused: Vec<Fact> = facts.edges(REFUSED, None, None).collect();
        refused.sort_unstable();
        let mut seen = HashSet::new();
        refused.retain(|[left, _, right]| {
            let [left, right] = [*left, *right].map(|id| first_spelling(facts, id));
            seen.insert([left.min(right), left.max(right)])
        });
        let refusal = |[left, _, right]: Fact| Refusal {
            equality: [left, equality, right],
            values: [left, right].map(value),
        };
        refused.into_iter().map(refusal).collect()
    }
}
