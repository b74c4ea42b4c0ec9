//! Matches the body of a rule to whole tables.
//!
//! 1. `specialise` gives the variable predicates their values. What is left is a join of `goal`s, each over one table.
//! 2. `search` splits the goals into parts that share no variable. In each it scans one goal, the *driver*, into
//!    `rows`, and adds one variable after another by a leapjoin (`leapers`).
//! 3. `plan` picks the driver and each next variable from samples of the data, so the order in which a rule's atoms
//!    were written plays no part. Where only a comparison links two goals, `numbers` finds the values that may pass it.

mod context;
mod goal;
mod grouping;
mod leapers;
mod numbers;
mod plan;
mod rows;
mod search;
mod specialise;

pub(super) use context::{Context, passes};
pub(super) use specialise::{Delta, Specialiser, Task, Yield};
