//! The four questions: [`check`], [`entails`], [`equivalent`] and [`explain`].
//!
//! Each is asked of a [`Premise`]. `model` adds to its closure what the model theory says of literals, `matcher` maps
//! the blank nodes of a [`Conclusion`] into that model, and `proof` finds the steps that lead to a fact.

mod budget;
mod check;
mod clashes;
mod conclusion;
mod entails;
mod equivalent;
mod explain;
mod matcher;
mod model;
mod near_miss;
mod premise;
mod proof;

pub(crate) use check::check;
pub(crate) use conclusion::Conclusion;
pub(crate) use entails::{Proofs, entails};
pub(crate) use equivalent::equivalent;
pub(crate) use explain::explain;
pub(crate) use premise::Premise;
