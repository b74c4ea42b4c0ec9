//! RDF/XML, 1.1 and 1.2.
//!
//! `split` cuts a document into blocks between the children of its root, so that threads can read them side by side.
//! In a block, `reader` turns XML into events, `grammar` finds the triples in those, and `triples` and `terms` hand
//! them to the encoder. No tree is built.

mod block;
mod children;
mod doctype;
mod element;
mod frame;
mod grammar;
mod inherited;
mod literal;
mod namespaces;
mod outline;
mod reader;
mod split;
mod terms;
mod tokens;
mod triples;

pub(crate) use block::Block;
pub(crate) use outline::{Tag, outline};
pub(crate) use split::Splitter;
