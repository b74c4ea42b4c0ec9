//! What the reasoner answers, as plain data that outlives it, and the forms in which that is shown.
//!
//! `triple`, `proof`, `clash`, `verdict` and `summary` hold the data, and know nothing of how it looks. `text` (with
//! `tree` and `causes`), `json` and `dot` each add one form to it. All of a user's text passes through `page` or
//! `json_writer`, which keep it from being obeyed by a terminal.

mod causes;
mod clash;
mod dot;
mod json;
mod json_writer;
mod page;
mod proof;
mod summary;
mod text;
mod tree;
mod triple;
mod verdict;

pub use clash::{Clash, ClashKind};
pub(crate) use proof::{CASE, CASES, Indexes, STATED, StepPool};
pub use proof::{Proof, Step};
pub use summary::Summary;
pub use text::Report;
pub use triple::GeneralizedTriple;
pub use verdict::{Answer, Verdict};
pub(crate) use verdict::{Doubt, Gap, NearMiss, Question};
