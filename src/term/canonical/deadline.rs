//! The time that breaking ties may take.

use crate::base::{Control, Error, ErrorKind, Result};
use std::time::{Duration, Instant};

#[derive(Clone, Copy)]
pub(crate) struct Deadline<'a> {
    /// `None` if it lies beyond what a clock can tell.
    end: Option<Instant>,
    pub control: &'a Control,
}

impl<'a> Deadline<'a> {
    pub fn after(time: Duration, control: &'a Control) -> Self {
        Self {
            end: Instant::now().checked_add(time),
            control,
        }
    }

    /// Fails with [`ErrorKind::Timeout`] once the time is over.
    pub fn check(&self) -> Result<()> {
        self.control.check()?;
        if self.end.is_some_and(|end| Instant::now() >= end) {
            let message = "a group of blank nodes is too symmetric to label in time";
            return Err(Error::new(ErrorKind::Timeout, message).with_hint("raise --timeout"));
        }
        Ok(())
    }
}
