//! Finds a lowest proof of a fact: explores its derivations level by level, and picks the best of what is known.
//!
//! Once `n` levels are explored, every proof of height `n` or less has been seen. So the search can end as soon as the
//! best proof is no higher than that.

use super::derive::{Derivation, Deriver};
use crate::base::{Control, Error, Result};
use crate::closure::ClosedInput;
use crate::datalog::Fact;
use crate::question::model::Model;
use crate::report::STATED;
use hashbrown::{HashMap, HashSet};
use smallvec::SmallVec;
use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};
use std::ops::ControlFlow;

/// How many derivations of a fact by one rule are looked at. A class with a million instances is a class in a million
/// ways, so the first attempt takes few.
const WIDTHS: [usize; 3] = [256, 1 << 16, usize::MAX];

/// With more derivations than this explored, a proof is taken without showing that none is lower.
const VAST: usize = 1 << 18;

/// The measure of a proof as a tree. Height counts first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Cost {
    height: usize,
    size: u64,
}

/// The last step of a proof.
struct Proved<'a> {
    derivation: Derivation<'a>,
    cost: Cost,
}

pub(crate) struct Prover<'a> {
    pub deriver: Deriver<'a>,
    /// Each fact in the proofs so far.
    proved: HashMap<Fact, Proved<'a>>,
    control: &'a Control,
}

/// Facts that a goal may rest on, and their derivations.
#[derive(Default)]
struct Explored<'a> {
    /// The facts are numbered as they are met, so the goal is 0.
    numbers: HashMap<Fact, usize>,
    /// Each with the number of the fact that it derives.
    derivations: Vec<(usize, Derivation<'a>)>,
    /// The facts whose derivations have not been listed.
    frontier: VecDeque<Fact>,
}

/// One of the explored derivations, with the cost of the best proof that ends in it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Choice {
    cost: Cost,
    derivation: usize,
}

impl<'a> Prover<'a> {
    pub fn new(closure: &'a ClosedInput, model: Option<&'a Model>) -> Self {
        Self {
            deriver: Deriver::new(closure, model),
            proved: HashMap::new(),
            control: &closure.setup.control,
        }
    }

