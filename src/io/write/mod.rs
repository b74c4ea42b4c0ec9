//! The way out. A [`Renderer`] turns encoded quads into [`Piece`]s, on any thread, and a [`Sink`] takes them in order.
//!
//! Line formats are rendered at once, by copying each term's text. The others are grouped by subject, so the sink
//! gathers their quads and `grouped` writes them at the end.

mod drafts;
mod file;
mod grouped;
mod gzip;
mod json_ld;
mod nests;
mod output;
mod piece;
mod renderer;
mod sink;
mod skolem;
mod syntax;
mod turtle;
#[cfg(target_os = "linux")]
mod unnamed;
mod xml;

pub use output::{Graphs, Output};
pub(crate) use output::{OpenOutput, Selection};
pub(crate) use piece::{Piece, Quad, Spool};
pub(crate) use renderer::Renderer;
pub(crate) use sink::Sink;
pub use skolem::SkolemizeBy;
pub(crate) use skolem::{Digests, Skolemizer};
