//! Writes an input with what follows from it: all in memory, graph by graph, or streamed past a schema.

mod each;
mod in_memory;
mod shown;
pub(crate) mod stream;
mod templates;
mod tidy;
mod writer;

pub(crate) use in_memory::{Listing, list, run, write_kept};
pub(crate) use shown::Shown;
