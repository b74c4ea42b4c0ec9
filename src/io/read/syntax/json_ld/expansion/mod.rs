//! From parsed JSON straight to quads: the Expansion algorithm (JSON-LD 1.1 API, section 5.1) and the conversion to RDF
//! (section 8) in one walk, with no expanded document between them. The comments use the step numbers of Expansion.
//!
//! Each value is read in a *slot*, which says what it means and where its result goes. In
//! `{"@id": "a", "knows": [{"name": "Bo"}]}`, the slot of the inner object has the target "object of `a knows`".
//!
//! The order of the quads is fixed, because anonymous nodes are numbered as quads first use them, and skolem IRIs are
//! made from those numbers: the link to a node, its types, its other keys as they are written, and last its `@graph`.

mod elements;
mod entries;
mod expander;
mod literals;
mod nodes;
mod number;
mod properties;
mod quads;
mod slot;
mod start;

pub(super) use expander::{Deferral, Gaps};
pub(super) use quads::{FirstUse, Quads};
pub(super) use slot::Frame;
pub(super) use start::{Start, expand};
