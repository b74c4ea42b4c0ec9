//! Property copying (HTML+RDFa 3.5): `rdfa:copy` gives a resource the properties of an `rdfa:Pattern`.

use crate::io::read::syntax::html::limits::{Budget, Refusal};
use oxrdf::vocab::rdf;
use oxrdf::{NamedNodeRef, TermRef, Triple};
use std::collections::{HashMap, HashSet};

const COPY: NamedNodeRef<'_> = NamedNodeRef::new_unchecked("http://www.w3.org/ns/rdfa#copy");
const PATTERN: NamedNodeRef<'_> = NamedNodeRef::new_unchecked("http://www.w3.org/ns/rdfa#Pattern");

type Statement = (Triple, u64);

/// Replaces each reference to a pattern with the pattern's properties, and drops the patterns that were used.
pub(super) fn expand_patterns(
    statements: &mut Vec<Statement>,
    budget: &Budget,
) -> Result<(), Refusal> {
    let patterns = UsedPatterns::find(statements);
    if patterns.properties.is_empty() {
        return Ok(());
    }
    let mut is_kept = vec![false; statements.len()];
    let mut copies = Vec::new();
    // Patterns may refer to each other in a circle, so a resource copies each at most once.
    let mut copied = HashSet::new();
    for ((triple, line), is_kept) in statements.iter().zip(&mut is_kept) {
        if patterns.properties.contains_key(&subject(triple)) {
            continue;
        }
        let mut pending = Vec::from_iter(patterns.referred_to_by(triple));
        *is_kept = pending.is_empty();
        budget.move_to(*line);
        while let Some(pattern) = pending.pop() {
            if !copied.insert((subject(triple), pattern)) {
                continue;
            }
            for (property, line) in &patterns.properties[&pattern] {
                let copy = Triple::new(
                    triple.subject.clone(),
                    property.predicate.clone(),
                    property.object.clone(),
                );
                budget.spend_on_triple(&copy)?;
                match patterns.referred_to_by(property) {
                    Some(inner) => pending.push(inner),
                    None => copies.push((copy, *line)),
                }
            }
        }
    }
    let mut is_kept = is_kept.into_iter();
    statements.retain(|_| is_kept.next() == Some(true));
    statements.append(&mut copies);
    Ok(())
}

struct UsedPatterns<'a> {
    properties: HashMap<TermRef<'a>, Vec<&'a Statement>>,
}

impl<'a> UsedPatterns<'a> {
    fn find(statements: &'a [Statement]) -> Self {
        let triples = || statements.iter().map(|(triple, _)| triple);
        let declared: HashSet<_> = triples()
            .filter(|triple| declares_pattern(triple))
            .map(subject)
            .collect();
        let mut properties: HashMap<_, Vec<_>> = triples()
            .filter(|triple| triple.predicate == COPY && declared.contains(&triple.object.as_ref()))
            .map(|triple| (triple.object.as_ref(), Vec::new()))
            .collect();
        for statement in statements
            .iter()
            .filter(|(triple, _)| !declares_pattern(triple))
        {
            if let Some(properties) = properties.get_mut(&subject(&statement.0)) {
                properties.push(statement);
            }
        }
        Self { properties }
    }

    fn referred_to_by(&self, triple: &'a Triple) -> Option<TermRef<'a>> {
        Some(triple.object.as_ref())
            .filter(|object| triple.predicate == COPY && self.properties.contains_key(object))
    }
}

fn declares_pattern(triple: &Triple) -> bool {
    triple.predicate == rdf::TYPE && triple.object.as_ref() == PATTERN.into()
}

fn subject(triple: &Triple) -> TermRef<'_> {
    triple.subject.as_ref().into()
}
