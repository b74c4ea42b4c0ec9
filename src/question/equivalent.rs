//! Decides whether two graphs entail each other, by asking [`entails`] in both directions within one timeout.

use super::conclusion::Conclusion;
use super::copies::drop_common_groups;
use super::entails::{Proofs, entails};
use super::premise::Premise;
use crate::base::Result;
use crate::report::{Answer, Question, Verdict};
use crate::term::canonical::Deadline;
use std::time::{Duration, Instant};

/// One of the two graphs.
struct Side<'a> {
    name: &'a str,
    premise: &'a Premise,
    conclusion: Conclusion,
}

impl<'a> Side<'a> {
    fn new(premise: &'a Premise, default_name: &'a str) -> Result<Self> {
        Ok(Self {
            name: premise.closure().name.as_deref().unwrap_or(default_name),
            premise,
            conclusion: Conclusion::stated_by(premise)?,
        })
    }

    fn entails(&self, other: &Self, time: Duration) -> Result<Verdict> {
        let mut verdict = entails(self.premise, &other.conclusion, Proofs::Skip, time)?;
        verdict.premise = self.name.to_owned();
        verdict.question = Question::Entails {
            conclusion: other.name.to_owned(),
        };
        Ok(verdict)
    }
}

pub(crate) fn equivalent([first, second]: [&Premise; 2]) -> Result<Verdict> {
    let setup = &first.closure().setup;
    let timeout = setup.timeout;
    let mut first = Side::new(first, "the first graph")?;
    let mut second = Side::new(second, "the second graph")?;
    let started = Instant::now();
    let time_left = || timeout.saturating_sub(started.elapsed());
    let deadline = Deadline::after(timeout / 2, &setup.control);
    drop_common_groups([&mut first.conclusion, &mut second.conclusion], deadline)?;
    // A hard first direction must leave time for a second that may be an easy no.
    let mut forward = first.entails(&second, time_left() / 2)?;
    let backward = second.entails(&first, time_left())?;
    if forward.answer == Answer::Unknown && backward.answer == Answer::Yes {
        forward = first.entails(&second, time_left())?;
    }
    Ok(Verdict::of_both([forward, backward]))
}
