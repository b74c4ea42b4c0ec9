//! The thread that cleans up and ends the process. The others may be stuck, reading a pipe or waiting for memory.

use super::{allocator, signals};
use crate::progress;
use rdfrog::{CancellationToken, Output};
use std::thread;
use std::time::Duration;

/// To wait for a signal would take it off the pending ones, so the thread looks this often.
const POLL: Duration = Duration::from_millis(20);
const STACK_BYTES: usize = 256 << 10;

/// Call this before any other thread is started. The token keeps a signalled run from replacing a file.
pub fn watch() -> CancellationToken {
    signals::hold();
    allocator::arm();
    let watcher = thread::Builder::new().stack_size(STACK_BYTES).spawn(|| {
        loop {
            thread::sleep(POLL);
            if let Some(signal) = signals::pending() {
                clean_up_and_end_by(signal);
            }
            if allocator::has_failed() {
                Output::abandon_files();
                allocator::report_and_exit();
            }
        }
    });
    if watcher.is_err() {
        signals::release();
    }
    CancellationToken::with_probe(|| signals::sent().is_some())
}

/// Call this before telling a result, which may come from an input that the same signal cut short.
pub fn end_if_signalled() {
    if let Some(signal) = signals::sent() {
        clean_up_and_end_by(signal);
    }
}

fn clean_up_and_end_by(signal: i32) -> ! {
    Output::abandon_files();
    progress::clear();
    signals::end_by(signal)
}
