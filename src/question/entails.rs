//! Decides whether one graph entails another.
//!
//! 1. **Look up.** Unless a proof is wanted, groups of blank nodes that the premise states but for their labels may be
//!    set aside. If the closure holds each other triple as it is written, the answer is yes. Most questions end here.
//! 2. **Match.** The conclusion is cut into parts that share no blank node, and each is matched against the model,
//!    which holds what is true in every interpretation. A part that matches follows.
//! 3. **Interpret.** If a part is left, an interpretation of the premise is sought. If there is none, the premise is
//!    inconsistent, and so entails anything.
//! 4. **Split cases.** A part that fails in that interpretation does not follow. One that holds there is tried under
//!    every choice of the values that are open.
//! 5. **Give reasons**: a proof for a yes, and for a no the triples that matter. Under OWL 2 RL, a no that the
//!    rules cannot vouch for becomes an unknown.

use super::budget::{Budget, Search, Stop, in_time};
use super::check::{Consistency, interpret};
use super::clashes::Extent;
use super::conclusion::Conclusion;
use super::copies::without_copies;
use super::justify::{self, Support, Supported};
use super::matcher::{Colours, Matcher};
use super::model::{Model, Outcome, refute};
use super::patterns::{Part, Patterns};
use super::premise::Premise;
use super::{completeness, gaps, propositions};
use crate::base::Result;
use crate::closure::ClosedInput;
use crate::datalog::{Fact, Navigator};
use crate::report::{Answer, Clash, Question, Verdict};
use crate::term::{Id, Prefixes};
use std::sync::Arc;
use std::time::Duration;

/// An inconsistent graph entails anything. So long is spent on finding out whether that is the only reason.
const LOOK_FOR_BETTER_REASON: Duration = Duration::from_secs(2);

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Proofs {
    Give,
    Skip,
}

pub(crate) fn entails(
    premise: &Premise,
    conclusion: &Conclusion,
    proofs: Proofs,
    timeout: Duration,
) -> Result<Verdict> {
    let closure = premise.closure();
    let control = &closure.setup.control;
    premise.warn_of_refusals();
    let mut verdict = yes_without_reasons(premise, conclusion);

    let budget = Budget::new(timeout, control);
    let rest = match proofs {
        Proofs::Skip => without_copies(conclusion, closure, timeout / 2)?,
        Proofs::Give => None,
    };
    let conclusion = rest.as_ref().unwrap_or(conclusion);
    // If a triple is not found, or time runs out, matching decides.
    if let Some(LookUp::Found(facts)) = in_time(look_up(closure, conclusion, &budget))? {
        if proofs == Proofs::Give {
            justify::looked_up(closure, &facts, &mut verdict)?;
        }
        return Ok(verdict);
    }

    // Making the model is closing, which the timeout does not count.
    let mut time = budget.time_left();
    let patterns = Patterns::new(conclusion, &premise.model()?)?;
    if patterns.model.has_clash() {
        time = time.min(LOOK_FOR_BETTER_REASON);
    }
    let budget = Budget::new(time, control);
    let colours = Colours::new(conclusion, closure);
    let patterns = propositions::add_instances(patterns, &colours, &budget)?;
    let mut inquiry = Inquiry::new(&patterns, &colours, &budget);
    inquiry.match_parts(closure, proofs)?;
    verdict.clashes = inquiry.decide_unmatched(closure, &verdict.prefixes)?;
    // With a clash the premise is inconsistent, and the yes stands.
    if verdict.clashes.is_empty() {
        inquiry.conclude(closure, proofs, &mut verdict)?;
    }
    Ok(verdict)
}

fn yes_without_reasons(premise: &Premise, conclusion: &Conclusion) -> Verdict {
    let name = conclusion.name.as_deref().unwrap_or("the conclusion");
    let question = Question::Entails {
        conclusion: name.to_owned(),
    };
    let mut verdict = premise.verdict(question, "the premise", Some(&conclusion.prefixes));
    verdict.skipped += conclusion.skipped;
    verdict
}

enum LookUp {
    /// The conclusion's triples, in the ids of the closure.
    Found(Vec<Fact>),
    NotAll,
}

fn look_up(closure: &ClosedInput, conclusion: &Conclusion, budget: &Budget<'_>) -> Search<LookUp> {
    let terms = &closure.layer.terms;
    let translate = |id: Id| {
        let known = terms.id(conclusion.terms.text(id))?;
        conclusion.is_constant(id, terms).then_some(known)
    };
    let translated = conclusion
        .facts()
        .map(|[s, p, o]| Some([translate(s)?, translate(p)?, translate(o)?]));
    let Some(facts) = translated.collect::<Option<Vec<Fact>>>() else {
        return Ok(LookUp::NotAll);
    };
    let mut navigator = Navigator::new(&closure.layer.facts);
    for fact in &facts {
        budget.tick()?;
        if !navigator.holds(*fact) && !closure.states(*fact) {
            return Ok(LookUp::NotAll);
        }
    }
    Ok(LookUp::Found(facts))
}

