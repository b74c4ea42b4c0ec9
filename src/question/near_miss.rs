//! Help for a triple that does not follow: what was perhaps meant, and what does hold.

use crate::closure::ClosedInput;
use crate::closure::Layer;
use crate::datalog::{Fact, Navigator};
use crate::report::{GeneralizedTriple, NearMiss};
use crate::term::{Dictionary, Id, Kind, Literal};

/// Other spellings that are tried for each term.
const SPELLINGS: usize = 16;
const NEAR_MISSES: usize = 3;
const KNOWN: usize = 100;

fn triple(terms: &Dictionary, fact: Fact) -> GeneralizedTriple {
    GeneralizedTriple(fact.map(|id| terms.text(id).into()))
}

/// Triples that follow and are spelt nearly the same. Failing that, the triple with the input's spelling of terms that
/// the input lacks.
pub(super) fn find(Layer { terms, facts }: &Layer, goal: &GeneralizedTriple) -> Vec<NearMiss> {
    let options = goal.terms().map(|term| {
        let others = (0..terms.next_id())
            .filter_map(|id| Some((id, Some(difference(term, terms.text(id))?))));
        terms
            .id(term)
            .map(|id| (id, None))
            .into_iter()
            .chain(others.take(SPELLINGS))
            .collect::<Vec<(Id, _)>>()
    });
    let [subjects, predicates, objects] = &options;
    let (mut facts, mut misses) = (Navigator::new(facts), Vec::new());
    let mut consider =
        |parts: [(Id, Option<&'static str>); 3], more: Option<&'static str>, is_spelling: bool| {
            let (fact, mut differences) = (
                parts.map(|(id, _)| id),
                parts
                    .iter()
                    .filter_map(|it| it.1)
                    .chain(more)
                    .collect::<Vec<_>>(),
            );
            differences.dedup();
            let holds = facts.holds(fact);
            if !differences.is_empty() && terms.is_legal(fact) && (holds || is_spelling) {
                misses.push(NearMiss {
                    triple: triple(terms, fact),
                    differences,
                    holds,
                });
            }
        };
    for (s, p, o) in subjects.iter().flat_map(|s| {
        predicates
            .iter()
            .flat_map(move |p| objects.iter().map(move |o| (*s, *p, *o)))
    }) {
        consider(
            [s, p, o],
            None,
            [s, p, o] == [subjects[0], predicates[0], objects[0]],
        );
        consider([o, p, s], Some("the other way round"), false);
    }
    let any_holds = misses.iter().any(|miss| miss.holds);
    misses.retain(|miss| miss.holds == any_holds);
    misses.sort_by_key(|miss| miss.differences.len());
    misses.truncate(NEAR_MISSES);
    misses
}

/// How a term of the input differs from the one asked for, if only slightly.
fn difference(asked: &str, found: &str) -> Option<&'static str> {
    match (Kind::of(asked), Kind::of(found)) {
        _ if asked == found => None,
        (Kind::Iri, Kind::Iri) => {
            let name = |iri: &str| {
                iri.trim_end_matches(['>', '/'])
                    .rfind(['/', '#', ':'])
                    .map_or(0, |at| at + 1)
            };
            let ((asked_space, asked_name), (found_space, found_name)) =
                (asked.split_at(name(asked)), found.split_at(name(found)));
            let but_scheme = |space: &str| space.split_once(':').map(|(_, rest)| rest.to_owned());
            is_same_but_for_case(asked_name, found_name).then(|| match (asked_space, found_space) {
                _ if asked_space.eq_ignore_ascii_case(found_space) => "another letter case",
                _ if but_scheme(asked_space) != but_scheme(found_space) => "another namespace",
                (_, secure) if secure.starts_with("<https:") => "https for http",
                _ => "http for https",
            })
        }
        (Kind::Literal, Kind::Literal) => {
            let (asked, found) = (Literal::of(asked).quoted, Literal::of(found).quoted);
            is_same_but_for_case(asked, found).then_some(if asked == found {
                "another language or datatype"
            } else {
                "another letter case"
            })
        }
        _ => None,
    }
}

fn is_same_but_for_case(a: &str, b: &str) -> bool {
    a.chars()
        .flat_map(char::to_lowercase)
        .eq(b.chars().flat_map(char::to_lowercase))
}

/// Legal triples with the goal's subject: those with its predicate first, and then the stated ones.
pub(super) fn about_subject(
    closure: &ClosedInput,
    goal: &GeneralizedTriple,
) -> Vec<GeneralizedTriple> {
    let Layer { terms, facts } = &closure.layer;
    let [Some(subject), predicate, _] = goal.terms().map(|term| terms.id(term)) else {
        return Vec::new();
    };
    let mut known: Vec<Fact> = facts
        .find([Some(subject), None, None])
        .filter(|fact| terms.is_legal(*fact))
        .collect();
    known.sort_by_cached_key(|fact| (Some(fact[1]) != predicate, !closure.states(*fact), *fact));
    known
        .into_iter()
        .take(KNOWN)
        .map(|fact| triple(terms, fact))
        .collect()
}
