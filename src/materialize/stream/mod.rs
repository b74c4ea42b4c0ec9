//! Materialises data of any size, with only the schema in memory.
//!
//! While each rule has at most one premise that is not schema, the closure of the data is the union of the closures of
//! its batches, each over the whole schema. So batches are closed side by side over a frozen layer, and what they would
//! add to the schema is collected for another pass.

mod passes;
mod repeats;
mod schema;
mod watch;

pub(crate) use passes::{run, write_piece};
pub(crate) use schema::GrowingSchema;
pub(super) use watch::SchemaWatch;
