//! The triples of a conclusion as patterns over the terms of a model.
//!
//! A blank node is a variable, and so is a triple term that has one inside: `:s :p <<( _:x :q :o )>>` becomes
//! `:s :p ?t`, with three more atoms which say that the parts of `?t` are `?x`, `:q` and `:o`. All other terms are
//! constants, which the model gets to know.

use super::conclusion::Conclusion;
use super::model::Model;
use crate::base::{ColdSort, Result};
use crate::datalog::{Arg, Atom, Fact};
use crate::term::text::triple_term;
use crate::term::vocabulary::PARTS;
use crate::term::{Dictionary, Id, Kind};
use hashbrown::{HashMap, HashSet};
use std::sync::Arc;

/// Triples that are connected by blank nodes, or one that has none. Each part follows or fails on its own.
#[derive(Default)]
pub(super) struct Part {
    /// In the conclusion's ids.
    pub triples: Vec<Fact>,
    /// One for each of the triples, and then those for the parts of triple terms.
    pub atoms: Vec<Atom>,
    /// The blank node or triple term of the conclusion that each variable is.
    pub variables: Vec<Id>,
}

pub(super) struct Patterns<'a> {
    pub conclusion: &'a Conclusion,
    /// The model of the premise, with the constants of the conclusion.
    pub model: Arc<Model>,
    /// For each term of the conclusion: its id in the model, or a variable with its id in the conclusion.
    args: HashMap<Id, Arg>,
}

/// An atom whose variables are ids of the conclusion.
struct Pattern {
    atom: Atom,
    /// `None` if the atom is about a part of a triple term.
    triple: Option<Fact>,
}

impl<'a> Patterns<'a> {
    pub fn new(conclusion: &'a Conclusion, premise: &Arc<Model>) -> Result<Self> {
        let mut model = premise.overlay();
        let mut args = HashMap::new();
        let mut constants = Vec::new();
        let mut waiting = Vec::new();
        for triple in conclusion.facts() {
            waiting.extend(triple.into_iter().rev());
            while let Some(id) = waiting.pop() {
                args.entry(id).or_insert_with(|| {
                    waiting.extend(conclusion.terms.parts(id).into_iter().flatten());
                    if !conclusion.is_constant(id, &premise.layer.terms) {
                        return Arg::Variable(id);
                    }
                    let constant = model.terms_mut().intern(conclusion.terms.text(id));
                    constants.push(constant);
                    Arg::Constant(constant)
                });
            }
        }
        let asks_what_is_same = |triple: Fact| {
            let [subject, predicate, object] = triple.map(|id| args[&id].constant());
            predicate == premise.logic().same_as && subject.and(object).is_none()
        };
        if premise.logic().is_owl() && conclusion.facts().any(asks_what_is_same) {
            model.make_all_same_as_themselves();
        }
        model.settle_with_terms(&constants)?;
        Ok(Self {
            conclusion,
            model: Arc::new(model),
            args,
        })
    }

    fn atom(&self, triple: Fact) -> Atom {
        Atom::new(triple.map(|id| self.args[&id]))
    }

    pub fn is_variable(&self, id: Id) -> bool {
        self.args[&id].is_variable()
    }

    /// All parts of the conclusion, the smallest first.
    pub fn parts(&self) -> impl Iterator<Item = Part> {
        let is_ground = |triple: &Fact| self.atom(*triple).fact().is_some();
        let ground = self
            .conclusion
            .facts()
            .filter(is_ground)
            .map(|triple| Part {
                triples: vec![triple],
                atoms: vec![self.atom(triple)],
                variables: Vec::new(),
            });
        let open = self.conclusion.facts().filter(|triple| !is_ground(triple));
        ground.chain(self.parts_of(&open.collect::<Vec<Fact>>()))
    }

