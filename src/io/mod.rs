//! Bytes to encoded triples, and back.

mod format;
pub(crate) mod read;
pub(crate) mod write;

pub use format::{Compression, Format};
pub use read::Input;
pub use write::{Graphs, Output, SkolemizeBy};
