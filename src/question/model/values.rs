//! What literals and triple terms denote, and which of them denote the same.

use super::state::{EQUAL_VALUE, Model, TripleTerm};
use crate::base::{ColdSort, Result};
use crate::closure::{Logic, Refusal, Setup, id_of};
use crate::datalog::Fact;
use crate::datatype::{Datatype, DatatypeSet, Value};
use crate::io::read::html_fragment;
use crate::term::vocabulary::{PARTS, SAME, TYPE};
use crate::term::{Id, Kind, Literal};
use hashbrown::HashMap;
use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::Arc;

/// What the text of a term says about what it denotes.
enum Meaning {
    /// Nothing: it is a name, a blank node, or a literal of a datatype that is not recognised.
    Open,
    TripleTerm,
    IllTyped,
    /// A value in these datatypes, and how to find the other literals that have it.
    Value(DatatypeSet, Sameness),
}

enum Sameness {
    /// A plain or tagged string is the representative of its value.
    Representative,
    /// A string of another datatype, such as `xsd:token`, is the same as the plain or tagged one with this text.
    SameAs(Box<str>),
    ByValue(Box<Value<'static>>),
    /// The model neither compares this literal nor gives it its datatypes.
    Ignored,
}

fn meaning(logic: &Logic, text: &str, is_ignored: bool) -> Meaning {
    let literal = match Kind::of(text) {
        Kind::Literal => Literal::of(text),
        Kind::Triple => return Meaning::TripleTerm,
        Kind::Iri | Kind::Blank => return Meaning::Open,
    };
    let Some(datatype) = logic.datatype_of(literal) else {
        return Meaning::Open;
    };
    if literal.language().is_some() {
        let sameness = if is_ignored {
            Sameness::Ignored
        } else {
            Sameness::Representative
        };
        return Meaning::Value(datatype.of_tagged_strings() & logic.recognised, sameness);
    }
    let Some(value) = Value::of(literal, datatype) else {
        return Meaning::IllTyped;
    };
    let types = value.datatypes() & logic.recognised;
    let has_string_literal =
        types.contains(Datatype::String) || types.contains(Datatype::LangString);
    let sameness = if is_ignored {
        Sameness::Ignored
    } else if datatype == Datatype::String {
        Sameness::Representative
    } else if let Some(text) = value.as_string_literal().filter(|_| has_string_literal) {
        Sameness::SameAs(text.into())
    } else {
        Sameness::ByValue(Box::new(value.parsed(html_fragment).into_owned()))
    };
    Meaning::Value(types, sameness)
}

impl Model {
    /// The recognised datatypes that hold the value of a literal. Empty for any other term.
    #[inline]
    pub fn value_types(&self, id: Id) -> DatatypeSet {
        let layer = self.layers().find(|model| id >= model.first);
        let types = layer.and_then(|model| model.value_types.get((id - model.first) as usize));
        types.copied().unwrap_or_default()
    }

    pub(super) fn is_ill_typed(&self, id: Id) -> bool {
        let meaning = meaning(self.logic(), self.layer.terms.text(id), true);
        matches!(meaning, Meaning::IllTyped)
    }

    /// Whether a literal's value may be in a datatype that is not among its [`value_types`](Self::value_types).
    pub(super) fn may_be_in(&self, literal: Id, datatype: Datatype) -> bool {
        if !matches!(datatype, Datatype::Boolean | Datatype::Json) {
            return false;
        }
        let literal = Literal::of(self.layer.terms.text(literal));
        let own = self.logic().datatype_of(literal);
        let value = own.and_then(|own| Value::of(literal, own));
        value.is_some_and(|value| value.may_be_in(datatype))
    }

    /// The equalities that the rules conclude between values that are known to differ. Only OWL makes them clashes.
    pub fn equalities_of_different_values(&self) -> Vec<Refusal> {
        let logic = self.logic();
        if !logic.is_owl() {
            return Vec::new();
        }
        let value = |id: Id| logic.value_of(self.layer.terms.text(id));
        let mut refusals = logic.refusals(&self.layer.facts);
        refusals.retain(|refusal| match refusal.values.map(value) {
            [Some(left), Some(right)] => left.differs_from(&right),
            _ => false,
        });
        refusals
    }

    fn all_triple_terms(&self) -> impl Iterator<Item = TripleTerm> {
        self.layers()
            .flat_map(|model| model.triple_terms.iter().copied())
    }

    /// Maps each of `literals`, and each triple term that has one inside, to that literal.
    pub fn holders_of(&self, literals: &BTreeSet<Id>) -> HashMap<Id, Id> {
        let mut holders: HashMap<Id, Id> = literals.iter().map(|id| (*id, *id)).collect();
        if literals.is_empty() {
            return holders;
        }
        for triple_term in self.all_triple_terms() {
            let mut innermost = triple_term.parts[2];
            while let Some([_, _, object]) = self.layer.terms.parts(innermost) {
                innermost = object;
            }
            if literals.contains(&innermost) {
                holders.insert(triple_term.id, innermost);
            }
        }
        holders
    }

