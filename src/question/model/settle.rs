//! Makes the model of a closure, and closes a model again after an addition.

use super::state::{Model, RegionUse};
use crate::base::{Control, Result};
use crate::closure::{Layer, Setup};
use crate::datalog::Tables;
use crate::question::budget::{Budget, Search};
use crate::term::vocabulary::{IS, MENTIONED, RDF, RDFS, TRIPLE_TERM, TYPE, WANTED};
use crate::term::{Id, Kind};
use std::collections::BTreeSet;
use std::sync::Arc;
use std::time::Instant;

impl Model {
    /// The model of a closure.
    pub fn of(setup: &Arc<Setup>, closure: &Layer) -> Result<Self> {
        Self::with_witnesses(setup, closure).completed(closure)
    }

    /// A model that has the clashes of [`of`](Self::of), but compares and types no literal except the witnesses.
    ///
    /// Under OWL 2 RL the closure has done both already, which is enough unless some other term turns out to be a value.
    ///
    /// A rule of RDFS joins one fact of the schema with one other. So as long as no value is a class or a property, two
    /// facts about a value never meet: what its datatypes lead to shows on the witness of its region, and which values
    /// are the same makes no difference.
    ///
    /// `None` if neither holds.
    pub fn by_witnesses(setup: &Arc<Setup>, closure: &Layer) -> Result<Option<Self>> {
        let logic = &setup.logic;
        if !logic.has_only_rdfs_rules && !logic.joins_by_value {
            return Ok(None);
        }
        let mut model = Self::with_witnesses(setup, closure);
        model.only_literals = Some(model.regions.iter().map(|region| region.witness).collect());
        let model = model.completed(closure)?;
        let is_enough = if logic.joins_by_value {
            model.node_types.is_empty() && model.triple_terms.is_empty()
        } else {
            !model.may_depend_on_values()
        };
        Ok(is_enough.then_some(model))
    }

    fn with_witnesses(setup: &Arc<Setup>, closure: &Layer) -> Self {
        let mut model = Self::empty(setup, closure.overlay());
        for region in setup.logic.regions() {
            let member = region.members().next();
            let witness = member.map_or(0, |member| model.terms_mut().intern(&member));
            model.regions.push(RegionUse {
                witness,
                mentioned: 0,
            });
            model.mention(witness);
        }
        if setup.logic.ruleset.looks_at_terms {
            let proposition = model.terms_mut().intern("_:s0-proposition");
            model.pending.push([proposition, IS, TRIPLE_TERM]);
            model.proposition = Some(proposition);
        }
        model
    }

    fn completed(mut self, closure: &Layer) -> Result<Self> {
        self.settle()?;
        self.faults.ill_typed = self.ill_typed_in_facts(closure);
        Ok(self)
    }

    /// The dictionary also has literals that a rule only looks for, and those of retracted triples.
    fn ill_typed_in_facts(&self, closure: &Layer) -> BTreeSet<Id> {
        let holders = self.holders_of(&self.faults.ill_typed);
        if holders.is_empty() {
            return BTreeSet::new();
        }
        let predicates = closure.facts.predicates().into_iter();
        let facts = predicates.flat_map(|predicate| closure.facts.edges(predicate, None, None));
        let ends = facts.flat_map(|[subject, _, object]| [subject, object]);
        ends.filter_map(|id| holders.get(&id).copied()).collect()
    }

    /// Whether a value is a class or a property, or a triple term is in a datatype.
    fn may_depend_on_values(&self) -> bool {
        let Layer { terms, facts } = &self.layer;
        let is_triple_term = |id: &Id| terms.kind(*id) == Kind::Triple;
        let is_value =
            |id: Id| !terms.kind(id).can_be_subject() || self.node_types.contains_key(&id);
        let schema = ["subClassOf", "subPropertyOf", "domain", "range"]
            .into_iter()
            .filter_map(|name| terms.id(&format!("<{RDFS}{name}>")))
            .flat_map(|predicate| facts.edges(predicate, None, None));
        let mut is_class = vec![false; terms.next_id() as usize];
        for pair in facts.runs(TYPE).iter().flat_map(|run| run.pairs()) {
            is_class[pair.value() as usize] = true;
        }
        let classes = (0..terms.next_id()).filter(|id| is_class[*id as usize]);
        let mut in_schema = schema.flatten().chain(classes).chain(facts.predicates());
        in_schema.any(is_value) || self.node_types.keys().any(is_triple_term)
    }

