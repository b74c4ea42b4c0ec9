//! Notices that most of a difference comes from one namespace having moved, as from `http:` to `https:`.
//!
//! The IRIs of the removed and the added quads that share a local name vote for their pair of namespaces. The winner is
//! then put to the test: how many removed quads does it turn into added ones?

use super::comparison::{Comparison, Entry};
use crate::io::write::Quad;
use crate::term::{Dictionary, Id, Kind};
use hashbrown::{HashMap, HashSet};
use smallvec::SmallVec;
use std::cmp::Reverse;

/// A local name that more namespaces have says too little.
const MOST_NAMESAKES: usize = 4;

/// How far up its path a namespace is widened.
const MOST_SEGMENTS: usize = 6;

/// Stands for every blank node, since those of moved groups do not correspond.
const ANY_BLANK_NODE: Id = Id::MAX;

/// What IRIs start with in the old closure, and what they start with instead in the new one.
pub(super) struct Moved<'a> {
    pub from: &'a str,
    pub to: &'a str,
    /// The removed quads that come back with it.
    pub quads: usize,
}

pub(super) fn moved_namespace<'a>(comparison: &'a Comparison) -> Option<Moved<'a>> {
    let Comparison {
        terms, old, new, ..
    } = comparison;
    let fewer = old.only.len().min(new.only.len());
    let all = old.only.len() + new.only.len();
    let is_most = |quads: usize| quads > 1 && 2 * quads > fewer && 6 * quads >= all;
    if !is_most(fewer) {
        return None;
    }
    let old_iris = iris(terms, &old.only);
    let new_iris = iris(terms, &new.only);
    let winner = elect(&old_iris, &new_iris)?;
    let added: HashSet<Quad> = new
        .only
        .iter()
        .map(|entry| renamed(terms, entry, &HashMap::new()))
        .collect();
    let put_to_the_test = |[from, to]: [&'a str; 2]| {
        let new_id = |iri: &str| new_iris.get(&*format!("{to}{}", iri.strip_prefix(from)?));
        let renaming: HashMap<Id, Id> = old_iris
            .iter()
            .filter_map(|(iri, id)| Some((*id, *new_id(iri)?)))
            .collect();
        let comes_back = |entry: &&Entry| {
            added.contains(&renamed(terms, entry, &renaming))
                && ids(entry).any(|id| renaming.contains_key(&id))
        };
        let quads = old.only.iter().filter(comes_back).count();
        Moved { from, to, quads }
    };
    let ever_wider = std::iter::successors(Some(winner), wider).take(MOST_SEGMENTS);
    // Of those that explain as much, this is the first and narrowest.
    let best = ever_wider
        .map(put_to_the_test)
        .min_by_key(|moved| Reverse(moved.quads))?;
    is_most(best.quads).then_some(best)
}

fn ids(entry: &Entry) -> impl Iterator<Item = Id> {
    entry.quad.triple.into_iter().chain(entry.quad.graph())
}

/// The IRIs of some quads, without their brackets.
fn iris<'a>(terms: &'a Dictionary, entries: &[Entry]) -> HashMap<&'a str, Id> {
    let ids: HashSet<Id> = entries.iter().flat_map(ids).collect();
    let texts = ids.into_iter().map(|id| (terms.text(id), id));
    texts
        .filter(|(text, _)| Kind::of(text) == Kind::Iri)
        .map(|(text, id)| (&text[1..text.len() - 1], id))
        .collect()
}

/// The namespace and the local name.
fn split(iri: &str) -> (&str, &str) {
    iri.split_at(iri.rfind(['/', '#', ':']).map_or(0, |at| at + 1))
}

/// The old and the new namespace that share most local names.
fn elect<'a>(old: &HashMap<&'a str, Id>, new: &HashMap<&'a str, Id>) -> Option<[&'a str; 2]> {
    let mut namespaces: HashMap<&str, SmallVec<[&str; 1]>> = HashMap::new();
    for (namespace, name) in new
        .keys()
        .filter(|iri| !old.contains_key(*iri))
        .map(|iri| split(iri))
    {
        namespaces.entry(name).or_default().push(namespace);
    }
    let mut votes: HashMap<[&str; 2], usize> = HashMap::new();
    for (from, name) in old
        .keys()
        .filter(|iri| !new.contains_key(*iri))
        .map(|iri| split(iri))
    {
        let namesakes = namespaces
            .get(name)
            .filter(|all| all.len() <= MOST_NAMESAKES);
        for to in namesakes.into_iter().flatten() {
            *votes.entry([from, to]).or_default() += 1;
        }
    }
    let winner = votes
        .into_iter()
        .max_by_key(|(pair, count)| (*count, *pair));
    winner.map(|(pair, _)| pair)
}

/// The namespaces without a segment that both end in, for others may have moved with them.
///
/// `http://a.org/v1/people/` and `http://a.org/v2/people/` give `http://a.org/v1/` and `http://a.org/v2/`.
fn wider<'a>(namespaces: &[&'a str; 2]) -> Option<[&'a str; 2]> {
    let split_last_segment = |namespace: &'a str| {
        let start = namespace.strip_suffix(['/', '#'])?.rfind('/')? + 1;
        Some(namespace.split_at(start))
    };
    let (from, from_segment) = split_last_segment(namespaces[0])?;
    let (to, to_segment) = split_last_segment(namespaces[1])?;
    (from_segment == to_segment && from_segment.len() > 1).then_some([from, to])
}

fn renamed(terms: &Dictionary, entry: &Entry, renaming: &HashMap<Id, Id>) -> Quad {
    let rename = |id: Id| match renaming.get(&id) {
        Some(new) => *new,
        None if terms.kind(id) == Kind::Blank => ANY_BLANK_NODE,
        None => id,
    };
    Quad::new(
        entry.quad.triple.map(rename),
        entry.quad.graph().map(rename),
    )
}
