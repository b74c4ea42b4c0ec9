//! Says where a blank node hangs, since its label tells a reader nothing: `:tour > :stops > item 3`.

use super::page::spell_term;
use crate::term::vocabulary::{RDF_FIRST, RDF_REST};
use crate::term::{Kind, Prefixes};
use hashbrown::{HashMap, HashSet};

/// A longer route loses its middle.
const MOST_STEPS: usize = 7;

/// The subject and predicate of a triple that leads to a blank node.
#[derive(Clone, Copy)]
struct Parent<'a> {
    subject: &'a str,
    predicate: &'a str,
}

pub(super) struct Routes<'a> {
    parents: HashMap<&'a str, Parent<'a>>,
}

enum Step<'a> {
    Term(&'a str),
    /// A place in a list, counted from 1.
    Item(usize),
}

fn is_blank(term: &str) -> bool {
    Kind::of(term) == Kind::Blank
}

impl<'a> Routes<'a> {
    /// Takes the triples that may lead to blank nodes.
    pub fn new(triples: impl Iterator<Item = [&'a str; 3]>) -> Self {
        let mut parents = HashMap::new();
        for [subject, predicate, object] in triples.filter(|[_, _, object]| is_blank(object)) {
            let parent = Parent { subject, predicate };
            let known = parents.entry(object).or_insert(parent);
            if is_blank(known.subject) && !is_blank(subject) {
                *known = parent;
            }
        }
        Self { parents }
    }

    /// The route to the subject of a triple. `None` if that has a name, or nothing leads to it.
    pub fn describe(
        &self,
        [subject, predicate, _]: [&str; 3],
        prefixes: &Prefixes,
    ) -> Option<String> {
        self.parents.get(subject)?;
        let steps = self.steps_up_from(subject, [RDF_FIRST, RDF_REST].contains(&predicate));
        let spell = |step: &Step<'_>| match step {
            Step::Term(term) => spell_term(prefixes, term),
            Step::Item(number) => format!("item {number}"),
        };
        let downwards = steps.iter().rev();
        let words: Vec<String> = match steps.len().checked_sub(MOST_STEPS + 1) {
            None => downwards.map(spell).collect(),
            Some(surplus) => {
                let start = downwards.clone().take(2).map(spell);
                let end = downwards.skip(surplus + 4).map(spell);
                start.chain(["…".to_owned()]).chain(end).collect()
            }
        };
        Some(words.join(" > "))
    }

    fn steps_up_from<'s>(&'s self, mut node: &'s str, is_in_list: bool) -> Vec<Step<'s>> {
        let mut steps = Vec::new();
        let mut item = is_in_list.then_some(1);
        let mut seen = HashSet::new();
        while let Some(parent) = self.parents.get(node).filter(|_| seen.insert(node)) {
            if parent.predicate == RDF_REST {
                item = Some(item.unwrap_or(1) + 1);
            } else {
                steps.extend(item.take().map(Step::Item));
                match parent.predicate {
                    RDF_FIRST => item = Some(1),
                    predicate => steps.push(Step::Term(predicate)),
                }
            }
            node = parent.subject;
        }
        steps.extend(item.map(Step::Item));
        steps.push(Step::Term(node));
        steps
    }
}
