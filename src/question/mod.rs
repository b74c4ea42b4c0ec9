//! The four questions: `check`, `entails`, `equivalent` and `explain`.
//!
//! Each is asked of a [`Premise`], which is a closure, and most about a [`Conclusion`], which is a graph.
//!
//! - `model` adds to the closure what the model theory says of literals, and so meets the `clashes`.
//! - `copies` settles the groups of blank nodes that the premise has just so.
//! - `patterns` turns the conclusion into patterns over that model, and `matcher` finds terms for their blank nodes.
//! - `justify` and `proof` give the reasons for a yes, `gaps` and `near_miss` those for a no.
//! - `completeness` knows when a no of the OWL 2 RL rules is only an unknown.
//! - `budget` holds every search to the timeout.

mod budget;
mod check;
mod clashes;
mod completeness;
mod conclusion;
mod copies;
mod entails;
mod equivalent;
mod explain;
mod gaps;
mod inputs;
mod justify;
mod matcher;
mod model;
mod near_miss;
mod patterns;
mod premise;
mod proof;
mod propositions;

pub(crate) use check::check;
pub(crate) use conclusion::Conclusion;
pub(crate) use entails::Proofs;
pub(crate) use explain::explain;
pub(crate) use inputs::{entails_input, equivalent_inputs};
pub(crate) use premise::Premise;
