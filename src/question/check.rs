//! Decides whether a graph is consistent.

use super::budget::{Budget, Search, in_time};
use super::clashes;
use super::model::{Model, Outcome, refute};
use super::premise::Premise;
use crate::base::Result;
use crate::closure::ClosedInput;
use crate::report::{Answer, Clash, Question, Verdict};
use crate::term::Prefixes;
use std::sync::Arc;

pub(crate) fn check(premise: &Premise) -> Result<Verdict> {
    let closure = premise.closure();
    let (model, prefixes) = (premise.model()?, closure.prefixes(None));
    let budget = Budget::new(closure.setup.timeout, &closure.setup.control);
    let (answer, clashes) =
        match in_time(interpret(closure, &model, usize::MAX, budget, &prefixes))? {
            Some(Ok(_)) => (Answer::Yes, Vec::new()),
            Some(Err(clashes)) => (Answer::No, clashes),
            None => (Answer::Unknown, Vec::new()),
        };
    let name = closure.name.clone().unwrap_or_else(|| "the input".into());
    Ok(Verdict {
        clashes,
        ..Verdict::new(Question::Check, name, answer, prefixes)
    })
}

/// An interpretation of `model`, with all its cases decided, or else up to `most` of its clashes.
pub(super) fn interpret(
    closure: &ClosedInput,
    model: &Arc<Model>,
    most: usize,
    budget: Budget<'_>,
    prefixes: &Arc<Prefixes>,
) -> Search<Result<Arc<Model>, Vec<Clash>>> {
    if model.clashing_layer().is_some() {
        return Ok(Err(clashes::report(closure, model, most, prefixes)?));
    }
    Ok(match refute(model, budget, |_| Ok(false))? {
        Outcome::Open(interpretation) => Ok(interpretation),
        Outcome::Closed(cases) => Err(clashes::report_cases(closure, model, &cases, prefixes)?),
    })
}
