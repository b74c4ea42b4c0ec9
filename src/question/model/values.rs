//! What literals and triple terms denote, and which of them denote the same.

use super::Model;
use crate::base::Result;
use crate::closure::{Logic, id_of};
use crate::datatype::{Datatype, DatatypeSet, Value};
use crate::term::vocabulary::{PARTS, SAME, TYPE};
use crate::term::{Id, Kind, Literal};
use hashbrown::HashMap;
use std::sync::Arc;

/// What the text of a term says about what it denotes.
enum Meaning {
    Open,
    TripleTerm,
    IllTyped,
    /// A value that no other text of a plain or tagged string has.
    String(DatatypeSet),
    /// A string under a derived datatype, such as `xsd:token`.
    DerivedString(DatatypeSet),
    Value(DatatypeSet, Box<Value<'static>>),
}

fn meaning(logic: &Logic, text: &str) -> Meaning {
    let literal = match Kind::of(text) {
        Kind::Literal => Literal::of(text),
        Kind::Triple => return Meaning::TripleTerm,
        _ => return Meaning::Open,
    };
    let Some(datatype) = logic.datatype_of(literal) else {
        return Meaning::Open;
    };
    if literal.language().is_some() {
        return Meaning::String(DatatypeSet::EMPTY.with(datatype));
    }
    let lexical = literal.lexical();
    let Some(value) = datatype.value(&lexical) else {
        return Meaning::IllTyped;
    };
    match value.datatypes() & logic.recognised {
        types if datatype == Datatype::STRING => Meaning::String(types),
        types if types.contains(Datatype::STRING) => Meaning::DerivedString(types),
        types => Meaning::Value(types, Box::new(value.into_owned())),
    }
}

impl Model {
    /// The recognised datatypes that hold the value of a literal. Empty for any other term.
    #[inline]
    pub fn value_types(&self, id: Id) -> DatatypeSet {
        let layer = self.layers().find(|model| id >= model.first);
        layer
            .and_then(|model| model.value_types.get((id - model.first) as usize))
            .copied()
            .unwrap_or_default()
    }

    /// All triple terms, with their parts.
    pub fn triple_terms(&self) -> impl Iterator<Item = (Id, [Id; 3])> {
        self.layers()
            .flat_map(|model| model.triple_terms.iter().copied())
    }

    pub fn is_ill_typed(&self, text: &str) -> bool {
        matches!(meaning(self.logic(), text), Meaning::IllTyped)
    }

    /// Looks at the terms that are new in the dictionary.
    pub(super) fn admit_terms(&mut self) -> Result<()> {
        const CHUNK: usize = 1 << 12;
        let (setup, triple_terms) = (Arc::clone(&self.setup), self.triple_terms.len());
        loop {
            let start = self.first + self.value_types.len() as Id;
            self.terms_mut().intern_parts(start, &setup.control)?;
            let (terms, end) = (&self.layer.terms, self.layer.terms.next_id());
            if start == end {
                break;
            }
            let meanings = setup.control.map(
                (start..end).step_by(CHUNK).collect(),
                (end - start) as usize,
                |from| {
                    (from..end)
                        .take(CHUNK)
                        .map(|id| meaning(&setup.logic, terms.text(id)))
                        .collect::<Vec<_>>()
                },
            );
            setup.control.check()?;
            (start..end)
                .zip(meanings.into_iter().flatten())
                .for_each(|(id, meaning)| self.admit(id, meaning));
        }
        if self.has_merged_old_term || self.triple_terms.len() > triple_terms {
            self.compare_triple_terms();
        }
        Ok(())
    }

    fn admit(&mut self, id: Id, meaning: Meaning) {
        let types = match meaning {
            Meaning::Open => DatatypeSet::EMPTY,
            Meaning::TripleTerm => {
                self.triple_terms
                    .extend(self.layer.terms.parts(id).map(|parts| (id, parts)));
                DatatypeSet::EMPTY
            }
            Meaning::IllTyped => {
                // One that a question brings is no fault of the premise.
                self.ill_typed.extend(self.below.is_none().then_some(id));
                DatatypeSet::EMPTY
            }
            Meaning::String(types) => types,
            Meaning::DerivedString(types) => {
                let plain = Literal::of(self.layer.terms.text(id)).quoted.to_owned();
                let plain = self.terms_mut().intern(&plain);
                self.merge(id, plain, "equal-value", Vec::new());
                types
            }
            Meaning::Value(types, value) => {
                let first = self
                    .layers()
                    .find_map(|model| model.by_value.get(&*value).copied());
                if let Some(first) = first {
                    self.merge(id, first, "equal-value", Vec::new());
                } else {
                    self.by_value.insert(*value, id);
                    let region = self
                        .logic()
                        .regions()
                        .iter()
                        .position(|region| region.datatypes() == types);
                    region
                        .into_iter()
                        .for_each(|region| self.mentioned[region].0 += 1);
                }
                types
            }
        };
        self.value_types.push(types);
        if self.logic().types_values {
            self.pending
                .extend(types.iter().map(|datatype| [id, TYPE, id_of(datatype)]));
        }
    }

    /// Triple terms whose parts are the same are the same. Their parts become facts, for patterns to match.
    fn compare_triple_terms(&mut self) {
        let mut all: Vec<(Id, [Id; 3])> = self.triple_terms().collect();
        // An inner term is shorter than one around it, and must be settled first.
        all.sort_by_key(|(id, _)| (self.layer.terms.text(*id).len(), *id));
        let mut by_parts = HashMap::new();
        for (id, parts) in all {
            let same_parts = parts.map(|part| self.representative(part));
            let (first, first_parts) = *by_parts.entry(same_parts).or_insert((id, parts));
            if self.merged_into(id).is_none() && self.representative(first) != id {
                let merged = parts
                    .into_iter()
                    .zip(first_parts)
                    .filter(|(a, b)| a != b)
                    .flat_map(|(a, b)| [a, b]);
                let chains = merged
                    .flat_map(|part| std::iter::successors(Some(part), |it| self.merged_into(*it)));
                let premises = chains
                    .filter_map(|part| Some([part, SAME, self.merged_into(part)?]))
                    .collect();
                self.merge(id, first, "equal-parts", premises);
            }
            let whole = self.representative(id);
            self.pending.extend(
                PARTS
                    .into_iter()
                    .zip(same_parts)
                    .map(|(position, part)| [whole, position, part]),
            );
        }
        self.has_merged_old_term = false;
    }
}
