//! Picks the rules that a round's new facts may fire, at a cost that does not grow with those that they cannot.

use super::fact::{Id, RESERVED};
use super::join::{Delta, Task};
use super::program::{Atom, ByConstant, Program, Trigger};
use super::store::{Age, Direction, Runs, Store};
use hashbrown::HashSet;

pub(super) fn woken_rules<'a>(
    program: &'a Program,
    store: &Store,
    changed: &[Id],
) -> Vec<Task<'a>> {
    let index = program.triggers();
    let mut on_any_table = index.with_variable_predicate().to_vec();
    on_any_table.retain(|trigger| may_fire(program, *trigger, store));
    let mut tasks = Vec::new();
    let mut triggers = Vec::new();
    for &predicate in changed {
        if let Some(filed) = index.with_predicate(predicate) {
            triggers.extend_from_slice(&filed.without_constant);
            let keyed = [
                (&filed.by_subject, Direction::Forward),
                (&filed.by_object, Direction::Backward),
            ];
            for (by_constant, direction) in keyed {
                // Where the new edges make paths, those may end anywhere.
                if by_constant.len() <= 1 || store.is_transitive(predicate) {
                    triggers.extend(by_constant.values().flatten());
                } else {
                    let new = store.runs_of_age(predicate, Age::New);
                    add_fitting(by_constant, new, direction, &mut triggers);
                }
            }
        }
        if predicate >= RESERVED {
            triggers.extend_from_slice(&on_any_table);
        }
        tasks.extend(triggers.drain(..).map(|trigger| Task {
            rule: &program.rules()[trigger.rule],
            delta: Some(Delta {
                atom: trigger.atom,
                predicate,
            }),
        }));
    }
    tasks
}

/// Adds the triggers whose constant is a key of `new`, as seen from `direction`.
fn add_fitting(
    by_constant: &ByConstant<Trigger>,
    new: &Runs,
    direction: Direction,
    triggers: &mut Vec<Trigger>,
) {
    let mut seen = HashSet::new();
    // Most facts repeat a recent key, and are passed over without hashing it.
    let mut recent = [Id::MAX; 256];
    for pair in new.iter().flat_map(|run| run.pairs()) {
        let key = pair.turned(direction).key();
        if std::mem::replace(&mut recent[key as usize % 256], key) != key
            && let Some(fitting) = by_constant.get(&key)
            && seen.insert(key)
        {
            triggers.extend_from_slice(fitting);
        }
    }
}

/// False if some other atom of the trigger's rule is known to have no match.
fn may_fire(program: &Program, trigger: Trigger, store: &Store) -> bool {
    let may_match = |(index, atom): (usize, &Atom)| {
        let Some(predicate) = atom.predicate.constant() else {
            return true;
        };
        let age = if index < trigger.atom {
            Age::Old
        } else {
            Age::All
        };
        !store.runs_of_age(predicate, age).is_empty()
            && atom.fact().is_none_or(|fact| store.contains(fact))
    };
    let body = &program.rules()[trigger.rule].runs_as().body;
    body.iter().enumerate().all(may_match)
}
