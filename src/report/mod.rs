//! What the reasoner answers, as plain data that outlives it, and the forms in which that is shown.
//!
//! `triple`, `proof`, `clash`, `verdict` and `summary` hold the data, and know nothing of how it looks. `text` (with
//! `tree` and `causes`), `json` and `dot` each add one form to it. All of a user's text passes through `page` or
//! `json_writer`, which keep it from being obeyed by a terminal.
//!
//! `comparison` is the data of a diff and `diff` its forms, with `overview` to fit many triples on one screen.

mod causes;
mod clash;
mod comparison;
mod diff;
mod dot;
mod json;
mod json_writer;
mod moved;
mod overview;
mod page;
mod proof;
mod route;
mod summary;
mod text;
mod tree;
mod triple;
mod verdict;

pub use clash::{Clash, ClashKind};
pub use comparison::Difference;
pub(crate) use comparison::{Comparison, Entry, Origin, Version};
pub use diff::DiffReport;
pub(crate) use proof::{CASE, CASES, Indexes, STATED, StepPool};
pub use proof::{Proof, Step};
pub use summary::Summary;
pub use text::Report;
pub use triple::GeneralizedTriple;
pub use verdict::{Answer, Verdict};
pub(crate) use verdict::{Doubt, NearMiss, Question};
