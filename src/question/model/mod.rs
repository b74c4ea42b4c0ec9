//! What the model theory adds to a closure: literals denote values, and datatypes are classes of values.
//!
//! A [`Model`] is a layer of facts that hold in every interpretation. `values` gives each literal its datatypes and
//! finds those that are the same, `nodes` draws the consequences of being in a datatype, and `cases` handles the nodes
//! whose value is still open.

mod cases;
mod nodes;
mod values;

pub(super) use cases::{Decision, Outcome, refute};

use crate::base::Result;
use crate::closure::Logic;
use crate::closure::{Layer, Setup};
use crate::datalog::{Fact, FactBuffer, Tables, saturate_until};
use crate::datatype::{DatatypeSet, Value};
use crate::term::vocabulary::{IS, MENTIONED, SAME, TRIPLE_TERM};
use crate::term::{Dictionary, Id, Kind};
use hashbrown::HashMap;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

/// Why the model holds a fact that no rule gave.
#[derive(Clone)]
pub(crate) struct Reason {
    pub step: &'static str,
    pub premises: Vec<Fact>,
}

pub(crate) struct Model {
    pub setup: Arc<Setup>,
    pub layer: Layer,
    below: Option<Arc<Model>>,
    /// The datatypes that hold each term's value, from id `first` on. Empty for a term that is not a known value.
    value_types: Vec<DatatypeSet>,
    first: Id,
    /// The first literal with each value. A string is found by its text.
    by_value: HashMap<Value<'static>, Id>,
    /// For each region of values: how many of them are mentioned, and one that is.
    mentioned: Vec<(u64, Id)>,
    /// Leads from a term to the one that has all facts of its value.
    same: HashMap<Id, Id>,
    triple_terms: Vec<(Id, [Id; 3])>,
    /// The datatypes that terms without a known value are in.
    node_types: BTreeMap<Id, DatatypeSet>,
    reasons: HashMap<Fact, Reason>,
    /// Facts that the rules have not seen yet.
    pending: FactBuffer,
    /// Whether a name of the vocabulary is found to be a value. That can relate everything to everything, so the work
    /// then ends at the first clash.
    is_collapsing: bool,
    /// Whether a term that may be part of a triple term was merged since those were last compared.
    has_merged_old_term: bool,
    pub ill_typed: BTreeSet<Id>,
    /// Literals, with the datatypes that they are in and that lack their values.
    pub misfits: BTreeMap<Id, DatatypeSet>,
    /// Nodes in datatypes with no value in common, and datatypes that are put in one.
    pub impossible: BTreeSet<Id>,
}

impl Model {
    fn empty(setup: Arc<Setup>, layer: Layer, below: Option<Arc<Self>>) -> Self {
        Self {
            first: below
                .as_ref()
                .map_or(0, |below| below.layer.terms.next_id()),
            mentioned: below
                .as_ref()
                .map_or_else(Vec::new, |below| below.mentioned.clone()),
            setup,
            layer,
            below,
            value_types: Vec::new(),
            by_value: HashMap::new(),
            same: HashMap::new(),
            triple_terms: Vec::new(),
            node_types: BTreeMap::new(),
            reasons: HashMap::new(),
            pending: FactBuffer::default(),
            is_collapsing: false,
            has_merged_old_term: false,
            ill_typed: BTreeSet::new(),
            misfits: BTreeMap::new(),
            impossible: BTreeSet::new(),
        }
    }

    /// The model of a closure.
    pub fn of(setup: Arc<Setup>, closure: &Layer) -> Result<Self> {
        let mut model = Self::empty(Arc::clone(&setup), closure.overlay(), None);
        // Values that nobody mentions exist too, and one of each region stands for all of them. So do propositions.
        for region in setup.logic.regions() {
            let witness = region
                .members()
                .next()
                .map_or(0, |member| model.terms_mut().intern(&member));
            model.mentioned.push((0, witness));
            model.mention(witness);
        }
        if setup.logic.ruleset.looks_at_terms {
            let proposition = model.terms_mut().intern("_:s0-proposition");
            model.pending.push([proposition, IS, TRIPLE_TERM]);
        }
        model.settle()?;
        // A rule may name an ill-typed literal, to look for it, without asserting anything of it.
        let occurs = |id| {
            [[Some(id), None, None], [None, None, Some(id)]]
                .into_iter()
                .any(|it| closure.facts.find(it).next().is_some())
        };
        let is_in_triple_term = |id| {
            model
                .triple_terms
                .iter()
                .any(|(_, parts)| parts.contains(&id))
        };
        model.ill_typed = model
            .ill_typed
            .iter()
            .copied()
            .filter(|id| *id >= setup.logic.constants_end || is_in_triple_term(*id) || occurs(*id))
            .collect();
        Ok(model)
    }

