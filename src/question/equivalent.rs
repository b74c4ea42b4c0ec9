//! Decides whether two graphs entail each other.

use super::conclusion::Conclusion;
use super::entails::{Proofs, entails};
use super::premise::Premise;
use crate::base::Result;
use crate::report::{Answer, Question, Verdict};
use std::time::{Duration, Instant};

pub(crate) fn equivalent(premises: [&Premise; 2]) -> Result<Verdict> {
    let names = [0, 1].map(|side| {
        premises[side]
            .closure()
            .name
            .clone()
            .unwrap_or_else(|| ["the first graph", "the second graph"][side].into())
    });
    let conclusions = [
        Conclusion::stated_by(premises[1])?,
        Conclusion::stated_by(premises[0])?,
    ];
    let (timeout, started) = (premises[0].closure().setup.timeout, Instant::now());
    let ask = |side: usize, time: Duration| -> Result<Verdict> {
        let question = Question::Entails {
            conclusion: names[1 - side].clone(),
        };
        Ok(Verdict {
            question,
            premise: names[side].clone(),
            ..entails(premises[side], &conclusions[side], Proofs::Skip, time)?
        })
    };
    // A hard first direction must leave time for a second that may be an easy no.
    let (mut forward, time_left) = (ask(0, timeout / 2)?, || {
        timeout.saturating_sub(started.elapsed())
    });
    let backward = ask(1, time_left())?;
    if forward.answer == Answer::Unknown && backward.answer == Answer::Yes {
        forward = ask(0, time_left())?;
    }
    Ok(Verdict::of_both([forward, backward]))
}
