//! Finds the documents that `owl:imports` names.
//!
//! What is imported counts as schema, and the schema must be closed before the data is read. So `survey` first reads
//! the input for its imports alone. `follow` then finds each of them, with the help of `catalog`, and surveys it in turn.

mod catalog;
mod follow;
mod header;
mod location;
mod survey;

pub(crate) use follow::{ImportOptions, follow};
pub(crate) use header::{Header, Names};
pub(crate) use survey::{ReadOnce, Survey, refuse_new_imports};
