//! Writes proofs down as steps, each after its premises.

use super::derive::Derivation;
use super::search::Prover;
use crate::base::{Place, Result};
use crate::closure::ClosedInput;
use crate::datalog::Fact;
use crate::report::{CASES, GeneralizedTriple, Indexes, STATED, Step, StepPool};
use crate::term::vocabulary::{SAME, SAME_VALUE};
use crate::term::{Dictionary, Id, Prefixes};
use hashbrown::{HashMap, HashSet};
use std::sync::Arc;

/// The texts of the terms of one dictionary, each copied out once.
#[derive(Default)]
pub(crate) struct Texts(HashMap<Id, Arc<str>>);

impl Texts {
    pub fn term(&mut self, terms: &Dictionary, id: Id) -> Arc<str> {
        let copy = || match id {
            SAME => SAME_VALUE.into(),
            _ => terms.text(id).into(),
        };
        Arc::clone(self.0.entry(id).or_insert_with(copy))
    }

    pub fn triple(&mut self, terms: &Dictionary, fact: Fact) -> GeneralizedTriple {
        GeneralizedTriple(fact.map(|id| self.term(terms, id)))
    }
}

/// A fact with one way to derive it.
#[derive(Clone)]
pub(crate) struct Inference<'a> {
    pub fact: Fact,
    pub derivation: Derivation<'a>,
}

/// All that the input and the schema state, each fact once.
pub(crate) fn statements(closure: &ClosedInput) -> impl Iterator<Item = Fact> {
    let data = &closure.stated.triples;
    let schema = closure.setup.schema.triples.find([None; 3]);
    data.find([None; 3])
        .chain(schema.filter(|fact| !data.has_edge(*fact)))
}

/// The steps of some proofs, whose stated triples have no places yet.
#[derive(Default)]
pub(crate) struct Draft {
    /// Of the present case, since each case numbers its new terms alike.
    pub texts: Texts,
    rule_names: HashSet<Arc<str>>,
    steps: Vec<Step>,
    /// The step of each stated fact.
    stated: HashMap<Fact, usize>,
    /// The step of each other fact, in the present case.
    derived: HashMap<Fact, usize>,
}

impl Draft {
    /// Has room for so many short proofs.
    pub fn with_capacity(proofs: usize) -> Self {
        Self {
            texts: Texts(HashMap::with_capacity(2 * proofs)),
            steps: Vec::with_capacity(2 * proofs),
            stated: HashMap::with_capacity(proofs),
            ..Self::default()
        }
    }

    /// Adds proofs of `goals`, and returns their last steps.
    pub fn prove_all(&mut self, goals: &[Fact], prover: &mut Prover<'_>) -> Result<Indexes> {
        goals.iter().map(|goal| self.prove(*goal, prover)).collect()
    }

    /// Adds a proof that takes the given inferences, each of which uses the one before, and returns its last step.
    ///
    /// Later proofs do not use these steps, since they need not be the shortest way to their facts.
    pub fn prove_along(
        &mut self,
        trail: &[Inference<'_>],
        prover: &mut Prover<'_>,
    ) -> Result<Option<usize>> {
        let mut last_fact = None;
        let mut last_step = None;
        for Inference { fact, derivation } in trail {
            let mut premises = Indexes::new();
            for premise in &derivation.premises {
                premises.push(match last_step {
                    Some(step) if last_fact == Some(premise) => step,
                    _ => self.prove(*premise, prover)?,
                });
            }
            last_fact = Some(fact);
            last_step = Some(self.add_step(prover.deriver.terms, *fact, derivation.rule, premises));
        }
        Ok(last_step)
    }

    fn prove(&mut self, goal: Fact, prover: &mut Prover<'_>) -> Result<usize> {
        // Each fact is a premise of the one before it.
        let mut path = vec![goal];
        let mut last_step = 0;
        while let Some(&fact) = path.last() {
            if let Some(step) = self.step_of(fact) {
                last_step = step;
                path.pop();
                continue;
            }
            let derivation = prover.last_step(fact)?;
            let premises = derivation.premises.iter();
            let written: Indexes = premises.map_while(|fact| self.step_of(*fact)).collect();
            match derivation.premises.get(written.len()) {
                Some(unwritten) => path.push(*unwritten),
                None => self.write(prover.deriver.terms, fact, derivation.rule, written),
            }
        }
        Ok(last_step)
    }

    fn step_of(&self, fact: Fact) -> Option<usize> {
        self.stated.get(&fact).or(self.derived.get(&fact)).copied()
    }

    fn write(&mut self, terms: &Dictionary, fact: Fact, rule: &str, premises: Indexes) {
        let is_stated = rule == STATED && premises.is_empty();
        let index = self.add_step(terms, fact, rule, premises);
        if is_stated {
            self.stated.insert(fact, index);
        } else {
            self.derived.insert(fact, index);
        }
    }

    fn add_step(&mut self, terms: &Dictionary, fact: Fact, rule: &str, premises: Indexes) -> usize {
        let triple = self.texts.triple(terms, fact);
        self.push(triple, rule, premises)
    }

    /// Adds the step by which a triple holds, given the steps that end each case.
    pub fn end_cases(&mut self, triple: GeneralizedTriple, ends: Indexes) -> usize {
        self.push(triple, CASES, ends)
    }

    pub fn rule_name(&mut self, name: &str) -> Arc<str> {
        Arc::clone(self.rule_names.get_or_insert_with(name, |name| name.into()))
    }

    fn push(&mut self, triple: GeneralizedTriple, rule: &str, premises: Indexes) -> usize {
        let rule = self.rule_name(rule);
        self.steps.push(Step {
            triple,
            rule,
            premises,
            place: None,
        });
        self.steps.len() - 1
    }

    /// Forgets all steps but the stated ones, which hold in any case.
    pub fn start_case(&mut self) {
        self.derived.clear();
        self.texts = Texts::default();
    }

    /// Finds the places of all stated triples, in one sweep.
    pub fn finish(mut self, closure: &ClosedInput, prefixes: &Arc<Prefixes>) -> StepPool {
        let mut places: HashMap<Fact, Option<Place>> =
            self.stated.keys().map(|fact| (*fact, None)).collect();
        closure.stated.locate(&mut places);
        closure.setup.schema.locate(&mut places);
        for (fact, place) in places {
            self.steps[self.stated[&fact]].place = place;
        }
        StepPool {
            steps: self.steps,
            prefixes: Arc::clone(prefixes),
        }
    }
}
