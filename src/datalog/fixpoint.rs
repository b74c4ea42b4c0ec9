//! Semi-naive rounds: each joins the facts that the last one found, until one finds none.
//!
//! Invariant: between rounds, every match of a rule among the *old* facts has given its head. A round therefore only
//! looks for matches that use a *new* fact, and only wakes the rules that one may fit.

use super::equality::screen;
use super::fact::{Fact, Id, RESERVED, TRANSITIVE, VIOLATED};
use super::join::{Context, Specialiser, Task, Yield};
use super::lists::PendingLists;
use super::oracle::Oracle;
use super::program::{Analysed, Arg, Program};
use super::store::{Age, CHUNK, Pair, Store, Tables, count, gallop, gather, sort};
use super::waking::woken_rules;
use crate::base::{ColdSort, Control, Phase, Result, lock};
use std::sync::Mutex;

/// Is told each new fact with the number of the first rule that derived it.
pub(crate) type OnDerived<'w> = &'w mut dyn FnMut(usize, Fact);

#[derive(Clone, Copy)]
pub(crate) struct Evaluator<'a> {
    pub program: &'a Program,
    pub oracle: &'a dyn Oracle,
    pub control: &'a Control,
}

/// Sorted pairs, some of which the store may hold already.
struct Derived {
    rule: usize,
    predicate: Id,
    pairs: Vec<Pair>,
}

impl<'a> Evaluator<'a> {
    /// Adds `seeds` to a store that is closed under the program, and closes it again.
    ///
    /// After an error the store is not closed, and must be dropped.
    pub fn saturate(
        &self,
        store: &mut Store,
        seeds: Tables,
        on_derived: Option<OnDerived<'_>>,
    ) -> Result<()> {
        self.run_rounds(store, seeds, on_derived, &|_| false)
    }

    /// As [`saturate`](Self::saturate), but ends once a round has added facts that are enough. The store is then
    /// sound, and not closed.
    pub fn saturate_until(
        &self,
        store: &mut Store,
        seeds: Tables,
        is_enough: &dyn Fn(&Tables) -> bool,
    ) -> Result<()> {
        self.run_rounds(store, seeds, None, is_enough)
    }

    /// The matches of a constraint, in order: each has one fact for each atom of its body.
    pub fn matches(&self, store: &Store, constraint: &Analysed) -> Result<Vec<Vec<Fact>>> {
        let all = Mutex::new(Vec::new());
        let take = |values: &[Id]| {
            let value = |arg| match arg {
                Arg::Constant(id) => id,
                Arg::Variable(number) => values[number as usize],
            };
            let atoms = constraint.rule.body.iter();
            let facts: Vec<Fact> = atoms.map(|atom| atom.args().map(value)).collect();
            lock(&all).push(facts);
        };
        let task = Task {
            rule: constraint,
            delta: None,
        };
        self.run_task(store, task, 0, Yield::Matches(&take))?;
        let mut all = std::mem::take(&mut *lock(&all));
        all.sort_unstable();
        all.dedup();
        Ok(all)
    }

