//! Semi-naive rounds: each joins the facts that the last one found, until one finds none.

use super::run::gallop;
use super::sorting::{CHUNK, gather, sort, subtract};
use super::specialise::specialise;
use super::store::Age;
use super::{Fact, Id, Pair, Program, RESERVED, Store, TRANSITIVE, Tables, count};
use crate::base::{Control, Phase, Result};

/// Sorted pairs, some of which the store may hold already.
struct Derived {
    rule: usize,
    predicate: Id,
    pairs: Vec<Pair>,
}

/// Adds `seeds` to a store that is closed under `program`, and closes it again.
///
/// `witness`, if given, is told each new fact with the index of the first rule that derived it.
/// After an error the store is not closed, and must be dropped.
pub(crate) fn saturate(
    program: &Program,
    store: &mut Store,
    seeds: Tables,
    witness: Option<&mut dyn FnMut(usize, Fact)>,
    control: &Control,
) -> Result<()> {
    run_rounds(program, store, seeds, witness, &|_| false, control)
}

/// As [`saturate`], but ends once a round has added facts that are enough. The store is then sound, and not closed.
pub(crate) fn saturate_until(
    program: &Program,
    store: &mut Store,
    seeds: Tables,
    is_enough: impl Fn(&Tables) -> bool,
    control: &Control,
) -> Result<()> {
    run_rounds(program, store, seeds, None, &is_enough, control)
}

fn run_rounds(
    program: &Program,
    store: &mut Store,
    seeds: Tables,
    mut witness: Option<&mut dyn FnMut(usize, Fact)>,
    is_enough: &dyn Fn(&Tables) -> bool,
    control: &Control,
) -> Result<()> {
    let mut new = store.unknown(seeds, control);
    let (mut are_seeds, mut found) = (true, 0);
    while !new.is_empty() {
        control.check()?;
        if is_enough(&new) {
            store.insert(new, control);
            break;
        }
        let changed = open_round(store, new, are_seeds, control);
        let mut derived = derive(program, store, &changed, control)?;
        changed
            .iter()
            .for_each(|predicate| store.settle(*predicate));
        let take = |it: &mut Derived| {
            if witness.is_some() {
                it.pairs.clone()
            } else {
                std::mem::take(&mut it.pairs)
            }
        };
        new = gather(
            derived
                .iter_mut()
                .map(|it| (it.predicate, take(it)))
                .collect(),
            store,
            control,
        );
        if let Some(witness) = &mut witness {
            credit(&derived, &new, witness);
        }
        found += new
            .iter()
            .map(|(_, run)| run.pairs().len() as u64)
            .sum::<u64>();
        control.progress(Phase::Reasoning, found, None);
        are_seeds = false;
    }
    Ok(())
}

/// Adds the new facts, and returns the predicates that have any.
fn open_round(store: &mut Store, new: Tables, are_seeds: bool, control: &Control) -> Vec<Id> {
    let mut changed: Vec<Id> = new.iter().map(|(predicate, _)| *predicate).collect();
    for (predicate, run) in new {
        store.push(predicate, run, are_seeds, control);
    }
    if changed.first() == Some(&TRANSITIVE) {
        // The old edges of a predicate that has just become transitive make new paths.
        let marks = store
            .runs_of_age(TRANSITIVE, Age::New)
            .iter()
            .flat_map(|run| run.pairs());
        let reopened: Vec<Id> = marks
            .map(|mark| mark.key())
            .filter(|it| !store.runs(*it).is_empty())
            .collect();
        reopened
            .iter()
            .for_each(|predicate| store.reopen(*predicate));
        changed.extend(reopened);
        changed.sort_unstable();
        changed.dedup();
    }
    changed
}

fn derive(
    program: &Program,
    store: &Store,
    changed: &[Id],
    control: &Control,
) -> Result<Vec<Derived>> {
    let work = changed
        .iter()
        .map(|predicate| count(store.runs_of_age(*predicate, Age::New)))
        .sum();
    let tasks = changed
        .iter()
        .flat_map(|&it| program.triggered_by(it).map(move |trigger| (trigger, it)))
        .collect();
    let results = control.map(tasks, work, |(trigger, changed)| {
        let (mut derived, mut joins) = (Vec::new(), 0);
        specialise(program, store, trigger, changed, |join| {
            joins += 1;
            if joins % 64 == 0 {
                control.check()?;
            }
            let predicate = join.predicate;
            let chunks = join.run(control, |mut pairs| {
                sort(&mut pairs);
                // Few pairs are cheaper to look up once they are merged with the rest. Many must not pile up till then.
                if pairs.len() > 2 * CHUNK {
                    subtract(&mut pairs, store.runs(predicate));
                }
                if pairs.capacity() > 64 + 2 * pairs.len() {
                    pairs.shrink_to_fit();
                }
                Derived {
                    rule: trigger.0,
                    predicate,
                    pairs,
                }
            })?;
            derived.extend(chunks.into_iter().filter(|chunk| !chunk.pairs.is_empty()));
            Ok(())
        })?;
        Ok(derived)
    });
    results
        .into_iter()
        .try_fold(Vec::new(), |mut all, derived: Result<Vec<Derived>>| {
            all.extend(derived?);
            Ok(all)
        })
}

fn credit(derived: &[Derived], new: &Tables, witness: &mut dyn FnMut(usize, Fact)) {
    let mut is_credited: Vec<Vec<bool>> = new
        .iter()
        .map(|(_, run)| vec![false; run.pairs().len()])
        .collect();
    for Derived {
        rule,
        predicate,
        pairs,
    } in derived.iter().filter(|it| it.predicate >= RESERVED)
    {
        let Ok(table) = new.binary_search_by_key(predicate, |(predicate, _)| *predicate) else {
            continue;
        };
        let (all, mut at) = (new[table].1.pairs(), 0);
        for pair in pairs {
            at += gallop(&all[at..], |other| other < pair);
            if all.get(at) == Some(pair) && !std::mem::replace(&mut is_credited[table][at], true) {
                witness(*rule, [pair.key(), *predicate, pair.value()]);
            }
        }
    }
}
