//! Decides whether one graph entails another.

use super::budget::{Budget, Search, in_time};
use super::check::interpret;
use super::clashes;
use super::conclusion::{Conclusion, Part, Patterns};
use super::matcher::{Likeness, Matcher};
use super::model::{Decision, Model, Outcome, refute};
use super::premise::Premise;
use super::proof::{Draft, Prover, Texts};
use crate::base::Result;
use crate::closure::ClosedInput;
use crate::datalog::{Arg, Atom, Fact, Navigator};
use crate::report::{Answer, CASES, Question, Verdict};
use crate::term::{Id, Kind};
use std::sync::Arc;
use std::time::Duration;

/// An inconsistent graph entails anything. So long is spent on finding out whether that is the only reason.
const LOOK_FOR_BETTER_REASON: Duration = Duration::from_secs(2);

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Proofs {
    Give,
    Skip,
}

/// Why a part of the conclusion follows.
enum Support {
    Match(Vec<Id>),
    Cases(Vec<Vec<Decision>>),
}

pub(crate) fn entails(
    premise: &Premise,
    conclusion: &Conclusion,
    proofs: Proofs,
    timeout: Duration,
) -> Result<Verdict> {
    let closure = premise.closure();
    let question = Question::Entails {
        conclusion: conclusion
            .name
            .clone()
            .unwrap_or_else(|| "the conclusion".into()),
    };
    let name = closure.name.clone().unwrap_or_else(|| "the premise".into());
    let mut verdict = Verdict::new(
        question,
        name,
        Answer::Yes,
        closure.prefixes(Some(&conclusion.prefixes)),
    );
    let mut texts = Texts::default();
    if let Some(facts) = looked_up(closure, conclusion) {
        if proofs == Proofs::Give {
            let (mut draft, mut prover) = (Draft::default(), Prover::new(closure, None));
            draft.goals = facts
                .into_iter()
                .map(|fact| draft.prove(fact, &mut prover, &mut texts))
                .collect::<Result<_>>()?;
            verdict.proof = Draft::finish(vec![draft], closure, &verdict.prefixes).pop();
        }
        return Ok(verdict);
    }

    let Patterns {
        model,
        ground,
        parts,
    } = Patterns::new(conclusion, &premise.model()?)?;
    let is_inconsistent = model.clashing_layer().is_some();
    let budget = Budget::new(
        if is_inconsistent {
            timeout.min(LOOK_FOR_BETTER_REASON)
        } else {
            timeout
        },
        &closure.setup.control,
    );
    let likeness = Likeness::new(
        (&conclusion.terms, &conclusion.triples),
        (&closure.layer.terms, &closure.stated.triples),
    );
    let mut matcher = Matcher::new(&model, &likeness, budget);
    let to_examine = ground
        .into_iter()
        .filter(|(_, fact)| proofs == Proofs::Give || !matcher.holds(*fact));
    let ground = to_examine.map(|(triple, fact)| Part {
        triples: vec![triple],
        atoms: vec![Atom::new(fact.map(Arg::Constant))],
        variables: Vec::new(),
    });
    let parts: Vec<Part> = ground.chain(parts).collect();
    let (mut supported, mut unmatched, mut is_unsure) = (Vec::new(), Vec::new(), false);
    for part in &parts {
        match in_time(matcher.solve(part))? {
            Some(Some(values)) => supported.push((part, Support::Match(values))),
            Some(None) => unmatched.push(part),
            None => is_unsure = true,
        }
    }

    if !unmatched.is_empty() || is_unsure {
        let interpretation =
            match in_time(interpret(closure, &model, 1, budget, &verdict.prefixes))? {
                Some(Ok(interpretation)) => interpretation,
                Some(Err(clashes)) => return Ok(Verdict { clashes, ..verdict }),
                None => {
                    return Ok(Verdict {
                        answer: Answer::Unknown,
                        ..verdict
                    });
                }
            };
        let mut matcher = Matcher::new(&interpretation, &likeness, budget);
        for part in unmatched {
            let goal = |model: &Model| {
                Ok(Matcher::new(model, &likeness, budget)
                    .solve(part)?
                    .is_some())
            };
            let may_follow = if Arc::ptr_eq(&interpretation, &model) {
                Ok(false)
            } else {
                matcher.solve(part).map(|it| it.is_some())
            };
            match in_time(may_follow.and_then(|may_follow| {
                may_follow.then(|| refute(&model, budget, goal)).transpose()
            }))? {
                Some(Some(Outcome::Closed(cases))) => supported.push((part, Support::Cases(cases))),
                Some(_) => verdict.missing.extend(
                    part.triples
                        .iter()
                        .map(|triple| texts.triple(&conclusion.terms, *triple)),
                ),
                None => is_unsure = true,
            }
        }
    }
    verdict.answer = if !verdict.missing.is_empty() {
        Answer::No
    } else if is_unsure {
        Answer::Unknown
    } else {
        Answer::Yes
    };
    if verdict.answer == Answer::Yes && proofs == Proofs::Give {
        let unlimited = Budget::new(Duration::MAX, &closure.setup.control);
        in_time(
            Explainer {
                closure,
                conclusion,
                likeness: &likeness,
                budget: unlimited,
                texts,
            }
            .explain(&model, &supported, &mut verdict),
        )?;
    }
    Ok(verdict)
}

