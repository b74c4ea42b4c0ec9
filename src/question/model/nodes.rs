//! What follows from being in a datatype: a clash, further datatypes, or one value.

use super::Model;
use crate::closure::id_of;
use crate::datalog::{Fact, Tables};
use crate::datatype::{DatatypeSet, Region};
use crate::term::Id;
use crate::term::vocabulary::TYPE;
use std::collections::BTreeMap;
use std::sync::Arc;

/// The regions, with their indexes, whose values are in all of `types`.
pub(super) fn possible(
    regions: &[Region],
    types: DatatypeSet,
) -> impl Iterator<Item = (usize, &Region)> + Clone {
    regions
        .iter()
        .enumerate()
        .filter(move |(_, region)| types.is_subset(region.datatypes()))
}

impl Model {
    pub(super) fn types_of_node(&self, node: Id) -> DatatypeSet {
        self.layers()
            .find_map(|model| model.node_types.get(&node).copied())
            .unwrap_or_default()
    }

    /// Looks at which terms the facts put in which datatypes.
    pub(super) fn inspect_types(&mut self) {
        if !self.logic().has_datatype_classes {
            return;
        }
        let (setup, facts) = (Arc::clone(&self.setup), Arc::clone(&self.layer.facts));
        let mut changed: BTreeMap<Id, DatatypeSet> = BTreeMap::new();
        let is_lowest = self.below.is_none();
        let mut look = |term: Id, class: Id| {
            let Some(datatype) = setup.logic.datatype(class) else {
                return;
            };
            let value_types = self.value_types(term);
            let types = match value_types.is_empty() {
                false if value_types.contains(datatype) => return,
                false => self.misfits.entry(term).or_default(),
                true if self.types_of_node(term).contains(datatype)
                    || self.ill_typed.contains(&term) =>
                {
                    return;
                }
                true => changed
                    .entry(term)
                    .or_insert_with(|| self.types_of_node(term)),
            };
            *types = types.with(datatype);
        };
        if facts.is_transitive(TYPE) {
            facts
                .find([None, Some(TYPE), None])
                .for_each(|[term, _, class]| look(term, class));
        } else {
            let runs = if is_lowest {
                facts.runs(TYPE)
            } else {
                facts.own_runs(TYPE)
            };
            runs.iter()
                .flat_map(|run| run.pairs())
                .for_each(|pair| look(pair.key(), pair.value()));
        }
        let mut has_merged_name = false;
        for (node, types) in changed {
            // The vocabulary collapses one name at a time, so that a clash is met early. The rest are seen again.
            let is_name = node < setup.logic.constants_end && setup.logic.datatype(node).is_none();
            if is_name && has_merged_name {
                continue;
            }
            self.node_types.insert(node, types);
            // A node that is a value hands its types on to that value's literal.
            if self.merged_into(node).is_none() {
                self.constrain(node, types);
                has_merged_name |= is_name && self.merged_into(node).is_some();
            }
        }
    }

    fn constrain(&mut self, node: Id, types: DatatypeSet) {
        let setup = Arc::clone(&self.setup);
        let regions = possible(setup.logic.regions(), types);
        let common = regions
            .clone()
            .map(|(_, region)| region.datatypes())
            .reduce(|a, b| a & b);
        // The name of a recognised datatype denotes that datatype, which is not a value of any.
        let Some(common) = common.filter(|_| setup.logic.datatype(node).is_none()) else {
            self.impossible.insert(node);
            return;
        };
        if let [(index, only)] = regions.collect::<Vec<_>>()[..]
            && only.size() == Some(1)
        {
            return self.merge(
                node,
                self.mentioned[index].1,
                "only-value",
                self.decisive_types(node),
            );
        }
        if common != types {
            let premises = self.decisive_types(node);
            (common - types).iter().for_each(|it| {
                self.assert([node, TYPE, id_of(it)], "contained-type", premises.clone())
            });
        }
    }

    /// Whether new facts put a value or a datatype into a datatype that cannot hold it.
    pub(super) fn shows_clash(&self, new: &Tables) -> bool {
        let typed = new
            .iter()
            .filter(|(predicate, _)| *predicate == TYPE)
            .flat_map(|(_, run)| run.pairs());
        typed
            .filter_map(|pair| Some((pair.key(), self.logic().datatype(pair.value())?)))
            .any(|(term, datatype)| {
                let types = self.value_types(term);
                self.logic().datatype(term).is_some()
                    || !types.is_empty() && !types.contains(datatype)
            })
    }

    /// A few of a node's types that leave it no more values than all of them do, as facts.
    pub fn decisive_types(&self, node: Id) -> Vec<Fact> {
        let (regions, mut types) = (self.logic().regions(), self.types_of_node(node));
        let (all, values) = (types, possible(regions, types).count());
        // Those that only follow from the others are dropped first.
        let follows = |datatype| {
            self.reason([node, TYPE, id_of(datatype)])
                .is_some_and(|it| it.step == "contained-type")
        };
        for datatype in all.iter().filter(|it| follows(*it)).chain(all.iter()) {
            let fewer = types - DatatypeSet::EMPTY.with(datatype);
            if !fewer.is_empty() && possible(regions, fewer).count() == values {
                types = fewer;
            }
        }
        types
            .iter()
            .map(|datatype| [node, TYPE, id_of(datatype)])
            .collect()
    }
}
