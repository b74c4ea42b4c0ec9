//! Remembers what follows from single triples, so that a small graph need not run the evaluator.
//!
//! While the rules join data only with the schema, what follows from a triple depends only on the schema's terms in it.
//! A triple's *template* keeps those terms, and has a numbered placeholder for each other one. So `:rex a :Dog` and
//! `:tom a :Dog` both have the template `?0 a :Dog`, from which `?0 a :Animal` follows.
//!
//! The evaluator is asked once for each template. Templates with different placeholders do not bear on each other, so
//! many can be asked at once.

use super::stream::SchemaWatch;
use crate::base::{Control, Result};
use crate::closure::{Logic, Setup};
use crate::datalog::{Fact, FactBuffer, Rule, Store};
use crate::term::{Dictionary, Id};
use hashbrown::{HashMap, HashSet};
use std::sync::{Arc, PoisonError, RwLock, RwLockReadGuard};

const MOST_REMEMBERED: usize = 1 << 20;

/// Templates in one run of the evaluator.
const AT_ONCE: usize = 512;

/// What follows from a template.
#[derive(Clone)]
enum Consequences {
    Facts(Arc<[Fact]>),
    /// It changes the schema, and so bears on other triples.
    NewSchema,
}

pub(super) struct Templates<'a> {
    logic: &'a Logic,
    watch: SchemaWatch,
    schema: Arc<Store>,
    /// The terms of the reasoner's own schema lie below this id.
    first_input_term: Id,
    /// The terms of the input that its schema graphs use.
    schema_graph_terms: HashSet<Id>,
    /// All terms, and after them three placeholders for each template of a run.
    terms: Dictionary,
    known: RwLock<HashMap<Fact, Consequences>>,
    control: Control,
}

impl<'a> Templates<'a> {
    /// `None` if the rules join data with data, or look at the terms in it.
    pub fn new(setup: &'a Setup, terms: &Arc<Dictionary>, schema: &Arc<Store>) -> Option<Self> {
        let watch = SchemaWatch::new(&setup.logic).ok()?;
        // A placeholder has no value to test, and a template says nothing of contradictions.
        let ruleset = &setup.logic.ruleset;
        let needs_real_terms = |rule: &Rule| !rule.tests.is_empty() || rule.is_constraint();
        let mut rules = ruleset.chosen().iter().map(|analysed| &analysed.rule);
        if rules.any(needs_real_terms) || ruleset.program.equality().is_some() {
            return None;
        }
        let mut terms = Dictionary::over(Arc::clone(terms));
        for number in 0..3 * AT_ONCE {
            // No input can spell a label with a space.
            terms.intern(&format!("_:placeholder {number}"));
        }
        let mut schema_graph_terms = HashSet::new();
        if !Arc::ptr_eq(schema, &setup.background.facts) {
            for predicate in schema.predicates() {
                schema_graph_terms.extend(schema.edges(predicate, None, None).flatten());
            }
        }
        Some(Self {
            logic: &setup.logic,
            watch,
            schema: Arc::clone(schema),
            first_input_term: setup.background.terms.next_id(),
            schema_graph_terms,
            terms,
            known: RwLock::default(),
            control: setup.control.for_subtask(),
        })
    }

    /// Evaluates the new templates of many triples together.
    pub fn learn(&self, triples: impl Iterator<Item = Fact>) -> Result<()> {
        let known = self.known();
        let mut new: Vec<Fact> = triples
            .filter_map(|triple| self.template_of(triple))
            .filter(|template| !known.contains_key(template))
            .take(MOST_REMEMBERED.saturating_sub(known.len()))
            .collect();
        drop(known);
        new.sort_unstable();
        new.dedup();
        for templates in new.chunks(AT_ONCE) {
            let each = self.evaluate(templates)?.unwrap_or_default();
            for (template, facts) in templates.iter().zip(each) {
                self.remember(*template, Consequences::Facts(facts.into()));
            }
        }
        Ok(())
    }