/// The conclusion's triples, if the closure holds each as it stands. Most questions end here, and need no model.
fn looked_up(closure: &ClosedInput, conclusion: &Conclusion) -> Option<Vec<Fact>> {
    let (terms, mut facts) = (&closure.layer.terms, Navigator::new(&closure.layer.facts));
    let id = |id: Id| {
        terms
            .id(conclusion.terms.text(id))
            .filter(|_| conclusion.is_constant(id, terms))
    };
    conclusion
        .facts()
        .map(|[s, p, o]| Some([id(s)?, id(p)?, id(o)?]).filter(|fact| facts.holds(*fact)))
        .collect()
}

struct Explainer<'a> {
    closure: &'a ClosedInput,
    conclusion: &'a Conclusion,
    likeness: &'a Likeness<'a>,
    budget: Budget<'a>,
    texts: Texts,
}

impl Explainer<'_> {
    fn explain(
        &mut self,
        model: &Arc<Model>,
        supported: &[(&Part, Support)],
        verdict: &mut Verdict,
    ) -> Search<()> {
        let (mut draft, mut matched) = (Draft::default(), Vec::new());
        for (part, support) in supported {
            let Support::Match(values) = support else {
                continue;
            };
            matched.extend(instances(part, values));
            let nodes = part
                .variables
                .iter()
                .zip(values)
                .filter(|(node, _)| self.conclusion.terms.kind(**node) == Kind::Blank);
            let matches = nodes.map(|(node, value)| {
                [
                    self.texts.term(&self.conclusion.terms, *node),
                    self.texts.term(&model.layer.terms, *value),
                ]
            });
            verdict.matches.extend(matches);
        }
        draft.goals = self.prove(model, &matched, &mut draft)?;
        for (part, support) in supported {
            let Support::Cases(cases) = support else {
                continue;
            };
            // For each triple of the part, the step that ends each case.
            let mut ends = vec![Vec::new(); part.triples.len()];
            for case in cases {
                let model = model.assuming(case)?;
                draft.start_case();
                if model.clashing_layer().is_some() {
                    let clash =
                        clashes::prove_one(self.closure, &model, &mut draft, &mut self.texts)?;
                    ends.iter_mut().for_each(|ends| ends.extend(&clash));
                } else if let Some(values) =
                    Matcher::new(&model, self.likeness, self.budget).solve(part)?
                {
                    let proven = self.prove(
                        &model,
                        &instances(part, &values).collect::<Vec<_>>(),
                        &mut draft,
                    )?;
                    ends.iter_mut()
                        .zip(proven)
                        .for_each(|(ends, step)| ends.push(step));
                }
            }
            for (triple, ends) in part.triples.iter().zip(ends) {
                let goal = draft.add_step(
                    self.texts.triple(&self.conclusion.terms, *triple),
                    CASES,
                    ends,
                );
                draft.goals.push(goal);
            }
        }
        verdict.proof = Draft::finish(vec![draft], self.closure, &verdict.prefixes).pop();
        Ok(())
    }

    /// Proves facts as they are spelt, though the model may hold them under other terms with the same values.
    fn prove(
        &mut self,
        model: &Arc<Model>,
        facts: &[Fact],
        draft: &mut Draft,
    ) -> Result<Vec<usize>> {
        let mut spelt = model.overlay();
        facts
            .iter()
            .flatten()
            .for_each(|id| spelt.share_facts_with(*id));
        spelt.settle()?;
        let mut prover = Prover::new(self.closure, Some(&spelt));
        facts
            .iter()
            .map(|fact| draft.prove(*fact, &mut prover, &mut self.texts))
            .collect()
    }
}

/// The triples of a part, with `values` for its variables.
fn instances(part: &Part, values: &[Id]) -> impl Iterator<Item = Fact> {
    part.atoms[..part.triples.len()].iter().map(|atom| {
        atom.args().map(|arg| match arg {
            Arg::Constant(id) => id,
            Arg::Variable(number) => values[number as usize],
        })
    })
}
