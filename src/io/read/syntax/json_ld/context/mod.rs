//! Contexts, which say what the keys and strings of a document stand for (JSON-LD 1.1 API, sections 4.1, 4.2 and 5.2).
//!
//! A *local* context is the JSON under `@context`. Applying it to an *active* context gives a new active context, at a
//! cost that follows the size of the local one alone. Active contexts never change, so all threads share them, and
//! each result is remembered: a context that a million nodes repeat is processed once.

mod active;
mod cache;
mod definition;
mod keyword;
mod loader;
mod local;
mod processing;
mod reference;
mod term;
mod terms;

pub(super) use active::{Context, Expanded};
pub(super) use keyword::Keyword;
pub(super) use local::Mode;
pub(super) use processing::Contexts;
pub(super) use term::{Coercion, Container, Direction, Term};
