//! Turns a rule and a table of new facts into joins in which every predicate is known.
//!
//! A variable predicate gets its values from the atoms that mention it, or else ranges over the tables. So the small
//! atoms about the schema are matched first, and a rule that cannot fire never looks at the data.

use super::context::Context;
use super::goal::Goal;
use super::grouping::{links, whole_groups};
use super::rows::{Columns, Rows, Slot};
use super::search::{connected_parts, distinct_matches, join};
use crate::base::{ColdSort, Result, lock};
use crate::datalog::fact::Id;
use crate::datalog::program::{Analysed, Arg, Atom, Program, Shortcut, Test};
use crate::datalog::store::{Age, Pair, Run, Runs, cycles, sort};
use smallvec::SmallVec;
use std::borrow::Cow;
use std::cmp::Ordering;
use std::sync::{Arc, Mutex};

/// A rule to run.
#[derive(Clone, Copy)]
pub(crate) struct Task<'a> {
    pub rule: &'a Analysed,
    /// Without one, all facts count as new.
    pub delta: Option<Delta>,
}

/// The atom of a body that is matched to the new facts of a predicate.
#[derive(Clone, Copy)]
pub(crate) struct Delta {
    pub atom: usize,
    pub predicate: Id,
}

/// What is wanted of the matches. Both are called from any thread.
#[derive(Clone, Copy)]
pub(crate) enum Yield<'s> {
    /// The head's predicate, and pairs for its table in any order and with repeats.
    Heads(&'s (dyn Fn(Id, Vec<Pair>) -> Result<()> + Sync)),
    /// For each match, the value of each variable.
    Matches(&'s (dyn Fn(&[Id]) + Sync)),
}

#[derive(Clone, Copy)]
struct BodyAtom {
    atom: Atom,
    age: Age,
    shortcut: Shortcut,
}

/// A rule with some of its variables replaced by values.
#[derive(Clone)]
struct Partial {
    body: SmallVec<[BodyAtom; 4]>,
    tests: SmallVec<[Test; 1]>,
    head: Atom,
    /// What is wanted beside the head: the keys of a grouping, or all variables.
    extra_columns: Columns,
}

impl Partial {
    fn with(&self, variable: Arg, value: Id) -> Self {
        let value = Arg::Constant(value);
        let mut partial = self.clone();
        for premise in &mut partial.body {
            premise.atom = premise.atom.replace(variable, value);
        }
        for test in &mut partial.tests {
            *test = test.replace(variable, value);
        }
        for arg in &mut partial.extra_columns {
            *arg = arg.replace(variable, value);
        }
        partial.head = partial.head.replace(variable, value);
        partial
    }

    fn occurrences(&self, arg: Arg) -> usize {
        let atoms = self.body.iter().map(|premise| premise.atom);
        let tested = self.tests.iter().flat_map(|test| test.args);
        let args = atoms.chain([self.head]).flat_map(Atom::args).chain(tested);
        let all = args.chain(self.extra_columns.iter().copied());
        all.filter(|other| *other == arg).count()
    }
}

type Goals<'a> = SmallVec<[Goal<'a>; 3]>;

pub(crate) struct Specialiser<'a> {
    pub program: &'a Program,
    pub context: Context<'a>,
    pub task: Task<'a>,
    /// The number of new facts in the round, which says whether threads are worth waking.
    pub work: usize,
    pub wanted: Yield<'a>,
}

