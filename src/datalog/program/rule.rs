//! Rules over integers.

use crate::datalog::fact::{Fact, Id, VIOLATED};
use crate::datalog::oracle::Comparison;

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

    /// `to` if this is `from`, and otherwise itself.
    pub fn replace(self, from: Self, to: Self) -> Self {
        if self == from { to } else { self }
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
        Self::new(self.args().map(|arg| arg.replace(from, to)))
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

/// A condition on two terms that the atoms of a rule bind.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Test {
    pub comparison: Comparison,
    pub args: [Arg; 2],
}

impl Test {
    pub fn replace(self, from: Arg, to: Arg) -> Self {
        Self {
            args: self.args.map(|arg| arg.replace(from, to)),
            ..self
        }
    }
}

/// A part of a rule's body that is as long as a list. For each list, the rule becomes a plain one: an *instance*.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Expansion {
    pub list: Arg,
    /// How many atoms of the body come before it.
    pub place: usize,
    pub repeat: Repeat,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Repeat {
    /// The atoms hold for each `member`. The variables that the rest of the rule lacks are new for each.
    ForAll { member: Arg, atoms: Vec<Atom> },
    /// The members are the predicates along a path.
    Chain { from: Arg, to: Arg },
}

impl Repeat {
    /// The arguments of its atoms, less the member.
    pub fn args(&self) -> Vec<Arg> {
        match self {
            Self::ForAll { member, atoms } => {
                let args = atoms.iter().flat_map(|atom| atom.args());
                args.filter(|arg| arg != member).collect()
            }
            Self::Chain { from, to } => vec![*from, *to],
        }
    }
}

/// Derives `head` wherever all of `body` holds and all `tests` pass. The body must bind every variable.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Rule {
    pub body: Vec<Atom>,
    pub tests: Vec<Test>,
    pub expansion: Option<Box<Expansion>>,
    pub head: Atom,
}

impl Rule {
    pub fn new(body: Vec<Atom>, head: Atom) -> Self {
        Self {
            body,
            tests: Vec::new(),
            expansion: None,
            head,
        }
    }

    /// Whether each match of the body is a contradiction.
    pub fn is_constraint(&self) -> bool {
        self.head.predicate == Arg::Constant(VIOLATED)
    }

    /// The arguments of the body, the tests and the head.
    pub fn args(&self) -> impl Iterator<Item = Arg> {
        let atoms = self.body.iter().chain([&self.head]);
        let tested = self.tests.iter().flat_map(|test| test.args);
        atoms.flat_map(|atom| atom.args()).chain(tested)
    }

    pub fn occurrences(&self, arg: Arg) -> usize {
        self.args().filter(|other| *other == arg).count()
    }

    /// A number above that of every variable.
    pub fn variable_count(&self) -> u32 {
        let repeated = self.expansion.iter().flat_map(|part| part.repeat.args());
        let numbers = self.args().chain(repeated).filter_map(|arg| match arg {
            Arg::Variable(number) => Some(number + 1),
            Arg::Constant(_) => None,
        });
        numbers.max().unwrap_or(0)
    }

    pub fn replace(&mut self, from: Arg, to: Arg) {
        for atom in self.body.iter_mut().chain([&mut self.head]) {
            *atom = atom.replace(from, to);
        }
        for test in &mut self.tests {
            *test = test.replace(from, to);
        }
        let Some(expansion) = &mut self.expansion else {
            return;
        };
        expansion.list = expansion.list.replace(from, to);
        match &mut expansion.repeat {
            Repeat::ForAll { atoms, .. } => {
                for atom in atoms {
                    *atom = atom.replace(from, to);
                }
            }
            Repeat::Chain {
                from: start,
                to: end,
            } => {
                *start = start.replace(from, to);
                *end = end.replace(from, to);
            }
        }
    }
}
