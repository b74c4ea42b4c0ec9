//! Runs work on a thread of its own, while the calling one lets go of the interpreter and listens for Ctrl-C.

use crate::errors::Outcome;
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use rdfrog::CancellationToken;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

/// The parsers that recurse stay within this at their nesting limit.
const STACK_BYTES: usize = 16 << 20;
const BETWEEN_SIGNAL_CHECKS: Duration = Duration::from_millis(50);
/// How long interrupted work may take to clean up. It may be stuck reading a pipe.
const GRACE: Duration = Duration::from_millis(500);

pub fn run<T: Send + 'static>(
    py: Python<'_>,
    cancellation: &CancellationToken,
    work: impl FnOnce() -> Outcome<T> + Send + 'static,
) -> Outcome<T> {
    let (sender, receiver) = mpsc::channel();
    let worker = std::thread::Builder::new().stack_size(STACK_BYTES);
    worker
        .spawn(move || drop(sender.send(work())))
        .map_err(PyErr::from)?;
    py.detach(move || {
        loop {
            match receiver.recv_timeout(BETWEEN_SIGNAL_CHECKS) {
                Ok(outcome) => return outcome,
                Err(RecvTimeoutError::Disconnected) => {
                    return Err(PyRuntimeError::new_err("rdfrog crashed").into());
                }
                Err(RecvTimeoutError::Timeout) => Python::attach(|py| py.check_signals())
                    .inspect_err(|_| {
                        cancellation.cancel();
                        drop(receiver.recv_timeout(GRACE));
                    })?,
            }
        }
    })
}
