//! Matches one part of a conclusion: its core first, and then the trees that hang off it.

use super::state::Matcher;
use crate::datalog::{Arg, Atom};
use crate::question::budget::Search;
use crate::question::patterns::Part;
use crate::term::Id;

/// An outcome that took more steps than this for each atom is remembered.
const WORTH_REMEMBERING: usize = 32;

impl Matcher<'_> {
    /// A term for each variable of `part`, or `None` if there is no match.
    pub fn solve(&mut self, part: &Part) -> Search<Option<Vec<Id>>> {
        if let Some(known) = self.solved.get(&part.atoms) {
            return Ok(known.clone());
        }
        let steps_before = self.steps;
        let values = self.solve_afresh(part)?;
        if self.steps - steps_before > WORTH_REMEMBERING * part.atoms.len() {
            self.solved.insert(part.atoms.clone(), values.clone());
        }
        Ok(values)
    }

    fn solve_afresh(&mut self, part: &Part) -> Search<Option<Vec<Id>>> {
        let model = self.model;
        let representative = |arg: Arg| match arg {
            Arg::Constant(id) => Arg::Constant(model.representative(id)),
            Arg::Variable(_) => arg,
        };
        let by_value = |atom: &Atom| Atom::new(atom.args().map(representative));
        let atoms: Vec<Atom> = part.atoms.iter().map(by_value).collect();
        for fact in atoms.iter().filter_map(|atom| atom.fact()) {
            if !self.holds(fact)? {
                return Ok(None);
            }
        }
        let mut values = vec![0; part.variables.len()];
        if values.is_empty() {
            return Ok(Some(values));
        }
        let peeled = self.peel(&atoms, part.variables.len())?;
        let Some(core_values) = self.solve_core(&peeled.core, part)? else {
            return Ok(None);
        };
        for (member, value) in peeled.core.iter().zip(core_values) {
            values[member.variable] = value;
        }
        for leaf in peeled.leaves.iter().rev() {
            let Some(value) = self.follow(leaf.branch, values[leaf.parent])? else {
                return Ok(None);
            };
            values[leaf.variable] = value;
        }
        Ok(Some(values))
    }
}
