//! A set of rules, analysed once for evaluation.

use super::shape::is_symmetry;
use super::{Arg, Atom, Fact, Id, RESERVED, Rule, Shortcut, TRANSITIVE, Transitivity};
use hashbrown::HashMap;

/// A rule as it was given, and as it is run.
pub(crate) struct Analysed {
    pub rule: Rule,
    pub transitivity: Option<Transitivity>,
    /// The rule itself, except that a transitive one only marks its predicate as such.
    pub(super) runs_as: Rule,
    /// One for each body atom of `runs_as`.
    pub shortcuts: Vec<Shortcut>,
}

/// A rule's index and the index of the body atom that new facts are matched to.
pub(super) type Trigger = (usize, usize);

pub(crate) struct Program {
    rules: Vec<Analysed>,
    /// Under `None` are the atoms with a variable predicate.
    triggers: HashMap<Option<Id>, Vec<Trigger>>,
    symmetric: Vec<Id>,
}

impl Program {
    pub fn new(rules: impl IntoIterator<Item = Rule>) -> Self {
        let rules: Vec<Analysed> = rules.into_iter().map(analyse).collect();
        let mut triggers: HashMap<_, Vec<Trigger>> = HashMap::new();
        for (rule_index, analysed) in rules.iter().enumerate() {
            for (atom_index, atom) in analysed.runs_as.body.iter().enumerate() {
                triggers
                    .entry(atom.predicate.constant())
                    .or_default()
                    .push((rule_index, atom_index));
            }
        }
        let symmetries = rules
            .iter()
            .map(|analysed| &analysed.rule)
            .filter(|rule| is_symmetry(rule));
        let symmetric = symmetries
            .filter_map(|rule| rule.head.predicate.constant())
            .collect();
        Self {
            rules,
            triggers,
            symmetric,
        }
    }

    pub fn rules(&self) -> &[Analysed] {
        &self.rules
    }

    /// The facts that hold without any premise. Whoever starts a store adds them.
    pub fn axioms(&self) -> impl Iterator<Item = Fact> {
        let rules = self.rules.iter().map(|analysed| &analysed.runs_as);
        rules
            .filter(|rule| rule.body.is_empty())
            .filter_map(|rule| rule.head.fact())
    }

    pub(super) fn triggered_by(&self, predicate: Id) -> impl Iterator<Item = Trigger> {
        let variable = (predicate >= RESERVED)
            .then(|| self.triggers.get(&None))
            .flatten();
        self.triggers
            .get(&Some(predicate))
            .into_iter()
            .chain(variable)
            .flatten()
            .copied()
    }

    pub(super) fn is_symmetric(&self, predicate: Id) -> bool {
        self.symmetric.contains(&predicate)
    }
}

fn analyse(rule: Rule) -> Analysed {
    let transitivity = Transitivity::of(&rule);
    let runs_as = transitivity.as_ref().map_or_else(
        || rule.clone(),
        |transitivity| Rule {
            body: transitivity.guards.clone(),
            head: Atom::new([
                rule.head.predicate,
                Arg::Constant(TRANSITIVE),
                rule.head.predicate,
            ]),
        },
    );
    let shortcuts = (0..runs_as.body.len())
        .map(|index| Shortcut::of(&runs_as, index))
        .collect();
    Analysed {
        rule,
        transitivity,
        runs_as,
        shortcuts,
    }
}
