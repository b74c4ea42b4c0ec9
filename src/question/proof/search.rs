//! Finds a lowest proof of a fact: explores its derivations level by level, and picks the best of what is known.

use super::derive::{Derivation, Deriver};
use crate::base::{Control, Error, Result};
use crate::closure::ClosedInput;
use crate::datalog::Fact;
use crate::question::model::Model;
use hashbrown::HashMap;
use smallvec::SmallVec;
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::ControlFlow;

/// How many derivations of a fact by one rule are looked at. A class with a million instances is a class in a million
/// ways, so the first attempt takes few.
const WIDTHS: [usize; 3] = [256, 1 << 16, usize::MAX];

/// With more derivations than this explored, a proof is taken without showing that none is lower.
const VAST: usize = 1 << 18;

/// The height of a proof as a tree, and then its size.
type Cost = (usize, u64);

pub(crate) struct Prover<'a> {
    pub deriver: Deriver<'a>,
    /// The last step of each fact in the proofs so far.
    proven: HashMap<Fact, (Derivation<'a>, Cost)>,
    control: &'a Control,
}

/// Facts that a goal may rest on, in the order in which they were met, and their derivations.
#[derive(Default)]
struct Explored<'a> {
    numbers: HashMap<Fact, usize>,
    derivations: Vec<(usize, Derivation<'a>)>,
    /// Those whose derivations have not been listed.
    frontier: Vec<Fact>,
}

impl<'a> Prover<'a> {
    pub fn new(closure: &'a ClosedInput, model: Option<&'a Model>) -> Self {
        Self {
            deriver: Deriver::new(closure, model),
            proven: HashMap::new(),
            control: &closure.setup.control,
        }
    }

    /// The last step of a lowest proof of `goal`, which must hold. Its premises have such steps too.
    pub fn last_step(&mut self, goal: Fact) -> Result<Derivation<'a>> {
        if let Some(step) = self
            .proven
            .get(&goal)
            .map(|(step, _)| step.clone())
            .or_else(|| self.deriver.given(goal))
        {
            return Ok(step);
        }
        for width in WIDTHS {
            self.search(goal, width)?;
            if let Some((step, _)) = self.proven.get(&goal) {
                return Ok(step.clone());
            }
        }
        let triple = goal.map(|id| self.deriver.terms.text(id)).join(" ");
        Err(Error::unsupported(format!(
            "no proof was found for {triple}, although it follows; please report this"
        )))
    }

    fn search(&mut self, goal: Fact, width: usize) -> Result<()> {
        let mut explored = Explored {
            numbers: [(goal, 0)].into(),
            frontier: vec![goal],
            ..Explored::default()
        };
        let (mut evaluated, mut depth, mut level) = (0, 0, Vec::new().into_iter());
        loop {
            if level.len() == 0 {
                (depth, level) = (
                    depth + 1,
                    std::mem::take(&mut explored.frontier).into_iter(),
                );
            }
            self.control.check()?;
            level
                .by_ref()
                .take(16)
                .for_each(|fact| self.expand(fact, width, &mut explored));
            let is_exhausted = level.len() == 0 && explored.frontier.is_empty();
            let is_vast = explored.derivations.len() > VAST;
            // Evaluating only as the graph grows by half keeps a long chain linear.
            if !is_exhausted
                && (level.len() > 0 && !is_vast || 2 * explored.derivations.len() < 3 * evaluated)
            {
                continue;
            }
            evaluated = explored.derivations.len();
            let best = self.evaluate(&explored);
            // Every proof that is no higher than the depth has been seen.
            if is_exhausted || best[0].is_some_and(|(_, (height, _))| height <= depth || is_vast) {
                let mut needed = vec![goal];
                while let Some(fact) = needed.pop() {
                    if let Some((index, cost)) = explored
                        .numbers
                        .remove(&fact)
                        .and_then(|number| best[number])
                    {
                        let step = explored.derivations[index].1.clone();
                        needed.extend(&step.premises);
                        self.proven.insert(fact, (step, cost));
                    }
                }
                break;
            }
        }
        Ok(())
    }

    fn expand(&mut self, fact: Fact, width: usize, explored: &mut Explored<'a>) {
        let mut steps = Vec::new();
        self.deriver.derive(fact, width, |deriver, step| {
            // No other can be lower than a step from given facts.
            let is_lowest = step
                .premises
                .iter()
                .all(|premise| deriver.given(*premise).is_some());
            if is_lowest {
                steps.clear();
            }
            steps.push(step);
            if is_lowest {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        });
        let number = explored.numbers[&fact];
        for step in steps {
            for premise in step
                .premises
                .iter()
                .filter(|premise| !self.proven.contains_key(*premise))
            {
                let next = explored.numbers.len();
                if *explored.numbers.entry(*premise).or_insert(next) == next {
                    match self.deriver.given(*premise) {
                        Some(given) => explored.derivations.push((next, given)),
                        None => explored.frontier.push(*premise),
                    }
                }
            }
            explored.derivations.push((number, step));
        }
    }

    /// For each fact, the index of its cheapest derivation and the cost: Dijkstra's algorithm, on steps with several
    /// premises. A step is only taken once its premises are settled, so no cycle can arise.
    fn evaluate(
        &self,
        Explored {
            numbers,
            derivations,
            ..
        }: &Explored<'a>,
    ) -> Vec<Option<(usize, Cost)>> {
        let mut best: Vec<Option<(usize, Cost)>> = vec![None; numbers.len()];
        let (mut users, mut waiting) = (
            vec![SmallVec::<[usize; 2]>::new(); numbers.len()],
            vec![0; derivations.len()],
        );
        for (index, (_, step)) in derivations.iter().enumerate() {
            for number in step
                .premises
                .iter()
                .filter_map(|premise| numbers.get(premise))
            {
                users[*number].push(index);
                waiting[index] += 1;
            }
        }
        let offer = |index: usize, best: &[Option<(usize, Cost)>]| {
            let cost_of = |fact| {
                numbers.get(fact).map_or_else(
                    || self.proven.get(fact).map(|it| it.1),
                    |it| best[*it].map(|it| it.1),
                )
            };
            let costs = derivations[index].1.premises.iter().filter_map(cost_of);
            Reverse((
                costs.fold((0, 1), |all: Cost, one| {
                    (all.0.max(one.0 + 1), all.1.saturating_add(one.1))
                }),
                index,
            ))
        };
        let mut offers: BinaryHeap<_> = (0..derivations.len())
            .filter(|it| waiting[*it] == 0)
            .map(|it| offer(it, &best))
            .collect();
        while let Some(Reverse((cost, index))) = offers.pop() {
            let number = derivations[index].0;
            if best[number].is_none() {
                best[number] = Some((index, cost));
                for &user in &users[number] {
                    waiting[user] -= 1;
                    offers.extend((waiting[user] == 0).then(|| offer(user, &best)));
                }
            }
        }
        best
    }
}