impl<'a> Specialiser<'a> {
    pub fn run(&self) -> Result<()> {
        let Task { rule, delta } = self.task;
        let runs_as = rule.runs_as();
        let grouping = rule.grouping.as_deref();
        // A grouping's second half mirrors the first, and is never matched.
        let atoms = grouping.map_or(runs_as.body.len(), |found| found.shared + found.half);
        if delta.is_some_and(|delta| delta.atom >= atoms) {
            return Ok(());
        }
        let premise = |index: usize| BodyAtom {
            atom: runs_as.body[index],
            // Each combination of facts is then joined once: at the first of its atoms that has a new one.
            age: match delta.map(|delta| index.cmp(&delta.atom)) {
                Some(Ordering::Less) => Age::Old,
                Some(Ordering::Equal) => Age::New,
                Some(Ordering::Greater) | None => Age::All,
            },
            shortcut: rule.shortcuts[index],
        };
        let partial = Partial {
            body: (0..atoms).map(premise).collect(),
            tests: runs_as.tests[..].into(),
            head: runs_as.head,
            extra_columns: match (self.wanted, grouping) {
                (Yield::Matches(_), _) => {
                    (0..runs_as.variable_count()).map(Arg::Variable).collect()
                }
                (_, Some(grouping)) => grouping.keys[..].into(),
                _ => Columns::new(),
            },
        };
        if let Some(delta) = delta
            && let variable @ Arg::Variable(_) = runs_as.body[delta.atom].predicate
        {
            return self.refine(partial.with(variable, delta.predicate));
        }
        self.refine(partial)
    }

    fn refine(&self, mut partial: Partial) -> Result<()> {
        if self.adds_nothing(&partial) || !self.passes_constant_tests(&mut partial) {
            return Ok(());
        }
        let Some(goals) = self.goals(&partial.body, partial.head) else {
            return Ok(());
        };
        let body_predicates = partial.body.iter().map(|premise| premise.atom.predicate);
        let mut open = body_predicates
            .chain([partial.head.predicate])
            .filter(|predicate| predicate.is_variable());
        let Some(first_open) = open.clone().next() else {
            return self.finish(&partial, &goals);
        };
        let is_in_a_goal = |arg: &Arg| goals.iter().any(|goal| goal.ends.contains(arg));
        let (variable, values) = match open.find(is_in_a_goal) {
            Some(variable) => (variable, self.values_of(variable, &partial, &goals)?),
            None => (first_open, self.context.store.predicates()),
        };
        let control = self.context.control;
        let outcomes = control.map(values, self.work, |value| {
            self.refine(partial.with(variable, value))
        });
        outcomes.into_iter().collect()
    }

