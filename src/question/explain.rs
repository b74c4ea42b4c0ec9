//! Proves a triple, or says what holds in its place.

use super::budget::Budget;
use super::conclusion::Conclusion;
use super::entails::{Proofs, entails};
use super::near_miss;
use super::premise::Premise;
use super::proof::Texts;
use crate::base::Result;
use crate::report::{Question, Verdict};

pub(crate) fn explain(premise: &Premise, goal: &Conclusion) -> Result<Verdict> {
    let closure = premise.closure();
    let setup = &closure.setup;
    let whole = Budget::new(setup.timeout, &setup.control);
    let mut verdict = entails(premise, goal, Proofs::Give, setup.timeout)?;
    let mut texts = Texts::default();
    let goal: Vec<_> = goal
        .facts()
        .map(|fact| texts.triple(&goal.terms, fact))
        .collect();
    let unproved = verdict.decisive.first().or(goal.first());
    if let Some(triple) = unproved
        && verdict.proof.is_none()
    {
        let budget = Budget::new(whole.time_left(), &setup.control);
        verdict.near_misses = near_miss::find(&closure.layer, triple, &budget)?;
        verdict.known = near_miss::about_subject(closure, triple);
    }
    verdict.question = Question::Explain { goal };
    verdict.premise = closure.name.as_deref().unwrap_or("the input").to_owned();
    Ok(verdict)
}
