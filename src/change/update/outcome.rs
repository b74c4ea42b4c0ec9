//! What an update did to a closure.

use crate::base::Control;
use crate::datalog::{Fact, Tables};
use crate::materialize::Shown;
use crate::term::{Dictionary, text};
use oxrdf::Triple;
use std::fmt;
use std::sync::{Arc, OnceLock};

/// The facts that one thread looks up at a time.
const FACTS_IN_A_TASK: usize = 8192;

/// Making a triple costs about as much as copying this many terms of a dictionary.
const TERMS_FOR_A_TRIPLE: usize = 16;

/// The triples that came and went with a [`Closure::update`](crate::Closure::update), stated or inferred.
///
/// A copy of [`Closure::triples`](crate::Closure::triples) stays in step if it is given the same change. The triples of
/// a large change are made when they are first asked for.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Change {
    added: Triples,
    removed: Triples,
}

#[derive(Clone)]
enum Triples {
    Made(Vec<Triple>),
    /// While this shares the closure's dictionary, the next update must copy that. So it is only for many facts.
    Deferred {
        facts: Vec<Fact>,
        terms: Arc<Dictionary>,
        made: OnceLock<Vec<Triple>>,
    },
}

/// The facts that only one side of an update shows.
#[derive(Default)]
struct Differing {
    added: Vec<Fact>,
    removed: Vec<Fact>,
}

impl Change {
    /// `candidates` has at least the facts that one side shows and the other does not.
    pub(super) fn between(
        [before, after]: [Shown<'_>; 2],
        candidates: &Tables,
        terms: &Arc<Dictionary>,
        control: &Control,
    ) -> Self {
        let mut tasks = Vec::new();
        for (predicate, run) in candidates {
            let chunks = run.pairs().chunks(FACTS_IN_A_TASK);
            tasks.extend(chunks.map(|pairs| (*predicate, pairs)));
        }
        let work = tasks.iter().map(|(_, pairs)| pairs.len()).sum();
        let parts = control.map(tasks, work, |(predicate, pairs)| {
            let facts = pairs
                .iter()
                .map(|pair| [pair.key(), predicate, pair.value()]);
            Differing::among(&Vec::from_iter(facts), &before, &after)
        });
        let mut all = Differing::default();
        for mut part in parts {
            all.added.append(&mut part.added);
            all.removed.append(&mut part.removed);
        }
        Self {
            added: Triples::new(all.added, terms),
            removed: Triples::new(all.removed, terms),
        }
    }

    /// The triples that the closure holds now and did not before.
    pub fn added(&self) -> &[Triple] {
        self.added.as_slice()
    }

    /// The triples that the closure held before and does not now.
    pub fn removed(&self) -> &[Triple] {
        self.removed.as_slice()
    }

    /// Whether the closure holds the same triples as before.
    pub fn is_empty(&self) -> bool {
        self.added.len() == 0 && self.removed.len() == 0
    }

    /// The size of the closure now, given its size before.
    pub(crate) fn len_after(&self, len_before: usize) -> usize {
        len_before + self.added.len() - self.removed.len()
    }
}

impl Differing {
    fn among(facts: &[Fact], before: &Shown<'_>, after: &Shown<'_>) -> Self {
        let mut differing = Self::default();
        let was_shown = before.has_each(facts);
        let is_shown = after.has_each(facts);
        for (index, fact) in facts.iter().enumerate() {
            match (was_shown[index], is_shown[index]) {
                (false, true) => differing.added.push(*fact),
                (true, false) => differing.removed.push(*fact),
                _ => {}
            }
        }
        differing
    }
}

impl Triples {
    fn new(facts: Vec<Fact>, terms: &Arc<Dictionary>) -> Self {
        if facts.len() < FACTS_IN_A_TASK.max(terms.own_ids().len() / TERMS_FOR_A_TRIPLE) {
            return Self::Made(to_triples(&facts, terms));
        }
        Self::Deferred {
            facts,
            terms: Arc::clone(terms),
            made: OnceLock::new(),
        }
    }

    fn len(&self) -> usize {
        match self {
            Self::Made(triples) => triples.len(),
            Self::Deferred { facts, .. } => facts.len(),
        }
    }

    fn as_slice(&self) -> &[Triple] {
        match self {
            Self::Made(triples) => triples,
            Self::Deferred { facts, terms, made } => made.get_or_init(|| to_triples(facts, terms)),
        }
    }
}

impl Default for Triples {
    fn default() -> Self {
        Self::Made(Vec::new())
    }
}

impl PartialEq for Triples {
    fn eq(&self, other: &Self) -> bool {
        self.as_slice() == other.as_slice()
    }
}

impl Eq for Triples {}

impl fmt::Debug for Triples {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_slice().fmt(formatter)
    }
}

fn to_triples(facts: &[Fact], terms: &Dictionary) -> Vec<Triple> {
    let to_triple = |fact: &Fact| text::to_triple(fact.map(|id| terms.text(id)));
    facts.iter().map(to_triple).collect()
}
