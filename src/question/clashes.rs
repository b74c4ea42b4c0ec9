//! Traces the clashes of a model back to the statements behind them, and groups them by cause.

use super::model::{Decision, Model};
use super::proof::{Derivation, Draft, Prover, Texts};
use crate::base::Result;
use crate::closure::ClosedInput;
use crate::closure::id_of;
use crate::datalog::Fact;
use crate::datatype::DatatypeSet;
use crate::report::{CASES, Clash, ClashKind, STATED};
use crate::term::vocabulary::{SUB_CLASS_OF, TYPE};
use crate::term::{Id, Literal, Prefixes};
use hashbrown::{HashMap, HashSet};
use std::collections::{BTreeSet, VecDeque};
use std::ops::ControlFlow;
use std::sync::Arc;

/// A clash, before its proof is written.
pub(super) struct Lead<'a> {
    kind: ClashKind,
    term: Id,
    datatypes: Vec<Id>,
    /// Facts that cannot all be true.
    goals: Vec<Fact>,
    /// Steps that the proof must take, from the statement at fault on.
    trail: Vec<(Fact, Derivation<'a>)>,
}

impl Lead<'_> {
    /// Adds the proof to `draft`, and returns its goals.
    pub fn prove(
        &self,
        draft: &mut Draft,
        prover: &mut Prover<'_>,
        texts: &mut Texts,
    ) -> Result<Vec<usize>> {
        self.trail
            .iter()
            .try_for_each(|(fact, step)| draft.prove_by(*fact, step, prover, texts).map(drop))?;
        self.goals
            .iter()
            .map(|goal| draft.prove(*goal, prover, texts))
            .collect()
    }

    /// What clashes with one cause share: the datatypes, and the schema facts by which the term gets into them.
    fn cause(
        &self,
        draft: &Draft,
        prover: &mut Prover<'_>,
    ) -> Result<(ClashKind, Vec<Id>, BTreeSet<Fact>)> {
        let premises = match (self.kind, self.trail.last()) {
            (ClashKind::IllTyped, _) => Vec::new(),
            (ClashKind::Subclass, _) => {
                return Ok((self.kind, Vec::new(), draft.stated().collect()));
            }
            (_, Some((_, step))) => step.premises.to_vec(),
            _ => self
                .goals
                .iter()
                .map(|goal| Ok(prover.last_step(*goal)?.premises.to_vec()))
                .collect::<Result<Vec<_>>>()?
                .concat(),
        };
        Ok((
            self.kind,
            self.datatypes.clone(),
            premises
                .into_iter()
                .filter(|fact| !fact.contains(&self.term))
                .collect(),
        ))
    }
}

/// Up to `most` clashes of a model, those with one cause together.
pub(super) fn report(
    closure: &ClosedInput,
    model: &Model,
    most: usize,
    prefixes: &Arc<Prefixes>,
) -> Result<Vec<Clash>> {
    let (mut prover, mut texts, terms) = (
        Prover::new(closure, Some(model)),
        Texts::default(),
        &model.layer.terms,
    );
    let (leads, mut causes, mut drafts) = (
        leads(closure, model, &mut prover, most)?,
        HashMap::new(),
        Vec::new(),
    );
    let mut cause_numbers = Vec::new();
    for lead in &leads {
        closure.setup.control.check()?;
        let mut draft = Draft::default();
        draft.goals = lead.prove(&mut draft, &mut prover, &mut texts)?;
        let next = causes.len();
        cause_numbers.push(
            *causes
                .entry(lead.cause(&draft, &mut prover)?)
                .or_insert(next),
        );
        drafts.push(draft.close());
    }
    let proofs = Draft::finish(drafts, closure, prefixes);
    let clashes = leads
        .into_iter()
        .zip(cause_numbers)
        .zip(proofs)
        .map(|((lead, cause), proof)| {
            let datatypes = lead
                .datatypes
                .iter()
                .map(|id| texts.term(terms, *id))
                .collect();
            Clash {
                kind: lead.kind,
                term: texts.term(terms, lead.term),
                datatypes,
                cause,
                proof,
            }
        });
    Ok(in_order(clashes.collect(), causes.len()))
}

