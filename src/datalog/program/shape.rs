//! Recognises, by their shape alone, the rules that can be run at less than the cost of all their matches.

use super::rule::{Arg, Atom, Rule};
use crate::datalog::fact::Id;

/// A rule `x p y . y p z => x p z`, perhaps with guards that say for which `p` it holds.
#[derive(Clone, Debug)]
pub(crate) struct Transitivity {
    /// Where `x p y` and `y p z` are in the body.
    pub links: [usize; 2],
    pub guards: Vec<Atom>,
}

impl Transitivity {
    pub(super) fn of(rule: &Rule) -> Option<Self> {
        let [x, predicate, z] = rule.head.args();
        let atoms = || rule.body.iter();
        let first = atoms().position(|atom| atom.subject == x && atom.predicate == predicate)?;
        let y = rule.body[first].object;
        let second = atoms().position(|atom| *atom == Atom::new([y, predicate, z]))?;
        let guards: Vec<Atom> = (0..rule.body.len())
            .filter(|index| ![first, second].contains(index))
            .map(|index| rule.body[index])
            .collect();
        let is_free = |arg: Arg| arg.is_variable() && rule.occurrences(arg) == 2;
        let predicate_is_fixed =
            !predicate.is_variable() || guards.iter().any(|guard| guard.mentions(predicate));
        let is_transitivity =
            x != y && y != z && [x, y, z].into_iter().all(is_free) && predicate_is_fixed;
        is_transitivity.then_some(Self {
            links: [first, second],
            guards,
        })
    }
}

fn is_plain(rule: &Rule) -> bool {
    rule.tests.is_empty() && rule.expansion.is_none()
}

/// The `p` of a rule `x p y => y p x`.
pub(super) fn made_symmetric(rule: &Rule) -> Option<Id> {
    let [y, predicate, x] = rule.head.args();
    let is_symmetry = rule.body == [Atom::new([x, predicate, y])]
        && x.is_variable()
        && y.is_variable()
        && x != y
        && is_plain(rule);
    predicate.constant().filter(|_| is_symmetry)
}

/// The `p` of a rule `x p y . y p z => x p z` without guards.
pub(super) fn made_transitive(rule: &Rule) -> Option<Id> {
    if rule.body.len() != 2 || !is_plain(rule) {
        return None;
    }
    Transitivity::of(rule).and(rule.head.predicate.constant())
}

/// A rule such as `a same b . ?s ?p a => ?s ?p b`, which puts one term in the place of another in any fact.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Replacement {
    pub equality: Id,
    /// 0 for the subject, 1 for the predicate and 2 for the object.
    pub position: usize,
}

impl Replacement {
    pub fn of(rule: &Rule) -> Option<Self> {
        let (link, any) = match rule.body[..] {
            [any, link] if any.predicate.is_variable() => (link, any),
            [link, any] => (link, any),
            _ => return None,
        };
        let [subject, predicate, object] = any.args();
        let is_any_fact = any.args().into_iter().all(Arg::is_variable)
            && subject != predicate
            && predicate != object
            && subject != object;
        let replaces = link.object.is_variable()
            && !any.mentions(link.object)
            && any.replace(link.subject, link.object) == rule.head;
        let replacement = Self {
            equality: link.predicate.constant()?,
            position: any.args().iter().position(|arg| *arg == link.subject)?,
        };
        (is_any_fact && replaces && is_plain(rule)).then_some(replacement)
    }
}

/// A rule such as `x mbox m . y mbox m => x same y`, whose body says the same of both ends of a symmetric and
/// transitive head. All that agree on the *keys*, here `m`, are one group, and it is enough to link each to the first.
#[derive(Clone, Debug)]
pub(crate) struct Grouping {
    /// The body starts with this many atoms that mention neither end.
    pub shared: usize,
    /// Then come this many about the head's subject, and as many about its object.
    pub half: usize,
    pub keys: Vec<Arg>,
}

impl Grouping {
    /// The grouping, and the body in the order that it describes.
    pub(super) fn of(rule: &Rule) -> Option<(Self, Vec<Atom>)> {
        let [x, _, y] = rule.head.args();
        let about = |end: Arg| -> Vec<Atom> {
            let atoms = rule.body.iter().copied();
            atoms.filter(|atom| atom.mentions(end)).collect()
        };
        let half = about(x);
        let mirror = about(y);
        let is_mirrored = half.len() == mirror.len()
            && half.iter().all(|atom| mirror.contains(&atom.replace(x, y)))
            && mirror.iter().all(|atom| half.contains(&atom.replace(y, x)))
            && half.iter().all(|atom| atom.predicate != x);
        if !x.is_variable() || !y.is_variable() || x == y || !is_mirrored || !is_plain(rule) {
            return None;
        }
        let mut keys = Vec::new();
        for arg in half.iter().flat_map(|atom| atom.args()) {
            if arg.is_variable() && arg != x && !keys.contains(&arg) {
                keys.push(arg);
            }
        }
        let mut body = rule.body.clone();
        body.retain(|atom| !atom.mentions(x) && !atom.mentions(y));
        let grouping = Self {
            shared: body.len(),
            half: half.len(),
            keys,
        };
        body.extend(half.into_iter().chain(mirror));
        Some((grouping, body))
    }
}

/// When a body atom over a transitive predicate may range over its edges and leave the fixpoint the same.
///
/// A rule *propagates* if it moves a fact from one end of the atom to the other, as rdfs9 moves a type to a superclass.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Shortcut {
    /// One end is used nowhere else, or the rule propagates, and so will do it edge by edge.
    pub edges_always_suffice: bool,
    /// One end passes straight to the same end of the head, so the rest of the path carries on from there.
    pub if_head_is_same: bool,
    /// Both ends pass to the head, whose own paths stand in for ours.
    pub if_head_is_transitive: bool,
    /// An edge from a term to itself then gives nothing, whether the predicate is transitive or not.
    pub propagates: bool,
}

impl Shortcut {
    pub(super) fn of(rule: &Rule, index: usize) -> Self {
        let [subject, _, object] = rule.body[index].args();
        let head = rule.head;
        let occurs = |arg: Arg, times| arg.is_variable() && rule.occurrences(arg) == times;
        let passes = |arg: Arg, to: Arg| arg == to && occurs(arg, 2);
        let propagates =
            propagates(rule, index, subject, object) || propagates(rule, index, object, subject);
        Self {
            edges_always_suffice: occurs(subject, 1) || occurs(object, 1) || propagates,
            if_head_is_same: passes(subject, head.subject) || passes(object, head.object),
            if_head_is_transitive: passes(subject, head.subject) && passes(object, head.object)
                || passes(subject, head.object) && passes(object, head.subject),
            propagates,
        }
    }
}

/// Whether the head is another body atom with `from` moved to `to`, and nothing else depends on either.
fn propagates(rule: &Rule, link: usize, from: Arg, to: Arg) -> bool {
    let others = || {
        let indexes = (0..rule.body.len()).filter(|index| *index != link);
        indexes.map(|index| rule.body[index])
    };
    let mut tested = rule.tests.iter().flat_map(|test| test.args);
    let mut carriers = others().filter(|atom| atom.mentions(from));
    from.is_variable()
        && to.is_variable()
        && ![from, to].contains(&rule.body[link].predicate)
        && !tested.any(|arg| arg == from || arg == to)
        && others().all(|atom| !atom.mentions(to))
        && carriers
            .next()
            .is_some_and(|carrier| carrier.replace(from, to) == rule.head)
        && carriers.next().is_none()
}
