//! Which blank nodes of the conclusion and of the premise look alike, by colour refinement.
//!
//! It only says what to try first. When one graph is a relabelled copy of the other, that is nearly always right.

use crate::datalog::Store;
use crate::term::{Dictionary, Id, Kind};
use hashbrown::HashMap;
use std::cell::OnceCell;
use xxhash_rust::xxh3::{xxh3_64, xxh3_64_with_seed};

/// How far from a node its colour looks.
const ROUNDS: usize = 24;

pub(crate) struct Likeness<'a> {
    /// The conclusion's stated triples, and the premise's.
    graphs: [(&'a Dictionary, &'a Store); 2],
    colours: OnceCell<[HashMap<Id, u64>; 2]>,
}

impl<'a> Likeness<'a> {
    pub fn new(
        conclusion: (&'a Dictionary, &'a Store),
        premise: (&'a Dictionary, &'a Store),
    ) -> Self {
        Self {
            graphs: [conclusion, premise],
            colours: OnceCell::new(),
        }
    }

    pub(super) fn are_alike(&self, of_conclusion: Id, of_premise: Id) -> bool {
        let [conclusion, premise] = self
            .colours
            .get_or_init(|| self.graphs.map(|(terms, triples)| colours(terms, triples)));
        conclusion
            .get(&of_conclusion)
            .is_some_and(|colour| premise.get(&of_premise) == Some(colour))
    }
}

fn colours(terms: &Dictionary, triples: &Store) -> HashMap<Id, u64> {
    let (is_blank, hash) = (
        |id| terms.kind(id) == Kind::Blank,
        |id| xxh3_64(terms.text(id).as_bytes()),
    );
    let mix = |a: u64, b: u64| xxh3_64_with_seed(&a.to_le_bytes(), b);
    let (mut colours, mut links) = (HashMap::<Id, u64>::new(), Vec::new());
    for [subject, predicate, object] in triples.find([None; 3]) {
        for (node, other, way) in [(subject, object, 0), (object, subject, 1)]
            .into_iter()
            .filter(|it| is_blank(it.0))
        {
            let (colour, label) = (colours.entry(node).or_default(), mix(hash(predicate), way));
            if is_blank(other) {
                links.push((node, label, other));
            } else {
                *colour = colour.wrapping_add(mix(label, hash(other)));
            }
        }
    }
    for _ in 0..ROUNDS {
        let before = colours.clone();
        for (node, label, other) in &links {
            colours
                .entry(*node)
                .and_modify(|colour| *colour = colour.wrapping_add(mix(*label, before[other])));
        }
    }
    colours
}
