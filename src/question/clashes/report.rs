//! Gives the findings their proofs, their places and their order.

use super::find::{Extent, findings};
use crate::base::Result;
use crate::closure::ClosedInput;
use crate::question::budget::{Budget, Search};
use crate::question::model::{Decision, Model};
use crate::question::proof::{Draft, Prover, Texts};
use crate::report::{Clash, ClashKind, Indexes, StepPool};
use crate::term::Prefixes;
use hashbrown::HashMap;
use smallvec::SmallVec;
use std::cmp::Reverse;
use std::sync::{Arc, OnceLock};

/// A clash whose steps are in a draft that is still growing.
struct Drafted {
    kind: ClashKind,
    term: Arc<str>,
    datatypes: SmallVec<[Arc<str>; 1]>,
    rule: Option<Arc<str>>,
    cause: usize,
    goals: Indexes,
}

impl Drafted {
    fn finish(self, pool: &Arc<StepPool>) -> Clash {
        Clash {
            statement: pool.statement_about(&self.term, &self.goals),
            kind: self.kind,
            term: self.term,
            datatypes: self.datatypes,
            rule: self.rule,
            cause: self.cause,
            pool: Arc::clone(pool),
            goals: self.goals,
            proof: OnceLock::new(),
        }
    }
}

/// The clashes of a model, those with one cause together.
pub(crate) fn report(
    closure: &ClosedInput,
    model: &Model,
    extent: Extent,
    prefixes: &Arc<Prefixes>,
) -> Result<Vec<Clash>> {
    let terms = &model.layer.terms;
    let mut prover = Prover::new(closure, Some(model));
    let findings = findings(closure, model, &mut prover, extent)?;
    let mut draft = Draft::with_capacity(findings.len());
    let mut causes = HashMap::new();
    let mut drafted = Vec::with_capacity(findings.len());
    for finding in findings {
        closure.setup.control.check()?;
        let goals = finding.prove(&mut draft, &mut prover)?;
        let next_cause = causes.len();
        let cause = *causes
            .entry(finding.cause(&mut prover)?)
            .or_insert(next_cause);
        let mut spell = |id| draft.texts.term(terms, id);
        drafted.push(Drafted {
            kind: finding.kind,
            term: spell(finding.term),
            datatypes: finding.datatypes.iter().copied().map(spell).collect(),
            rule: finding.rule,
            cause,
            goals,
        });
    }
    let pool = Arc::new(draft.finish(closure, prefixes));
    let mut clashes: Vec<Clash> = drafted
        .into_iter()
        .map(|clash| clash.finish(&pool))
        .collect();
    put_in_order(&mut clashes, causes.len(), &pool);
    Ok(clashes)
}

/// The commonest cause first, and within a cause by place.
fn put_in_order(clashes: &mut [Clash], causes: usize, pool: &StepPool) {
    let mut counts = vec![0_usize; causes];
    for clash in clashes.iter() {
        counts[clash.cause] += 1;
    }
    clashes.sort_by_cached_key(|clash| {
        let place = clash.statement.and_then(|index| pool.steps[index].place());
        let place = place.map(|place| (place.file(), place.line()));
        (Reverse(counts[clash.cause]), clash.cause, place)
    });
    for (number, group) in clashes.chunk_by_mut(|a, b| a.cause == b.cause).enumerate() {
        for clash in group {
            clash.cause = number;
        }
    }
}

/// The one clash of a model that has another clash in each of the cases that it must be in.
pub(crate) fn report_cases(
    closure: &ClosedInput,
    model: &Arc<Model>,
    cases: &[Vec<Decision>],
    prefixes: &Arc<Prefixes>,
) -> Search<Vec<Clash>> {
    let Some(Decision { node, premises, .. }) = cases.iter().flatten().next() else {
        return Ok(Vec::new());
    };
    let terms = &model.layer.terms;
    let budget = Budget::unlimited(&closure.setup.control);
    let mut draft = Draft::default();
    let mut ends = Indexes::new();
    for case in cases {
        let model = model.assuming(case, &budget)?;
        draft.start_case();
        ends.extend(prove_one(closure, &model, &mut draft)?);
    }
    let mut texts = Texts::default();
    let goal = premises
        .first()
        .map(|fact| draft.end_cases(texts.triple(terms, *fact), ends));
    let mut spell = |id| texts.term(terms, id);
    let drafted = Drafted {
        kind: ClashKind::Disjoint,
        term: spell(*node),
        datatypes: premises.iter().map(|fact| spell(fact[2])).collect(),
        rule: None,
        cause: 0,
        goals: goal.into_iter().collect(),
    };
    let pool = Arc::new(draft.finish(closure, prefixes));
    Ok(vec![drafted.finish(&pool)])
}

/// Adds the proof of one clash of `model` to `draft`, and returns its goals.
pub(crate) fn prove_one(
    closure: &ClosedInput,
    model: &Model,
    draft: &mut Draft,
) -> Result<Indexes> {
    let mut prover = Prover::new(closure, Some(model));
    match findings(closure, model, &mut prover, Extent::First)?.first() {
        Some(finding) => finding.prove(draft, &mut prover),
        None => Ok(Indexes::new()),
    }
}