/// The commonest cause first, and within a cause by place.
fn in_order(mut clashes: Vec<Clash>, causes: usize) -> Vec<Clash> {
    let mut counts = vec![0_usize; causes];
    clashes.iter().for_each(|clash| counts[clash.cause] += 1);
    let place = |clash: &Clash| {
        clash
            .place()
            .map(|place| (place.file().to_owned(), place.line()))
    };
    clashes
        .sort_by_cached_key(|clash| (usize::MAX - counts[clash.cause], clash.cause, place(clash)));
    for (number, group) in clashes.chunk_by_mut(|a, b| a.cause == b.cause).enumerate() {
        group.iter_mut().for_each(|clash| clash.cause = number);
    }
    clashes
}

/// The one clash of a model that has another clash in each of the cases that it must be in.
pub(super) fn report_cases(
    closure: &ClosedInput,
    model: &Arc<Model>,
    cases: &[Vec<Decision>],
    prefixes: &Arc<Prefixes>,
) -> Result<Vec<Clash>> {
    let Some(Decision { node, premises, .. }) = cases.first().and_then(|case| case.first()) else {
        return Ok(Vec::new());
    };
    let (mut draft, mut texts, mut ends, terms) = (
        Draft::default(),
        Texts::default(),
        Vec::new(),
        &model.layer.terms,
    );
    for case in cases {
        let model = model.assuming(case)?;
        draft.start_case();
        ends.extend(prove_one(closure, &model, &mut draft, &mut texts)?);
    }
    draft.goals = premises
        .first()
        .map(|fact| draft.add_step(texts.triple(terms, *fact), CASES, ends))
        .into_iter()
        .collect();
    let (term, datatypes) = (
        texts.term(terms, *node),
        premises
            .iter()
            .map(|fact| texts.term(terms, fact[2]))
            .collect::<Vec<_>>(),
    );
    let clash = |proof| Clash {
        kind: ClashKind::Disjoint,
        term: term.clone(),
        datatypes: datatypes.clone(),
        cause: 0,
        proof,
    };
    Ok(Draft::finish(vec![draft], closure, prefixes)
        .into_iter()
        .map(clash)
        .collect())
}

/// Adds the proof of one clash of `model` to `draft`, and returns its goals.
pub(super) fn prove_one(
    closure: &ClosedInput,
    model: &Model,
    draft: &mut Draft,
    texts: &mut Texts,
) -> Result<Vec<usize>> {
    let mut prover = Prover::new(closure, Some(model));
    leads(closure, model, &mut prover, 1)?
        .first()
        .map_or(Ok(Vec::new()), |lead| lead.prove(draft, &mut prover, texts))
}

fn leads<'a>(
    closure: &ClosedInput,
    model: &Model,
    prover: &mut Prover<'a>,
    most: usize,
) -> Result<Vec<Lead<'a>>> {
    let Some(layer) = model.clashing_layer() else {
        return Ok(Vec::new());
    };
    let lead = |kind, term, datatypes, goals| Lead {
        kind,
        term,
        datatypes,
        goals,
        trail: Vec::new(),
    };
    let mut leads = ill_typed(closure, model, &layer.ill_typed);
    let (mut subclasses, mut blamed, mut untraced) = (BTreeSet::new(), HashSet::new(), Vec::new());
    for (&literal, &wrong) in &layer.misfits {
        if leads.len() + subclasses.len() >= most {
            break;
        }
        closure.setup.control.check()?;
        // A value that gets there by a datatype of its own is only an instance of a wrong subclass statement.
        let mut forced = wrong;
        for (own, other) in model
            .value_types(literal)
            .iter()
            .flat_map(|own| wrong.iter().map(move |other| (own, other)))
        {
            if model
                .layer
                .facts
                .contains([id_of(own), SUB_CLASS_OF, id_of(other)])
            {
                subclasses.insert([id_of(own), SUB_CLASS_OF, id_of(other)]);
                forced = forced - DatatypeSet::EMPTY.with(other);
            }
        }
        let traced = trace(literal, forced, prover);
        match (traced.is_empty(), forced.iter().next()) {
            (true, Some(datatype)) => untraced.push((literal, id_of(datatype))),
            _ => _ = blamed.insert(model.representative(literal)),
        }
        leads.extend(traced);
    }
    // No statement has these literals: they stand for values that nobody mentions, or that a node is found to be.
    for (literal, datatype) in untraced
        .into_iter()
        .filter(|(literal, _)| blamed.insert(model.representative(*literal)))
    {
        leads.push(lead(
            ClashKind::Range,
            literal,
            vec![datatype],
            vec![[literal, TYPE, datatype]],
        ));
    }
    for &node in layer.impossible.iter().take(most) {
        let goals = model.decisive_types(node);
        leads.push(lead(
            ClashKind::Disjoint,
            node,
            goals.iter().map(|fact| fact[2]).collect(),
            goals,
        ));
    }
    leads.extend(
        subclasses
            .into_iter()
            .map(|fact| lead(ClashKind::Subclass, fact[0], vec![fact[2]], vec![fact])),
    );
    leads.truncate(most);
    Ok(leads)
}

