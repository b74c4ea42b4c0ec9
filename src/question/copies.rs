//! Settles the groups of blank nodes that the premise states just as the conclusion does, but for their labels.
//!
//! Such a group follows, whatever the rules are. Canonical forms find them all in one pass, where the matcher would try
//! each group of the conclusion against many of the premise.

use super::conclusion::Conclusion;
use crate::base::{Control, ErrorKind, Result};
use crate::closure::ClosedInput;
use crate::datalog::{Fact, FactBuffer, Store, count};
use crate::term::canonical::{Deadline, Groups, forms_of_lookalikes};
use crate::term::{Dictionary, text};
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
    let asked = Graph::new(&conclusion.terms, &conclusion.triples);
    let size = asked.groups.statements.len();
    if size == 0 || size < MANY_TRIPLES && size * SMALL_PREMISE < count_triples(stated) {
        return Ok(None);
    }
    let control = &premise.setup.control;
    let known = Graph::new(&premise.layer.terms, stated);
    let [is_copy, _] = find_copies([&asked, &known], Deadline::after(time, control))?;
    Ok(asked.rest(&is_copy, control).map(|triples| Conclusion {
        triples,
        ..conclusion.clone()
    }))
}

/// Takes out of two graphs the groups that both have, which serves both directions of an equivalence at once.
pub(super) fn drop_common_groups(
    conclusions: [&mut Conclusion; 2],
    deadline: Deadline<'_>,
) -> Result<()> {
    let [first, second] = conclusions;
    let first_graph = Graph::new(&first.terms, &first.triples);
    if first_graph.groups.statements.is_empty() {
        return Ok(());
    }
    let second_graph = Graph::new(&second.terms, &second.triples);
    let [in_first, in_second] = find_copies([&first_graph, &second_graph], deadline)?;
    if let Some(triples) = first_graph.rest(&in_first, deadline.control) {
        first.triples = triples;
    }
    if let Some(triples) = second_graph.rest(&in_second, deadline.control) {
        second.triples = triples;
    }
    Ok(())
}

struct Graph<'a> {
    groups: Groups<'a>,
    /// The triples without a blank node.
    ground: Vec<Fact>,
}

impl<'a> Graph<'a> {
    fn new(terms: &'a Dictionary, triples: &Store) -> Self {
        let mut ground = Vec::new();
        let open = triples.find([None; 3]).filter(|fact| {
            let is_open = fact.iter().any(|id| text::has_blank_node(terms.text(*id)));
            ground.extend((!is_open).then_some(*fact));
            is_open
        });
        let groups = Groups::of(terms, &mut open.map(|fact| (fact, None)));
        Self { groups, ground }
    }

    /// The triples that are in no copied group. `None` if that is all of them.
    fn rest(self, is_copy: &[bool], control: &Control) -> Option<Store> {
        if !is_copy.contains(&true) {
            return None;
        }
        let groups = (0..is_copy.len()).filter(|group| !is_copy[*group]);
        let statements = groups.flat_map(|group| self.groups.statements_of(group));
        let open = statements.map(|statement| statement.triple);
        let rest: FactBuffer = open.chain(self.ground).collect();
        let mut triples = Store::default();
        triples.insert(rest.into_tables(control), control);
        Some(triples)
    }
}

/// For each group of each graph, whether the other graph has a copy of it. None has if the time runs out.
fn find_copies(graphs: [&Graph<'_>; 2], deadline: Deadline<'_>) -> Result<[Vec<bool>; 2]> {
    let groups = graphs.map(|graph| &graph.groups);
    let forms = match forms_of_lookalikes(groups, deadline) {
        Err(error) if error.kind() == ErrorKind::Timeout => Default::default(),
        forms => forms?,
    };
    Ok([0, 1].map(|side| {
        let others: HashSet<u128> = forms[1 - side].iter().map(|form| form.digest).collect();
        let mut is_copy = vec![false; groups[side].count()];
        for form in &forms[side] {
            is_copy[form.group] = others.contains(&form.digest);
        }
        is_copy
    }))
}

fn count_triples(triples: &Store) -> usize {
    let predicates = triples.predicates().into_iter();
    predicates
        .map(|predicate| count(triples.runs(predicate)))
        .sum()
}
