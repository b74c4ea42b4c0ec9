//! The `rdfrog` command, for the wheel's entry point.

use pyo3::prelude::*;
use std::ffi::OsString;
use std::io::Write;
use std::process::ExitCode;

/// Runs a command line and returns its exit code. The command takes over the process's signals.
#[pyfunction]
pub fn run_command(py: Python<'_>, arguments: Vec<OsString>) -> Option<u8> {
    let code = py.detach(|| rdfrog_command::run(arguments));
    // A binary's runtime does this at the end.
    let _ = std::io::stdout().flush();
    (0..=u8::MAX).find(|number| ExitCode::from(*number) == code)
}
