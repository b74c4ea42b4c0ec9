//! Evaluates one join: scans its driver in chunks, and extends the rows a variable at a time.
//!
//! Goals that share no variable with the others are a part of their own. It is matched once, and not for each row of
//! the rest. If none of its variables is wanted, it is only a test for existence.

use super::context::Context;
use super::goal::Goal;
use super::leapers::Extender;
use super::plan::{Remaining, Step};
use super::rows::{Columns, Rows};
use crate::base::{ColdSort, Result, lock};
use crate::datalog::program::{Arg, Test};
use crate::datalog::store::CHUNK;
use smallvec::SmallVec;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// Takes matches, from any thread and with repeats. They have at least the columns that were asked for.
pub(super) type Sink<'s> = &'s (dyn Fn(Rows) -> Result<()> + Sync);

/// Gives `sink` the values of `outputs` wherever all goals hold and all tests pass.
pub(super) fn join(
    goals: &[Goal<'_>],
    tests: &[Test],
    outputs: &[Arg],
    context: Context<'_>,
    sink: Sink<'_>,
) -> Result<()> {
    let mut parts = connected_parts(goals, tests, outputs);
    parts.cold_sort_by_key(|part| (!part.outputs.is_empty(), part.least_size()));
    let Some(largest) = parts.pop() else {
        return sink(Rows::unit());
    };
    let mut others = Rows::unit();
    for part in parts {
        others = others.product(&distinct_matches(part, None, context)?);
        if others.is_empty() {
            return Ok(());
        }
    }
    if others.columns().is_empty() {
        return Search::new(context, sink).run(largest);
    }
    let outputs = largest.outputs.clone();
    let multiply = |rows: Rows| {
        let mut rows = rows.project(&outputs);
        if others.len() > 1 {
            rows.dedup();
        }
        let step = (4 * CHUNK / others.len()).max(1);
        for first in (0..rows.len()).step_by(step) {
            let some = rows.slice(first..rows.len().min(first + step));
            sink(some.product(&others))?;
        }
        Ok(())
    };
    Search::new(context, &multiply).run(largest)
}

/// The values of the part's outputs, in order. With `start`, only those that extend one of its rows.
pub(super) fn distinct_matches<'g>(
    part: Remaining<'g>,
    start: Option<Rows>,
    context: Context<'g>,
) -> Result<Rows> {
    let outputs = part.outputs.clone();
    let all = Mutex::new(Rows::new(outputs.clone()));
    let collect = |rows: Rows| {
        let mut rows = rows.project(&outputs);
        rows.dedup();
        lock(&all).append(&rows);
        Ok(())
    };
    let search = Search::new(context, &collect);
    match start {
        Some(rows) => search.complete(rows, part)?,
        None => search.run(part)?,
    }
    let mut all = std::mem::take(&mut *lock(&all));
    all.dedup();
    Ok(all)
}

