//! The public face of the library. These types hold the documentation, and hand the work to the layers below.

mod builder;
mod closure;
mod conversions;
mod datatypes;
mod one_call;
mod reasoner;
mod streamer;

pub use builder::ReasonerBuilder;
pub use closure::Closure;
pub use datatypes::Datatypes;
pub use one_call::{check, diff, entails, equivalent, materialize};
pub use reasoner::Reasoner;
pub use streamer::Streamer;
