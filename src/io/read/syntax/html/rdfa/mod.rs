//! RDFa in HTML: the processing sequence of RDFa Core 1.1 with the additions of HTML+RDFa 1.1.
//!
//! `processor` walks the tree, and `copying` expands patterns in the result. Nothing is fetched and nothing recurses.
//! IRIs and language tags come out as the page spells them, for the encoder to validate.

mod attributes;
mod copying;
mod initial_context;
mod markup;
mod output;
mod prefixes;
mod processor;
mod resolver;
mod temporal;
#[cfg(test)]
mod tests;
mod value;

pub(super) use processor::{Rdfa, read};
