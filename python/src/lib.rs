//! The native half of the Python package: a thin layer over the public library. `rdfrog/_native.pyi` has its types.
//!
//! The Python half turns arguments into plain records, which `rdfrog/_requests.py` defines and which arrive here as
//! structs with the same fields. No library call runs while the interpreter's lock is held.

mod closure;
mod command;
mod diff;
mod errors;
mod events;
mod lines;
mod quads;
mod reasoner;
mod settings;
mod source;
mod streamer;
mod target;
mod terms;
mod verdict;
mod worker;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use super::closure::Closure;
    #[pymodule_export]
    use super::command::run_command;
    #[pymodule_export]
    use super::diff::Diff;
    #[pymodule_export]
    use super::events::Events;
    #[pymodule_export]
    use super::lines::{deal_lines, distinct_lines};
    #[pymodule_export]
    use super::reasoner::Reasoner;
    #[pymodule_export]
    use super::streamer::Streamer;
    #[pymodule_export]
    use super::terms::is_label;
    #[pymodule_export]
    use super::verdict::Verdict;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
