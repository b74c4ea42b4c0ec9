//! What an update did to a closure.

use crate::datalog::Fact;
use crate::materialize::Shown;
use crate::term::{Dictionary, text};
use oxrdf::Triple;

/// The triples that came and went with a [`Closure::update`](crate::Closure::update), stated or inferred.
///
/// A copy of [`Closure::triples`](crate::Closure::triples) stays in step if it is given the same change.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Change {
    added: Vec<Triple>,
    removed: Vec<Triple>,
}

impl Change {
    /// `candidates` has, once each, at least the facts that one side shows and the other does not.
    pub(super) fn between(
        [before, after]: [Shown<'_>; 2],
        candidates: &[Fact],
        terms: &Dictionary,
    ) -> Self {
        let mut change = Self::default();
        let sides = before
            .has_each(candidates)
            .into_iter()
            .zip(after.has_each(candidates));
        for (fact, sides) in candidates.iter().zip(sides) {
            let triples = match sides {
                (false, true) => &mut change.added,
                (true, false) => &mut change.removed,
                _ => continue,
            };
            triples.push(text::to_triple(fact.map(|id| terms.text(id))));
        }
        change
    }

    /// The triples that the closure holds now and did not before.
    pub fn added(&self) -> &[Triple] {
        &self.added
    }

    /// The triples that the closure held before and does not now.
    pub fn removed(&self) -> &[Triple] {
        &self.removed
    }

    /// Whether the closure holds the same triples as before.
    pub fn is_empty(&self) -> bool {
        self.added.is_empty() && self.removed.is_empty()
    }
}
