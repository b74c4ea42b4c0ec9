//! Splits cases on the nodes whose datatypes leave their value open.
//!
//! A node needs no split if it can be a value that nobody mentions, with just the types that it is known to have: the
//! model is then a real interpretation, in which only what follows is true. Any other node is one of a few cases. An
//! `xsd:boolean` is `true` or `false`; an `xsd:byte` is zero, positive or negative.

use super::nodes::{limiting, possible};
use super::state::Model;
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
    Countermodel(Arc<Model>),
    /// Assumptions that cover all possibilities. Under each list there is a clash, or the goal holds.
    HoldsInEveryCase(Vec<Vec<Decision>>),
}

/// Says whether something holds in a model.
type Goal<'a> = &'a dyn Fn(&Model) -> Search<bool>;

/// Looks for an interpretation in which `goal` fails. `model` must be consistent, and the goal must fail in it.
///
/// All open nodes are first guessed at once, which nearly always ends the search. If not, bisection finds a node that
/// matters, and only that one is split.
pub(crate) fn refute(model: &Arc<Model>, budget: &Budget<'_>, goal: Goal<'_>) -> Search<Outcome> {
    let search = Refutation { budget, goal };
    let mut paths = vec![Vec::new()];
    let mut closed = Vec::new();
    while let Some(path) = paths.pop() {
        let state = model.assuming(&path, budget)?;
        if !path.is_empty() {
            budget.check()?;
            if search.is_closed(&state)? {
                closed.push(path);
                continue;
            }
        }
        let splits = state.splits();
        let guesses = state.guess(&splits, budget)?;
        let complete = search.complete(&state, &guesses)?;
        if splits.is_empty() || !search.is_closed(&complete)? {
            return Ok(Outcome::Countermodel(complete));
        }
        let index = search.guess_that_closes(&state, &guesses)?;
        for case in splits[index].cases.iter().rev() {
            budget.tick()?;
            let decision = Decision {
                case: case.clone(),
                ..guesses[index].clone()
            };
            paths.push([&path[..], &[decision]].concat());
        }
    }
    Ok(Outcome::HoldsInEveryCase(closed))
}

struct Refutation<'a> {
    budget: &'a Budget<'a>,
    goal: Goal<'a>,
}

impl Refutation<'_> {
    /// Whether no counterexample lies this way.
    fn is_closed(&self, model: &Model) -> Search<bool> {
        Ok(model.has_clash() || (self.goal)(model)?)
    }

    /// Assumes `guesses`, and guesses again for the nodes that this opens, until none is left or there is a clash.
    fn complete(&self, state: &Arc<Model>, guesses: &[Decision]) -> Search<Arc<Model>> {
        let mut model = state.assuming(guesses, self.budget)?;
        while !guesses.is_empty() && !model.has_clash() {
            let more = model.guess(&model.splits(), self.budget)?;
            if more.is_empty() {
                break;
            }
            model = model.assuming(&more, self.budget)?;
        }
        Ok(model)
    }

    /// The index of the guess that closes `state` along with those before it, or else of the last one.
    fn guess_that_closes(&self, state: &Arc<Model>, guesses: &[Decision]) -> Search<usize> {
        let mut open = 0;
        let mut closing = guesses.len();
        while closing - open > 1 {
            self.budget.check()?;
            let middle = open.midpoint(closing);
            if self.is_closed(&*state.assuming(&guesses[..middle], self.budget)?)? {
                closing = middle;
            } else {
                open = middle;
            }
        }
        Ok(open)
    }
}

impl Model {
    pub fn assuming(
        self: &Arc<Self>,
        decisions: &[Decision],
        budget: &Budget<'_>,
    ) -> Search<Arc<Self>> {
        if decisions.is_empty() {
            return Ok(Arc::clone(self));
        }
        let mut model = self.overlay();
        let mut values = Vec::new();
        for decision in decisions {
            budget.tick()?;
            match &decision.case {
                Case::Types(types) => model.assume_types(decision, *types),
                Case::Value(literal) => values.push((decision, model.terms_mut().intern(literal))),
            }
        }
        model.admit_terms()?;
        for (decision, literal) in values {
            model.merge(decision.node, literal, CASE, decision.premises.clone());
        }
        model.settle_within(budget)?;
        Ok(Arc::new(model))
    }

