//! Why something follows.

use super::triple::GeneralizedTriple;
use crate::base::Place;
use crate::term::Prefixes;
use hashbrown::HashSet;
use smallvec::SmallVec;
use std::sync::Arc;

/// The rule of a triple that the input states.
pub(crate) const STATED: &str = "stated";
/// The rule of what is assumed in one case of a split.
pub(crate) const CASE: &str = "case";
/// The rule of what holds in every case.
pub(crate) const CASES: &str = "cases";

/// The positions of a few steps in a list.
pub(crate) type Indexes = SmallVec<[usize; 2]>;

/// Steps that lead from stated triples to one or more goals, with no cycle and no unused step.
///
/// It displays as a tree with the input's prefixes, cut short if it would flood a terminal.
#[derive(Clone, Debug)]
pub struct Proof {
    pub(crate) steps: Vec<Step>,
    pub(crate) goals: Vec<usize>,
    pub(crate) prefixes: Arc<Prefixes>,
}

impl Proof {
    /// All steps, each after its premises. The last is a goal.
    pub fn steps(&self) -> &[Step] {
        &self.steps
    }

    /// The indexes of the steps that were to be proved.
    pub fn goals(&self) -> &[usize] {
        &self.goals
    }
}

/// One triple of a [`Proof`], and why it holds.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Step {
    pub(crate) triple: GeneralizedTriple,
    pub(crate) rule: Arc<str>,
    pub(crate) premises: Indexes,
    pub(crate) place: Option<Place>,
}

impl Step {
    /// What holds.
    pub fn triple(&self) -> &GeneralizedTriple {
        &self.triple
    }

    /// `stated`, `axiom`, or the name of a rule or of a datatype step.
    pub fn rule(&self) -> &str {
        &self.rule
    }

    /// The indexes of earlier steps, in the order of the rule's body.
    pub fn premises(&self) -> &[usize] {
        &self.premises
    }

    /// Where a stated triple is, unless it came from memory.
    pub fn place(&self) -> Option<&Place> {
        self.place.as_ref()
    }
}

/// The steps of any number of proofs, each after its premises.
///
/// A million clashes mostly rest on the same few steps. Those are held once, and a [`Proof`] is only copied out for a
/// clash that is looked at.
pub(crate) struct StepPool {
    pub steps: Vec<Step>,
    pub prefixes: Arc<Prefixes>,
}

impl StepPool {
    /// The indexes of `goals` and of all that they rest on, in order.
    pub fn support(&self, goals: &[usize]) -> Vec<usize> {
        let mut seen = HashSet::new();
        let mut waiting = goals.to_vec();
        while let Some(index) = waiting.pop() {
            if seen.insert(index) {
                waiting.extend(&self.steps[index].premises);
            }
        }
        let mut support: Vec<usize> = seen.into_iter().collect();
        support.sort_unstable();
        support
    }

    /// The proof of `goals` alone.
    pub fn proof(&self, goals: &[usize]) -> Proof {
        let support = self.support(goals);
        let renumber = |index: &usize| support.partition_point(|other| other < index);
        let copy = |index: &usize| {
            let mut step = self.steps[*index].clone();
            step.premises = step.premises.iter().map(renumber).collect();
            step
        };
        let mut seen = HashSet::new();
        let distinct_goals = goals.iter().filter(|goal| seen.insert(**goal));
        Proof {
            steps: support.iter().map(copy).collect(),
            goals: distinct_goals.map(renumber).collect(),
            prefixes: Arc::clone(&self.prefixes),
        }
    }

    /// The stated step under `goals` that has `term`, found along steps that have it. Failing that, any stated step.
    pub fn statement_about(&self, term: &Arc<str>, goals: &[usize]) -> Option<usize> {
        let has_term = |index: &usize| self.steps[*index].triple.0.contains(term);
        let has_place = |index: &usize| self.steps[*index].place.is_some();
        let mut next = goals.iter().copied().find(has_term);
        while let Some(index) = next {
            if has_place(&index) {
                return Some(index);
            }
            next = self.steps[index].premises.iter().copied().find(has_term);
        }
        let mut placed = self.support(goals);
        placed.retain(has_place);
        placed
            .iter()
            .copied()
            .find(has_term)
            .or(placed.first().copied())
    }
}
