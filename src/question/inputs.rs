//! What `entails` and `equivalent` do with their two inputs before the question itself: the notes, and `--check`.

use super::check::check;
use super::conclusion::Conclusion;
use super::entails::{Proofs, entails};
use super::equivalent::equivalent;
use super::premise::Premise;
use crate::base::{Control, Error, Result};
use crate::closure::{ClosedInput, Unused};
use crate::io::Input;
use crate::report::{Answer, Verdict};
use std::sync::Arc;

pub(crate) fn entails_input(
    premise: &Premise,
    input: Input<'_>,
    proofs: Proofs,
) -> Result<Verdict> {
    let ClosedInput { setup, stated, .. } = premise.closure();
    let conclusion = if setup.checks_inputs {
        let closed = Premise::new(ClosedInput::new(Arc::clone(setup), input)?);
        if let Some(failure) = first_failed_check([premise, &closed])? {
            return Ok(failure);
        }
        Conclusion::stated_by(&closed)?
    } else {
        Conclusion::read(setup, input)?
    };
    if stated.has_named_graphs() || conclusion.has_named_graphs {
        warn_of_named_graphs(&setup.control);
    }
    entails(premise, &conclusion, proofs, setup.timeout)
}

pub(crate) fn equivalent_inputs(first: ClosedInput, second: ClosedInput) -> Result<Verdict> {
    let setup = Arc::clone(&first.setup);
    let mut unused = Unused::of(&setup, &first.layer.terms, &first.stated);
    unused.add_triples(&setup, &second.layer.terms, &second.stated.triples);
    unused.tell(&setup.control);
    let has_named_graphs = first.stated.has_named_graphs() || second.stated.has_named_graphs();
    let both = [&Premise::new(first), &Premise::new(second)];
    if setup.checks_inputs
        && let Some(failure) = first_failed_check(both)?
    {
        return Ok(failure);
    }
    if has_named_graphs {
        warn_of_named_graphs(&setup.control);
    }
    equivalent(both)
}

/// The check of the first input that is not known to be consistent.
fn first_failed_check([first, second]: [&Premise; 2]) -> Result<Option<Verdict>> {
    for [input, other] in [[first, second], [second, first]] {
        let mut verdict = check(input)?;
        if verdict.answer != Answer::Yes {
            verdict.skipped += other.closure().stated.skipped;
            return Ok(Some(verdict));
        }
    }
    Ok(None)
}

fn warn_of_named_graphs(control: &Control) {
    let warning = Error::unsupported(
        "a dataset counts as the union of its graphs here; diff compares their names too",
    );
    control.warn(warning);
}
