//! Turns a rule and a table of new facts into joins in which every predicate is known.
//!
//! A variable predicate gets its values from the atoms that mention it, or else ranges over the tables. Guards on it
//! are matched here too, once for each table and not for each fact.

use super::join::{Goal, Join};
use super::program::Trigger;
use super::store::{Age, matching};
use super::{Arg, Atom, Fact, Id, Program, Shortcut, Store};
use crate::base::Result;
use smallvec::SmallVec;
use std::cmp::Ordering;

#[derive(Clone, Copy)]
struct Premise {
    atom: Atom,
    age: Age,
    shortcut: Shortcut,
}

/// A rule with some of its variables replaced by values, less the atoms that gave those values.
#[derive(Clone)]
struct Partial {
    body: SmallVec<[Premise; 3]>,
    head: Atom,
}

impl Partial {
    fn map(&self, change: impl Fn(Atom) -> Atom) -> Self {
        let body = self
            .body
            .iter()
            .map(|premise| Premise {
                atom: change(premise.atom),
                ..*premise
            })
            .collect();
        Self {
            body,
            head: change(self.head),
        }
    }

    fn with_predicate(&self, variable: Arg, predicate: Id) -> Self {
        self.map(|atom| atom.replace(variable, Arg::Constant(predicate)))
    }

    fn with_match(&self, index: usize, fact: Fact) -> Self {
        let mut partial = self.map(|atom| atom.bind(self.body[index].atom, fact));
        partial.body.remove(index);
        partial
    }
}

/// Calls `run` with each join that the new facts of `predicate` call for at one atom of one rule.
pub(super) fn specialise<'a>(
    program: &Program,
    store: &'a Store,
    (rule, new_atom): Trigger,
    predicate: Id,
    mut run: impl FnMut(Join<'a>) -> Result<()>,
) -> Result<()> {
    let analysed = &program.rules()[rule];
    let body = analysed
        .runs_as
        .body
        .iter()
        .zip(&analysed.shortcuts)
        .enumerate()
        .map(|(index, (&atom, &shortcut))| {
            // Each combination of facts is then joined once: at the first of its atoms that has a new one.
            let age = match index.cmp(&new_atom) {
                Ordering::Less => Age::Old,
                Ordering::Equal => Age::New,
                Ordering::Greater => Age::All,
            };
            Premise {
                atom,
                age,
                shortcut,
            }
        });
    let partial = Partial {
        body: body.collect(),
        head: analysed.runs_as.head,
    };
    let variable = partial.body[new_atom].atom.predicate;
    let partial = if variable.is_variable() {
        partial.with_predicate(variable, predicate)
    } else {
        partial
    };
    Specialiser {
        program,
        store,
        run: &mut run,
    }
    .refine(&partial)
}

struct Specialiser<'a, 'b> {
    program: &'b Program,
    store: &'a Store,
    run: &'b mut dyn FnMut(Join<'a>) -> Result<()>,
}

