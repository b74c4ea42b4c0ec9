//! Reads a web page: the RDFa in its attributes, and its JSON-LD scripts.

mod fragment;
mod limits;
mod page;
mod rdfa;
mod scripts;
mod tree;

pub(crate) use fragment::html_fragment;
pub(crate) use page::{Page, promised_format};
