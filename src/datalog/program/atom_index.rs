//! Finds, among the atoms of many rules, the few that a fact may fit.

use super::rule::Atom;
use crate::datalog::fact::{Fact, Id, RESERVED};
use hashbrown::HashMap;
use smallvec::SmallVec;

pub(crate) type ByConstant<T> = HashMap<Id, SmallVec<[T; 1]>>;

/// The items of the atoms that have one predicate. Each is filed under one of its constant ends, if it has any.
#[derive(Clone)]
pub(crate) struct Filed<T> {
    pub without_constant: Vec<T>,
    pub by_subject: ByConstant<T>,
    pub by_object: ByConstant<T>,
}

/// An item for each of some atoms.
#[derive(Clone)]
pub(crate) struct AtomIndex<T> {
    by_predicate: HashMap<Id, Filed<T>>,
    any_predicate: Vec<T>,
}

impl<T> Default for AtomIndex<T> {
    fn default() -> Self {
        Self {
            by_predicate: HashMap::new(),
            any_predicate: Vec::new(),
        }
    }
}

impl<T: Copy> AtomIndex<T> {
    pub fn add(&mut self, atom: Atom, item: T) {
        let Some(predicate) = atom.predicate.constant() else {
            return self.any_predicate.push(item);
        };
        let filed = self.by_predicate.entry(predicate).or_insert_with(|| Filed {
            without_constant: Vec::new(),
            by_subject: HashMap::new(),
            by_object: HashMap::new(),
        });
        match (atom.subject.constant(), atom.object.constant()) {
            (Some(subject), _) => filed.by_subject.entry(subject).or_default().push(item),
            (_, Some(object)) => filed.by_object.entry(object).or_default().push(item),
            _ => filed.without_constant.push(item),
        }
    }

    pub fn with_predicate(&self, predicate: Id) -> Option<&Filed<T>> {
        self.by_predicate.get(&predicate)
    }

    pub fn with_variable_predicate(&self) -> &[T] {
        &self.any_predicate
    }

    /// At least the items whose atoms fit `fact`.
    pub fn candidates(&self, [subject, predicate, object]: Fact) -> SmallVec<[T; 16]> {
        let mut items = SmallVec::new();
        if let Some(filed) = self.with_predicate(predicate) {
            items.extend_from_slice(&filed.without_constant);
            for keyed in [filed.by_subject.get(&subject), filed.by_object.get(&object)] {
                items.extend_from_slice(keyed.map_or(&[], |keyed| keyed));
            }
        }
        if predicate >= RESERVED {
            items.extend_from_slice(&self.any_predicate);
        }
        items
    }
}