/// One lead for each statement with an ill-typed literal, be it inside a triple term.
fn ill_typed<'a>(closure: &ClosedInput, model: &Model, literals: &BTreeSet<Id>) -> Vec<Lead<'a>> {
    let (terms, mut unseen, mut leads) = (&model.layer.terms, literals.clone(), Vec::new());
    let mut holders: HashMap<Id, Id> = literals
        .iter()
        .map(|literal| (*literal, *literal))
        .collect();
    for (whole, _) in model.triple_terms().filter(|_| !literals.is_empty()) {
        let innermost = std::iter::successors(Some(whole), |it| Some(terms.parts(*it)?[2])).last();
        holders.extend(
            innermost
                .filter(|it| literals.contains(it))
                .map(|literal| (whole, literal)),
        );
    }
    let lead = |fact: Fact, literal: Id| {
        let datatypes = terms
            .id(Literal::of(terms.text(literal)).datatype())
            .into_iter()
            .collect();
        Lead {
            kind: ClashKind::IllTyped,
            term: literal,
            datatypes,
            goals: vec![fact],
            trail: Vec::new(),
        }
    };
    let (data, schema) = (&closure.stated.triples, &closure.setup.schema.triples);
    for (stated, is_schema) in [(data, false), (schema, true)]
        .into_iter()
        .filter(|_| !literals.is_empty())
    {
        for predicate in stated.predicates() {
            for fact in stated
                .runs(predicate)
                .iter()
                .flat_map(|run| run.facts(predicate))
            {
                if let Some(literal) = holders
                    .get(&fact[2])
                    .filter(|_| !is_schema || !data.has_edge(fact))
                {
                    unseen.remove(literal);
                    leads.push(lead(fact, *literal));
                }
            }
        }
    }
    // What is left comes from a rule.
    for literal in unseen {
        let mut facts = [[None, None, Some(literal)], [Some(literal), None, None]]
            .into_iter()
            .flat_map(|it| model.layer.facts.find(it));
        leads.extend(facts.next().map(|fact| lead(fact, literal)));
    }
    leads
}

/// One lead for each statement that forces `literal` into one of `datatypes`, by a shortest way.
fn trace<'a>(literal: Id, datatypes: DatatypeSet, prover: &mut Prover<'a>) -> Vec<Lead<'a>> {
    let mut waiting: VecDeque<Fact> = datatypes
        .iter()
        .map(|datatype| [literal, TYPE, id_of(datatype)])
        .collect();
    // What each fact about the literal helps to derive, and how.
    let mut uses: HashMap<Fact, Option<(Fact, Derivation<'a>)>> =
        waiting.iter().map(|fact| (*fact, None)).collect();
    let mut leads = Vec::new();
    while let Some(fact) = waiting.pop_front() {
        match prover.deriver.given(fact) {
            Some(given) if given.rule != STATED => continue,
            Some(_) => {
                let trail: Vec<_> =
                    std::iter::successors(uses[&fact].clone(), |(fact, _)| uses[fact].clone())
                        .collect();
                let goal = trail.last().map_or(fact, |(goal, _)| *goal);
                leads.push(Lead {
                    kind: ClashKind::Range,
                    term: literal,
                    datatypes: vec![goal[2]],
                    goals: vec![goal],
                    trail,
                });
            }
            None => {}
        }
        prover.deriver.derive(fact, usize::MAX, |_, step| {
            for premise in step
                .premises
                .iter()
                .filter(|premise| premise.contains(&literal))
            {
                uses.entry(*premise).or_insert_with(|| {
                    waiting.push_back(*premise);
                    Some((fact, step.clone()))
                });
            }
            ControlFlow::Continue(())
        });
    }
    leads
}