    fn context<'s>(&self, store: &'s Store) -> Context<'s>
    where
        'a: 's,
    {
        Context {
            store,
            oracle: self.oracle,
            control: self.control,
        }
    }

    fn run_rounds(
        &self,
        store: &mut Store,
        seeds: Tables,
        mut on_derived: Option<OnDerived<'_>>,
        is_enough: &dyn Fn(&Tables) -> bool,
    ) -> Result<()> {
        let control = self.control;
        let mut new = store.without_known(seeds, control);
        let mut lists = PendingLists::default();
        let mut are_seeds = true;
        let mut found = 0;
        loop {
            control.check()?;
            let old_instances = store.readings().instances().rules().len();
            if new.is_empty() {
                // Lists are read only now, when the rules have added all that they can to them.
                let positions = lists.read(self.program, store, self.oracle)?;
                new = store.without_known(positions.into_tables(control), control);
                if new.is_empty() && store.readings().instances().rules().len() == old_instances {
                    return Ok(());
                }
            }
            if let Some(equality) = self.program.equality() {
                new = screen(new, equality, self.context(store));
            }
            if is_enough(&new) {
                store.insert(new, control);
                return Ok(());
            }
            let changed = open_round(store, new, are_seeds, control);
            let derived = self.derive(store, &changed, old_instances)?;
            for &predicate in &changed {
                lists.notice(self.program, store, predicate);
                store.table_mut(predicate).settle();
            }
            new = self.new_facts(store, derived, &mut on_derived);
            found += new.iter().map(|(_, run)| run.len() as u64).sum::<u64>();
            control.progress(Phase::Reasoning, found, None);
            are_seeds = false;
        }
    }

    /// Runs the rules that the new facts of `changed` wake, and on all facts the rules that lists have just given.
    fn derive(&self, store: &Store, changed: &[Id], old_instances: usize) -> Result<Vec<Derived>> {
        let instances = store.readings().instances();
        let mut tasks = woken_rules(self.program, store, changed);
        tasks.extend(woken_rules(instances, store, changed));
        let new_instances = instances.rules()[old_instances..].iter();
        tasks.extend(new_instances.map(|rule| Task { rule, delta: None }));

        let new_runs = changed.iter().map(|id| store.runs_of_age(*id, Age::New));
        let work = new_runs.map(count).sum();
        let derived = Mutex::new(Vec::new());
        let outcomes = self.control.map(tasks, work, |task| {
            let keep = |predicate, mut pairs: Vec<Pair>| {
                self.control.spend(pairs.len())?;
                sort(&mut pairs);
                // Few pairs are cheaper to look up once they are merged with the rest. Many must not pile up till then.
                if pairs.len() > CHUNK {
                    store.subtract_known(predicate, &mut pairs);
                }
                if pairs.capacity() > 64 + 2 * pairs.len() {
                    pairs.shrink_to_fit();
                }
                lock(&derived).push(Derived {
                    rule: task.rule.source,
                    predicate,
                    pairs,
                });
                Ok(())
            };
            self.run_task(store, task, work, Yield::Heads(&keep))
        });
        outcomes.into_iter().collect::<Result<()>>()?;
        Ok(std::mem::take(&mut *lock(&derived)))
    }

    fn run_task(
        &self,
        store: &Store,
        task: Task<'_>,
        work: usize,
        wanted: Yield<'_>,
    ) -> Result<()> {
        let specialiser = Specialiser {
            program: self.program,
            context: self.context(store),
            task,
            work,
            wanted,
        };
        specialiser.run()
    }

    fn new_facts(
        &self,
        store: &Store,
        mut derived: Vec<Derived>,
        on_derived: &mut Option<OnDerived<'_>>,
    ) -> Tables {
        let sift = |predicate, pairs: &mut Vec<Pair>| store.subtract_known(predicate, pairs);
        let Some(on_derived) = on_derived else {
            let parts = derived.into_iter().map(|part| (part.predicate, part.pairs));
            return gather(parts.collect(), &sift, self.control);
        };
        let parts = derived
            .iter()
            .map(|part| (part.predicate, part.pairs.clone()));
        let new = gather(parts.collect(), &sift, self.control);
        derived.cold_sort_by_key(|part| (part.rule, part.predicate));
        credit(&derived, &new, on_derived);
        new
    }
}

/// The constraints that have a match in `store`.
pub(crate) fn violated<'a>(
    program: &'a Program,
    store: &'a Store,
) -> impl Iterator<Item = &'a Analysed> {
    let is_violated = |analysed: &&Analysed| {
        let head = analysed.rule.head.fact();
        analysed.is_run && head.is_some_and(|head| head[1] == VIOLATED && store.has_edge(head))
    };
    let any = (!store.runs(VIOLATED).is_empty()).then_some([program, store.readings().instances()]);
    any.into_iter()
        .flatten()
        .flat_map(Program::rules)
        .filter(is_violated)
}

/// Adds the new facts, and returns the predicates that have any.
fn open_round(store: &mut Store, new: Tables, are_seeds: bool, control: &Control) -> Vec<Id> {
    let mut changed: Vec<Id> = new.iter().map(|(predicate, _)| *predicate).collect();
    for (predicate, run) in new {
        store.table_mut(predicate).push(run, are_seeds, control);
    }
    if changed.first() == Some(&TRANSITIVE) {
        // The old edges of a predicate that has just become transitive make new paths.
        let marks = store.runs_of_age(TRANSITIVE, Age::New).iter();
        let marked = marks.flat_map(|run| run.pairs()).map(|mark| mark.key());
        let reopened: Vec<Id> = marked.filter(|id| !store.runs(*id).is_empty()).collect();
        for &predicate in &reopened {
            store.table_mut(predicate).reopen();
        }
        changed.extend(reopened);
        changed.sort_unstable();
        changed.dedup();
    }
    for &predicate in &changed {
        if store.is_transitive(predicate) {
            store.table_mut(predicate).thin(control);
        }
    }
    changed
}

/// Tells `on_derived` of each fact in `new`, with the first part of `derived` that has it.
fn credit(derived: &[Derived], new: &Tables, on_derived: OnDerived<'_>) {
    let mut is_credited: Vec<Vec<bool>> =
        new.iter().map(|(_, run)| vec![false; run.len()]).collect();
    for part in derived.iter().filter(|part| part.predicate >= RESERVED) {
        let Ok(table) = new.binary_search_by_key(&part.predicate, |(predicate, _)| *predicate)
        else {
            continue;
        };
        let all = new[table].1.pairs();
        let mut at = 0;
        for pair in &part.pairs {
            at += gallop(&all[at..], |other| other < pair);
            if all.get(at) == Some(pair) && !std::mem::replace(&mut is_credited[table][at], true) {
                on_derived(part.rule, [pair.key(), part.predicate, pair.value()]);
            }
        }
    }
}