    /// An empty layer over this model, to be filled and then [settled](Self::settle).
    pub fn overlay(self: &Arc<Self>) -> Self {
        Self::empty(
            Arc::clone(&self.setup),
            self.layer.overlay(),
            Some(Arc::clone(self)),
        )
    }

    pub fn logic(&self) -> &Logic {
        &self.setup.logic
    }

    pub fn terms_mut(&mut self) -> &mut Dictionary {
        Arc::make_mut(&mut self.layer.terms)
    }

    fn layers(&self) -> impl Iterator<Item = &Self> {
        std::iter::successors(Some(self), |model| model.below.as_deref())
    }

    /// The highest layer that has a clash, if any has.
    pub fn clashing_layer(&self) -> Option<&Self> {
        self.layers().find(|it| {
            !it.ill_typed.is_empty() || !it.misfits.is_empty() || !it.impossible.is_empty()
        })
    }

    /// Says that a term denotes something, though no fact need mention it.
    pub fn mention(&mut self, id: Id) {
        if self.logic().ruleset.looks_at_terms {
            let mut facts = vec![[id, IS, MENTIONED]];
            self.logic().term_facts(&self.layer.terms, id, &mut facts);
            self.pending.extend(facts);
        }
    }

    /// Gives a term all facts of its value, which are otherwise only on its [representative](Self::representative).
    pub fn share_facts_with(&mut self, id: Id) {
        let mut term = id;
        while let Some(next) = self.merged_into(term) {
            let is_plain_to_see = self
                .reason([term, SAME, next])
                .is_some_and(|reason| reason.premises.is_empty());
            let premises = if is_plain_to_see {
                Vec::new()
            } else {
                vec![[term, SAME, next]]
            };
            self.assert([next, SAME, term], "equal-value", premises);
            term = next;
        }
    }

    fn merged_into(&self, id: Id) -> Option<Id> {
        self.layers().find_map(|model| model.same.get(&id).copied())
    }

    /// The term that has all facts about what `id` denotes.
    pub fn representative(&self, id: Id) -> Id {
        std::iter::successors(Some(id), |id| self.merged_into(*id))
            .last()
            .unwrap_or(id)
    }

    pub fn reason(&self, fact: Fact) -> Option<&Reason> {
        // The lowest is the earliest, and so rests on nothing that came after it.
        self.layers()
            .filter_map(|model| model.reasons.get(&fact))
            .last()
    }

    fn assert(&mut self, fact: Fact, step: &'static str, premises: Vec<Fact>) {
        self.reasons
            .entry(fact)
            .or_insert(Reason { step, premises });
        self.pending.push(fact);
    }

    /// Makes `id`, which is a representative, denote the same as `other`.
    fn merge(&mut self, id: Id, other: Id, step: &'static str, premises: Vec<Fact>) {
        let other = self.representative(other);
        if id == other {
            return;
        }
        self.same.insert(id, other);
        self.has_merged_old_term |= id < self.first + self.value_types.len() as Id;
        self.assert([id, SAME, other], step, premises);
        // The rules see a constant of theirs only under its own name.
        if id < self.logic().constants_end {
            self.is_collapsing |= self.layer.terms.kind(id) == Kind::Iri;
            self.share_facts_with(id);
        }
    }

    /// Draws all consequences of the terms and facts that were added.
    pub fn settle(&mut self) -> Result<()> {
        let setup = Arc::clone(&self.setup);
        loop {
            self.admit_terms()?;
            let seeds = std::mem::take(&mut self.pending).into_tables(&setup.control);
            let mut facts = Arc::unwrap_or_clone(std::mem::take(&mut self.layer.facts));
            let is_enough = |new: &Tables| self.is_collapsing && self.shows_clash(new);
            saturate_until(
                &setup.logic.ruleset.program_with_values,
                &mut facts,
                seeds,
                is_enough,
                &setup.control,
            )?;
            self.layer.facts = Arc::new(facts);
            self.inspect_types();
            if self.pending.is_empty() || self.is_collapsing && self.clashing_layer().is_some() {
                return Ok(());
            }
        }
    }
}
