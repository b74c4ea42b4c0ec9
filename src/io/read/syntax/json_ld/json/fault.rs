//! An error at a position in the text. Its line and column are worked out only if it is shown.

use crate::base::{Error, MemoryGuard};

pub(crate) type Outcome<T> = Result<T, Fault>;

#[derive(Clone)]
pub(crate) struct Fault {
    pub error: Error,
    pub position: usize,
}

impl Fault {
    pub fn new(error: Error, position: usize) -> Self {
        Self { error, position }
    }

    pub fn syntax(message: impl AsRef<str>, position: usize) -> Self {
        Self::new(Error::syntax(message), position)
    }
}

/// Says that `bytes` are about to be allocated for the text at `position`, and fails if they do not fit.
#[inline]
pub(crate) fn announce(memory: &mut MemoryGuard, bytes: usize, position: usize) -> Outcome<()> {
    let outcome = memory.grow(bytes);
    outcome.map_err(|error| Fault::new(error, position))
}