/// What is known so far of each part of a conclusion.
struct Inquiry<'a> {
    patterns: &'a Patterns<'a>,
    colours: &'a Colours<'a>,
    budget: &'a Budget<'a>,
    supported: Vec<Supported>,
    /// The parts that the model does not hold. They may still hold in each of its cases.
    unmatched: Vec<Part>,
    /// The parts that fail in some interpretation.
    missing: Vec<Part>,
    /// Whether the time ran out on some part.
    is_unsure: bool,
}

impl<'a> Inquiry<'a> {
    fn new(patterns: &'a Patterns<'a>, colours: &'a Colours<'a>, budget: &'a Budget<'a>) -> Self {
        Self {
            patterns,
            colours,
            budget,
            supported: Vec::new(),
            unmatched: Vec::new(),
            missing: Vec::new(),
            is_unsure: false,
        }
    }

    fn match_parts(&mut self, closure: &ClosedInput, proofs: Proofs) -> Result<()> {
        let patterns = self.patterns;
        let mut matcher = Matcher::new(&patterns.model, self.colours, self.budget);
        for part in patterns.parts() {
            // A stated equality of different values is in no closure, and follows all the same.
            let is_stated =
                part.variables.is_empty() && part.instances(&[]).all(|fact| closure.states(fact));
            let solution = if is_stated {
                Ok(Some(Vec::new()))
            } else {
                matcher.solve(&part)
            };
            match solution {
                Ok(Some(_)) if proofs == Proofs::Skip => {}
                Ok(Some(values)) => {
                    let support = Support::Match(values);
                    self.supported.push(Supported { part, support });
                }
                Ok(None) => self.unmatched.push(part),
                Err(stop) => {
                    if self.must_end_after(stop)? {
                        break;
                    }
                }
            }
        }
        Ok(())
    }

    /// Sorts the unmatched parts into those that follow by cases and those that are missing. If the premise is
    /// inconsistent, it returns a clash instead.
    fn decide_unmatched(
        &mut self,
        closure: &ClosedInput,
        prefixes: &Arc<Prefixes>,
    ) -> Result<Vec<Clash>> {
        if self.unmatched.is_empty() && !self.is_unsure {
            return Ok(Vec::new());
        }
        let model = &self.patterns.model;
        let search = interpret(closure, model, Extent::First, self.budget, prefixes);
        match in_time(search)? {
            Some(Consistency::Inconsistent(clashes)) => return Ok(clashes),
            // No value is open, so the model is itself an interpretation.
            Some(Consistency::Consistent(interpretation))
                if Arc::ptr_eq(&interpretation, model) =>
            {
                self.missing.append(&mut self.unmatched);
            }
            Some(Consistency::Consistent(interpretation)) => self.split_cases(&interpretation)?,
            None => self.is_unsure = true,
        }
        Ok(Vec::new())
    }

    fn split_cases(&mut self, interpretation: &Model) -> Result<()> {
        let mut matcher = Matcher::new(interpretation, self.colours, self.budget);
        for part in std::mem::take(&mut self.unmatched) {
            match self.support_by_cases(&part, &mut matcher) {
                Ok(Some(support)) => self.supported.push(Supported { part, support }),
                Ok(None) => self.missing.push(part),
                Err(stop) => {
                    if self.must_end_after(stop)? {
                        break;
                    }
                }
            }
        }
        Ok(())
    }

    fn support_by_cases(
        &self,
        part: &Part,
        in_interpretation: &mut Matcher<'_>,
    ) -> Search<Option<Support>> {
        if in_interpretation.solve(part)?.is_none() {
            return Ok(None);
        }
        let holds_in = |model: &Model| {
            let mut matcher = Matcher::new(model, self.colours, self.budget);
            Ok(matcher.solve(part)?.is_some())
        };
        Ok(
            match refute(&self.patterns.model, self.budget, &holds_in)? {
                Outcome::HoldsInEveryCase(cases) => Some(Support::Cases(cases)),
                Outcome::Countermodel(_) => None,
            },
        )
    }

    /// Notes that a part was left undecided, and says whether there is no time for the others either.
    fn must_end_after(&mut self, stop: Stop) -> Result<bool> {
        in_time::<()>(Err(stop))?;
        self.is_unsure = true;
        Ok(in_time(self.budget.check_overtime())?.is_none())
    }

    /// Gives `verdict` its answer and the reasons for it.
    fn conclude(self, closure: &ClosedInput, proofs: Proofs, verdict: &mut Verdict) -> Result<()> {
        if !self.missing.is_empty() {
            verdict.answer = Answer::No;
            let time = self.budget.time_left();
            gaps::report(self.patterns, &self.missing, self.colours, time, verdict)?;
            completeness::weigh_no(closure, verdict);
        } else if self.is_unsure {
            verdict.answer = Answer::Unknown;
        } else if proofs == Proofs::Give {
            justify::parts(
                closure,
                self.patterns,
                &self.supported,
                self.colours,
                verdict,
            )?;
        }
        Ok(())
    }
}
