//! Rules over integers, and what can be learnt from them before any fact is known.

mod analysis;
mod atom_index;
mod rule;
mod shape;

pub(crate) use analysis::{Analysed, ListTerms, Program};
pub(super) use analysis::{Anchor, Trigger};
pub(super) use atom_index::ByConstant;
pub(crate) use rule::{Arg, Atom, Expansion, Repeat, Rule, Test};
pub(crate) use shape::Shortcut;
