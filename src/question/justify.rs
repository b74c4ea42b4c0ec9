//! The proof of a yes. It has a goal for each triple of the conclusion, spelt as the conclusion spells it.

use super::budget::{Budget, Search, in_time};
use super::clashes;
use super::matcher::{Colours, Matcher};
use super::model::{Decision, Model};
use super::patterns::{Part, Patterns};
use super::proof::{Draft, Prover, Texts};
use crate::base::Result;
use crate::closure::ClosedInput;
use crate::datalog::Fact;
use crate::report::{Indexes, Verdict};
use crate::term::{Id, Kind};
use hashbrown::HashMap;
use std::sync::Arc;

/// A part of the conclusion that follows.
pub(super) struct Supported {
    pub part: Part,
    pub support: Support,
}

pub(super) enum Support {
    /// The model holds the part, with these terms for its variables.
    Match(Vec<Id>),
    /// Under each list of assumptions the part holds, or there is a clash.
    Cases(Vec<Vec<Decision>>),
}

/// Gives `verdict` the proof of facts that the closure holds.
pub(super) fn looked_up(
    closure: &ClosedInput,
    facts: &[Fact],
    verdict: &mut Verdict,
) -> Result<()> {
    let mut draft = Draft::default();
    let goals = draft.prove_all(facts, &mut Prover::new(closure, None))?;
    verdict.proof = Some(draft.finish(closure, &verdict.prefixes).proof(&goals));
    Ok(())
}

/// Gives `verdict` the proof of all parts, and what their blank nodes matched.
pub(super) fn parts(
    closure: &ClosedInput,
    patterns: &Patterns<'_>,
    supported: &[Supported],
    colours: &Colours<'_>,
    verdict: &mut Verdict,
) -> Result<()> {
    let mut writer = Writer {
        closure,
        patterns,
        colours,
        draft: Draft::default(),
    };
    let mut matches = Vec::new();
    for Supported { part, support } in supported {
        if let Support::Match(values) = support {
            matches.push(Match { part, values });
        }
    }
    verdict.matches = writer.spell_matches(&matches);
    let mut goals = writer.prove_matches(&patterns.model, &matches)?;
    for Supported { part, support } in supported {
        if let Support::Cases(cases) = support {
            goals.extend(in_time(writer.prove_by_cases(part, cases))?.unwrap_or_default());
        }
    }
    let pool = writer.draft.finish(closure, &verdict.prefixes);
    verdict.proof = Some(pool.proof(&goals));
    Ok(())
}

struct Match<'a> {
    part: &'a Part,
    /// One for each variable.
    values: &'a [Id],
}

struct Writer<'a> {
    closure: &'a ClosedInput,
    patterns: &'a Patterns<'a>,
    colours: &'a Colours<'a>,
    draft: Draft,
}

impl Writer<'_> {
    /// Each blank node, with the term that it matched.
    fn spell_matches(&self, matches: &[Match<'_>]) -> Vec<[Arc<str>; 2]> {
        let nodes = &self.patterns.conclusion.terms;
        let terms = &self.patterns.model.layer.terms;
        matches
            .iter()
            .flat_map(|found| found.part.variables.iter().zip(found.values))
            .filter(|(node, _)| nodes.kind(**node) == Kind::Blank)
            .map(|(node, value)| [nodes.text(*node).into(), terms.text(*value).into()])
            .collect()
    }

    /// Proves the triples as they are spelt, though the model may hold them under other terms with the same values.
    fn prove_matches(&mut self, model: &Arc<Model>, matches: &[Match<'_>]) -> Result<Indexes> {
        let mut spelt = model.overlay();
        let mut facts = Vec::new();
        for found in matches {
            let values = self.with_own_triple_terms(found, &mut spelt);
            facts.extend(found.part.instances(&values));
        }
        spelt.settle()?;
        for term in facts.iter().flatten() {
            spelt.share_facts_with(*term);
        }
        spelt.settle()?;
        let mut prover = Prover::new(self.closure, Some(&spelt));
        self.draft.prove_all(&facts, &mut prover)
    }

    /// The values of a match, with the conclusion's own spelling in place of each triple term that was matched.
    fn with_own_triple_terms(&self, found: &Match<'_>, model: &mut Model) -> Vec<Id> {
        let variables = &found.part.variables;
        let is_triple_term = |id: &Id| self.patterns.conclusion.terms.kind(*id) == Kind::Triple;
        let mut values = found.values.to_vec();
        if !variables.iter().any(is_triple_term) {
            return values;
        }
        let matched: HashMap<Id, Id> = variables.iter().copied().zip(values.clone()).collect();
        for (variable, value) in variables.iter().zip(&mut values) {
            let terms = &model.layer.terms;
            if is_triple_term(variable)
                && let Some(text) = self.patterns.instance(*variable, terms, &|id| matched[&id])
            {
                *value = model.terms_mut().intern(&text);
            }
        }
        values
    }

    /// Returns a step for each triple of the part, whose premises are the steps that end each case.
    fn prove_by_cases(&mut self, part: &Part, cases: &[Vec<Decision>]) -> Search<Indexes> {
        let budget = Budget::unlimited(&self.closure.setup.control);
        let mut ends = vec![Indexes::new(); part.triples.len()];
        for case in cases {
            let model = self.patterns.model.assuming(case, &budget)?;
            self.draft.start_case();
            if model.has_clash() {
                let clash = clashes::prove_one(self.closure, &model, &mut self.draft)?;
                for ends in &mut ends {
                    ends.extend_from_slice(&clash);
                }
            } else if let Some(values) = &Matcher::new(&model, self.colours, &budget).solve(part)? {
                let proved = self.prove_matches(&model, &[Match { part, values }])?;
                for (ends, step) in ends.iter_mut().zip(proved) {
                    ends.push(step);
                }
            }
        }
        let terms = &self.patterns.conclusion.terms;
        let mut texts = Texts::default();
        let goals = part.triples.iter().zip(ends);
        Ok(goals
            .map(|(triple, ends)| self.draft.end_cases(texts.triple(terms, *triple), ends))
            .collect())
    }
}
