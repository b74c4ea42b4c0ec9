//! The state that materialising and the questions share: the logic in force, what was stated, and what follows.
//!
//! Everything here is a [`Layer`] of facts over a frozen one. The schema lies at the bottom and the data over it. The
//! questions lay more on top: the values of literals, the terms of one question, the assumptions of one case.

mod closed_input;
mod importer;
mod layer;
mod loader;
mod logic;
mod setup;
mod stated;
mod tally;
mod unused;

pub(crate) use closed_input::ClosedInput;
pub(crate) use importer::Importer;
pub(crate) use layer::Layer;
pub(crate) use logic::{Logic, id_of};
pub(crate) use setup::Setup;
pub(crate) use stated::{Places, Stated};
pub(crate) use tally::Tally;
pub(crate) use unused::Unused;
