//! The datatype rules of OWL 2 RL: literals join by value, and lie in each datatype that holds their value.
//!
//! The *first spelling* of a value stands for it. If `1` comes before `01`, then `01` is noted as the [`SAME`] as `1`,
//! and the rules of `values.n3` copy all its facts to `1`, where they meet those of the other spellings. The copies are
//! not written.
//!
//! To put every literal into every datatype would be much work for nothing. So that is done only for a datatype that is
//! [`WANTED`]: one that a triple or a user's rule speaks of. The rule eq-ref waits for `owl:sameAs` in the same way.

use super::logic::{Logic, id_of};
use crate::base::Control;
use crate::datalog::{Arg, DENOTES, Direction, Fact, FactBuffer, Pair, Store, Tables, lookup};
use crate::datatype::Value;
use crate::term::vocabulary::{IS, SAME, TYPE, VALUE, WANTED};
use crate::term::{Dictionary, Id};
use std::hash::BuildHasher;

/// Terms in one task.
const TASK_TERMS: usize = 1 << 14;

/// Whether some value has more than one spelling.
pub(crate) fn has_spellings(store: &Store) -> bool {
    !store.runs(SAME).is_empty()
}

/// Whether `fact` only repeats, with the first spelling of its object, a fact that has another.
pub(crate) fn is_respelled(store: &Store, [subject, predicate, object]: Fact) -> bool {
    let mut spellings = lookup(store.runs(SAME), Direction::Backward, object);
    spellings.any(|other| store.contains([subject, predicate, other.value()]))
}

/// The first spelling of the value that `id` is, or else `id` itself.
pub(crate) fn first_spelling(store: &Store, id: Id) -> Id {
    let mut first = lookup(store.runs(SAME), Direction::Forward, id);
    first.next().map_or(id, |pair| pair.value())
}

impl Logic {
    /// The terms that a user's rules may ask for plain facts about, as if a triple had spoken of them.
    pub(super) fn wanted_by_own_rules(&self) -> Vec<Id> {
        let mut wanted = Vec::new();
        for analysed in self.ruleset.own() {
            wanted.extend(
                analysed
                    .rule
                    .args()
                    .filter_map(Arg::constant)
                    .filter(|id| *id != TYPE),
            );
            for atom in &analysed.rule.body {
                let is_any = atom.predicate.is_variable();
                let is_any_type =
                    atom.predicate == Arg::Constant(TYPE) && atom.object.is_variable();
                wanted.extend(self.same_as.filter(|_| is_any));
                wanted.extend((is_any || is_any_type).then_some(TYPE));
            }
        }
        wanted
    }

    /// What `store` must be given for the terms in `ends`, which are in order.
    pub(super) fn value_facts(
        &self,
        terms: &Dictionary,
        store: &Store,
        ends: &[Id],
        control: &Control,
    ) -> FactBuffer {
        let mut facts = FactBuffer::default();
        let names = &ends[..ends.partition_point(|id| *id < self.constants_end)];
        if let Some(same_as) = self.same_as.filter(|id| names.contains(id)) {
            facts.push([same_as, IS, WANTED]);
        }
        let was_wanted = |class: &Id| store.has_edge([*class, IS, WANTED]);
        // Whoever speaks of rdf:type itself may ask for any type.
        let is_wanted = |class: &Id| names.contains(class) || names.contains(&TYPE);
        let classes = self
            .value_classes()
            .filter(|id| was_wanted(id) || is_wanted(id));
        let classes: Vec<Id> = classes.collect();
        let new_classes: Vec<Id> = classes
            .iter()
            .copied()
            .filter(|id| !was_wanted(id))
            .collect();
        if !new_classes.is_empty() {
            facts.extend(new_classes.iter().map(|class| [*class, IS, WANTED]));
            let known: Vec<Id> = store.edges(VALUE, None, None).map(|fact| fact[2]).collect();
            facts.extend(self.memberships(terms, &known, &new_classes, control));
        }
        let first_spellings = self.sort_out_spellings(terms, store, ends, &mut facts, control);
        facts.extend(self.memberships(terms, &first_spellings, &classes, control));
        facts
    }