/// Splits a join where nothing links its goals. Each test must have a variable that some goal has.
pub(super) fn connected_parts<'g>(
    goals: &'g [Goal<'g>],
    tests: &[Test],
    outputs: &[Arg],
) -> SmallVec<[Remaining<'g>; 2]> {
    let mut parts: SmallVec<[Remaining<'g>; 2]> = SmallVec::new();
    let mut goals: SmallVec<[&Goal<'_>; 4]> = goals.iter().collect();
    while let Some(first) = goals.pop() {
        let mut part = Remaining {
            goals: [first].into_iter().collect(),
            tests: SmallVec::new(),
            outputs: Columns::new(),
        };
        let mut variables: Columns = first.variables().collect();
        let mut next = 0;
        while let Some(&variable) = variables.get(next) {
            next += 1;
            if variables[..next - 1].contains(&variable) {
                continue;
            }
            while let Some(place) = goals.iter().position(|goal| goal.ends.contains(&variable)) {
                variables.extend(goals[place].variables());
                part.goals.push(goals.swap_remove(place));
            }
            for test in tests.iter().filter(|test| test.args.contains(&variable)) {
                if !part.tests.contains(test) {
                    variables.extend(test.args.into_iter().filter(|arg| arg.is_variable()));
                    part.tests.push(*test);
                }
            }
        }
        for output in outputs.iter().filter(|output| variables.contains(output)) {
            if !part.outputs.contains(output) {
                part.outputs.push(*output);
            }
        }
        parts.push(part);
    }
    parts
}

struct Search<'g, 's> {
    context: Context<'g>,
    sink: Sink<'s>,
    /// Set at the first match of a part without outputs.
    is_answered: AtomicBool,
}

impl<'g, 's> Search<'g, 's> {
    fn new(context: Context<'g>, sink: Sink<'s>) -> Self {
        Self {
            context,
            sink,
            is_answered: AtomicBool::new(false),
        }
    }

    fn run(&self, part: Remaining<'g>) -> Result<()> {
        let Some((driver, rest)) = part.take_driver(self.context) else {
            return self.complete(Rows::unit(), part);
        };
        let scan = driver.scan();
        self.in_parallel(scan.piece_count(), driver.size, &|number| {
            let mut rows = Rows::scan(driver.ends, &scan.piece(number), |arg| rest.needs(arg));
            if !rest.is_done() && rows.columns().len() < driver.variables().count() {
                rows.dedup();
            }
            self.complete(rows, rest.clone())
        })
    }

    fn in_parallel(
        &self,
        jobs: usize,
        work: usize,
        job: &(dyn Fn(usize) -> Result<()> + Sync),
    ) -> Result<()> {
        if jobs == 1 {
            return job(0);
        }
        let control = self.context.control;
        let outcomes = control.map((0..jobs).collect(), work, |number| {
            control.check()?;
            if self.is_answered.load(Relaxed) {
                return Ok(());
            }
            job(number)
        });
        outcomes.into_iter().collect()
    }

    fn complete(&self, mut rows: Rows, mut remaining: Remaining<'g>) -> Result<()> {
        remaining.filter(&mut rows, self.context);
        if rows.is_empty() {
            return Ok(());
        }
        if remaining.is_done() {
            self.is_answered
                .store(remaining.outputs.is_empty(), Relaxed);
            return (self.sink)(rows);
        }
        let needed = remaining.needed_columns(&rows);
        if needed.len() < rows.columns().len() {
            rows = rows.project(&needed);
            rows.dedup();
        }
        let Some(step) = remaining.next_step(&rows, self.context) else {
            return Ok(());
        };
        let rest = remaining.after(&step);
        // Repeats would multiply along the rest of the body, so rows that may give them are kept together.
        let may_repeat = !rest.is_done() && rest.needed_columns(&rows).len() < needed.len();
        let work = (rows.len() as f64 * step.fan_out.max(1.0)) as usize;
        let pieces = (work / (2 * CHUNK)).clamp(1, rows.len());
        if may_repeat || pieces == 1 {
            return self.take_step(&rows, &step, &rest, may_repeat);
        }
        self.in_parallel(pieces, work, &|number| {
            let piece = number * rows.len() / pieces..(number + 1) * rows.len() / pieces;
            self.take_step(&rows.slice(piece), &step, &rest, false)
        })
    }

    fn take_step(
        &self,
        rows: &Rows,
        step: &Step<'g>,
        rest: &Remaining<'g>,
        may_repeat: bool,
    ) -> Result<()> {
        let most_rows = if may_repeat { 32 * CHUNK } else { 4 * CHUNK };
        let mut wider = rest.wider_rows(rows, step);
        let mut extender = Extender::new(&step.probes, &step.checks, rows, &wider);
        let mut next = 0;
        while next < rows.len() && !self.is_answered.load(Relaxed) {
            let before = wider.len();
            let some = next..rows.len().min(next + 4096);
            next = extender.extend(rows, some, &mut wider, self.context);
            self.context.control.spend(wider.len() - before)?;
            if !step.checks.is_empty() {
                // Values that fail take time and make no rows.
                self.context.control.check()?;
            }
            let is_last = next == rows.len();
            if may_repeat && (is_last || wider.len() > 2 * most_rows) {
                wider.dedup();
            } else if may_repeat {
                continue;
            }
            if is_last || wider.len() > most_rows {
                let full = std::mem::replace(&mut wider, rest.wider_rows(rows, step));
                self.complete(full, rest.clone())?;
            }
        }
        Ok(())
    }
}
