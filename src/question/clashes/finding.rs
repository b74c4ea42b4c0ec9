//! A clash that has been found, and has no proof yet.

use crate::base::Result;
use crate::datalog::Fact;
use crate::question::proof::{Draft, Inference, Prover};
use crate::report::{ClashKind, Indexes};
use crate::term::vocabulary::{OWL, TYPE};
use crate::term::{Dictionary, Id};
use smallvec::SmallVec;
use std::sync::Arc;

pub(super) type Datatypes = SmallVec<[Id; 2]>;

pub(super) struct Finding<'a> {
    pub kind: ClashKind,
    pub term: Id,
    pub datatypes: Datatypes,
    pub rule: Option<Arc<str>>,
    pub evidence: Evidence<'a>,
}

pub(super) enum Evidence<'a> {
    /// Facts that cannot all be true. Any short proof of them will do.
    Facts(SmallVec<[Fact; 2]>),
    /// The way from the statement at fault to a fact that cannot be true. Each inference uses the one before.
    Trail(Vec<Inference<'a>>),
}

/// What the clashes with one cause share.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct Cause {
    kind: ClashKind,
    datatypes: Datatypes,
    rule: Option<Arc<str>>,
    /// The facts of the schema that take part, in order.
    schema: SmallVec<[Fact; 2]>,
}

impl<'a> Finding<'a> {
    /// A finding about one fact and one datatype.
    pub fn of_fact(kind: ClashKind, term: Id, datatype: Option<Id>, fact: Fact) -> Self {
        Self {
            kind,
            term,
            datatypes: datatype.into_iter().collect(),
            rule: None,
            evidence: Evidence::Facts([fact][..].into()),
        }
    }

    /// Adds the proof to `draft`, and returns its goals.
    pub fn prove(&self, draft: &mut Draft, prover: &mut Prover<'_>) -> Result<Indexes> {
        match &self.evidence {
            Evidence::Facts(facts) => draft.prove_all(facts, prover),
            Evidence::Trail(trail) => Ok(draft.prove_along(trail, prover)?.into_iter().collect()),
        }
    }

    pub fn cause(&self, prover: &mut Prover<'_>) -> Result<Cause> {
        let mut datatypes = self.datatypes.clone();
        let mut schema = SmallVec::new();
        match (self.kind, &self.evidence) {
            (ClashKind::IllTyped, _) => {}
            // One wrong statement makes many datatypes subclasses of many others.
            (ClashKind::Subclass, Evidence::Facts(facts)) => {
                datatypes.clear();
                schema.extend(prover.statements_under(facts)?);
            }
            (ClashKind::Rule, Evidence::Facts(facts)) => {
                let terms = prover.deriver.terms;
                schema.extend(
                    self.without_term(facts)
                        .filter(|fact| is_owl_axiom(terms, *fact)),
                );
            }
            (ClashKind::Different, Evidence::Facts(facts)) => {
                let terms = prover.deriver.terms;
                for fact in facts {
                    let premises = prover.last_step(*fact)?.premises.into_iter();
                    schema.extend(premises.filter(|fact| is_owl_axiom(terms, *fact)));
                }
            }
            (_, Evidence::Facts(facts)) => {
                for fact in facts {
                    schema.extend(self.without_term(&prover.last_step(*fact)?.premises));
                }
            }
            (_, Evidence::Trail(trail)) => {
                if let Some(last) = trail.last() {
                    schema.extend(self.without_term(&last.derivation.premises));
                }
            }
        }
        schema.sort_unstable();
        schema.dedup();
        Ok(Cause {
            kind: self.kind,
            datatypes,
            rule: self.rule.clone(),
            schema,
        })
    }

    fn without_term(&self, facts: &[Fact]) -> impl Iterator<Item = Fact> {
        let facts = facts.iter().copied();
        facts.filter(|fact| !fact.contains(&self.term))
    }
}

/// Whether a fact is in the vocabulary of OWL, and is not about which individuals are the same.
fn is_owl_axiom(terms: &Dictionary, [_, predicate, object]: Fact) -> bool {
    let term = if predicate == TYPE { object } else { predicate };
    let name = terms
        .text(term)
        .strip_prefix('<')
        .and_then(|iri| iri.strip_prefix(OWL));
    name.is_some_and(|name| !matches!(name, "sameAs>" | "differentFrom>"))
}
