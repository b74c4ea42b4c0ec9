//! What a model holds. Like its facts, it is a stack of layers: each has only what it adds to those below.

use crate::closure::{Layer, Logic, Setup};
use crate::datalog::{Fact, FactBuffer};
use crate::datatype::{DatatypeSet, Value};
use crate::term::vocabulary::SAME;
use crate::term::{Dictionary, Id, Kind};
use hashbrown::{HashMap, HashSet};
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

/// The step by which two literals are the same, as their texts show.
pub(super) const EQUAL_VALUE: &str = "equal-value";

/// Why the model holds a fact that no rule gave.
#[derive(Clone)]
pub(crate) struct Reason {
    pub step: &'static str,
    pub premises: Vec<Fact>,
}

/// What makes a layer inconsistent.
#[derive(Default)]
pub(crate) struct Faults {
    pub ill_typed: BTreeSet<Id>,
    /// Literals, with the datatypes that they are in and that lack their values.
    pub misfits: BTreeMap<Id, DatatypeSet>,
    /// Nodes in datatypes with no value in common, and datatypes that are put in one.
    pub impossible: BTreeSet<Id>,
    /// Whether a constraint has a match, or different values would have to be the same.
    pub breaks_rules: bool,
}

impl Faults {
    fn is_empty(&self) -> bool {
        self.ill_typed.is_empty()
            && self.misfits.is_empty()
            && self.impossible.is_empty()
            && !self.breaks_rules
    }
}

/// What is known of one region of values.
#[derive(Clone, Copy)]
pub(super) struct RegionUse {
    pub witness: Id,
    /// How many of its values have a literal.
    pub mentioned: u64,
}

#[derive(Clone, Copy)]
pub(super) struct TripleTerm {
    pub id: Id,
    pub parts: [Id; 3],
}

pub(crate) struct Model {
    pub setup: Arc<Setup>,
    pub layer: Layer,
    pub(super) below: Option<Arc<Model>>,
    /// The first term that this layer has looked at.
    pub(super) first: Id,
    /// The datatypes that hold each term's value, from `first` on. Empty for a term that is not a known value.
    pub(super) value_types: Vec<DatatypeSet>,
    /// If given, only these literals are compared and put in their datatypes. See [`Model::by_witnesses`].
    pub(super) only_literals: Option<HashSet<Id>>,
    /// The first literal with each value. A string is found by its text.
    pub(super) by_value: HashMap<Value<'static>, Id>,
    /// One for each region of the logic.
    pub(super) regions: Vec<RegionUse>,
    /// The witness of all triple terms that nobody mentions.
    pub(super) proposition: Option<Id>,
    /// Leads from a term towards its representative.
    same: HashMap<Id, Id>,
    pub(super) triple_terms: Vec<TripleTerm>,
    /// The datatypes that terms without a known value are in.
    pub(super) node_types: BTreeMap<Id, DatatypeSet>,
    reasons: HashMap<Fact, Reason>,
    /// Facts that the rules have not seen yet.
    pub(super) pending: FactBuffer,
    /// Whether a name of the vocabulary is found to be a value. That can relate everything to everything, so the work
    /// then ends at the first clash.
    pub(super) is_collapsing: bool,
    /// Whether a term that may be part of a triple term was merged since those were last compared.
    pub(super) has_merged_old_term: bool,
    pub(super) faults: Faults,
}

impl Model {
    pub(super) fn empty(setup: &Arc<Setup>, layer: Layer) -> Self {
        Self {
            setup: Arc::clone(setup),
            layer,
            below: None,
            first: 0,
            value_types: Vec::new(),
            only_literals: None,
            by_value: HashMap::new(),
            regions: Vec::new(),
            proposition: None,
            same: HashMap::new(),
            triple_terms: Vec::new(),
            node_types: BTreeMap::new(),
            reasons: HashMap::new(),
            pending: FactBuffer::default(),
            is_collapsing: false,
            has_merged_old_term: false,
            faults: Faults::default(),
        }
    }

    /// An empty layer over this model, to be filled and then [settled](Self::settle).
    pub fn overlay(self: &Arc<Self>) -> Self {
        Self {
            below: Some(Arc::clone(self)),
            first: self.layer.terms.next_id(),
            regions: self.regions.clone(),
            proposition: self.proposition,
            ..Self::empty(&self.setup, self.layer.overlay())
        }
    }

    pub fn logic(&self) -> &Logic {
        &self.setup.logic
    }

    pub fn terms_mut(&mut self) -> &mut Dictionary {
        Arc::make_mut(&mut self.layer.terms)
    }

    /// From the top down.
    pub(super) fn layers(&self) -> impl Iterator<Item = &Self> {
        std::iter::successors(Some(self), |model| model.below.as_deref())
    }

    /// The first term that no layer has looked at.
    pub(super) fn first_unseen(&self) -> Id {
        self.first + self.value_types.len() as Id
    }

    /// Those of the highest layer that has any.
    pub fn faults(&self) -> Option<&Faults> {
        let mut all = self.layers().map(|model| &model.faults);
        all.find(|faults| !faults.is_empty())
    }

    pub fn has_clash(&self) -> bool {
        self.faults().is_some()
    }

    pub fn unnamed_proposition(&self) -> Option<Id> {
        self.proposition
    }

    pub(super) fn merged_into(&self, id: Id) -> Option<Id> {
        self.layers().find_map(|model| model.same.get(&id).copied())
    }

    /// The term that has all facts about what `id` denotes.
    pub fn representative(&self, mut id: Id) -> Id {
        while let Some(next) = self.merged_into(id) {
            id = next;
        }
        id
    }

    pub fn reason(&self, fact: Fact) -> Option<&Reason> {
        // The lowest is the earliest, and so rests on nothing that came after it.
        let reasons = self.layers().filter_map(|model| model.reasons.get(&fact));
        reasons.last()
    }

    pub(super) fn assert(&mut self, fact: Fact, step: &'static str, premises: Vec<Fact>) {
        self.reasons
            .entry(fact)
            .or_insert(Reason { step, premises });
        self.pending.push(fact);
    }

    /// Makes `id`, which is a representative, denote the same as `other`.
    pub(super) fn merge(&mut self, id: Id, other: Id, step: &'static str, premises: Vec<Fact>) {
        let other = self.representative(other);
        if id == other {
            return;
        }
        self.same.insert(id, other);
        self.has_merged_old_term |= id < self.first_unseen();
        self.assert([id, SAME, other], step, premises);
        // The rules see a constant of theirs only under its own name.
        if id < self.logic().constants_end {
            self.is_collapsing |= self.layer.terms.kind(id) == Kind::Iri;
            self.share_facts_with(id);
        }
    }

    /// Gives a term all facts of its value, which are otherwise only on its [representative](Self::representative).
    pub fn share_facts_with(&mut self, id: Id) {
        let mut term = id;
        while let Some(next) = self.merged_into(term) {
            let merger = [term, SAME, next];
            let reason = self.reason(merger);
            let is_plain_to_see = reason.is_some_and(|reason| reason.premises.is_empty());
            let premises = Vec::from_iter((!is_plain_to_see).then_some(merger));
            self.assert([next, SAME, term], EQUAL_VALUE, premises);
            term = next;
        }
    }
}
