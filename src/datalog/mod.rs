//! A semi-naive Datalog evaluator over triples of integers. It never sees the text of a term.
//!
//! A [`Store`] holds the facts and a [`Program`] the rules. An [`Evaluator`] adds facts to a store and runs the rules
//! until nothing new follows (`fixpoint`), or works out what no longer follows once some are taken away (`retraction`).
//!
//! - `store/` keeps one table of sorted pairs for each predicate.
//! - `program/` analyses the rules once: which new facts wake them, and which shortcuts their shapes allow.
//! - `join/` matches a rule's body to whole tables, and `finder` matches it around a single fact.
//! - `lists` serves the rules that range over lists. The plain rule that one of them gives for one list is an *instance*.
//! - `equality` keeps two values from becoming one.

mod equality;
mod fact;
mod finder;
mod fixpoint;
mod join;
mod lists;
mod oracle;
mod program;
mod retraction;
mod store;
mod waking;

pub(crate) use fact::{AT, DENOTES, Fact, POSITION, REFUSED, RESERVED, VIOLATED};
pub(crate) use finder::{Bindings, Finder, Query};
pub(crate) use fixpoint::{Evaluator, violated};
pub(crate) use lists::premises_of;
pub(crate) use oracle::{Comparison, Magnitude, Oracle};
pub(crate) use program::{Analysed, Arg, Atom, Expansion, ListTerms, Program, Repeat, Rule, Test};
pub(crate) use retraction::Losses;
pub(crate) use store::{
    Direction, FactBuffer, Ids, Link, Navigator, Pair, Portion, Runs, Store, Tables, count, lookup,
};
