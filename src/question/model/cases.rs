//! Splits cases on the nodes whose datatypes leave their value open.
//!
//! A node needs no split if it can be a value that nobody mentions, with just the types that it is known to have: the
//! model is then a real interpretation, in which only what follows is true. Any other node is one of a few cases.

use super::Model;
use super::nodes::possible;
use crate::base::Result;
use crate::closure::id_of;
use crate::datalog::Fact;
use crate::datatype::DatatypeSet;
use crate::question::budget::{Budget, Search};
use crate::report::CASE;
use crate::term::Id;
use crate::term::vocabulary::TYPE;
use hashbrown::HashMap;
use std::collections::BTreeMap;
use std::sync::Arc;

#[derive(Clone)]
enum Case {
    /// The node is a value that nobody mentions, with these types.
    Types(DatatypeSet),
    /// The node is the value of this literal.
    Value(Arc<str>),
}

/// A node, and cases of which one must hold.
struct Split {
    node: Id,
    cases: Arc<[Case]>,
}

/// One case, assumed.
#[derive(Clone)]
pub(crate) struct Decision {
    pub node: Id,
    /// The types that leave the node only the cases of its split.
    pub premises: Vec<Fact>,
    case: Case,
}

pub(crate) enum Outcome {
    /// A consistent model with no case left open, in which the goal fails.
    Open(Arc<Model>),
    /// Assumptions that cover all possibilities. Under each list there is a clash, or the goal holds.
    Closed(Vec<Vec<Decision>>),
}

/// Looks for an interpretation in which `goal` fails. `model` must be consistent, and the goal must fail in it.
///
/// All open nodes are first guessed at once, which nearly always ends the search. If not, bisection finds a node that
/// matters, and only that one is split.
pub(crate) fn refute(
    model: &Arc<Model>,
    budget: Budget<'_>,
    goal: impl Fn(&Model) -> Search<bool>,
) -> Search<Outcome> {
    let is_closed =
        |model: &Model| -> Search<bool> { Ok(model.clashing_layer().is_some() || goal(model)?) };
    let (mut pending, mut closed) = (vec![Vec::new()], Vec::new());
    while let Some(path) = pending.pop() {
        let state = model.assuming(&path)?;
        if !path.is_empty() && budget.check().and_then(|()| is_closed(&state))? {
            closed.push(path);
            continue;
        }
        let splits = state.splits();
        let guesses = state.guess(&splits);
        let (mut complete, mut next) = (Arc::clone(&state), guesses.clone());
        while !next.is_empty() {
            complete = complete.assuming(&next)?;
            next = if complete.clashing_layer().is_some() {
                Vec::new()
            } else {
                complete.guess(&complete.splits())
            };
        }
        if splits.is_empty() || !is_closed(&complete)? {
            return Ok(Outcome::Open(complete));
        }
        let (mut open, mut shut) = (0, guesses.len());
        while shut - open > 1 {
            budget.check()?;
            let middle = open.midpoint(shut);
            *(if is_closed(&*state.assuming(&guesses[..middle])?)? {
                &mut shut
            } else {
                &mut open
            }) = middle;
        }
        let decisions = splits[open].cases.iter().rev().map(|case| Decision {
            case: case.clone(),
            ..guesses[open].clone()
        });
        pending.extend(decisions.map(|decision| path.iter().cloned().chain([decision]).collect()));
    }
    Ok(Outcome::Closed(closed))
}

impl Model {
    pub fn assuming(self: &Arc<Self>, decisions: &[Decision]) -> Result<Arc<Self>> {
        if decisions.is_empty() {
            return Ok(Arc::clone(self));
        }
        let (mut model, mut values) = (self.overlay(), Vec::new());
        for decision @ Decision {
            node,
            premises,
            case,
        } in decisions
        {
            match case {
                Case::Types(types) => {
                    let new = (*types - self.types_of_node(*node))
                        .iter()
                        .map(|datatype| [*node, TYPE, id_of(datatype)]);
                    new.filter(|fact| !premises.contains(fact))
                        .for_each(|fact| model.assert(fact, CASE, premises.clone()));
                }
                Case::Value(literal) => values.push((decision, model.terms_mut().intern(literal))),
            }
        }
        model.admit_terms()?;
        for (decision, literal) in values {
            model.merge(decision.node, literal, CASE, decision.premises.clone());
        }
        model.settle()?;
        Ok(Arc::new(model))
    }

    /// Different nodes get different cases, since making them equal makes more things true.
    fn guess(&self, splits: &[Split]) -> Vec<Decision> {
        let guess = |(index, Split { node, cases }): (usize, &Split)| {
            let case = if let Case::Types(_) = cases[0] {
                &cases[0]
            } else {
                &cases[index % cases.len()]
            };
            Decision {
                node: *node,
                premises: self.decisive_types(*node),
                case: case.clone(),
            }
        };
        splits.iter().enumerate().map(guess).collect()
    }

    fn splits(&self) -> Vec<Split> {
        let mut nodes = BTreeMap::new();
        for (node, types) in self.layers().flat_map(|model| &model.node_types) {
            nodes.entry(*node).or_insert(*types);
        }
        nodes.retain(|node, _| self.merged_into(*node).is_none());
        let mut counts: HashMap<DatatypeSet, u64> = HashMap::new();
        nodes
            .values()
            .for_each(|types| *counts.entry(*types).or_default() += 1);
        // A region is roomy if each node that may be in it can have a value of its own.
        let is_roomy =
            self.logic()
                .regions()
                .iter()
                .zip(&self.mentioned)
                .map(|(region, (mentioned, _))| {
                    let rivals = counts
                        .iter()
                        .filter(|(types, _)| types.is_subset(region.datatypes()))
                        .map(|(_, count)| count);
                    region
                        .size()
                        .is_none_or(|size| mentioned + rivals.sum::<u64>() <= size)
                });
        let is_roomy: Vec<bool> = is_roomy.collect();
        let cases: HashMap<_, _> = counts
            .keys()
            .map(|types| (*types, self.cases(*types, &is_roomy)))
            .collect();
        nodes
            .into_iter()
            .filter_map(|(node, types)| {
                Some(Split {
                    node,
                    cases: cases[&types].clone()?,
                })
            })
            .collect()
    }

    /// `None` if a node with these types needs no split.
    fn cases(&self, types: DatatypeSet, is_roomy: &[bool]) -> Option<Arc<[Case]>> {
        let regions = possible(self.logic().regions(), types);
        let roomy: Vec<DatatypeSet> = regions
            .clone()
            .filter(|(index, _)| is_roomy[*index])
            .map(|(_, it)| it.datatypes())
            .collect();
        // All that follows for an unmentioned value follows for any value with those types or more.
        let is_covered = |types: DatatypeSet| {
            roomy
                .iter()
                .any(|other| *other != types && other.is_subset(types))
        };
        let by_types = roomy
            .iter()
            .filter(|types| !is_covered(**types))
            .map(|types| Case::Types(*types));
        let tight =
            regions.filter(|(index, region)| !is_roomy[*index] && !is_covered(region.datatypes()));
        let by_value = tight
            .flat_map(|(_, region)| region.members())
            .map(|member| Case::Value(member.into()));
        (!roomy.contains(&types))
            .then(|| by_types.chain(by_value).collect::<Arc<[Case]>>())
            .filter(|cases| !cases.is_empty())
    }
}
