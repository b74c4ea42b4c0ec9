//! The caller's way to stop long work.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// Stops long work from another thread. Clones share their state.
#[derive(Clone, Debug, Default)]
pub struct CancellationToken {
    is_cancelled: Arc<AtomicBool>,
    probe: Option<fn() -> bool>,
}

impl CancellationToken {
    /// A token that is not cancelled.
    pub fn new() -> Self {
        Self::default()
    }

    /// A token that also calls `probe` at the last moment before a file is replaced, and is cancelled if it says true.
    ///
    /// That is for a cause that can end the input before any thread has had time to [`cancel`](Self::cancel), as a
    /// signal to a whole pipeline can.
    pub fn with_probe(probe: fn() -> bool) -> Self {
        Self {
            probe: Some(probe),
            ..Self::default()
        }
    }

    /// Makes all work that holds this token, now or later, fail with
    /// [`ErrorKind::Cancelled`](crate::ErrorKind::Cancelled).
    pub fn cancel(&self) {
        self.is_cancelled.store(true, Relaxed);
    }

    /// Lets a kept reasoner or closure work again. Call it once the cancelled work has returned.
    pub fn reset(&self) {
        self.is_cancelled.store(false, Relaxed);
    }

    /// Whether [`cancel`](Self::cancel) has been called since the last [`reset`](Self::reset).
    pub fn is_cancelled(&self) -> bool {
        self.is_cancelled.load(Relaxed)
    }

    pub(super) fn ask_probe(&self) {
        if self.probe.is_some_and(|probe| probe()) {
            self.cancel();
        }
    }
}
