//! From what is wrong in a model to the clashes of a verdict.
//!
//! `find` lists each clash as a `Finding`, with the facts that cannot all be true; `range` traces a value back to
//! each statement that forces it into a wrong datatype, and `rules` adds the broken constraints.
//! `report` groups them by cause and writes all their steps into
//! one pool. A step that many clashes rest on is proved and held once.

mod find;
mod finding;
mod range;
mod report;
mod rules;

pub(super) use find::Extent;
pub(super) use report::{prove_one, report, report_cases};
