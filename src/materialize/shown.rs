//! The triples that a kept closure shows: those that would be written, and those of the schema.

use super::tidy::{Filter, Tidying};
use crate::closure::{Setup, is_respelled};
use crate::datalog::{Fact, Navigator, REFUSED, Store};
use crate::term::{Dictionary, Id};

pub(crate) struct Shown<'a> {
    setup: &'a Setup,
    terms: &'a Dictionary,
    facts: &'a Store,
    stated: &'a Store,
    /// `None` if every legal fact is shown.
    filter: Option<Filter<'a>>,
}

impl<'a> Shown<'a> {
    pub fn new(
        setup: &'a Setup,
        terms: &'a Dictionary,
        facts: &'a Store,
        stated: &'a Store,
    ) -> Self {
        let is_owl = setup.logic.is_owl();
        Self {
            setup,
            terms,
            facts,
            stated,
            filter: is_owl.then(|| Tidying::new(setup, false).filter(terms)),
        }
    }

    /// The shown facts that fit a pattern.
    pub fn find(self, pattern: [Option<Id>; 3]) -> impl Iterator<Item = Fact> + Send + use<'a> {
        let facts = self.facts;
        let [subject, predicate, object] = pattern;
        // A stated equality stays a triple of the closure, even if the rules could not take it.
        let equality = self.setup.logic.ruleset.program.equality();
        let asked = equality.filter(|id| predicate.is_none_or(|predicate| predicate == *id));
        let refused = asked.into_iter().flat_map(|equality| {
            let edges = facts.edges(REFUSED, subject, object);
            edges.map(move |[subject, _, object]| [subject, equality, object])
        });
        let refused: Vec<Fact> = refused.filter(|fact| self.is_stated(*fact)).collect();
        let held = facts.find(pattern).filter(move |fact| self.shows(*fact));
        held.chain(refused)
    }

    /// Whether each of `facts` is in the closure and shown.
    pub fn has_each(&self, facts: &[Fact]) -> Vec<bool> {
        let mut navigator = Navigator::new(self.facts);
        let mut has = |fact| (navigator.holds(fact) || self.is_stated(fact)) && self.shows(fact);
        facts.iter().map(|fact| has(*fact)).collect()
    }

    fn is_stated(&self, fact: Fact) -> bool {
        self.stated.has_edge(fact) || self.setup.schema.triples.has_edge(fact)
    }

    /// For a fact of the closure.
    fn shows(&self, fact: Fact) -> bool {
        let is_left_out = |filter: &Filter<'_>| {
            !filter.keeps(fact)
                || self.setup.axioms.contains(fact)
                || is_respelled(self.facts, fact)
        };
        self.terms.is_legal(fact)
            && (!self.filter.as_ref().is_some_and(is_left_out) || self.is_stated(fact))
    }
}
