//! Decides whether two graphs entail each other, by asking [`entails`] in both directions within one timeout.

use super::conclusion::Conclusion;
use super::entails::{Proofs, entails};
use super::premise::Premise;
use crate::base::Result;
use crate::report::{Answer, Question, Verdict};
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
    let timeout = first.closure().setup.timeout;
    let first = Side::new(first, "the first graph")?;
    let second = Side::new(second, "the second graph")?;
    let started = Instant::now();
    let time_left = || timeout.saturating_sub(started.elapsed());
    // A hard first direction must leave time for a second that may be an easy no.
    let mut forward = first.entails(&second, timeout / 2)?;
    let backward = second.entails(&first, time_left())?;
    if forward.answer == Answer::Unknown && backward.answer == Answer::Yes {
        forward = first.entails(&second, time_left())?;
    }
    Ok(Verdict::of_both([forward, backward]))
}
