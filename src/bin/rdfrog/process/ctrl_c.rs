//! Ctrl-C on systems without Unix signals.

use rdfrog::{CancellationToken, Output};

/// What a Unix shell reports for Ctrl-C.
const INTERRUPTED: i32 = 130;

pub fn watch() -> CancellationToken {
    let _ = ctrlc::try_set_handler(|| {
        Output::abandon_files();
        crate::progress::clear();
        std::process::exit(INTERRUPTED);
    });
    CancellationToken::new()
}

/// The handler ends the process itself.
pub fn end_if_signalled() {}
