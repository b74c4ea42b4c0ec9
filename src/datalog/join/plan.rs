//! Decides the order of a join from samples of its data.
//!
//! The next variable is the one for which a few of the rows at hand find the fewest values: their *fan-out*. The driver
//! is the goal from which a trial of that, on a few rows, predicts the fewest rows in all.

use super::context::Context;
use super::goal::{Content, Goal, spread};
use super::leapers::{Check, Cursor, Lookup, Probe, all_others_have};
use super::numbers::{Between, Limits};
use super::rows::{Columns, Rows, Slot};
use crate::base::ColdSort;
use crate::datalog::program::{Arg, Test};
use crate::datalog::store::{Direction, Pair, Reach};
use smallvec::SmallVec;

/// The rows that an estimate looks at.
const SAMPLE: usize = 16;

/// A join that is predicted to make no more rows than this is not worth planning further.
const CHEAP: f64 = 256.0;

/// What a partial match has yet to satisfy.
#[derive(Clone)]
pub(super) struct Remaining<'g> {
    pub goals: SmallVec<[&'g Goal<'g>; 4]>,
    pub tests: SmallVec<[Test; 1]>,
    /// The variables whose values are wanted in the end.
    pub outputs: Columns,
}

pub(super) struct Driver<'g> {
    pub goal: &'g Goal<'g>,
    /// The rows that it is predicted to make.
    pub cost: f64,
}

/// One more variable for the rows.
pub(super) struct Step<'g> {
    variable: Arg,
    pub probes: SmallVec<[Probe<'g>; 2]>,
    /// The tests of a variable that nothing else needs, so that the first value to pass them is enough.
    pub checks: SmallVec<[Check; 1]>,
    /// The goals that the step satisfies.
    met: SmallVec<[&'g Goal<'g>; 2]>,
    pub fan_out: f64,
}

impl<'g> Remaining<'g> {
    pub fn is_done(&self) -> bool {
        self.goals.is_empty() && self.tests.is_empty()
    }

    pub fn needs(&self, arg: Arg) -> bool {
        self.outputs.contains(&arg)
            || self.goals.iter().any(|goal| goal.ends.contains(&arg))
            || self.tests.iter().any(|test| test.args.contains(&arg))
    }

    pub fn needed_columns(&self, rows: &Rows) -> Columns {
        let columns = rows.columns().iter().copied();
        columns.filter(|column| self.needs(*column)).collect()
    }

    /// The size of the smallest goal, which is about the least that the join can cost.
    pub fn least_size(&self) -> usize {
        self.goals.iter().map(|goal| goal.size).min().unwrap_or(0)
    }

    /// Keeps the rows that satisfy the goals and tests whose arguments they all have, the dearest last.
    pub fn filter(&mut self, rows: &mut Rows, context: Context<'_>) {
        self.filter_by_goals(rows, false);
        self.tests.retain(|test| {
            let [Some(left), Some(right)] = test.args.map(|arg| rows.slot(arg)) else {
                return true;
            };
            rows.retain(&mut |row| context.passes(test.comparison, left.of(row), right.of(row)));
            false
        });
        self.filter_by_goals(rows, true);
    }

    fn filter_by_goals(&mut self, rows: &mut Rows, follow_paths: bool) {
        self.goals.retain(|goal| {
            let [Some(subject), Some(object)] = goal.ends.map(|end| rows.slot(end)) else {
                return true;
            };
            if goal.follows_paths() != follow_paths {
                return true;
            }
            keep_matches(rows, goal, subject, object);
            false
        });
    }

