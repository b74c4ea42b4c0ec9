//! Writes proofs down as steps, each after its premises.

use super::{Derivation, Prover};
use crate::base::{Place, Result};
use crate::closure::ClosedInput;
use crate::datalog::Fact;
use crate::report::{GeneralizedTriple, Proof, STATED, Step};
use crate::term::vocabulary::{SAME, SAME_VALUE};
use crate::term::{Dictionary, Id, Prefixes};
use hashbrown::{HashMap, HashSet};
use std::sync::Arc;

/// The texts of terms, each copied out of the dictionary once.
#[derive(Default)]
pub(crate) struct Texts(HashSet<Arc<str>>);

impl Texts {
    pub fn term(&mut self, terms: &Dictionary, id: Id) -> Arc<str> {
        let text = if id == SAME {
            SAME_VALUE
        } else {
            terms.text(id)
        };
        Arc::clone(self.0.get_or_insert_with(text, |text| text.into()))
    }

    pub fn triple(&mut self, terms: &Dictionary, fact: Fact) -> GeneralizedTriple {
        GeneralizedTriple(fact.map(|id| self.term(terms, id)))
    }
}

/// A proof whose stated triples have no places yet.
#[derive(Default)]
pub(crate) struct Draft {
    steps: Vec<Step>,
    pub goals: Vec<usize>,
    /// The step of each fact of the present case.
    written: HashMap<Fact, usize>,
    stated: Vec<(usize, Fact)>,
}

impl Draft {
    /// Adds a proof of `goal`, and returns its last step.
    pub fn prove(
        &mut self,
        goal: Fact,
        prover: &mut Prover<'_>,
        texts: &mut Texts,
    ) -> Result<usize> {
        let mut pending: Vec<(Fact, Option<Derivation<'_>>)> = vec![(goal, None)];
        while let Some((fact, step)) = pending.pop() {
            match step {
                _ if self.written.contains_key(&fact) => {}
                Some(step) => self.write(fact, &step, texts.triple(prover.deriver.terms, fact)),
                None => {
                    let step = prover.last_step(fact)?;
                    let premises = step.premises.clone();
                    pending.push((fact, Some(step)));
                    pending.extend(premises.into_iter().rev().map(|premise| (premise, None)));
                }
            }
        }
        Ok(self.written[&goal])
    }

    /// As [`prove`](Self::prove), with the given last step.
    pub fn prove_by(
        &mut self,
        goal: Fact,
        step: &Derivation<'_>,
        prover: &mut Prover<'_>,
        texts: &mut Texts,
    ) -> Result<usize> {
        step.premises
            .iter()
            .try_for_each(|premise| self.prove(*premise, prover, texts).map(drop))?;
        if !self.written.contains_key(&goal) {
            self.write(goal, step, texts.triple(prover.deriver.terms, goal));
        }
        Ok(self.written[&goal])
    }

    fn write(&mut self, fact: Fact, step: &Derivation<'_>, triple: GeneralizedTriple) {
        let index = self.add_step(
            triple,
            step.rule,
            step.premises
                .iter()
                .map(|premise| self.written[premise])
                .collect(),
        );
        self.written.insert(fact, index);
        self.stated
            .extend((step.rule == STATED && step.premises.is_empty()).then_some((index, fact)));
    }

    pub fn add_step(
        &mut self,
        triple: GeneralizedTriple,
        rule: &str,
        premises: Vec<usize>,
    ) -> usize {
        self.steps.push(Step {
            triple,
            rule: rule.into(),
            premises,
            place: None,
        });
        self.steps.len() - 1
    }

    /// Forgets all steps but the stated ones, which hold in any case.
    pub fn start_case(&mut self) {
        self.written = self
            .stated
            .iter()
            .map(|(index, fact)| (*fact, *index))
            .collect();
    }

    /// Frees what was only needed for writing: a check keeps a draft for each clash.
    pub fn close(mut self) -> Self {
        self.written = HashMap::new();
        self.steps.shrink_to_fit();
        self.stated.shrink_to_fit();
        self
    }

    pub fn stated(&self) -> impl Iterator<Item = Fact> {
        self.stated.iter().map(|(_, fact)| *fact)
    }

    /// Finds the places of all stated triples, in one sweep for all `drafts`.
    pub fn finish(
        drafts: Vec<Self>,
        closure: &ClosedInput,
        prefixes: &Arc<Prefixes>,
    ) -> Vec<Proof> {
        let mut places: HashMap<Fact, Option<Place>> = drafts
            .iter()
            .flat_map(Self::stated)
            .map(|fact| (fact, None))
            .collect();
        [&closure.stated, &closure.setup.schema]
            .into_iter()
            .for_each(|stated| stated.locate(&mut places));
        let finish = |mut draft: Self| {
            draft
                .stated
                .iter()
                .for_each(|(index, fact)| draft.steps[*index].place = places[fact].clone());
            let (steps, goals) = without_unused(draft.steps, draft.goals);
            Proof {
                steps,
                goals,
                prefixes: Arc::clone(prefixes),
            }
        };
        drafts.into_iter().map(finish).collect()
    }
}

fn without_unused(steps: Vec<Step>, mut goals: Vec<usize>) -> (Vec<Step>, Vec<usize>) {
    let mut is_used = vec![false; steps.len()];
    goals.retain(|goal| !std::mem::replace(&mut is_used[*goal], true));
    for (index, step) in steps.iter().enumerate().rev() {
        if is_used[index] {
            step.premises
                .iter()
                .for_each(|premise| is_used[*premise] = true);
        }
    }
    let renumbered: Vec<usize> = is_used
        .iter()
        .scan(0, |next, is_used| {
            Some(std::mem::replace(next, *next + usize::from(*is_used)))
        })
        .collect();
    let mut steps: Vec<Step> = steps
        .into_iter()
        .zip(is_used)
        .filter_map(|(step, is_used)| is_used.then_some(step))
        .collect();
    steps
        .iter_mut()
        .flat_map(|step| &mut step.premises)
        .chain(&mut goals)
        .for_each(|index| *index = renumbered[*index]);
    (steps, goals)
}
