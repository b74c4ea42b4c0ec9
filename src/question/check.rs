//! Decides whether a graph is consistent: it is, if its model has no clash under some choice of the open values.

use super::budget::{Budget, Search, in_time};
use super::clashes::{self, Extent};
use super::completeness::qualify_consistent;
use super::model::{Model, Outcome, refute};
use super::premise::Premise;
use crate::base::Result;
use crate::closure::ClosedInput;
use crate::report::{Answer, Clash, Question, Verdict};
use crate::term::Prefixes;
use std::sync::Arc;

pub(super) enum Consistency {
    /// An interpretation: a model without a clash in which no case is left open.
    Consistent(Arc<Model>),
    Inconsistent(Vec<Clash>),
}

pub(crate) fn check(premise: &Premise) -> Result<Verdict> {
    let closure = premise.closure();
    premise.warn_of_refusals();
    let model = premise.model_for_check()?;
    let mut verdict = premise.verdict(Question::Check, "the input", None);
    let budget = Budget::new(closure.setup.timeout, &closure.setup.control);
    let search = interpret(closure, &model, Extent::All, &budget, &verdict.prefixes);
    match in_time(search)? {
        Some(Consistency::Consistent(_)) => qualify_consistent(closure, &mut verdict),
        Some(Consistency::Inconsistent(clashes)) => {
            verdict.answer = Answer::No;
            verdict.clashes = clashes;
        }
        None => verdict.answer = Answer::Unknown,
    }
    Ok(verdict)
}

pub(super) fn interpret(
    closure: &ClosedInput,
    model: &Arc<Model>,
    extent: Extent,
    budget: &Budget<'_>,
    prefixes: &Arc<Prefixes>,
) -> Search<Consistency> {
    if model.has_clash() {
        let clashes = clashes::report(closure, model, extent, prefixes)?;
        return Ok(Consistency::Inconsistent(clashes));
    }
    Ok(match refute(model, budget, &|_| Ok(false))? {
        Outcome::Countermodel(interpretation) => Consistency::Consistent(interpretation),
        Outcome::HoldsInEveryCase(cases) => {
            Consistency::Inconsistent(clashes::report_cases(closure, model, &cases, prefixes)?)
        }
    })
}
