//! Puts the terms of two closures in one dictionary, in which the blank nodes that correspond have one label.
//!
//! The labels are those of the old input. Nodes are paired one to one, and never merged, so closures that come out
//! equal are copies of each other. The reverse does not hold, which is why there is [`are_copies`].

use super::alignment::align;
use crate::base::Result;
use crate::io::write::Quad;
use crate::materialize::Listing;
use crate::term::canonical::{Deadline, Form, Groups, Node, forms_of_lookalikes};
use crate::term::{Dictionary, Id, text};
use hashbrown::{HashMap, HashSet};
use std::borrow::Cow;

/// For each id of one closure, its id in the common dictionary.
pub(super) type Translation = Vec<Id>;

/// Adds the terms of both closures to `common`, which lies over those of the old one.
///
/// The blank nodes of their `schemas` keep their labels.
pub(super) fn translate(
    [old, new]: [&Listing; 2],
    schemas: [&Dictionary; 2],
    common: &mut Dictionary,
    deadline: Deadline<'_>,
) -> Result<[Translation; 2]> {
    if let [Some(old_iris), Some(new_iris)] = [&old.skolemizer, &new.skolemizer] {
        return Ok([
            translate_terms(&old.terms, common, &|term| old_iris.apply(term)),
            translate_terms(&new.terms, common, &|term| new_iris.apply(term)),
        ]);
    }
    let old_groups = groups_of(&old.terms, &[&old.stated_quads]);
    let new_groups = groups_of(&new.terms, &[&new.stated_quads]);
    let labels = new_labels([old, new], [&old_groups, &new_groups], schemas, deadline)?;
    let relabel = |node: &str| labels.get(node).map_or(node, |label| label).to_owned();
    Ok([
        (0..old.terms.next_id()).collect(),
        translate_terms(&new.terms, common, &|term| {
            text::map_blank_nodes(term, &relabel)
        }),
    ])
}

fn translate_terms(
    terms: &Dictionary,
    common: &mut Dictionary,
    change: &dyn Fn(&str) -> Cow<'_, str>,
) -> Translation {
    // Two versions of a file meet most of their terms in the same order, which saves looking them up.
    let mut likely = 0;
    let translate = |id| {
        let text = change(terms.text(id));
        let is_right = likely < common.next_id() && common.text(likely) == text;
        let found = if is_right {
            likely
        } else {
            common.intern(&text)
        };
        likely = found + 1;
        found
    };
    (0..terms.next_id()).map(translate).collect()
}

fn groups_of<'a>(terms: &'a Dictionary, lists: &[&[Quad]]) -> Groups<'a> {
    let is_blank = blank_terms(terms);
    let quads = lists.iter().copied().flatten();
    let mut with_blank_nodes = quads
        .map(|quad| (quad.triple, quad.graph()))
        .filter(|(triple, graph)| triple.iter().chain(graph).any(|id| is_blank[*id as usize]));
    Groups::of(terms, &mut with_blank_nodes)
}

/// For each id, whether its term is or has a blank node.
fn blank_terms(terms: &Dictionary) -> Vec<bool> {
    let texts = (0..terms.next_id()).map(|id| terms.text(id));
    texts.map(text::has_blank_node).collect()
}

/// The labels that the stated blank nodes of the new input are to have.
fn new_labels<'a>(
    [old, new]: [&Listing; 2],
    groups @ [old_groups, new_groups]: [&Groups<'a>; 2],
    schemas: [&Dictionary; 2],
    deadline: Deadline<'_>,
) -> Result<HashMap<&'a str, Cow<'a, str>>> {
    let copies = pair_copies(groups, deadline)?;
    let partners = align([&old.terms, &new.terms], groups, &copies, deadline.control)?;

    // A node inside a triple term need not be in a dictionary.
    let taken: HashSet<&str> = groups
        .iter()
        .flat_map(|each| &each.labels)
        .copied()
        .collect();
    let old_labels: HashSet<&str> = old_groups.labels.iter().copied().collect();
    let is_of_schema = |label: &str| schemas.iter().any(|terms| terms.id(label).is_some());
    let mut labels = HashMap::new();
    for (&label, partner) in new_groups.labels.iter().zip(partners) {
        let partner = partner.map(|node| old_groups.labels[node as usize]);
        if is_of_schema(label) {
            continue;
        } else if let Some(partner) = partner.filter(|partner| !is_of_schema(partner)) {
            labels.insert(label, partner.into());
        } else if old_labels.contains(label) {
            let mut fresh = (1..).map(|number| format!("{label}-new{number}"));
            let fresh = fresh.find(|fresh| !taken.contains(&**fresh) && !is_of_schema(fresh));
            labels.extend(fresh.map(|fresh| (label, fresh.into())));
        }
    }
    Ok(labels)
}

/// The old and the new nodes that correspond in the groups that both have, but for labels.
fn pair_copies(groups: [&Groups<'_>; 2], deadline: Deadline<'_>) -> Result<Vec<[Node; 2]>> {
    let [old, new] = forms_of_lookalikes(groups, deadline)?;
    let mut unpaired: HashMap<u128, Vec<&Form>> = HashMap::new();
    for form in old.iter().rev() {
        unpaired.entry(form.digest).or_default().push(form);
    }
    let mut pairs = Vec::new();
    for form in &new {
        if let Some(copy) = unpaired.get_mut(&form.digest).and_then(Vec::pop) {
            let nodes = copy.nodes.iter().zip(&form.nodes);
            pairs.extend(nodes.map(|(old, new)| [*old, *new]));
        }
    }
    Ok(pairs)
}

/// Whether the quads with blank nodes are the same in both closures, but for labels.
///
/// That can be so though the inputs differ: one may state what the other leaves to be inferred.
pub(super) fn are_copies(closures: [&Listing; 2], deadline: Deadline<'_>) -> Result<bool> {
    let [old, new] =
        closures.map(|each| groups_of(&each.terms, &[&each.stated_quads, &each.inferred_quads]));
    if old.labels.len() != new.labels.len() {
        return Ok(false);
    }
    Ok(pair_copies([&old, &new], deadline)?.len() == old.labels.len())
}