    /// The values that the goals allow a variable predicate.
    fn values_of(&self, variable: Arg, partial: &Partial, goals: &[Goal<'_>]) -> Result<Vec<Id>> {
        let mut parts = connected_parts(goals, &[], &[variable]).into_iter();
        let Some(part) = parts.find(|part| !part.outputs.is_empty()) else {
            return Ok(Vec::new());
        };
        let rows = distinct_matches(part, None, self.context)?;
        let mut values: Vec<Id> = rows.iter().map(|row| row[0]).collect();
        let mut atoms = partial.body.iter().map(|premise| premise.atom);
        if atoms.any(|atom| atom.predicate == variable) {
            values.retain(|value| !self.context.store.runs(*value).is_empty());
        }
        Ok(values)
    }

    fn finish(&self, partial: &Partial, goals: &[Goal<'_>]) -> Result<()> {
        let [subject, predicate, object] = partial.head.args();
        let tests = &partial.tests;
        match (self.wanted, predicate) {
            (Yield::Matches(take), _) => {
                join(
                    goals,
                    tests,
                    &partial.extra_columns,
                    self.context,
                    &|rows| {
                        // A number that no variable has gets any value.
                        let slot = |arg: &Arg| rows.slot(*arg).unwrap_or(Slot::Constant(0));
                        let slots: Vec<Slot> = partial.extra_columns.iter().map(slot).collect();
                        for row in rows.iter() {
                            take(&Vec::from_iter(slots.iter().map(|slot| slot.of(row))));
                        }
                        Ok(())
                    },
                )
            }
            (Yield::Heads(take), Arg::Constant(predicate)) if self.task.rule.grouping.is_some() => {
                take(predicate, links(&self.groups(partial, goals)?))
            }
            (Yield::Heads(take), Arg::Constant(predicate)) => join(
                goals,
                tests,
                &[subject, object],
                self.context,
                &|rows| match [rows.slot(subject), rows.slot(object)] {
                    [Some(subject), Some(object)] => take(predicate, rows.pairs([subject, object])),
                    _ => Ok(()),
                },
            ),
            // `refine` has given every predicate its value.
            (_, Arg::Variable(_)) => Ok(()),
        }
    }

    /// The keys and members of the groups that have a new member.
    fn groups(&self, partial: &Partial, goals: &[Goal<'_>]) -> Result<Rows> {
        let store = self.context.store;
        let member = partial.head.subject;
        let mut half = partial.body.clone();
        half.retain(|premise| premise.atom.mentions(member));
        let sees_whole_table = |premise: &BodyAtom| {
            let predicate = premise.atom.predicate.constant().unwrap_or_default();
            store.runs_of_age(predicate, premise.age).len() == store.runs(predicate).len()
        };
        let finds_whole_groups = half.iter().all(sees_whole_table);
        let mut outputs = partial.extra_columns.clone();
        outputs.retain(|key| key.is_variable());
        outputs.extend(finds_whole_groups.then_some(member));

        let found = Mutex::new(Rows::new(outputs.clone()));
        join(goals, &[], &outputs, self.context, &|rows| {
            let rows = rows.project(&outputs);
            lock(&found).append(&rows);
            Ok(())
        })?;
        let mut found = std::mem::take(&mut *lock(&found));
        found.dedup();
        if finds_whole_groups {
            return Ok(found);
        }
        half.iter_mut().for_each(|premise| premise.age = Age::All);
        let half = self.goals(&half, partial.head).unwrap_or_default();
        if found.is_empty() || half.is_empty() {
            return Ok(Rows::new([member][..].into()));
        }
        whole_groups(found, &half, member, self.context)
    }

    /// Drops the tests on constants, if they pass.
    fn passes_constant_tests(&self, partial: &mut Partial) -> bool {
        let mut all_pass = true;
        partial.tests.retain(|test| {
            let [Some(left), Some(right)] = test.args.map(Arg::constant) else {
                return true;
            };
            all_pass &= self.context.passes(test.comparison, left, right);
            false
        });
        all_pass
    }

    /// A goal for each premise that has a known predicate and a variable. `None` if some premise has no match.
    fn goals(&self, body: &[BodyAtom], head: Atom) -> Option<Goals<'a>> {
        let store = self.context.store;
        let mut open: SmallVec<[(&BodyAtom, Id); 4]> = SmallVec::new();
        for premise in body {
            let Some(predicate) = premise.atom.predicate.constant() else {
                continue;
            };
            let runs = store.runs_of_age(predicate, premise.age);
            let may_match = match premise.atom.fact() {
                _ if runs.is_empty() => false,
                Some(fact) if self.follows_paths(premise, head) => store.contains(fact),
                Some([subject, _, object]) => {
                    let pair = Pair::new(subject, object);
                    runs.iter().any(|run| run.contains(pair))
                }
                None => {
                    open.push((premise, predicate));
                    true
                }
            };
            if !may_match {
                return None;
            }
        }
        // Look-ups by subject are the cheapest way to find that there is no match.
        open.cold_sort_by_key(|(premise, _)| premise.atom.subject.is_variable());
        let mut goals = Goals::new();
        for (premise, predicate) in open {
            goals.push(self.goal(premise, predicate, body, head)?);
        }
        Some(goals)
    }

    fn goal(
        &self,
        premise: &BodyAtom,
        predicate: Id,
        body: &[BodyAtom],
        head: Atom,
    ) -> Option<Goal<'a>> {
        let store = self.context.store;
        let [subject, _, object] = premise.atom.args();
        let ends = [subject, object];
        let runs = store.runs_of_age(predicate, premise.age);
        let has_two_variables = subject.is_variable() && object.is_variable();
        if !self.follows_paths(premise, head) {
            if premise.shortcut.propagates && has_two_variables {
                return Goal::over_all_of(ends, without_loops(runs));
            }
            return Goal::over_edges(ends, runs);
        }
        let edges = store.runs(predicate);
        let way_back = Atom::new([object, premise.atom.predicate, subject]);
        let mut on_a_cycle = body
            .iter()
            .filter(|other| other.atom == premise.atom || other.atom == way_back);
        if has_two_variables && body.iter().any(|other| other.atom == way_back) {
            let needs_new_edge = on_a_cycle.any(|other| other.age == Age::New);
            let age = if needs_new_edge { Age::New } else { Age::All };
            let from = store.runs_of_age(predicate, age);
            let run = pairs_on_cycles(edges, from, subject == object);
            return Goal::over_all_of(ends, vec![run].into());
        }
        let new = if premise.age == Age::New { runs } else { edges };
        Goal::over_paths(ends, edges, new)
    }

    /// Whether a premise must range over the paths of a transitive predicate, and not only over its edges.
    fn follows_paths(&self, BodyAtom { atom, shortcut, .. }: &BodyAtom, head: Atom) -> bool {
        let is_transitive = |predicate: Arg| {
            let id = predicate.constant();
            id.is_some_and(|id| self.context.store.is_transitive(id))
        };
        let edges_suffice = || {
            shortcut.if_head_is_same && head.predicate == atom.predicate
                || shortcut.if_head_is_transitive && is_transitive(head.predicate)
        };
        !shortcut.edges_always_suffice && is_transitive(atom.predicate) && !edges_suffice()
    }

    fn adds_nothing(&self, partial: &Partial) -> bool {
        let Partial { body, head, .. } = partial;
        if let Yield::Matches(_) = self.wanted {
            return false;
        }
        let is_known = |fact| self.context.store.has_edge(fact);
        body.iter().any(|premise| premise.atom == *head)
            || head.fact().is_some_and(is_known)
            || self.is_a_path_already(partial)
            || self.was_met_before(partial)
    }

    /// Whether the head is a path along two of the premises.
    fn is_a_path_already(&self, Partial { body, head, .. }: &Partial) -> bool {
        let Some(predicate) = head.predicate.constant() else {
            return false;
        };
        let atoms = body.iter().map(|premise| premise.atom);
        let links = atoms.filter(|atom| atom.predicate == head.predicate);
        if links.clone().count() < 2 || !self.context.store.is_transitive(predicate) {
            return false;
        }
        let is_symmetric = self.program.is_symmetric(predicate);
        let reversed = links.clone().filter(|_| is_symmetric);
        let links = links
            .map(|atom| (atom.subject, atom.object))
            .chain(reversed.map(|atom| (atom.object, atom.subject)));
        let mut from_start = links.clone().filter(|(from, _)| *from == head.subject);
        from_start.any(|(_, middle)| links.clone().any(|link| link == (middle, head.object)))
    }

    /// Whether the premise over the new facts only asks that some fact exists, and an old one did.
    fn was_met_before(&self, partial: &Partial) -> bool {
        let is_new = |premise: &&BodyAtom| premise.age == Age::New;
        let Some(BodyAtom { atom, .. }) = partial.body.iter().find(is_new) else {
            return false;
        };
        let ends = [atom.subject, atom.object];
        let is_its_own = |end: Arg| !end.is_variable() || partial.occurrences(end) == 1;
        let (Some(predicate), None) = (atom.predicate.constant(), atom.fact()) else {
            return false;
        };
        let old = self.context.store.runs_of_age(predicate, Age::Old);
        !old.is_empty() && ends.into_iter().all(is_its_own) && Goal::over_edges(ends, old).is_some()
    }
}

fn without_loops(runs: &Runs) -> Cow<'_, Runs> {
    if runs.iter().all(|run| run.without_loops().is_none()) {
        return runs.into();
    }
    let loopless = runs.iter().map(|run| run.without_loops().unwrap_or(run));
    loopless.cloned().collect()
}

/// The pairs of nodes that have paths to each other, on the cycles that `from` leads to.
fn pairs_on_cycles(edges: &Runs, from: &Runs, only_loops: bool) -> Arc<Run> {
    let mut pairs = Vec::new();
    for nodes in cycles(edges, from) {
        for node in &nodes {
            let others = if only_loops { &[*node][..] } else { &nodes };
            pairs.extend(others.iter().map(|other| Pair::new(*node, *other)));
        }
    }
    sort(&mut pairs);
    Run::from_sorted(pairs)
}
