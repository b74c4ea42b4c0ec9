//! The facts: for each predicate a table, made of a few sorted runs of (subject, object) pairs.
//!
//! The table of a transitive predicate holds *edges* only, and stands for every *path* along them: with the edges
//! `a p b` and `b p c`, the fact `a p c` holds and is not stored.

mod cycles;
mod gains;
mod index;
mod layers;
mod navigator;
mod occurrences;
mod pair;
mod paths;
mod reach;
mod readings;
mod run;
mod sorting;
mod table;
mod thinning;

pub(super) use cycles::cycles;
pub(crate) use gains::Portion;
pub(crate) use layers::Store;
pub(crate) use navigator::{Ids, Link, Navigator};
pub(super) use occurrences::Occurrences;
pub(super) use pair::gallop;
pub(crate) use pair::{Direction, Pair};
pub(super) use paths::{Known, Paths, Walker, reachable};
pub(super) use reach::Reach;
pub(crate) use run::{Run, Runs, count, lookup};
pub(super) use sorting::{CHUNK, gather, sort};
pub(crate) use sorting::{FactBuffer, Tables};
pub(super) use table::Age;