    fn assume_types(&mut self, decision: &Decision, types: DatatypeSet) {
        for datatype in (types - self.types_of_node(decision.node)).iter() {
            let fact = [decision.node, TYPE, id_of(datatype)];
            if !decision.premises.contains(&fact) {
                self.assert(fact, CASE, decision.premises.clone());
            }
        }
    }

    /// Different nodes get different values, since making them equal makes more things true.
    fn guess(&self, splits: &[Split], budget: &Budget<'_>) -> Search<Vec<Decision>> {
        let mut guesses = Vec::new();
        for (index, Split { node, cases }) in splits.iter().enumerate() {
            budget.tick()?;
            let case = match cases[0] {
                Case::Types(_) => &cases[0],
                Case::Value(_) => &cases[index % cases.len()],
            };
            guesses.push(Decision {
                node: *node,
                premises: self.decisive_types(*node),
                case: case.clone(),
            });
        }
        Ok(guesses)
    }

    fn splits(&self) -> Vec<Split> {
        let mut nodes = BTreeMap::new();
        for (node, types) in self.layers().flat_map(|model| &model.node_types) {
            nodes.entry(*node).or_insert(*types);
        }
        nodes.retain(|node, _| self.merged_into(*node).is_none());
        let mut counts: HashMap<DatatypeSet, u64> = HashMap::new();
        for types in nodes.values() {
            *counts.entry(*types).or_default() += 1;
        }
        let is_roomy = self.roomy_regions(&counts);
        let with_cases = |types: &DatatypeSet| (*types, self.cases(*types, &is_roomy));
        let cases: HashMap<DatatypeSet, Arc<[Case]>> = counts.keys().map(with_cases).collect();
        let split = |(node, types)| Split {
            node,
            cases: Arc::clone(&cases[&types]),
        };
        let splits = nodes.into_iter().map(split);
        splits.filter(|split| !split.cases.is_empty()).collect()
    }

    /// Whether each region is *roomy*: each node that may be in it can have a value of its own. `counts` has the
    /// number of nodes with each set of types.
    fn roomy_regions(&self, counts: &HashMap<DatatypeSet, u64>) -> Vec<bool> {
        let regions = self.logic().regions();
        let mut taken: Vec<u64> = self.regions.iter().map(|used| used.mentioned).collect();
        for (types, count) in counts {
            for (index, _) in possible(regions, *types) {
                taken[index] += count;
            }
        }
        let sizes = regions
            .iter()
            .map(|region| region.size().unwrap_or(u64::MAX));
        sizes
            .zip(taken)
            .map(|(size, taken)| taken <= size)
            .collect()
    }

    /// None if a node with these types needs no split.
    fn cases(&self, types: DatatypeSet, is_roomy: &[bool]) -> Arc<[Case]> {
        let regions = possible(self.logic().regions(), types);
        let (roomy, tight): (Vec<_>, Vec<_>) = regions.partition(|(index, _)| is_roomy[*index]);
        let roomy: Vec<DatatypeSet> = roomy.iter().map(|(_, region)| region.datatypes()).collect();
        if roomy.contains(&limiting(types)) {
            return Arc::new([]);
        }
        // All that follows for an unmentioned value follows for any value with those types or more.
        let is_needed = |types: DatatypeSet| {
            let mut others = roomy.iter().filter(|other| **other != types);
            !others.any(|other| other.is_subset(types))
        };
        let by_types = roomy.iter().copied().filter(|types| is_needed(*types));
        let by_value = tight
            .iter()
            .filter(|(_, region)| is_needed(region.datatypes()))
            .flat_map(|(_, region)| region.members())
            .map(|member| Case::Value(member.into()));
        by_types.map(Case::Types).chain(by_value).collect()
    }
}