    /// The parts of some triples of the conclusion.
    pub fn parts_of(&self, triples: &[Fact]) -> Vec<Part> {
        let mut patterns = self.patterns_of(triples);
        let mut unfolded = HashSet::new();
        let mut next = 0;
        while let Some(pattern) = patterns.get(next) {
            next += 1;
            let whole = pattern.atom.object;
            if let Arg::Variable(id) = whole
                && let Some(parts) = self.conclusion.terms.parts(id)
                && unfolded.insert(id)
            {
                for (position, part) in PARTS.into_iter().zip(parts) {
                    let atom = Atom::new([whole, Arg::Constant(position), self.args[&part]]);
                    patterns.push(Pattern { atom, triple: None });
                }
            }
        }
        connected_parts(&patterns)
    }

    /// As [`parts_of`](Self::parts_of), but a triple term with a blank node matches anything.
    pub fn opaque_parts_of(&self, triples: &[Fact]) -> Vec<Part> {
        connected_parts(&self.patterns_of(triples))
    }

    fn patterns_of(&self, triples: &[Fact]) -> Vec<Pattern> {
        let pattern = |triple: &Fact| Pattern {
            atom: self.atom(*triple),
            triple: Some(*triple),
        };
        triples.iter().map(pattern).collect()
    }

    /// The text of a term of the conclusion, with each blank node replaced by its value, which is one of `terms`.
    /// `None` if that puts a literal where a triple term cannot have one.
    pub fn instance(&self, id: Id, terms: &Dictionary, value: &dyn Fn(Id) -> Id) -> Option<String> {
        let Some(parts) = self.conclusion.terms.parts(id) else {
            let known = self.args[&id].constant().unwrap_or_else(|| value(id));
            return Some(terms.text(known).to_owned());
        };
        let [subject, predicate, object] = parts.map(|part| self.instance(part, terms, value));
        let subject = subject.filter(|text| Kind::of(text).can_be_subject())?;
        Some(triple_term([&subject, &predicate?, &object?]))
    }
}

fn variables(atom: Atom) -> impl Iterator<Item = Id> {
    atom.args().into_iter().filter_map(|arg| match arg {
        Arg::Variable(id) => Some(id),
        Arg::Constant(_) => None,
    })
}

/// Groups patterns that share variables, and numbers the variables of each group from 0. The smallest comes first.
fn connected_parts(patterns: &[Pattern]) -> Vec<Part> {
    let mut occurrences: HashMap<Id, Vec<usize>> = HashMap::new();
    for (index, pattern) in patterns.iter().enumerate() {
        for id in variables(pattern.atom) {
            occurrences.entry(id).or_default().push(index);
        }
    }
    let mut parts = Vec::new();
    let mut is_taken = vec![false; patterns.len()];
    for first in 0..patterns.len() {
        if is_taken[first] {
            continue;
        }
        let mut members = Vec::new();
        let mut met = Vec::new();
        let mut waiting = vec![first];
        while let Some(index) = waiting.pop() {
            if std::mem::replace(&mut is_taken[index], true) {
                continue;
            }
            members.push(index);
            for id in variables(patterns[index].atom) {
                if let Some(others) = occurrences.remove(&id) {
                    met.push(id);
                    waiting.extend(others);
                }
            }
        }
        members.sort_unstable();
        parts.push(Part::new(
            members.iter().map(|index| &patterns[*index]),
            met,
        ));
    }
    parts.cold_sort_by_key(|part| part.atoms.len());
    parts
}

impl Part {
    fn new<'a>(patterns: impl Iterator<Item = &'a Pattern>, variables: Vec<Id>) -> Self {
        let numbers: HashMap<Id, u32> = variables.iter().copied().zip(0..).collect();
        let renumber = |arg| match arg {
            Arg::Variable(id) => Arg::Variable(numbers[&id]),
            Arg::Constant(_) => arg,
        };
        let mut part = Self {
            variables,
            ..Self::default()
        };
        for pattern in patterns {
            part.triples.extend(pattern.triple);
            part.atoms
                .push(Atom::new(pattern.atom.args().map(renumber)));
        }
        part
    }

    /// The triples, with `values` for the variables.
    pub fn instances(&self, values: &[Id]) -> impl Iterator<Item = Fact> {
        let value = |arg| match arg {
            Arg::Constant(id) => id,
            Arg::Variable(number) => values[number as usize],
        };
        let atoms = self.atoms[..self.triples.len()].iter();
        atoms.map(move |atom| atom.args().map(value))
    }
}
