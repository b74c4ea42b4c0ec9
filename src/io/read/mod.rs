//! The one way in. Each input passes through the same stages:
//!
//! 1. `source` opens it, unpacks it, makes it UTF-8 and finds its format. What comes out are *documents*.
//! 2. `blocks` cuts each document into *blocks*: stretches of about half a megabyte that can be parsed apart.
//! 3. On any thread, a parser of `syntax` turns a block into a [`Batch`]: statements over a small dictionary of their
//!    own. The `encoder` builds it, and validates its terms.
//! 4. `batches` runs these stages as a pipeline, and hands on results and warnings in the order of the input.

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
mod job;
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
