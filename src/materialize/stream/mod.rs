//! Materialises data of any size, with only the schema in memory.
//!
//! While each rule has at most one premise that is not schema, the closure of the data is the union of the closures of
//! its parts, each over the whole schema. So the batches of the input are closed side by side, in `slices` that infer
//! little enough to hold. What they would add to the `schema` is found by the `watch`, and collected for another pass.

mod advice;
mod pass;
mod passes;
mod repeats;
mod schema;
mod slices;
mod survey;
mod watch;

pub(super) use advice::Advice;
pub(crate) use passes::{run, write_piece};
pub(crate) use schema::GrowingSchema;
pub(super) use watch::SchemaWatch;
