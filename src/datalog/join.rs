//! Evaluates one join: scans a driving table in chunks, and extends each row by leapjoins, a variable at a time.

use super::leapers::{Probe, extend};
use super::paths::Paths;
use super::rows::{Rows, Slot};
use super::sorting::CHUNK;
use super::store::matching;
use super::{Arg, Direction, Id, Pair, Runs, count};
use crate::base::{Control, Result};
use smallvec::SmallVec;
use std::borrow::Cow;

/// A body atom whose predicate is known.
#[derive(Clone, Copy)]
pub(super) struct Goal<'a> {
    pub predicate: Id,
    pub ends: [Arg; 2],
    /// The facts of the right age, out of `all_runs`.
    pub runs: &'a Runs,
    pub all_runs: &'a Runs,
    pub is_new: bool,
    /// All of the table is new, whichever age the goal asks for.
    pub is_wholly_new: bool,
    pub follows_paths: bool,
}

impl<'a> Goal<'a> {
    /// Slices that hold all the goal's matches, and perhaps other pairs.
    fn candidates(&self, control: &Control) -> Result<SmallVec<[Cow<'a, [Pair]>; 2]>> {
        let [subject, object] = self.ends.map(Arg::constant);
        let pairs: Box<dyn Iterator<Item = Pair>> = match (subject, object, self.follows_paths) {
            (None, None, true) if self.is_new => {
                Box::new(Paths::through(self.all_runs, self.runs).into_pairs())
            }
            (_, _, true) => matching(self.all_runs, true, subject, object),
            (Some(subject), _, _) => {
                return Ok(self
                    .runs
                    .iter()
                    .map(|run| run.lookup(Direction::Forward, subject).into())
                    .collect());
            }
            // New facts may be scanned: that costs less than sorting them the other way round.
            (None, Some(_), _) if !self.is_new && !self.is_wholly_new => {
                matching(self.runs, false, subject, object)
            }
            _ => return Ok(self.runs.iter().map(|run| run.pairs().into()).collect()),
        };
        let checked = pairs.enumerate().map(|(n, pair)| {
            if n % CHUNK == 0 {
                control.check()
            } else {
                Ok(())
            }
            .map(|()| pair)
        });
        Ok([Cow::Owned(checked.collect::<Result<_>>()?)]
            .into_iter()
            .collect())
    }

    fn probe(&self, direction: Direction, key: Slot) -> Probe<'a> {
        let runs = if self.follows_paths {
            self.all_runs
        } else {
            self.runs
        };
        Probe {
            runs,
            follows_paths: self.follows_paths,
            direction,
            key,
        }
    }
}

/// Derives `[head[0], predicate, head[1]]` wherever all goals hold.
pub(super) struct Join<'a> {
    pub goals: SmallVec<[Goal<'a>; 3]>,
    pub predicate: Id,
    pub head: [Arg; 2],
}

impl<'a> Join<'a> {
    /// Runs the join, and `finish` on the pairs that each chunk derives.
    pub fn run<R: Send>(
        mut self,
        control: &Control,
        finish: impl Fn(Vec<Pair>) -> R + Sync,
    ) -> Result<Vec<R>> {
        let Some(driver) = self.take_driver() else {
            let fact = self.head[0].constant().zip(self.head[1].constant());
            return Ok(vec![finish(
                fact.map(|(subject, object)| Pair::new(subject, object))
                    .into_iter()
                    .collect(),
            )]);
        };
        let candidates = driver.candidates(control)?;
        let work = candidates.iter().map(|pairs| pairs.len()).sum();
        let chunks = candidates
            .iter()
            .flat_map(|pairs| pairs.chunks(CHUNK))
            .collect();
        let results = control.map(chunks, work, |chunk| {
            if work > CHUNK {
                control.check()?;
            }
            let pairs = self.evaluate(&driver, chunk, control)?;
            control.spend(pairs.len())?;
            Ok(finish(pairs))
        });
        results.into_iter().collect()
    }

