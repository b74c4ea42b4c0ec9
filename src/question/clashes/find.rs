//! Lists the clashes of a model.

use super::finding::{Evidence, Finding};
use super::range::Tracer;
use super::rules;
use crate::base::Result;
use crate::closure::{ClosedInput, first_spelling, id_of};
use crate::datalog::Fact;
use crate::datatype::DatatypeSet;
use crate::question::model::{Faults, Model};
use crate::question::proof::{Prover, statements};
use crate::report::ClashKind;
use crate::term::vocabulary::{SUB_CLASS_OF, TYPE};
use crate::term::{Id, Literal};
use hashbrown::{HashMap, HashSet};
use std::collections::BTreeSet;

/// How many of the clashes are wanted.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Extent {
    First,
    All,
}

pub(super) fn findings<'a>(
    closure: &ClosedInput,
    model: &Model,
    prover: &mut Prover<'a>,
    extent: Extent,
) -> Result<Vec<Finding<'a>>> {
    let Some(faults) = model.faults() else {
        return Ok(Vec::new());
    };
    let mut finder = Finder {
        closure,
        model,
        faults,
        extent,
        findings: Vec::new(),
        wrong_subclasses: BTreeSet::new(),
    };
    finder.add_ill_typed();
    finder.add_misfits(prover)?;
    finder.add_impossible_nodes();
    finder.add_wrong_subclasses();
    if faults.breaks_rules && !finder.has_enough() {
        finder.findings.extend(rules::findings(model)?);
    }
    if extent == Extent::First {
        finder.findings.truncate(1);
    }
    Ok(finder.findings)
}

struct Finder<'a, 'm> {
    closure: &'m ClosedInput,
    model: &'m Model,
    faults: &'m Faults,
    extent: Extent,
    findings: Vec<Finding<'a>>,
    /// Facts that make a datatype a subclass of one that lacks some of its values.
    wrong_subclasses: BTreeSet<Fact>,
}

impl<'a> Finder<'a, '_> {
    fn has_enough(&self) -> bool {
        let has_any = !self.findings.is_empty() || !self.wrong_subclasses.is_empty();
        self.extent == Extent::First && has_any
    }

    /// One finding for each statement with an ill-typed literal, be it inside a triple term.
    fn add_ill_typed(&mut self) {
        let literals = &self.faults.ill_typed;
        if literals.is_empty() {
            return;
        }
        let holders = self.model.holders_of(literals);
        let mut unstated = literals.clone();
        for statement in statements(self.closure) {
            if let Some(literal) = holders.get(&statement[2]) {
                unstated.remove(literal);
                self.add_ill_typed_in(statement, *literal);
            }
        }
        // What is left comes from a rule.
        for literal in unstated {
            let facts = &self.model.layer.facts;
            let as_object = facts.find([None, None, Some(literal)]);
            let as_subject = facts.find([Some(literal), None, None]);
            if let Some(fact) = as_object.chain(as_subject).next() {
                self.add_ill_typed_in(fact, literal);
            }
        }
    }

    fn add_ill_typed_in(&mut self, fact: Fact, literal: Id) {
        let terms = &self.model.layer.terms;
        let datatype = terms.id(Literal::of(terms.text(literal)).datatype());
        let finding = Finding::of_fact(ClashKind::IllTyped, literal, datatype, fact);
        self.findings.push(finding);
    }

    fn add_misfits(&mut self, prover: &mut Prover<'a>) -> Result<()> {
        let model = self.model;
        let misfits = &self.faults.misfits;
        let mut tracer = match self.extent {
            Extent::All => Tracer::for_many(self.closure, misfits),
            Extent::First => Tracer::default(),
        };
        let mut forced_by_types = HashMap::new();
        let value_of = |literal| model.representative(first_spelling(&model.layer.facts, literal));
        let mut blamed = HashSet::new();
        let mut untraced = Vec::new();
        for (&literal, &wrong) in misfits {
            if self.has_enough() {
                break;
            }
            self.closure.setup.control.check()?;
            let own = model.value_types(literal);
            let forced = *forced_by_types
                .entry((own, wrong))
                .or_insert_with(|| self.blame_subclasses(own, wrong));
            let traced = tracer.trace(literal, forced, prover);
            match forced.iter().next() {
                Some(datatype) if traced.is_empty() => {
                    untraced.push([literal, TYPE, id_of(datatype)])
                }
                _ => _ = blamed.insert(value_of(literal)),
            }
            self.findings.extend(traced);
        }
        // No statement has these literals: they stand for values that nobody mentions, or that a node is found to be.
        for fact @ [literal, _, datatype] in untraced {
            if blamed.insert(value_of(literal)) {
                let finding = Finding::of_fact(ClashKind::Range, literal, Some(datatype), fact);
                self.findings.push(finding);
            }
        }
        Ok(())
    }

    /// A value that gets into a `wrong` datatype by one of its `own` is only an instance of a wrong subclass fact.
    /// Notes those facts, and returns the wrong datatypes that they do not account for.
    fn blame_subclasses(&mut self, own: DatatypeSet, wrong: DatatypeSet) -> DatatypeSet {
        let mut unexplained = wrong;
        for subclass in own.iter() {
            for superclass in wrong.iter() {
                let fact = [id_of(subclass), SUB_CLASS_OF, id_of(superclass)];
                if self.model.layer.facts.contains(fact) {
                    self.wrong_subclasses.insert(fact);
                    unexplained = unexplained.without(superclass);
                }
            }
        }
        unexplained
    }

    fn add_impossible_nodes(&mut self) {
        for &node in &self.faults.impossible {
            let facts = self.model.decisive_types(node);
            self.findings.push(Finding {
                kind: ClashKind::Disjoint,
                term: node,
                datatypes: facts.iter().map(|fact| fact[2]).collect(),
                rule: None,
                evidence: Evidence::Facts(facts.into()),
            });
            if self.has_enough() {
                break;
            }
        }
    }

    fn add_wrong_subclasses(&mut self) {
        for &fact @ [subclass, _, superclass] in &self.wrong_subclasses {
            let finding = Finding::of_fact(ClashKind::Subclass, subclass, Some(superclass), fact);
            self.findings.push(finding);
        }
    }
}
