//! JSON, with no knowledge of JSON-LD: text becomes a [`Tape`], whose [`Value`]s know where they stood.

mod canonical;
mod fault;
mod parser;
mod passage;
mod strings;
mod tape;

pub(super) use canonical::canonical;
pub(super) use fault::{Fault, Outcome, announce};
pub(super) use parser::{GAP, parse};
pub(super) use passage::{Mark, Origin, Passage};
pub(super) use strings::{next_special, string_value};
pub(super) use tape::{Kind, Tape, Value};