    /// What follows from a graph, with repeats. `None` if it adds to the schema, and must be closed as a whole.
    pub fn infer(&self, stated: &[Fact]) -> Result<Option<Vec<Fact>>> {
        let mut seeds = stated.to_vec();
        if self.logic.has_term_facts() {
            for id in stated.iter().flatten() {
                self.logic.term_facts(&self.terms, *id, &mut seeds);
            }
        }
        let mut inferred = Vec::new();
        for seed in seeds {
            let template = match self.template_of(seed) {
                Some(template) => template,
                None if self.schema.has_edge(seed) => continue,
                None => return Ok(None),
            };
            let Consequences::Facts(facts) = self.consequences(template)? else {
                return Ok(None);
            };
            let fill_in = |id| match self.placeholder_number(id) {
                Some(position) => seed[position as usize],
                None => id,
            };
            inferred.extend(facts.iter().map(|fact| fact.map(fill_in)));
        }
        Ok(Some(inferred))
    }

    fn placeholder(&self, number: u32) -> Id {
        self.terms.own_ids().start + number
    }

    fn placeholder_number(&self, id: Id) -> Option<u32> {
        id.checked_sub(self.placeholder(0))
    }

    /// The fact with other numbers for its placeholders.
    fn renumbered(&self, fact: Fact, change: impl Fn(u32) -> u32) -> Fact {
        fact.map(|id| match self.placeholder_number(id) {
            Some(number) => self.placeholder(change(number)),
            None => id,
        })
    }

    fn is_schema_term(&self, id: Id) -> bool {
        id < self.first_input_term || self.schema_graph_terms.contains(&id)
    }

    /// A placeholder's number is the first position of its term.
    ///
    /// `None` for a triple about a term of the schema. Each would have a template of its own, not worth remembering.
    fn template_of(&self, triple: Fact) -> Option<Fact> {
        let generalise = |id: Id| {
            if self.is_schema_term(id) {
                return id;
            }
            let position = triple.iter().take_while(|other| **other != id).count();
            self.placeholder(position as u32)
        };
        (!self.is_schema_term(triple[0])).then(|| triple.map(generalise))
    }

    fn known(&self) -> RwLockReadGuard<'_, HashMap<Fact, Consequences>> {
        self.known.read().unwrap_or_else(PoisonError::into_inner)
    }

    fn remember(&self, template: Fact, consequences: Consequences) {
        let mut known = self.known.write().unwrap_or_else(PoisonError::into_inner);
        if known.len() < MOST_REMEMBERED {
            known.insert(template, consequences);
        }
    }

    fn consequences(&self, template: Fact) -> Result<Consequences> {
        if let Some(known) = self.known().get(&template) {
            return Ok(known.clone());
        }
        let consequences = match self.evaluate(&[template])? {
            Some(each) => Consequences::Facts(each.concat().into()),
            None => Consequences::NewSchema,
        };
        self.remember(template, consequences.clone());
        Ok(consequences)
    }

    /// What follows from each of `templates`. `None` if any changes the schema, or it is unclear which a fact is from.
    fn evaluate(&self, templates: &[Fact]) -> Result<Option<Vec<Vec<Fact>>>> {
        let Self {
            logic,
            terms,
            control,
            ..
        } = self;
        let kept_apart: FactBuffer = (0..)
            .zip(templates)
            .map(|(index, template)| self.renumbered(*template, |number| number + 3 * index))
            .collect();
        let mut facts = Store::over(Arc::clone(&self.schema));
        let seeds = kept_apart.into_tables(control);
        logic.close(terms, &mut facts, seeds, None, control)?;
        let schema_changes = self.watch.changes(logic, terms, &facts, control)?;
        if !schema_changes.is_empty() {
            return Ok(None);
        }
        let mut each = vec![Vec::new(); templates.len()];
        for fact in facts.gains(None).flat_map(|portion| portion.facts()) {
            let index = match fact.iter().find_map(|id| self.placeholder_number(*id)) {
                Some(number) => number as usize / 3,
                None if templates.len() == 1 => 0,
                None => return Ok(None),
            };
            each[index].push(self.renumbered(fact, |number| number % 3));
        }
        Ok(Some(each))
    }
}