impl<'a> Specialiser<'a, '_> {
    fn refine(&mut self, partial: &Partial) -> Result<()> {
        let goals: SmallVec<[Option<Goal<'a>>; 3]> = partial
            .body
            .iter()
            .map(|premise| self.goal(premise, partial.head))
            .collect();
        if goals.iter().flatten().any(|goal| goal.runs.is_empty()) || self.adds_nothing(partial) {
            return Ok(());
        }
        let predicates = partial
            .body
            .iter()
            .map(|premise| premise.atom.predicate)
            .chain([partial.head.predicate]);
        let open: SmallVec<[Arg; 4]> = predicates
            .filter(|predicate| predicate.is_variable())
            .collect();
        let binder =
            guard(partial, &goals).or_else(|| source_of_predicates(partial, &goals, &open));
        if let Some((index, goal)) = binder.and_then(|index| Some((index, goals[index]?))) {
            let atom = partial.body[index].atom;
            let runs = if goal.follows_paths {
                goal.all_runs
            } else {
                goal.runs
            };
            return matching(
                runs,
                goal.follows_paths,
                atom.subject.constant(),
                atom.object.constant(),
            )
            .map(|pair| [pair.key(), goal.predicate, pair.value()])
            .filter(|fact| atom.fits(*fact))
            .try_for_each(|fact| self.refine(&partial.with_match(index, fact)));
        }
        match (open.first(), partial.head.predicate) {
            (None, Arg::Constant(predicate)) => (self.run)(Join {
                goals: goals.into_iter().flatten().collect(),
                predicate,
                head: [partial.head.subject, partial.head.object],
            }),
            (variable, head) => {
                let variable = variable.copied().unwrap_or(head);
                let mut tables = self.store.predicates().into_iter();
                tables.try_for_each(|predicate| {
                    self.refine(&partial.with_predicate(variable, predicate))
                })
            }
        }
    }

    /// The facts that a premise ranges over, once its predicate is known.
    fn goal(
        &self,
        &Premise {
            atom,
            age,
            shortcut,
        }: &Premise,
        head: Atom,
    ) -> Option<Goal<'a>> {
        let predicate = atom.predicate.constant()?;
        let runs = self.store.runs_of_age(predicate, age);
        let edges_suffice = || {
            shortcut.if_head_is_same && head.predicate == atom.predicate
                || shortcut.if_head_is_transitive
                    && head
                        .predicate
                        .constant()
                        .is_some_and(|head| self.store.is_transitive(head))
        };
        let follows_paths =
            !shortcut.always && self.store.is_transitive(predicate) && !edges_suffice();
        let (ends, all_runs) = ([atom.subject, atom.object], self.store.runs(predicate));
        let is_wholly_new = self.store.runs_of_age(predicate, Age::Old).is_empty();
        Some(Goal {
            predicate,
            ends,
            runs,
            all_runs,
            is_new: age == Age::New,
            is_wholly_new,
            follows_paths,
        })
    }

    /// Whether the head is one of the premises, or a path along two of them.
    fn adds_nothing(&self, Partial { body, head }: &Partial) -> bool {
        if body.iter().any(|premise| premise.atom == *head) {
            return true;
        }
        let Some(predicate) = head.predicate.constant() else {
            return false;
        };
        let links = body
            .iter()
            .map(|premise| premise.atom)
            .filter(|atom| atom.predicate == head.predicate);
        if links.clone().count() < 2 || !self.store.is_transitive(predicate) {
            return false;
        }
        let reversed = links
            .clone()
            .filter(|_| self.program.is_symmetric(predicate));
        let links = links
            .map(|atom| (atom.subject, atom.object))
            .chain(reversed.map(|atom| (atom.object, atom.subject)));
        let mut from_start = links.clone().filter(|(from, _)| *from == head.subject);
        from_start.any(|(_, middle)| links.clone().any(|link| link == (middle, head.object)))
    }
}

/// A premise that can be looked up by a constant and whose variables are not join keys.
fn guard(partial: &Partial, goals: &[Option<Goal<'_>>]) -> Option<usize> {
    let is_key = |arg: Arg, own: usize| {
        let mut others = partial
            .body
            .iter()
            .enumerate()
            .filter(|(index, _)| *index != own);
        arg.is_variable()
            && others.any(|(_, other)| other.atom.subject == arg || other.atom.object == arg)
    };
    (0..goals.len()).filter(|_| goals.len() > 1).find(|&index| {
        goals[index].is_some_and(|goal| {
            let is_anchored = goal.ends.iter().any(|end| !end.is_variable());
            !goal.is_new && is_anchored && !goal.ends.iter().any(|end| is_key(*end, index))
        })
    })
}

/// The premise to match next, fact by fact, if an `open` predicate is a subject or object somewhere. Starting from the
/// new facts, and going on by look-ups, keeps the cost of a round to theirs.
fn source_of_predicates(
    partial: &Partial,
    goals: &[Option<Goal<'_>>],
    open: &[Arg],
) -> Option<usize> {
    let gives_predicate = |atom: Atom| open.contains(&atom.subject) || open.contains(&atom.object);
    if !partial
        .body
        .iter()
        .any(|premise| gives_predicate(premise.atom))
    {
        return None;
    }
    let known = goals
        .iter()
        .enumerate()
        .filter_map(|(index, goal)| Some((index, (*goal)?)));
    let free_ends = |goal: &Goal<'_>| goal.ends.iter().filter(|end| end.is_variable()).count();
    known
        .min_by_key(|(_, goal)| (!goal.is_new, free_ends(goal)))
        .map(|(index, _)| index)
}
