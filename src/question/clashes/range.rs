//! Traces a literal in a wrong datatype back to each statement that forces it there.
//!
//! Under the rules of RDFS, the way from `:ann :age "old"` to `"old" a xsd:int` depends on `:age` alone. So it is
//! searched for once, and copied for every other statement with that predicate.

use super::finding::{Evidence, Finding};
use crate::closure::{ClosedInput, id_of};
use crate::datalog::Fact;
use crate::datatype::DatatypeSet;
use crate::question::proof::{Inference, Prover, statements};
use crate::report::{ClashKind, STATED};
use crate::term::Id;
use crate::term::vocabulary::TYPE;
use hashbrown::HashMap;
use smallvec::SmallVec;
use std::collections::{BTreeMap, VecDeque};
use std::ops::ControlFlow;

/// The way from a statement to its literal being in a wrong datatype.
#[derive(Clone)]
struct Trail<'a> {
    statement: Fact,
    inferences: Vec<Inference<'a>>,
}

#[derive(Default)]
pub(super) struct Tracer<'a> {
    /// The statements of each literal. Empty if no trail is to be copied.
    statements: HashMap<Id, SmallVec<[Fact; 1]>>,
    /// A trail to copy, for a predicate and the wrong datatypes of its object.
    examples: HashMap<(Id, DatatypeSet), Trail<'a>>,
    /// The ids below are constants of the rules.
    constants_end: Id,
}

impl<'a> Tracer<'a> {
    pub fn for_many(closure: &ClosedInput, literals: &BTreeMap<Id, DatatypeSet>) -> Self {
        let logic = &closure.setup.logic;
        if literals.len() < 2 || !logic.has_only_rdfs_rules {
            return Self::default();
        }
        let without_statements = literals.keys().map(|literal| (*literal, SmallVec::new()));
        let mut tracer = Self {
            statements: without_statements.collect(),
            examples: HashMap::new(),
            constants_end: logic.constants_end,
        };
        for statement in statements(closure) {
            if let Some(of_literal) = tracer.statements.get_mut(&statement[2]) {
                of_literal.push(statement);
            }
        }
        tracer
    }

    /// One finding for each statement that forces `literal` into one of `datatypes`, by a shortest way.
    pub fn trace(
        &mut self,
        literal: Id,
        datatypes: DatatypeSet,
        prover: &mut Prover<'a>,
    ) -> Vec<Finding<'a>> {
        let trails = self.copies(literal, datatypes).unwrap_or_else(|| {
            let trails = search(literal, datatypes, prover);
            for trail in &trails {
                self.keep_as_example(trail, datatypes);
            }
            trails
        });
        let finding = |trail: Trail<'a>| trail.into_finding(literal);
        trails.into_iter().map(finding).collect()
    }

    /// `None` unless there is an example for every statement of the literal.
    fn copies(&self, literal: Id, datatypes: DatatypeSet) -> Option<Vec<Trail<'a>>> {
        let copy = |statement: &Fact| {
            let example = self.examples.get(&(statement[1], datatypes))?;
            Some(example.copy_for(*statement))
        };
        self.statements.get(&literal)?.iter().map(copy).collect()
    }

    fn keep_as_example(&mut self, trail: &Trail<'a>, datatypes: DatatypeSet) {
        let [subject, predicate, _] = trail.statement;
        if !self.statements.is_empty() && subject >= self.constants_end && trail.is_general() {
            let key = (predicate, datatypes);
            self.examples.entry(key).or_insert_with(|| trail.clone());
        }
    }
}

impl<'a> Trail<'a> {
    /// Whether nothing that it takes from elsewhere mentions the statement's subject or object.
    fn is_general(&self) -> bool {
        let [subject, _, object] = self.statement;
        let mut previous = self.statement;
        for Inference { fact, derivation } in &self.inferences {
            let mut others = derivation.premises.iter().filter(|fact| **fact != previous);
            if others.any(|other| other.contains(&subject) || other.contains(&object)) {
                return false;
            }
            previous = *fact;
        }
        !self.inferences.is_empty()
    }

    fn copy_for(&self, statement: Fact) -> Self {
        let replace = |id: Id| match id {
            _ if id == self.statement[0] => statement[0],
            _ if id == self.statement[2] => statement[2],
            _ => id,
        };
        let mut inferences = self.inferences.clone();
        for Inference { fact, derivation } in &mut inferences {
            *fact = fact.map(replace);
            for premise in &mut derivation.premises {
                *premise = premise.map(replace);
            }
        }
        Self {
            statement,
            inferences,
        }
    }

    fn into_finding(self, literal: Id) -> Finding<'a> {
        let Some(last) = self.inferences.last() else {
            let datatype = Some(self.statement[2]);
            return Finding::of_fact(ClashKind::Range, literal, datatype, self.statement);
        };
        Finding {
            kind: ClashKind::Range,
            term: literal,
            datatypes: [last.fact[2]][..].into(),
            rule: None,
            evidence: Evidence::Trail(self.inferences),
        }
    }
}

/// Goes backward, breadth first, from the wrong types of `literal` through the facts that mention it.
fn search<'a>(literal: Id, datatypes: DatatypeSet, prover: &mut Prover<'a>) -> Vec<Trail<'a>> {
    let wrong_type = |datatype| [literal, TYPE, id_of(datatype)];
    let mut waiting: VecDeque<Fact> = datatypes.iter().map(wrong_type).collect();
    // The inference that each fact helps with. The wrong types have none.
    let mut uses: HashMap<Fact, Option<Inference<'a>>> =
        waiting.iter().map(|fact| (*fact, None)).collect();
    let mut trails = Vec::new();
    while let Some(fact) = waiting.pop_front() {
        if let Some(given) = prover.deriver.given(fact) {
            if given.rule != STATED {
                continue;
            }
            let first = uses[&fact].clone();
            let inferences = std::iter::successors(first, |last| uses[&last.fact].clone());
            trails.push(Trail {
                statement: fact,
                inferences: inferences.collect(),
            });
        }
        prover.deriver.derive(fact, usize::MAX, |_, derivation| {
            for premise in &derivation.premises {
                if premise.contains(&literal) && !uses.contains_key(premise) {
                    let derivation = derivation.clone();
                    uses.insert(*premise, Some(Inference { fact, derivation }));
                    waiting.push_back(*premise);
                }
            }
            ControlFlow::Continue(())
        });
    }
    trails
}
