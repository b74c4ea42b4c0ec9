//! Keeps a step that allocates as it goes, such as the parsing of one block, within the memory limit.

use super::{Control, Result};

/// The process is looked at once for so many bytes, which makes the cost of looking vanish.
const BYTES_BETWEEN_CHECKS: usize = 1 << 20;

/// Is told of allocations before they are made, and fails if they would not fit. The default has no limit.
#[derive(Clone, Default)]
pub(crate) struct MemoryGuard {
    control: Option<Control>,
    /// What has been announced since the last check.
    unchecked: usize,
}

impl MemoryGuard {
    pub fn new(control: &Control) -> Self {
        Self {
            control: Some(control.clone()),
            unchecked: 0,
        }
    }

    /// Announces that about `bytes` more will be allocated. It costs an addition, so call it for each node or token.
    #[inline]
    pub fn grow(&mut self, bytes: usize) -> Result<()> {
        self.unchecked = self.unchecked.saturating_add(bytes);
        if self.unchecked < BYTES_BETWEEN_CHECKS {
            return Ok(());
        }
        self.unchecked = 0;
        self.make_room(bytes)
    }

    /// Fails unless `bytes` more fit now, or if the work was cancelled. It costs some microseconds.
    #[cold]
    pub fn make_room(&self, bytes: usize) -> Result<()> {
        match &self.control {
            Some(control) => control.make_room(bytes),
            None => Ok(()),
        }
    }
}
