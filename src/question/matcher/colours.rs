//! Colour refinement: the *colour* of a blank node is a hash of the stated triples around it, out to some distance.
//!
//! Colours only say which node of the premise to try first for a node of the conclusion. When one graph is a
//! relabelled copy of the other, a node of the same colour is nearly always right.

use crate::closure::ClosedInput;
use crate::datalog::Store;
use crate::question::budget::{Budget, Search};
use crate::question::conclusion::Conclusion;
use crate::term::{Dictionary, Id, Kind};
use hashbrown::HashMap;
use std::cell::OnceCell;
use xxhash_rust::xxh3::{xxh3_64, xxh3_64_with_seed};

/// How far from a node its colour looks.
const ROUNDS: usize = 24;

/// The colours of two graphs, worked out when they are first needed.
pub(crate) struct Colours<'a> {
    conclusion: &'a Conclusion,
    premise: &'a ClosedInput,
    colouring: OnceCell<Colouring>,
}

pub(super) struct Colouring {
    conclusion: HashMap<Id, u64>,
    premise: HashMap<Id, u64>,
}

impl<'a> Colours<'a> {
    pub fn new(conclusion: &'a Conclusion, premise: &'a ClosedInput) -> Self {
        Self {
            conclusion,
            premise,
            colouring: OnceCell::new(),
        }
    }

    pub(super) fn compute(&self, budget: &Budget<'_>) -> Search<&Colouring> {
        if let Some(known) = self.colouring.get() {
            return Ok(known);
        }
        let colouring = Colouring {
            conclusion: refine(&self.conclusion.terms, &self.conclusion.triples, budget)?,
            premise: refine(
                &self.premise.layer.terms,
                &self.premise.stated.triples,
                budget,
            )?,
        };
        Ok(self.colouring.get_or_init(|| colouring))
    }
}

impl Colouring {
    pub fn agrees(&self, of_conclusion: Id, of_premise: Id) -> bool {
        let colour = self.conclusion.get(&of_conclusion);
        colour.is_some() && colour == self.premise.get(&of_premise)
    }
}

/// A triple between two blank nodes, as one of them sees it.
struct Edge {
    node: Id,
    /// A hash of the predicate and the direction.
    label: u64,
    other: Id,
}

fn refine(terms: &Dictionary, triples: &Store, budget: &Budget<'_>) -> Search<HashMap<Id, u64>> {
    let is_blank = |id| terms.kind(id) == Kind::Blank;
    let hash = |id| xxh3_64(terms.text(id).as_bytes());
    let mut colours: HashMap<Id, u64> = HashMap::new();
    let mut edges = Vec::new();
    for [subject, predicate, object] in triples.find([None; 3]) {
        budget.tick()?;
        for (direction, [node, other]) in (0..).zip([[subject, object], [object, subject]]) {
            if !is_blank(node) {
                continue;
            }
            let colour = colours.entry(node).or_default();
            let label = mix(hash(predicate), direction);
            if is_blank(other) {
                edges.push(Edge { node, label, other });
            } else {
                *colour = colour.wrapping_add(mix(label, hash(other)));
            }
        }
    }
    for _ in 0..ROUNDS {
        let before = colours.clone();
        for Edge { node, label, other } in &edges {
            budget.tick()?;
            let colour = colours.entry(*node).or_default();
            *colour = colour.wrapping_add(mix(*label, before[other]));
        }
    }
    Ok(colours)
}

fn mix(a: u64, b: u64) -> u64 {
    xxh3_64_with_seed(&a.to_le_bytes(), b)
}
