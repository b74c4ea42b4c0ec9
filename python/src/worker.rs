//! Runs work on a thread of its own, while the calling one lets go of the interpreter and listens for Ctrl-C.
//!
//! A reasoner and its closures have one cancellation token. Ctrl-C so stops all of their work that is running, and the
//! token is reset only when the last of that has ended: cancelled work never carries on.

use crate::errors::{Failure, Outcome};
use pyo3::prelude::*;
use rdfrog::{CancellationToken, ErrorKind};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;
use std::time::Duration;

/// The parsers that recurse stay within this at their nesting limit.
const STACK_BYTES: usize = 16 << 20;
const BETWEEN_SIGNAL_CHECKS: Duration = Duration::from_millis(50);
/// How long interrupted work may take to clean up. It may be stuck reading a pipe.
const GRACE: Duration = Duration::from_millis(500);

#[derive(Clone, Default)]
pub struct Worker {
    pub cancellation: CancellationToken,
    tickets: Arc<Mutex<Ticket>>,
}

/// Running work holds a clone, so the count of references says whether there is any.
type Ticket = Arc<()>;

impl Worker {
    pub fn run<T: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce() -> Outcome<T> + Send + 'static,
    ) -> Outcome<T> {
        py.detach(|| {
            let (sender, receiver) = mpsc::channel();
            self.start(Box::new(move || drop(sender.send(work()))))?;
            self.wait(&receiver)
        })
    }

    fn start(&self, work: Box<dyn FnOnce() + Send>) -> Outcome<()> {
        let ticket = self.ticket()?;
        let thread = thread::Builder::new().stack_size(STACK_BYTES);
        let started = thread.spawn(move || {
            work();
            drop(ticket);
        });
        started.map(drop).map_err(|error| {
            Failure::Refused(ErrorKind::Limit, format!("cannot start a thread: {error}"))
        })
    }

    /// Waits for any cancelled work to end.
    fn ticket(&self) -> PyResult<Ticket> {
        loop {
            let ticket = self.tickets.lock().unwrap_or_else(PoisonError::into_inner);
            if Arc::strong_count(&ticket) == 1 {
                self.cancellation.reset();
            }
            if !self.cancellation.is_cancelled() {
                return Ok(Arc::clone(&ticket));
            }
            drop(ticket);
            thread::sleep(BETWEEN_SIGNAL_CHECKS);
            check_signals()?;
        }
    }

    fn wait<T>(&self, receiver: &Receiver<Outcome<T>>) -> Outcome<T> {
        loop {
            match receiver.recv_timeout(BETWEEN_SIGNAL_CHECKS) {
                Ok(outcome) => return outcome,
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => {
                    let message = "rdfrog crashed".to_owned();
                    return Err(Failure::Refused(ErrorKind::Cancelled, message));
                }
            }
            if let Err(interrupt) = check_signals() {
                self.cancellation.cancel();
                drop(receiver.recv_timeout(GRACE));
                return Err(interrupt.into());
            }
        }
    }
}

fn check_signals() -> PyResult<()> {
    Python::attach(|py| py.check_signals())
}
