//! Reads JSON-LD 1.1: one document, or several that follow each other, such as one a line.
//!
//! `cutting` makes blocks of a file. For each, `json` parses the text and `expansion` walks it and states its quads,
//! asking `context` what the keys mean. `script` does the same for the scripts of a web page.

mod context;
mod cutting;
mod expansion;
mod json;
mod script;

pub(crate) use cutting::{Block, Splitter};
pub(super) use script::Scripts;
