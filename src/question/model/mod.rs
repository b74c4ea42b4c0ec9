//! What the model theory adds to a closure: literals denote values, and datatypes are classes of values.
//!
//! A [`Model`] is a layer of facts that hold in every interpretation. For `:s :p 01` it adds that `01` is an `xsd:byte`,
//! and that it is the same as `1`. Of the terms with one value, one is the *representative* and has the facts of all.
//! Values that nobody mentions exist too: for each region of values, one literal is its *witness* and stands for them.
//!
//! - `state` holds a model, and `settle` closes it after each addition.
//! - `values` gives each literal its datatypes, and finds the terms that are the same.
//! - `nodes` draws the consequences of being in a datatype for any other term.
//! - `cases` handles the nodes whose value is still open.

mod cases;
mod nodes;
mod settle;
mod state;
mod values;

pub(super) use cases::{Decision, Outcome, refute};
pub(super) use state::{Faults, Model};
