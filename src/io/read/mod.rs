//! The one way in. Each input passes through the same stages:
//!
//! `source` opens it, `decompress` and `archive` unpack it, `encoding` makes it UTF-8, and `detect` finds its format.
//! `blocks` then cuts it into pieces that stand alone, and the parsers turn those into [`Batch`]es side by side.

mod batch;
mod batches;
mod blank_nodes;
mod blocks;
mod buffer;
mod document;
mod encoder;
mod faults;
pub(crate) mod imports;
mod input;
mod line_shape;
mod repair;
mod source;
mod syntax;
mod text;
mod validate;

pub(crate) use batch::{Batch, Statement};
pub(crate) use batches::{read, read_in_parts};
pub(crate) use blank_nodes::{Scopes, split_label};
pub(crate) use encoder::term_text;
pub use input::Input;
pub(crate) use source::file_url::file_url;
pub(crate) use syntax::html::html_fragment;
pub(crate) use text::{syntax_error, utf8};
pub(crate) use validate::iri_fault;
