//! What follows from being in a datatype: a clash, further datatypes, or one value.
//!
//! A *node* is any term whose value is not known. One in `xsd:byte` is in `xsd:short` too, and one in both
//! `xsd:nonNegativeInteger` and `xsd:nonPositiveInteger` is `0`.

use super::state::Model;
use crate::closure::id_of;
use crate::datalog::{Fact, Tables};
use crate::datatype::{Datatype, DatatypeSet, Region};
use crate::term::Id;
use crate::term::vocabulary::TYPE;
use std::collections::BTreeMap;
use std::sync::Arc;

/// The step to a datatype that holds all the values that a node may have.
const CONTAINED_TYPE: &str = "contained-type";

/// Those of a node's types that limit its value. A boolean may be a JSON value, so `rdf:JSON` rules out neither.
pub(super) fn limiting(types: DatatypeSet) -> DatatypeSet {
    if types.contains(Datatype::Boolean) {
        types.without(Datatype::Json)
    } else {
        types
    }
}

/// The regions, with their indexes, whose values may be in all of `types`.
pub(super) fn possible(
    regions: &[Region],
    types: DatatypeSet,
) -> impl Iterator<Item = (usize, &Region)> + Clone {
    let types = limiting(types);
    let indexed = regions.iter().enumerate();
    indexed.filter(move |(_, region)| types.is_subset(region.datatypes()))
}

impl Model {
    pub(super) fn types_of_node(&self, node: Id) -> DatatypeSet {
        let types = self.layers().find_map(|model| model.node_types.get(&node));
        types.copied().unwrap_or_default()
    }

    /// Looks at which terms the facts put in which datatypes.
    pub(super) fn inspect_types(&mut self) {
        if !self.logic().has_datatype_classes {
            return;
        }
        let facts = Arc::clone(&self.layer.facts);
        let mut changed = BTreeMap::new();
        if facts.is_transitive(TYPE) {
            for [term, _, class] in facts.find([None, Some(TYPE), None]) {
                self.inspect_type(term, class, &mut changed);
            }
        } else {
            let runs = match self.below {
                None => facts.runs(TYPE),
                Some(_) => facts.own_runs(TYPE),
            };
            for pair in runs.iter().flat_map(|run| run.pairs()) {
                self.inspect_type(pair.key(), pair.value(), &mut changed);
            }
        }
        self.constrain_all(changed);
    }

    /// Notes a literal that does not fit, or in `changed` all the datatypes of a node that has a new one.
    #[inline]
    fn inspect_type(&mut self, term: Id, class: Id, changed: &mut BTreeMap<Id, DatatypeSet>) {
        let Some(datatype) = self.logic().datatype(class) else {
            return;
        };
        let value_types = self.value_types(term);
        if value_types.is_empty() {
            let known = self.types_of_node(term);
            if !known.contains(datatype) && !self.faults.ill_typed.contains(&term) {
                let types = changed.entry(term).or_insert(known);
                *types = types.with(datatype);
            }
        } else if self.is_misfit(term, datatype) {
            let wrong = self.faults.misfits.entry(term).or_default();
            *wrong = wrong.with(datatype);
        }
    }

    #[inline]
    fn is_misfit(&self, term: Id, datatype: Datatype) -> bool {
        let types = self.value_types(term);
        !types.is_empty() && !types.contains(datatype) && !self.may_be_in(term, datatype)
    }

    fn constrain_all(&mut self, changed: BTreeMap<Id, DatatypeSet>) {
        let mut has_merged_name = false;
        for (node, types) in changed {
            // The vocabulary collapses one name at a time, so that a clash is met early. The rest are seen again.
            let is_name =
                node < self.logic().constants_end && self.logic().datatype(node).is_none();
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
        let regions: Vec<_> = possible(setup.logic.regions(), types).collect();
        // The name of a recognised datatype denotes that datatype, which is not a value of any.
        if regions.is_empty() || setup.logic.datatype(node).is_some() {
            self.faults.impossible.insert(node);
            return;
        }
        if let [(index, only)] = regions[..]
            && only.size() == Some(1)
        {
            let value = self.regions[index].witness;
            return self.merge(node, value, "only-value", self.decisive_types(node));
        }
        let of_regions = regions.iter().map(|(_, region)| region.datatypes());
        let new = of_regions.fold(DatatypeSet::KNOWN, |a, b| a & b) - types;
        if !new.is_empty() {
            let premises = self.decisive_types(node);
            for datatype in new.iter() {
                self.assert(
                    [node, TYPE, id_of(datatype)],
                    CONTAINED_TYPE,
                    premises.clone(),
                );
            }
        }
    }

    /// Whether new facts put a value or a datatype into a datatype that cannot hold it.
    pub(super) fn shows_clash(&self, new: &Tables) -> bool {
        let logic = self.logic();
        let runs = new.iter().filter(|(predicate, _)| *predicate == TYPE);
        runs.flat_map(|(_, run)| run.pairs()).any(|pair| {
            let term = pair.key();
            let is_datatype = logic.datatype(term).is_some();
            let class = logic.datatype(pair.value());
            class.is_some_and(|datatype| is_datatype || self.is_misfit(term, datatype))
        })
    }

    /// A few of a node's types that leave it no more values than all of them do, as facts.
    pub fn decisive_types(&self, node: Id) -> Vec<Fact> {
        let fact = |datatype| [node, TYPE, id_of(datatype)];
        let count_regions = |types| possible(self.logic().regions(), types).count();
        let follows_from_others = |datatype: &Datatype| {
            let reason = self.reason(fact(*datatype));
            reason.is_some_and(|reason| reason.step == CONTAINED_TYPE)
        };
        let all = self.types_of_node(node);
        let regions = count_regions(all);
        let mut decisive = all;
        for datatype in all.iter().filter(follows_from_others).chain(all.iter()) {
            let fewer = decisive.without(datatype);
            if fewer != decisive && !fewer.is_empty() && count_regions(fewer) == regions {
                decisive = fewer;
            }
        }
        decisive.iter().map(fact).collect()
    }
}