    /// The step with the least fan-out. `None` if no goal is left.
    pub fn next_step(&self, rows: &Rows, context: Context<'g>) -> Option<Step<'g>> {
        let mut steps = self.connected_steps(rows);
        // A step that needs no new index and does not multiply the rows is taken without a look at the others.
        steps.cold_sort_by_key(|step| step.probes.iter().any(goes_backward));
        let mut best: Option<Step<'g>> = None;
        for mut step in steps {
            if best.as_ref().is_some_and(|best| best.fan_out <= 1.0) {
                break;
            }
            step.fan_out = self.fan_out(&step, rows);
            if best.as_ref().is_none_or(|best| step.fan_out < best.fan_out) {
                best = Some(step);
            }
        }
        let mut step = best
            .or_else(|| self.step_by_number(rows, context))
            .or_else(|| self.unconnected_step())?;
        step.checks = self.checks(&step, rows).unwrap_or_default();
        Some(step)
    }

    /// The tests of the step's variable. `None` if anything will need the variable after them.
    fn checks(&self, step: &Step<'g>, rows: &Rows) -> Option<SmallVec<[Check; 1]>> {
        let mut checks = SmallVec::new();
        for &test in self
            .tests
            .iter()
            .filter(|test| test.args.contains(&step.variable))
        {
            let is_known = |arg: &Arg| *arg == step.variable || rows.slot(*arg).is_some();
            if test.args.iter().all(is_known) {
                let slots = test.args.map(|arg| rows.slot(arg));
                checks.push(Check { test, slots });
            }
        }
        if checks.is_empty() || self.after(step).without_tests(&checks).needs(step.variable) {
            return None;
        }
        Some(checks)
    }

    /// For each variable that a goal links to the rows: one step for all its edges, and one for each goal over paths.
    fn connected_steps(&self, rows: &Rows) -> SmallVec<[Step<'g>; 2]> {
        let mut steps: SmallVec<[Step<'g>; 2]> = SmallVec::new();
        for &goal in &self.goals {
            let (direction, key, variable) = match goal.ends.map(|end| rows.slot(end)) {
                [Some(key @ Slot::Column(_)), None] => (Direction::Forward, key, goal.ends[1]),
                [None, Some(key @ Slot::Column(_))] => (Direction::Backward, key, goal.ends[0]),
                _ => continue,
            };
            let probe = probe(goal, direction, key);
            let joins = |step: &&mut Step<'g>| {
                step.variable == variable && !goal.follows_paths() && !step.met[0].follows_paths()
            };
            match steps.iter_mut().find(joins) {
                Some(step) => step.add(goal, probe),
                None => steps.push(Step::new(variable, goal, probe)),
            }
        }
        for step in steps.iter_mut().filter(|step| !step.met[0].follows_paths()) {
            for &goal in &self.goals {
                if let Content::Values(values) = &goal.content
                    && goal.ends[1] == step.variable
                {
                    step.add(goal, Probe::Fixed(values));
                }
            }
        }
        steps
    }

    /// Of the variables that a test compares with a number of the rows, the one that leaves the fewest values.
    fn step_by_number(&self, rows: &Rows, context: Context<'g>) -> Option<Step<'g>> {
        let oracle = context.oracle;
        let mut steps = Vec::new();
        for &goal in self.goals.iter().filter(|goal| !goal.follows_paths()) {
            for (end, variable) in goal.ends.into_iter().enumerate() {
                let limits = Limits::on(variable, &self.tests, rows);
                let Some(limits) = limits.filter(|_| variable.is_variable()) else {
                    continue;
                };
                let numbers = goal.numbers_at(end, oracle);
                let between = Between {
                    numbers,
                    limits,
                    oracle,
                };
                let mut step = Step::new(variable, goal, Probe::Numbers(between));
                let other_end = goal.ends[1 - end];
                if other_end.is_variable() && self.after(&step).needs(other_end) {
                    step.met.clear();
                }
                // A value in the stretch nearly always passes, and where one is enough the rest are not tried.
                step.checks = self.checks(&step, rows).unwrap_or_default();
                step.fan_out = self.fan_out(&step, rows);
                steps.push(step);
            }
        }
        steps
            .into_iter()
            .min_by(|one, other| one.fan_out.total_cmp(&other.fan_out))
    }

    /// Pairs every row with every value of a variable of the smallest goal. Only a test links the two.
    fn unconnected_step(&self) -> Option<Step<'g>> {
        let goal = *self.goals.iter().min_by_key(|goal| goal.size)?;
        let mut step = match goal.ends {
            [Arg::Constant(subject), object] => {
                let probe = probe(goal, Direction::Forward, Slot::Constant(subject));
                Step::new(object, goal, probe)
            }
            [subject, Arg::Constant(object)] => {
                let probe = probe(goal, Direction::Backward, Slot::Constant(object));
                Step::new(subject, goal, probe)
            }
            [subject, _] => Step {
                met: SmallVec::new(),
                ..Step::new(subject, goal, Probe::Fixed(goal.subjects()))
            },
        };
        step.fan_out = goal.size as f64;
        Some(step)
    }

    fn fan_out(&self, step: &Step<'g>, rows: &Rows) -> f64 {
        let is_only_checked = step.probes.len() == 1 && !self.after(step).needs(step.variable);
        let most = if is_only_checked { 1 } else { usize::MAX };
        let sampled = spread(rows.len(), SAMPLE);
        let fewest_values = |index| {
            let row = rows.row(index);
            let estimates = step.probes.iter().map(|probe| probe.estimate(row));
            estimates.fold(most, usize::min) as f64
        };
        sampled.clone().map(fewest_values).sum::<f64>() / sampled.len() as f64
    }

    fn without(&self, met: &[&Goal<'_>]) -> Self {
        let mut rest = self.clone();
        rest.goals
            .retain(|goal| !met.iter().any(|other| std::ptr::addr_eq(*goal, *other)));
        rest
    }

    fn without_tests(mut self, checks: &[Check]) -> Self {
        self.tests
            .retain(|test| checks.iter().all(|check| check.test != *test));
        self
    }

    pub fn after(&self, step: &Step<'g>) -> Self {
        self.without(&step.met).without_tests(&step.checks)
    }

    /// The rows, empty so far, that `step` makes of `rows`. `self` is what remains after the step.
    pub fn wider_rows(&self, rows: &Rows, step: &Step<'g>) -> Rows {
        let mut columns = self.needed_columns(rows);
        columns.extend(Some(step.variable).filter(|variable| self.needs(*variable)));
        Rows::new(columns)
    }

    /// The goal to scan, and what remains after it. `None` if there is no goal.
    pub fn take_driver(&self, context: Context<'g>) -> Option<(&'g Goal<'g>, Self)> {
        let driver = match self.goals[..] {
            [] => return None,
            [only] => only,
            [first, second]
                if self.tests.is_empty() && !first.follows_paths() && !second.follows_paths() =>
            {
                cheaper_driver(first, second)
            }
            _ => self.try_drivers(context).goal,
        };
        Some((driver, self.without(&[driver])))
    }

    /// The best driver. There must be a goal.
    pub fn try_drivers(&self, context: Context<'g>) -> Driver<'g> {
        let mut candidates = self.goals.clone();
        candidates.cold_sort_by_key(|goal| goal.size);
        let mut best = candidates[0];
        let mut least_cost = f64::INFINITY;
        for goal in candidates {
            let size = goal.size as f64;
            if size >= least_cost || least_cost <= CHEAP {
                break;
            }
            let sample = goal.sample(SAMPLE);
            let rest = self.without(&[goal]);
            let rows = Rows::scan(goal.ends, &sample, |arg| rest.needs(arg));
            let weight = size / sample.len() as f64;
            let cost = size + rest.predict_cost(rows, weight, context);
            if cost < least_cost {
                best = goal;
                least_cost = cost;
            }
        }
        Driver {
            goal: best,
            cost: least_cost,
        }
    }

    /// The rows that completing `rows` would go through, if each of them stands for `weight` rows.
    pub fn predict_cost(mut self, mut rows: Rows, mut weight: f64, context: Context<'g>) -> f64 {
        let mut cost = 0.0;
        loop {
            if rows.len() > SAMPLE {
                weight *= rows.len() as f64 / SAMPLE as f64;
                let mut sample = Rows::new(rows.columns().into());
                for index in spread(rows.len(), SAMPLE) {
                    sample.append(&rows.slice(index..index + 1));
                }
                rows = sample;
            }
            self.filter(&mut rows, context);
            if rows.is_empty() {
                return cost;
            }
            let Some(step) = self.next_step(&rows, context) else {
                return cost;
            };
            self = self.after(&step);
            let proposals = weight * rows.len() as f64 * step.fan_out;
            cost += weight * rows.len() as f64 + proposals;
            let mut wider = self.wider_rows(&rows, &step);
            let tried = step.try_on(&rows, &mut wider);
            if wider.columns().contains(&step.variable) {
                weight = proposals / tried.max(1) as f64;
            } else {
                wider.dedup();
            }
            rows = wider;
        }
    }
}

impl<'g> Step<'g> {
    fn new(variable: Arg, goal: &'g Goal<'g>, probe: Probe<'g>) -> Self {
        Self {
            variable,
            probes: [probe].into_iter().collect(),
            checks: SmallVec::new(),
            met: [goal].into_iter().collect(),
            fan_out: 0.0,
        }
    }

    fn add(&mut self, goal: &'g Goal<'g>, probe: Probe<'g>) {
        self.probes.push(probe);
        self.met.push(goal);
    }

    /// Extends each row by a few of its values only, and returns how many values were tried.
    fn try_on(&self, rows: &Rows, wider: &mut Rows) -> usize {
        let place = |arg| rows.columns().iter().position(|column| column == arg);
        let kept: SmallVec<[usize; 4]> = wider.columns().iter().filter_map(place).collect();
        let is_needed = wider.columns().contains(&self.variable);
        let mut cursors: Vec<Cursor<'g>> = Vec::new();
        if self.probes.len() > 1 {
            cursors.extend(self.probes.iter().map(|probe| probe.cursor()));
        }
        let mut tried = 0;
        for row in rows.iter() {
            let counts = cursors.iter_mut().map(|cursor| cursor.seek(row));
            let fewest = counts.enumerate().min_by_key(|(_, count)| *count);
            let proposer = fewest.map_or(0, |(position, _)| position);
            for value in self.probes[proposer].first_values(row, 8) {
                tried += 1;
                if all_others_have(&cursors, proposer, value) {
                    wider.push(row, &kept, is_needed.then_some(value));
                }
            }
        }
        tried
    }
}

fn probe<'g>(goal: &'g Goal<'g>, direction: Direction, key: Slot) -> Probe<'g> {
    let lookup = |runs| Lookup {
        runs,
        direction,
        key,
    };
    match &goal.content {
        Content::Values(values) => Probe::Fixed(values),
        Content::Edges(runs) => Probe::Edges(lookup(runs)),
        Content::Paths { edges, .. } => Probe::Paths(lookup(edges)),
    }
}

fn goes_backward(probe: &Probe<'_>) -> bool {
    match probe {
        Probe::Fixed(_) | Probe::Numbers(_) => false,
        Probe::Edges(lookup) | Probe::Paths(lookup) => lookup.direction == Direction::Backward,
    }
}

/// Two goals have the same matches whichever drives, so only the scan and the other's index count.
fn cheaper_driver<'g>(first: &'g Goal<'g>, second: &'g Goal<'g>) -> &'g Goal<'g> {
    let cost = |driver: &Goal<'_>, other: &Goal<'_>| {
        let shared = other.variables().find(|end| driver.ends.contains(end));
        driver.size + shared.map_or(0, |end| other.index_cost(end))
    };
    if cost(first, second) <= cost(second, first) {
        first
    } else {
        second
    }
}

fn keep_matches(rows: &mut Rows, goal: &Goal<'_>, subject: Slot, object: Slot) {
    match &goal.content {
        Content::Values(values) => {
            let cursor = Probe::Fixed(values).cursor();
            rows.retain(&mut |row| cursor.has(object.of(row)));
        }
        Content::Edges(runs) => rows.retain(&mut |row| {
            let pair = Pair::new(subject.of(row), object.of(row));
            runs.iter().any(|run| run.contains(pair))
        }),
        Content::Paths { edges, .. } => {
            let mut reach = Reach::default();
            rows.retain(&mut |row| reach.has_path(edges, subject.of(row), object.of(row)));
        }
    }
}
