//! The life of the process: how it ends on a signal, on a panic, or when the system refuses it memory.
//!
//! In each case the old `-o` file stays, and no draft of the new one.

#[cfg(unix)]
mod allocator;
#[cfg(not(unix))]
mod ctrl_c;
#[cfg(unix)]
mod signals;
#[cfg(unix)]
mod watcher;

#[cfg(not(unix))]
pub use ctrl_c::{end_if_signalled, watch};
#[cfg(unix)]
pub use watcher::{end_if_signalled, watch};

/// A release build does not unwind, so nothing else would remove the drafts.
pub fn clean_up_on_panic() {
    const STATUS_OF_A_PANIC: i32 = 101;
    let report = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        report(panic);
        rdfrog::Output::abandon_files();
        std::process::exit(STATUS_OF_A_PANIC);
    }));
}
