//! What changes: how the closures of two inputs differ, and the patches that turn one into the other.
//!
//! `compare` lists what materialising would write for each input. `labels` gives the blank nodes that correspond one
//! label, with the help of `alignment`. What is then in one list and not in the other is the [`Diff`].
//!
//! `update` changes a kept closure, and tells what came and went.

mod alignment;
mod compare;
mod diff;
mod labels;
mod options;
mod patch;
mod rows;
mod update;

pub(crate) use compare::compare;
pub use diff::Diff;
pub use options::{DiffFormat, DiffOptions};
pub use update::Change;
pub(crate) use update::Upkeep;
