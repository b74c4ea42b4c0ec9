//! The time that a search may take.

use crate::base::{Control, Error};
use std::time::{Duration, Instant};

/// Why a search ended without an answer.
pub(crate) enum Stop {
    OutOfTime,
    Failed(Error),
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

pub(crate) type Search<T> = Result<T, Stop>;

/// `None` if the search ran out of time.
pub(super) fn in_time<T>(search: Search<T>) -> Result<Option<T>, Error> {
    match search {
        Ok(found) => Ok(Some(found)),
        Err(Stop::OutOfTime) => Ok(None),
        Err(Stop::Failed(error)) => Err(error),
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Budget<'a> {
    deadline: Option<Instant>,
    control: &'a Control,
}

impl<'a> Budget<'a> {
    pub fn new(time: Duration, control: &'a Control) -> Self {
        Self {
            deadline: Instant::now().checked_add(time),
            control,
        }
    }

    pub fn check(&self) -> Search<()> {
        self.control.check()?;
        if self
            .deadline
            .is_some_and(|deadline| Instant::now() > deadline)
        {
            Err(Stop::OutOfTime)
        } else {
            Ok(())
        }
    }
}