    /// Settles a layer that has got the terms of a question. Those that denote do so though no fact mentions them.
    pub fn settle_with_terms(&mut self, ids: &[Id]) -> Result<()> {
        let mut triple_terms = Vec::new();
        for &id in ids {
            if self.layer.terms.kind(id) == Kind::Triple {
                triple_terms.push(id);
            } else if self.denotes(id) {
                self.mention(id);
            }
        }
        // Only now is it known which of their predicates are properties.
        self.settle()?;
        for id in triple_terms {
            if self.denotes(id) {
                self.mention(id);
            }
        }
        if self.pending.is_empty() {
            return Ok(());
        }
        self.settle()
    }

    /// Wakes the rule eq-ref of OWL 2 RL, which otherwise covers only the terms that need it.
    pub fn make_all_same_as_themselves(&mut self) {
        if let Some(same_as) = self.logic().same_as {
            self.pending.push([same_as, IS, WANTED]);
        }
    }

    /// An ill-typed literal denotes nothing, and a triple term need not unless its predicate is a property.
    fn denotes(&self, mut id: Id) -> bool {
        while let Some([_, predicate, object]) = self.layer.terms.parts(id) {
            if !self.is_property(self.representative(predicate)) {
                return false;
            }
            id = object;
        }
        !self.is_ill_typed(id)
    }

    fn is_property(&self, id: Id) -> bool {
        let Layer { terms, facts } = &self.layer;
        let class = terms.id(&format!("<{RDF}Property>"));
        !facts.runs(id).is_empty() || class.is_some_and(|class| facts.contains([id, TYPE, class]))
    }

    /// Tells the rules that a term denotes something.
    fn mention(&mut self, id: Id) {
        if self.logic().ruleset.looks_at_terms {
            let mut facts = vec![[id, IS, MENTIONED]];
            self.logic().term_facts(&self.layer.terms, id, &mut facts);
            self.pending.extend(facts);
        }
    }

    /// Draws all consequences of the terms and facts that were added.
    pub fn settle(&mut self) -> Result<()> {
        let setup = Arc::clone(&self.setup);
        self.settle_until(None, &setup.control)
    }

    /// As [`settle`](Self::settle), as a part of a search: within its time, and with no progress of its own.
    pub(super) fn settle_within(&mut self, budget: &Budget<'_>) -> Search<()> {
        let control = self.setup.control.for_subtask();
        self.settle_until(budget.last_moment(), &control)?;
        budget.check_overtime()
    }

    /// If the deadline passes, the model is left unfinished.
    fn settle_until(&mut self, deadline: Option<Instant>, control: &Control) -> Result<()> {
        let setup = Arc::clone(&self.setup);
        let is_late = || deadline.is_some_and(|deadline| Instant::now() >= deadline);
        loop {
            self.admit_terms()?;
            let seeds = std::mem::take(&mut self.pending).into_tables(control);
            let mut facts = Arc::unwrap_or_clone(std::mem::take(&mut self.layer.facts));
            let is_enough = |new: &Tables| is_late() || self.is_collapsing && self.shows_clash(new);
            let oracle = setup.logic.oracle(&self.layer.terms).by_value();
            oracle
                .evaluator(control)
                .saturate_until(&mut facts, seeds, &is_enough)?;
            self.layer.facts = Arc::new(facts);
            self.inspect_types();
            self.faults.breaks_rules = setup.logic.is_violated(&self.layer.facts)
                || !self.equalities_of_different_values().is_empty();
            if self.pending.is_empty() || is_late() || self.is_collapsing && self.has_clash() {
                return Ok(());
            }
        }
    }
}
