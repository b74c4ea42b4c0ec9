//! The state that materialising and the questions share: the logic in force, what was stated, and what follows.
//!
//! Everything here is a [`Layer`] of facts over a frozen one. The schema lies at the bottom and the data over it. The
//! questions lay more on top: the values of literals, the terms of one question, the assumptions of one case.

mod closed_input;
mod closing;
mod contradictions;
mod importer;
mod layer;
mod loader;
mod logic;
mod oracle;
mod setup;
mod spellings;
mod stated;
mod tally;
mod term_facts;
mod unused;
mod violations;

pub(crate) use closed_input::ClosedInput;
pub(crate) use contradictions::Contradictions;
pub(crate) use importer::Importer;
pub(crate) use layer::Layer;
pub(crate) use logic::{Logic, id_of};
pub(crate) use oracle::TermOracle;
pub(crate) use setup::Setup;
pub(crate) use spellings::{first_spelling, has_spellings, is_respelled};
pub(crate) use stated::{Addition, Places, Stated};
pub(crate) use tally::Tally;
pub(crate) use unused::Unused;
pub(crate) use violations::Refusal;
