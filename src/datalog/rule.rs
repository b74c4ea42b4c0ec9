//! Rules over integers.

use super::{Fact, Id};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Arg {
    Constant(Id),
    Variable(u32),
}

impl Arg {
    pub fn constant(self) -> Option<Id> {
        match self {
            Self::Constant(id) => Some(id),
            Self::Variable(_) => None,
        }
    }

    pub fn is_variable(self) -> bool {
        matches!(self, Self::Variable(_))
    }
}

/// A fact with variables.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Atom {
    pub subject: Arg,
    pub predicate: Arg,
    pub object: Arg,
}

impl Atom {
    pub fn new([subject, predicate, object]: [Arg; 3]) -> Self {
        Self {
            subject,
            predicate,
            object,
        }
    }

    pub fn args(self) -> [Arg; 3] {
        [self.subject, self.predicate, self.object]
    }

    pub fn mentions(self, arg: Arg) -> bool {
        self.args().contains(&arg)
    }

    pub fn replace(self, from: Arg, to: Arg) -> Self {
        Self::new(self.args().map(|arg| if arg == from { to } else { arg }))
    }

    /// The fact that the atom is, if it has no variable.
    pub fn fact(self) -> Option<Fact> {
        Some([
            self.subject.constant()?,
            self.predicate.constant()?,
            self.object.constant()?,
        ])
    }

    /// Whether some values of the variables turn the atom into `fact`.
    pub fn fits(self, fact: Fact) -> bool {
        self.bind(self, fact).fact() == Some(fact)
    }

    /// The atom with the values that its variables take when `pattern` is matched to `fact`.
    pub fn bind(self, pattern: Self, fact: Fact) -> Self {
        let value = |arg: Arg| {
            pattern
                .args()
                .iter()
                .position(|other| arg.is_variable() && *other == arg)
        };
        Self::new(
            self.args()
                .map(|arg| value(arg).map_or(arg, |position| Arg::Constant(fact[position]))),
        )
    }
}

/// Derives `head` wherever all of `body` holds. Each variable of the head must occur in the body.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Rule {
    pub body: Vec<Atom>,
    pub head: Atom,
}

impl Rule {
    pub(super) fn occurrences(&self, arg: Arg) -> usize {
        self.body
            .iter()
            .chain([&self.head])
            .flat_map(|atom| atom.args())
            .filter(|other| *other == arg)
            .count()
    }
}