    /// The last step of a lowest proof of `goal`, which must hold. Its premises have such steps too.
    pub fn last_step(&mut self, goal: Fact) -> Result<Derivation<'a>> {
        if let Some(step) = self.known_step(goal).or_else(|| self.deriver.given(goal)) {
            return Ok(step);
        }
        for width in WIDTHS {
            self.search(goal, width)?;
            if let Some(step) = self.known_step(goal) {
                return Ok(step);
            }
        }
        let triple = goal.map(|id| self.deriver.terms.text(id)).join(" ");
        Err(Error::unsupported(format!(
            "no proof was found for {triple}, although it follows; please report this"
        )))
    }

    /// The stated facts in the proofs of `goals`.
    pub fn statements_under(&mut self, goals: &[Fact]) -> Result<Vec<Fact>> {
        let mut statements = Vec::new();
        let mut seen = HashSet::new();
        let mut waiting = goals.to_vec();
        while let Some(fact) = waiting.pop() {
            if seen.insert(fact) {
                let step = self.last_step(fact)?;
                statements.extend((step.rule == STATED).then_some(fact));
                waiting.extend(step.premises);
            }
        }
        Ok(statements)
    }

    fn known_step(&self, fact: Fact) -> Option<Derivation<'a>> {
        Some(self.proved.get(&fact)?.derivation.clone())
    }

    fn search(&mut self, goal: Fact, width: usize) -> Result<()> {
        let mut explored = Explored::default();
        explored.numbers.insert(goal, 0);
        explored.frontier.push_back(goal);
        let mut depth = 0;
        let mut left_in_level = 0;
        let mut evaluated = 0;
        while let Some(fact) = explored.frontier.pop_front() {
            if left_in_level == 0 {
                depth += 1;
                left_in_level = explored.frontier.len() + 1;
            }
            left_in_level -= 1;
            self.control.check()?;
            self.expand(fact, width, &mut explored);

            let size = explored.derivations.len();
            let is_exhausted = explored.frontier.is_empty();
            let is_vast = size > VAST;
            // Evaluating only as the graph grows by half keeps a long chain linear.
            let is_due = (left_in_level == 0 || is_vast) && 2 * size >= 3 * evaluated;
            if is_exhausted || is_due {
                evaluated = size;
                let best = self.evaluate(&explored);
                let is_good_enough = |choice: Choice| choice.cost.height <= depth || is_vast;
                if is_exhausted || best[0].is_some_and(is_good_enough) {
                    self.adopt(goal, explored, &best);
                    break;
                }
            }
        }
        Ok(())
    }

    /// Keeps the steps of the best proof of `goal`, if it has one.
    fn adopt(&mut self, goal: Fact, mut explored: Explored<'a>, best: &[Option<Choice>]) {
        let mut needed = vec![goal];
        while let Some(fact) = needed.pop() {
            let number = explored.numbers.remove(&fact);
            if let Some(choice) = number.and_then(|number| best[number]) {
                let derivation = explored.derivations[choice.derivation].1.clone();
                let cost = choice.cost;
                needed.extend(&derivation.premises);
                self.proved.insert(fact, Proved { derivation, cost });
            }
        }
    }

    /// Adds the derivations of `fact` to what is explored, and their new premises to its frontier.
    fn expand(&mut self, fact: Fact, width: usize, explored: &mut Explored<'a>) {
        let number = explored.numbers[&fact];
        for derivation in self.derivations_of(fact, width) {
            for premise in &derivation.premises {
                if self.proved.contains_key(premise) || explored.numbers.contains_key(premise) {
                    continue;
                }
                let next = explored.numbers.len();
                explored.numbers.insert(*premise, next);
                match self.deriver.given(*premise) {
                    Some(given) => explored.derivations.push((next, given)),
                    None => explored.frontier.push_back(*premise),
                }
            }
            explored.derivations.push((number, derivation));
        }
    }

    fn derivations_of(&mut self, fact: Fact, width: usize) -> Vec<Derivation<'a>> {
        let mut derivations = Vec::new();
        self.deriver.derive(fact, width, |deriver, derivation| {
            // No other can be lower than a step from given facts.
            let mut premises = derivation.premises.iter();
            if premises.all(|premise| deriver.given(*premise).is_some()) {
                derivations = vec![derivation];
                return ControlFlow::Break(());
            }
            derivations.push(derivation);
            ControlFlow::Continue(())
        });
        derivations
    }

    /// The cheapest derivation of each explored fact: Dijkstra's algorithm, on steps with several premises. A step is
    /// only taken once its premises are settled, so no cycle can arise.
    fn evaluate(&self, explored: &Explored<'a>) -> Vec<Option<Choice>> {
        let facts = explored.numbers.len();
        let mut best: Vec<Option<Choice>> = vec![None; facts];
        // For each fact the derivations that use it, and for each derivation how many premises are not settled.
        let mut users = vec![SmallVec::<[usize; 2]>::new(); facts];
        let mut unsettled = vec![0; explored.derivations.len()];
        let mut ready = BinaryHeap::new();
        for (index, (_, derivation)) in explored.derivations.iter().enumerate() {
            let premises = derivation.premises.iter();
            for number in premises.filter_map(|premise| explored.numbers.get(premise)) {
                users[*number].push(index);
                unsettled[index] += 1;
            }
            if unsettled[index] == 0 {
                ready.push(Reverse(self.choice(index, explored, &best)));
            }
        }
        while let Some(Reverse(choice)) = ready.pop() {
            let (number, _) = explored.derivations[choice.derivation];
            if best[number].is_some() {
                continue;
            }
            best[number] = Some(choice);
            for &user in &users[number] {
                unsettled[user] -= 1;
                if unsettled[user] == 0 {
                    ready.push(Reverse(self.choice(user, explored, &best)));
                }
            }
        }
        best
    }

    /// Prices a derivation whose premises are all settled.
    fn choice(
        &self,
        derivation: usize,
        explored: &Explored<'a>,
        best: &[Option<Choice>],
    ) -> Choice {
        let cost_of = |fact: &Fact| match explored.numbers.get(fact) {
            Some(number) => best[*number].map(|choice| choice.cost),
            None => self.proved.get(fact).map(|proved| proved.cost),
        };
        let mut cost = Cost { height: 0, size: 1 };
        let premises = &explored.derivations[derivation].1.premises;
        for premise in premises.iter().filter_map(cost_of) {
            cost.height = cost.height.max(premise.height + 1);
            cost.size = cost.size.saturating_add(premise.size);
        }
        Choice { cost, derivation }
    }
}