    /// Looks at the terms that are new in the dictionary.
    pub(super) fn admit_terms(&mut self) -> Result<()> {
        /// Terms whose meanings are held at one time.
        const BATCH: Id = 1 << 18;
        let setup = Arc::clone(&self.setup);
        let known_triple_terms = self.triple_terms.len();
        while self.first_unseen() < self.layer.terms.next_id() {
            let start = self.first_unseen();
            self.terms_mut().intern_parts(start, &setup.control)?;
            let end = self.layer.terms.next_id();
            for first in (start..end).step_by(BATCH as usize) {
                setup.control.check()?;
                let ids = first..end.min(first.saturating_add(BATCH));
                let meanings = self.meanings(ids.clone());
                for (id, meaning) in ids.zip(meanings.into_iter().flatten()) {
                    self.admit(id, meaning);
                }
            }
        }
        if self.has_merged_old_term || self.triple_terms.len() > known_triple_terms {
            self.compare_triple_terms();
        }
        Ok(())
    }

    /// In order, and in chunks that are worked out side by side.
    fn meanings(&self, ids: Range<Id>) -> Vec<Vec<Meaning>> {
        const CHUNK: usize = 1 << 12;
        let Setup { logic, control, .. } = &*self.setup;
        let terms = &self.layer.terms;
        let only = self.only_literals.as_ref();
        let meaning_of = |id: Id| {
            let is_ignored = only.is_some_and(|only| !only.contains(&id));
            meaning(logic, terms.text(id), is_ignored)
        };
        let starts = ids.clone().step_by(CHUNK).collect();
        control.map(starts, ids.len(), |start| {
            (start..ids.end).take(CHUNK).map(meaning_of).collect()
        })
    }

    fn admit(&mut self, id: Id, meaning: Meaning) {
        let mut value_types = DatatypeSet::EMPTY;
        match meaning {
            Meaning::Open => {}
            Meaning::TripleTerm => {
                if let Some(parts) = self.layer.terms.parts(id) {
                    self.triple_terms.push(TripleTerm { id, parts });
                }
            }
            // One that a question brings is no fault of the premise.
            Meaning::IllTyped if self.below.is_some() => {}
            Meaning::IllTyped => _ = self.faults.ill_typed.insert(id),
            Meaning::Value(types, sameness) => {
                value_types = types;
                self.admit_value(id, types, sameness);
            }
        }
        self.value_types.push(value_types);
    }

    fn admit_value(&mut self, id: Id, types: DatatypeSet, sameness: Sameness) {
        match sameness {
            Sameness::Ignored => return,
            Sameness::Representative => {}
            Sameness::SameAs(text) => {
                let string = self.terms_mut().intern(&text);
                self.merge(id, string, EQUAL_VALUE, Vec::new());
            }
            Sameness::ByValue(value) => {
                let first = self.layers().find_map(|model| model.by_value.get(&*value));
                match first.copied() {
                    Some(first) => self.merge(id, first, EQUAL_VALUE, Vec::new()),
                    None => self.add_value(*value, id, types),
                }
            }
        }
        let logic = &self.setup.logic;
        if logic.types_values {
            // OWL 2 RL counts rdfs:Literal among the datatypes. In RDFS a rule gives it.
            let of_all = logic.literal_class.filter(|_| logic.is_owl());
            let classes = types.iter().map(id_of).chain(of_all);
            self.pending.extend(classes.map(|class| [id, TYPE, class]));
        }
    }

    fn add_value(&mut self, value: Value<'static>, id: Id, types: DatatypeSet) {
        self.by_value.insert(value, id);
        let mut regions = self.logic().regions().iter();
        if let Some(index) = regions.position(|region| region.datatypes() == types) {
            self.regions[index].mentioned += 1;
        }
    }

    /// Triple terms whose parts are the same are the same. Their parts become facts, for patterns to match.
    fn compare_triple_terms(&mut self) {
        let mut all: Vec<TripleTerm> = self.all_triple_terms().collect();
        // An inner term is shorter than one around it, and must be settled first.
        all.cold_sort_by_key(|term| (self.layer.terms.text(term.id).len(), term.id));
        let mut by_parts = HashMap::new();
        for term in all {
            let parts = term.parts.map(|part| self.representative(part));
            let first = *by_parts.entry(parts).or_insert(term);
            let whole = self.representative(term.id);
            if whole != self.representative(first.id)
                && self.layer.terms.kind(whole) == Kind::Triple
            {
                let mut premises = self.mergers_between(term.parts, first.parts);
                premises.extend(self.mergers_of(term.id));
                self.merge(whole, first.id, "equal-parts", premises);
            }
            let whole = self.representative(term.id);
            for (position, part) in PARTS.into_iter().zip(parts) {
                self.pending.push([whole, position, part]);
            }
        }
        self.has_merged_old_term = false;
    }

    /// The facts by which the parts of two triple terms are the same.
    fn mergers_between(&self, first: [Id; 3], second: [Id; 3]) -> Vec<Fact> {
        let different = first.into_iter().zip(second).filter(|(a, b)| a != b);
        let parts = different.flat_map(|(a, b)| [a, b]);
        parts.flat_map(|part| self.mergers_of(part)).collect()
    }

    /// The facts that lead from a term to its representative.
    fn mergers_of(&self, id: Id) -> impl Iterator<Item = Fact> {
        let merger = |id: Id| Some([id, SAME, self.merged_into(id)?]);
        std::iter::successors(merger(id), move |[_, _, next]| merger(*next))
    }
}
