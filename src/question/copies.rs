//! Settles the groups of blank nodes that the premise states just as the conclusion does, but for their labels.
//!
//! Such a group follows, whatever the rules are. Canonical forms find them all in one pass, where the matcher would try
//! each group of the conclusion against many of the premise.

use super::conclusion::Conclusion;
use crate::base::{ErrorKind, Result};
use crate::closure::ClosedInput;
use crate::datalog::{Fact, FactBuffer, Store, count};
use crate::term::Dictionary;
use crate::term::canonical::{Deadline, Groups, forms_of_lookalikes};
use hashbrown::HashSet;
use std::time::Duration;

/// The pass reads all of the premise. That is worth it for this many triples with blank nodes in the conclusion...
const MANY_TRIPLES: usize = 500;

/// ...or if the premise is at most this many times as large as they are.
const SMALL_PREMISE: usize = 64;

/// The part of the conclusion that is left to prove. `None` if that is all of it, or `time` did not suffice.
pub(super) fn without_copies(
    conclusion: &Conclusion,
    premise: &ClosedInput,
    time: Duration,
) -> Result<Option<Conclusion>> {
    let stated = &premise.stated.triples;
    let asked = groups_of(&conclusion.terms, &conclusion.triples);
    let size = asked.statements.len();
    if size == 0 || size < MANY_TRIPLES && size * SMALL_PREMISE < count_triples(stated) {
        return Ok(None);
    }
    let control = &premise.setup.control;
    let known = groups_of(&premise.layer.terms, stated);
    let [asked_forms, known_forms] =
        match forms_of_lookalikes([&asked, &known], Deadline::after(time, control)) {
            Err(error) if error.kind() == ErrorKind::Timeout => return Ok(None),
            forms => forms?,
        };
    let known: HashSet<u128> = known_forms.iter().map(|form| form.digest).collect();
    let copies = asked_forms
        .iter()
        .filter(|form| known.contains(&form.digest));
    let settled: HashSet<Fact> = copies
        .flat_map(|form| asked.statements_of(form.group))
        .map(|statement| statement.triple)
        .collect();
    if settled.is_empty() {
        return Ok(None);
    }
    let left: FactBuffer = conclusion
        .facts()
        .filter(|fact| !settled.contains(fact))
        .collect();
    let mut triples = Store::default();
    triples.insert(left.into_tables(control), control);
    Ok(Some(Conclusion {
        triples,
        ..conclusion.clone()
    }))
}

fn groups_of<'a>(terms: &'a Dictionary, triples: &Store) -> Groups<'a> {
    Groups::of(terms, &mut triples.find([None; 3]).map(|fact| (fact, None)))
}

fn count_triples(triples: &Store) -> usize {
    let predicates = triples.predicates().into_iter();
    predicates
        .map(|predicate| count(triples.runs(predicate)))
        .sum()
}
