//! Triple terms that the conclusion asks for, and that the premise does not have.
//!
//! Every triple term with a property for its predicate denotes, so `rdfs:Proposition rdfs:subClassOf rdfs:Class` entails
//! `[] rdfs:subClassOf <<( _:x rdf:type _:y )>>`. A model cannot hold them all. It has one unnamed proposition, of which
//! all holds that holds of any. Where that one would do for a triple term, an instance of the term is added.

use super::budget::{Budget, Search, in_time};
use super::matcher::{Colours, Matcher};
use super::patterns::Patterns;
use crate::base::Result;
use crate::datalog::Fact;
use crate::term::{Id, Kind};
use hashbrown::HashMap;
use std::sync::Arc;

/// Adds to the model an instance of each triple term with blank nodes, if any fact could come to have it as its object.
pub(super) fn add_instances<'a>(
    mut patterns: Patterns<'a>,
    colours: &Colours<'_>,
    budget: &Budget<'_>,
) -> Result<Patterns<'a>> {
    let instances = in_time(instances(&patterns, colours, budget))?.unwrap_or_default();
    if !instances.is_empty() {
        let mut model = patterns.model.overlay();
        let intern = |text: &String| model.terms_mut().intern(text);
        let ids: Vec<Id> = instances.iter().map(intern).collect();
        model.settle_with_terms(&ids)?;
        patterns.model = Arc::new(model);
    }
    Ok(patterns)
}

fn instances(
    patterns: &Patterns<'_>,
    colours: &Colours<'_>,
    budget: &Budget<'_>,
) -> Search<Vec<String>> {
    let model = &patterns.model;
    let conclusion = patterns.conclusion;
    let Some(unnamed) = model.unnamed_proposition() else {
        return Ok(Vec::new());
    };
    let is_open = |id: &Id| conclusion.terms.kind(*id) == Kind::Triple && patterns.is_variable(*id);
    let objects = conclusion.facts().map(|[_, _, object]| object);
    let open: Vec<Id> = objects.filter(is_open).collect();
    let is_object = || {
        model
            .layer
            .facts
            .find([None, None, Some(unnamed)])
            .next()
            .is_some()
    };
    if open.is_empty() || !is_object() {
        return Ok(Vec::new());
    }
    let mut matcher = Matcher::new(model, colours, budget);
    let mut values: HashMap<Id, Id> = HashMap::new();
    for part in patterns.opaque_parts_of(&conclusion.facts().collect::<Vec<Fact>>()) {
        let matched = matcher.solve(&part)?.unwrap_or_default();
        values.extend(part.variables.into_iter().zip(matched));
    }
    // A blank node that occurs only inside triple terms can be anything.
    let value = |node: Id| values.get(&node).copied().unwrap_or(unnamed);
    let instance = |id: Id| patterns.instance(id, &model.layer.terms, &value);
    Ok(open.into_iter().filter_map(instance).collect())
}
