//! Proofs, found backward from their goals when they are asked for. The engine records nothing for them.
//!
//! `derive` lists the ways in which a fact follows from others of the closure, `search` picks the lowest tree of
//! those, and `draft` writes it down as steps.

mod derive;
mod draft;
mod search;

pub(super) use draft::{Draft, Inference, Texts, statements};
pub(super) use search::Prover;