    /// The new facts drive, so that the join costs what they cost. Where two tables are new as a whole, the larger
    /// drives, so that only the smaller needs an index.
    fn take_driver(&mut self) -> Option<Goal<'a>> {
        let new_size = self
            .goals
            .iter()
            .find(|goal| goal.is_new)
            .map(|goal| count(goal.runs));
        let preference = |goal: &Goal<'_>| match new_size {
            Some(_) if goal.is_new || goal.is_wholly_new && !goal.follows_paths => count(goal.runs),
            Some(_) => 0,
            None if goal.ends.iter().any(|end| !end.is_variable()) => usize::MAX,
            None => usize::MAX - count(goal.runs),
        };
        let index = (0..self.goals.len()).max_by_key(|index| preference(&self.goals[*index]))?;
        Some(self.goals.remove(index))
    }

    fn evaluate(&self, driver: &Goal<'a>, chunk: &[Pair], control: &Control) -> Result<Vec<Pair>> {
        let mut goals = self.goals.clone();
        let is_needed = |goals: &[Goal<'_>], arg| {
            self.head.contains(&arg) || goals.iter().any(|g| g.ends.contains(&arg))
        };
        let mut rows = Rows::scan(driver.ends, chunk, |arg| is_needed(&goals, arg));
        while !rows.is_empty() && !goals.is_empty() {
            let bound = |goal: &Goal<'_>| goal.ends.map(|end| rows.slot(end));
            let index =
                (0..goals.len()).max_by_key(|&index| bound(&goals[index]).iter().flatten().count());
            let goal = goals.remove(index.unwrap_or(0));
            let variable = match bound(&goal) {
                [Some(subject), Some(object)] => {
                    let mut cursor = goal.probe(Direction::Forward, subject).cursor();
                    rows.retain(|row| cursor.holds(subject.of(row), object.of(row)));
                    continue;
                }
                [None, None] => {
                    let pairs = goal.candidates(control)?.concat();
                    rows = rows.product(
                        &Rows::scan(goal.ends, &pairs, |arg| is_needed(&goals, arg)),
                        control,
                    )?;
                    continue;
                }
                [Some(_), None] => goal.ends[1],
                [None, Some(_)] => goal.ends[0],
            };
            // Every goal that can offer values for the variable takes part, and the one with the fewest proposes.
            let probe = |goal: &Goal<'a>| match bound(goal) {
                [Some(key), None] if goal.ends[1] == variable => {
                    Some(goal.probe(Direction::Forward, key))
                }
                [None, Some(key)] if goal.ends[0] == variable => {
                    Some(goal.probe(Direction::Backward, key))
                }
                _ => None,
            };
            let probes: SmallVec<[Probe<'a>; 2]> =
                [goal].iter().chain(&goals).filter_map(probe).collect();
            goals.retain(|goal| probe(goal).is_none());
            let one_is_enough = !is_needed(&goals, variable);
            if goals.is_empty() {
                // The last variable goes straight into the head.
                let [subject, object] = self.head.map(|arg| rows.slot(arg));
                let mut pairs = Vec::with_capacity(rows.len());
                extend(&rows, &probes, one_is_enough, control, |row, value| {
                    let [subject, object] =
                        [subject, object].map(|slot| slot.map_or(value, |slot| slot.of(row)));
                    pairs.push(Pair::new(subject, object));
                })?;
                return Ok(pairs);
            }
            let mut wider = rows.builder(variable, |arg| is_needed(&goals, arg));
            extend(&rows, &probes, one_is_enough, control, |row, value| {
                wider.push(row, value)
            })?;
            rows = wider.finish();
        }
        Ok(match self.head.map(|arg| rows.slot(arg)) {
            [Some(subject), Some(object)] => rows
                .iter()
                .map(|row| Pair::new(subject.of(row), object.of(row)))
                .collect(),
            _ => Vec::new(),
        })
    }
}
