//! N3 text to Datalog rules. The bundled files under `rules/` are compiled like a user's own.
//!
//! `n3` parses a file, `compile` sorts its statements, `draft` builds each rule, and `assembly` puts the files of a
//! regime and a user's own together.

mod assembly;
mod built_ins;
mod compile;
mod constants;
mod draft;
mod n3;
mod regime;
mod source;
mod written_lists;

pub(crate) use assembly::{DatatypeRule, Ruleset};
pub(crate) use compile::AXIOM;
pub use regime::Regime;
pub use source::Rules;
