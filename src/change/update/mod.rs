//! Updates a kept closure: stated triples come and go, at the cost of what follows from them.
//!
//! `step` makes one update. `census` knows which terms are still in use, and `sweep` frees those that are not.

mod census;
mod outcome;
mod step;
mod sweep;

pub use outcome::Change;
pub(crate) use step::Upkeep;
