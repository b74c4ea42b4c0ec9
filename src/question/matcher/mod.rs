//! Finds terms for the variables of a connected pattern, so that all its atoms hold.
//!
//! The trees that hang off a pattern are peeled away and matched without backtracking (`peel`, `shapes`, `trees`). What
//! is left is the *core*: one variable, or variables on cycles, which are searched with constraint propagation
//! (`cycles`). Two aids are only worked out once a search proves hard: the lengths of paths (`heights`), and which blank
//! nodes have the same surroundings (`colours`). Nothing recurses on the size of a pattern.

mod colours;
mod common;
mod cycles;
mod domains;
mod heights;
mod peel;
mod shapes;
mod solve;
mod state;
mod trees;

pub(super) use colours::Colours;
pub(super) use state::Matcher;
