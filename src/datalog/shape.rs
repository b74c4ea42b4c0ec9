//! Recognises, by their shape alone, the rules that can do without all pairs of a transitive predicate.

use super::{Arg, Atom, Rule};

/// A rule `x p y . y p z => x p z`, perhaps with guards that say for which `p` it holds.
#[derive(Clone, Debug)]
pub(crate) struct Transitivity {
    /// Where `x p y` and `y p z` are in the body.
    pub links: [usize; 2],
    pub guards: Vec<Atom>,
}

impl Transitivity {
    pub(super) fn of(rule: &Rule) -> Option<Self> {
        let Atom {
            subject: x,
            predicate,
            object: z,
        } = rule.head;
        let first = rule
            .body
            .iter()
            .position(|atom| atom.subject == x && atom.predicate == predicate)?;
        let y = rule.body[first].object;
        let second = rule
            .body
            .iter()
            .position(|atom| *atom == Atom::new([y, predicate, z]))?;
        let others = rule
            .body
            .iter()
            .enumerate()
            .filter(|(index, _)| ![first, second].contains(index));
        let guards: Vec<Atom> = others.map(|(_, atom)| *atom).collect();
        let ends_are_free = [x, y, z]
            .iter()
            .all(|arg| arg.is_variable() && rule.occurrences(*arg) == 2);
        let predicate_is_fixed =
            !predicate.is_variable() || guards.iter().any(|guard| guard.mentions(predicate));
        (x != y && y != z && ends_are_free && predicate_is_fixed).then_some(Self {
            links: [first, second],
            guards,
        })
    }
}

/// Whether the rule is `x p y => y p x` for one fixed `p`.
pub(super) fn is_symmetry(rule: &Rule) -> bool {
    let Atom {
        subject,
        predicate,
        object,
    } = rule.head;
    rule.body == [Atom::new([object, predicate, subject])]
        && subject.is_variable()
        && object.is_variable()
        && subject != object
        && !predicate.is_variable()
}

/// When a body atom over a transitive predicate may range over its edges and leave the fixpoint the same.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Shortcut {
    /// One end is used nowhere else, or the rule hands a fact along the predicate, and so will do it edge by edge.
    pub always: bool,
    /// One end passes straight to the same end of the head, so the rest of the path carries on from there.
    pub if_head_is_same: bool,
    /// Both ends pass to the head, whose own paths stand in for ours.
    pub if_head_is_transitive: bool,
}

impl Shortcut {
    pub(super) fn of(rule: &Rule, index: usize) -> Self {
        let (
            Atom {
                subject, object, ..
            },
            head,
        ) = (rule.body[index], rule.head);
        let occurs = |arg: Arg, times| arg.is_variable() && rule.occurrences(arg) == times;
        let passes = |arg: Arg, to: Arg| arg == to && occurs(arg, 2);
        Self {
            always: occurs(subject, 1)
                || occurs(object, 1)
                || hands_along(rule, index, subject, object)
                || hands_along(rule, index, object, subject),
            if_head_is_same: passes(subject, head.subject) || passes(object, head.object),
            if_head_is_transitive: passes(subject, head.subject) && passes(object, head.object)
                || passes(subject, head.object) && passes(object, head.subject),
        }
    }
}

/// Whether the head is another body atom with `from` moved to `to`, and nothing else depends on either.
fn hands_along(rule: &Rule, link: usize, from: Arg, to: Arg) -> bool {
    let others = || {
        rule.body
            .iter()
            .enumerate()
            .filter(|(index, _)| *index != link)
            .map(|(_, atom)| *atom)
    };
    let mut carriers = others().filter(|atom| atom.mentions(from));
    from.is_variable()
        && to.is_variable()
        && ![from, to].contains(&rule.body[link].predicate)
        && others().all(|atom| !atom.mentions(to))
        && carriers
            .next()
            .is_some_and(|carrier| carrier.replace(from, to) == rule.head)
        && carriers.next().is_none()
}
