//! Proves a triple, or says what holds in its place.

use super::conclusion::Conclusion;
use super::entails::{Proofs, entails};
use super::near_miss;
use super::premise::Premise;
use super::proof::Texts;
use crate::base::Result;
use crate::report::{Question, Verdict};

pub(crate) fn explain(premise: &Premise, goal: &Conclusion) -> Result<Verdict> {
    let closure = premise.closure();
    let (mut verdict, mut texts) = (
        entails(premise, goal, Proofs::Give, closure.setup.timeout)?,
        Texts::default(),
    );
    let goal: Vec<_> = goal
        .facts()
        .map(|fact| texts.triple(&goal.terms, fact))
        .collect();
    if let Some(triple) = verdict
        .missing
        .first()
        .or(goal.first())
        .filter(|_| verdict.proof.is_none())
    {
        (verdict.near_misses, verdict.known) = (
            near_miss::find(&closure.layer, triple),
            near_miss::about_subject(closure, triple),
        );
    }
    Ok(Verdict {
        question: Question::Explain { goal },
        premise: closure.name.clone().unwrap_or_else(|| "the input".into()),
        ..verdict
    })
}