    /// What `store` lacks of the datatypes of the values that some node is equal to. The node is in them all.
    pub(super) fn types_of_named_values(
        &self,
        terms: &Dictionary,
        store: &Store,
        control: &Control,
    ) -> Tables {
        let pairs = store.own_runs(DENOTES).iter().flat_map(|run| run.pairs());
        let mut values: Vec<Id> = pairs
            .map(|pair| first_spelling(store, pair.value()))
            .collect();
        values.sort_unstable();
        values.dedup();
        let classes: Vec<Id> = self.value_classes().collect();
        let facts: FactBuffer = self
            .memberships(terms, &values, &classes, control)
            .collect();
        store.without_known(facts.into_tables(control), control)
    }

    /// The classes that a value may be put in.
    fn value_classes(&self) -> impl Iterator<Item = Id> {
        let classes = self.recognised.iter().map(id_of).chain(self.literal_class);
        classes.filter(|_| self.types_values)
    }

    fn hash_of(&self, value: &Value<'_>) -> Id {
        self.value_hasher.hash_one(value) as Id
    }

    /// Notes each literal among `ids` as a first or a further spelling, and returns the new first ones.
    fn sort_out_spellings(
        &self,
        terms: &Dictionary,
        store: &Store,
        ids: &[Id],
        facts: &mut FactBuffer,
        control: &Control,
    ) -> Vec<Id> {
        let value_of = |id| self.value_of(terms.text(id));
        let hashed = control.map(ids.chunks(TASK_TERMS).collect(), ids.len(), |ids| {
            let with_hash = |id: &Id| Some(Pair::new(self.hash_of(&value_of(*id)?), *id));
            Vec::from_iter(ids.iter().filter_map(with_hash))
        });
        let mut hashed = hashed.concat();
        control.sort(&mut hashed);
        let known = store.runs(VALUE);
        let mut new = Vec::new();
        let mut firsts = Vec::new();
        for group in hashed.chunk_by(|a, b| a.key() == b.key()) {
            let hash = group[0].key();
            firsts.clear();
            firsts.extend(lookup(known, Direction::Forward, hash).map(|pair| pair.value()));
            for id in group.iter().map(|pair| pair.value()) {
                let is_same = |first: &&Id| {
                    **first == id || self.joins_by_value && value_of(**first) == value_of(id)
                };
                match firsts.iter().find(is_same) {
                    Some(first) if *first == id => {}
                    Some(first) => facts.push([id, SAME, *first]),
                    None => {
                        facts.push([hash, VALUE, id]);
                        firsts.push(id);
                        new.push(id);
                    }
                }
            }
        }
        new.sort_unstable();
        new
    }

    fn memberships(
        &self,
        terms: &Dictionary,
        literals: &[Id],
        classes: &[Id],
        control: &Control,
    ) -> impl Iterator<Item = Fact> + use<> {
        let literals = if classes.is_empty() { &[] } else { literals };
        let found = control.map(
            literals.chunks(TASK_TERMS).collect(),
            literals.len(),
            |ids| {
                let mut found = Vec::new();
                for &id in ids {
                    let holding = self.classes_holding(terms, id, classes.iter().copied());
                    found.extend(holding.map(|class| [id, TYPE, class]));
                }
                found
            },
        );
        found.into_iter().flatten()
    }

    /// Those of `classes`, which are datatypes or `rdfs:Literal`, that hold the value of a term.
    pub fn classes_holding(
        &self,
        terms: &Dictionary,
        id: Id,
        classes: impl Iterator<Item = Id>,
    ) -> impl Iterator<Item = Id> {
        let datatypes = self.value_of(terms.text(id)).map(|value| value.datatypes());
        classes.filter(move |class| {
            datatypes.is_some_and(|datatypes| match self.datatype(*class) {
                Some(datatype) => datatypes.contains(datatype),
                None => Some(*class) == self.literal_class,
            })
        })
    }

    /// The facts that [`value_facts`](Self::value_facts) may have given for a first spelling.
    pub fn facts_of_value(&self, terms: &Dictionary, id: Id) -> Vec<Fact> {
        let Some(value) = self.value_of(terms.text(id)) else {
            return Vec::new();
        };
        let classes = self.classes_holding(terms, id, self.value_classes());
        let mut facts = vec![[self.hash_of(&value), VALUE, id]];
        facts.extend(classes.map(|class| [id, TYPE, class]));
        facts
    }
}
