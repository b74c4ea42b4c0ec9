//! Counts how often each term is stated. The facts that a term brings with it hold as long as it is.

use crate::closure::{Logic, first_spelling};
use crate::datalog::{Fact, Store, Tables};
use crate::term::vocabulary::{IS, SAME, TYPE, VALUE, WANTED};
use crate::term::{Dictionary, Id, Kind};
use hashbrown::HashMap;

/// Empty if the logic has no facts of terms.
#[derive(Default)]
pub(super) struct Census {
    /// For each term, the places in stated triples that it has.
    counts: Vec<u32>,
    /// The facts that stated triple terms bring, each with how many bring it.
    nested: HashMap<Fact, u32>,
}

/// What a census is about.
#[derive(Clone, Copy)]
pub(super) struct Subject<'a> {
    pub logic: &'a Logic,
    pub terms: &'a Dictionary,
}

impl Census {
    pub fn count_in(&mut self, triples: &Tables, subject: Subject<'_>) {
        if !subject.logic.has_term_facts() {
            return;
        }
        let known = self.counts.len().max(subject.terms.next_id() as usize);
        self.counts.resize(known, 0);
        for id in ids(triples) {
            self.counts[id as usize] += 1;
            if self.counts[id as usize] == 1 && subject.terms.kind(id) == Kind::Triple {
                for fact in subject.facts_of(id) {
                    *self.nested.entry(fact).or_default() += 1;
                }
            }
        }
    }

    /// Returns the terms that are no longer stated.
    pub fn count_out(&mut self, triples: &Tables, subject: Subject<'_>) -> Vec<Id> {
        let mut gone = Vec::new();
        for id in ids(triples).filter(|_| subject.logic.has_term_facts()) {
            self.counts[id as usize] -= 1;
            gone.extend((self.counts[id as usize] == 0).then_some(id));
        }
        let triple_terms = gone
            .iter()
            .filter(|id| subject.terms.kind(**id) == Kind::Triple);
        for fact in triple_terms.flat_map(|id| subject.facts_of(*id)) {
            let count = self.nested.entry(fact).or_insert(1);
            *count -= 1;
            if *count == 0 {
                self.nested.remove(&fact);
            }
        }
        gone
    }

    fn is_stated(&self, id: Id) -> bool {
        self.counts.get(id as usize).is_some_and(|count| *count > 0)
    }

    /// Whether some stated term brings a fact of `store` with it.
    pub fn gives(&self, fact: Fact, store: &Store, subject: Subject<'_>) -> bool {
        // The values of the schema and the rules are there for good.
        let is_spelled = |first: Id| {
            let mut others = store.edges(SAME, None, Some(first));
            self.is_stated(first)
                || first < subject.terms.own_ids().start
                || others.any(|[other, ..]| self.is_stated(other))
        };
        let is_owl = subject.logic.is_owl();
        match fact {
            _ if !subject.logic.has_term_facts() => false,
            _ if self.nested.contains_key(&fact) => true,
            [_, IS, WANTED] => true,
            [spelling, SAME, _] => self.is_stated(spelling),
            [_, VALUE, first] => is_spelled(first),
            [first, TYPE, class] if is_owl => {
                (subject.logic.datatype(class).is_some()
                    || subject.logic.literal_class == Some(class))
                    && is_spelled(first)
                    && subject.facts_of_value(first, store).contains(&fact)
            }
            [term, IS | TYPE, _] => self.is_stated(term) && subject.facts_of(term).contains(&fact),
            _ => false,
        }
    }
}

impl Subject<'_> {
    fn facts_of(self, id: Id) -> Vec<Fact> {
        let mut facts = Vec::new();
        self.logic.term_facts(self.terms, id, &mut facts);
        facts
    }

    /// Empty unless `store` has the term as the first spelling of a value.
    fn facts_of_value(self, id: Id, store: &Store) -> Vec<Fact> {
        let facts = self.logic.facts_of_value(self.terms, id);
        let is_first = facts.first().is_some_and(|noted| store.has_edge(*noted));
        if is_first { facts } else { Vec::new() }
    }

    /// At least the facts of `store` that a term has brought with it.
    pub fn brought_by(self, id: Id, store: &Store) -> Vec<Fact> {
        let mut facts = self.facts_of(id);
        if self.logic.is_owl() {
            let first = first_spelling(store, id);
            facts.push([id, SAME, first]);
            facts.extend(self.facts_of_value(first, store));
        }
        facts
    }
}

fn ids(triples: &Tables) -> impl Iterator<Item = Id> {
    let facts = triples
        .iter()
        .flat_map(|(predicate, run)| run.facts(*predicate));
    facts.flatten()
}
