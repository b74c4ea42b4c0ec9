//! Help for a triple that does not follow: what was perhaps meant, and what does hold.

use super::budget::{Budget, Search, in_time};
use crate::base::{ColdSort, Result};
use crate::closure::{ClosedInput, Layer};
use crate::datalog::{Fact, Navigator};
use crate::report::{GeneralizedTriple, NearMiss};
use crate::term::{Dictionary, Id, Kind, Literal};

/// Other spellings that are tried for each term.
const SPELLINGS: usize = 16;
const NEAR_MISSES: usize = 3;
const KNOWN: usize = 100;

/// A term of the input that is spelt as the one asked for, or nearly so.
#[derive(Clone, Copy, PartialEq)]
struct Spelling {
    id: Id,
    difference: Option<&'static str>,
}

/// A triple that may have been meant.
struct Candidate {
    terms: [Spelling; 3],
    is_reversed: bool,
    /// Whether each term is the nearest that the input has. That is worth showing even if it does not hold.
    is_nearest: bool,
}

/// Triples that follow and are spelt nearly the same. Failing that, the triple with the input's spelling of terms that
/// the input lacks. If the time runs out, those found by then.
pub(super) fn find(
    layer: &Layer,
    goal: &GeneralizedTriple,
    budget: &Budget<'_>,
) -> Result<Vec<NearMiss>> {
    let mut misses = Vec::new();
    in_time(collect(layer, goal, budget, &mut misses))?;
    let any_holds = misses.iter().any(|miss| miss.holds);
    misses.retain(|miss| miss.holds == any_holds);
    misses.cold_sort_by_key(|miss| miss.differences.len());
    misses.truncate(NEAR_MISSES);
    Ok(misses)
}

fn collect(
    Layer { terms, facts }: &Layer,
    goal: &GeneralizedTriple,
    budget: &Budget<'_>,
    misses: &mut Vec<NearMiss>,
) -> Search<()> {
    let [subjects, predicates, objects] = goal.terms().map(|term| spellings(terms, term, budget));
    let mut facts = Navigator::new(facts);
    for candidate in candidates(&subjects?, &predicates?, &objects?) {
        budget.tick()?;
        let fact = candidate.terms.map(|spelling| spelling.id);
        let of_terms = candidate.terms.iter().filter_map(|term| term.difference);
        let of_order = candidate.is_reversed.then_some("the other way round");
        let mut differences: Vec<&str> = of_terms.chain(of_order).collect();
        differences.dedup();
        if differences.is_empty() || !terms.is_legal(fact) {
            continue;
        }
        let holds = facts.holds(fact);
        if holds || candidate.is_nearest {
            misses.push(NearMiss {
                triple: triple(terms, fact),
                differences,
                holds,
            });
        }
    }
    Ok(())
}

/// The term itself, if the input has it, and then some that differ slightly.
fn spellings(terms: &Dictionary, asked: &str, budget: &Budget<'_>) -> Search<Vec<Spelling>> {
    let itself = terms.id(asked).map(|id| Spelling {
        id,
        difference: None,
    });
    let mut spellings = Vec::from_iter(itself);
    let most = spellings.len() + SPELLINGS;
    for id in 0..terms.next_id() {
        budget.tick()?;
        let difference = difference(asked, terms.text(id));
        spellings.extend(difference.map(|_| Spelling { id, difference }));
        if spellings.len() == most {
            break;
        }
    }
    Ok(spellings)
}

fn candidates(
    subjects: &[Spelling],
    predicates: &[Spelling],
    objects: &[Spelling],
) -> Vec<Candidate> {
    let mut candidates = Vec::new();
    for &subject in subjects {
        for &predicate in predicates {
            for &object in objects {
                candidates.push(Candidate {
                    terms: [subject, predicate, object],
                    is_reversed: false,
                    is_nearest: candidates.is_empty(),
                });
                candidates.push(Candidate {
                    terms: [object, predicate, subject],
                    is_reversed: true,
                    is_nearest: false,
                });
            }
        }
    }
    candidates
}

/// How a term of the input differs from the one asked for, if only slightly.
fn difference(asked: &str, found: &str) -> Option<&'static str> {
    match (Kind::of(asked), Kind::of(found)) {
        _ if asked == found => None,
        (Kind::Iri, Kind::Iri) => iri_difference(asked, found),
        (Kind::Literal, Kind::Literal) => {
            let asked = Literal::of(asked).quoted;
            let found = Literal::of(found).quoted;
            if asked == found {
                return Some("another language or datatype");
            }
            is_same_but_for_case(asked, found).then_some("another letter case")
        }
        _ => None,
    }
}

fn iri_difference(asked: &str, found: &str) -> Option<&'static str> {
    let (asked_namespace, asked_name) = split_name(asked);
    let (found_namespace, found_name) = split_name(found);
    if !is_same_but_for_case(asked_name, found_name) {
        return None;
    }
    Some(if asked_namespace.eq_ignore_ascii_case(found_namespace) {
        "another letter case"
    } else if without_scheme(asked_namespace) != without_scheme(found_namespace) {
        "another namespace"
    } else if found_namespace.starts_with("<https:") {
        "https for http"
    } else {
        "http for https"
    })
}

/// The namespace of an IRI, and its local name.
fn split_name(iri: &str) -> (&str, &str) {
    let separator = iri.trim_end_matches(['>', '/']).rfind(['/', '#', ':']);
    iri.split_at(separator.map_or(0, |at| at + 1))
}

fn without_scheme(iri: &str) -> Option<&str> {
    iri.split_once(':').map(|(_, rest)| rest)
}

fn is_same_but_for_case(a: &str, b: &str) -> bool {
    let lower_a = a.chars().flat_map(char::to_lowercase);
    lower_a.eq(b.chars().flat_map(char::to_lowercase))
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
    let mut known: Vec<Fact> = facts.find([Some(subject), None, None]).collect();
    known.retain(|fact| terms.is_legal(*fact));
    known.sort_by_cached_key(|fact| (Some(fact[1]) != predicate, !closure.states(*fact), *fact));
    known.truncate(KNOWN);
    known.into_iter().map(|fact| triple(terms, fact)).collect()
}

fn triple(terms: &Dictionary, fact: Fact) -> GeneralizedTriple {
    GeneralizedTriple(fact.map(|id| terms.text(id).into()))
}
