//! RDF terms as integers. Each term is stored once, as its canonical N-Triples text.
//!
//! So two terms are the same exactly if their ids are, and writing a term is copying its bytes. Ids follow the order
//! in which the input first has the terms, on any number of threads.

pub(crate) mod canonical;
mod dictionary;
mod interner;
mod key;
mod pages;
mod prefetcher;
mod prefixes;
mod sharded;
pub(crate) mod text;
pub(crate) mod vocabulary;

pub(crate) use dictionary::Dictionary;
pub(crate) use interner::{FinalIds, Interner};
pub(crate) use key::Key;
pub(crate) use prefetcher::Prefetcher;
pub(crate) use prefixes::Prefixes;
pub(crate) use text::{Kind, Literal};

/// A term's number in a [`Dictionary`].
pub(crate) type Id = u32;
