//! The time that a search may take.
//!
//! A search that branches ends once its time is up. Work that is usually quick, such as a look-up, goes on through a
//! short *overtime*, so that one hard group of blank nodes does not hide an easy no in the next. Nothing goes on after.

use crate::base::{Control, Error, Phase};
use std::cell::Cell;
use std::time::{Duration, Instant};

const OVERTIME: Duration = Duration::from_millis(200);
/// One tick may be a walk through a whole hierarchy, so the clock is read often.
const TICKS_PER_CHECK: u32 = 16;
const PROGRESS_EVERY: Duration = Duration::from_millis(100);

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

pub(crate) struct Budget<'a> {
    started: Instant,
    time: Duration,
    control: &'a Control,
    ticks: Cell<u32>,
    /// The time spent at which to report progress again.
    next_progress: Cell<Duration>,
}

impl<'a> Budget<'a> {
    pub fn new(time: Duration, control: &'a Control) -> Self {
        Self {
            started: Instant::now(),
            time,
            control,
            ticks: Cell::new(0),
            next_progress: Cell::new(time.min(PROGRESS_EVERY)),
        }
    }

    /// For proving what a search has found. It can still be cancelled.
    pub fn unlimited(control: &'a Control) -> Self {
        Self::new(Duration::MAX, control)
    }

    pub fn time_left(&self) -> Duration {
        self.time.saturating_sub(self.started.elapsed())
    }

    /// When the overtime ends.
    pub fn last_moment(&self) -> Option<Instant> {
        self.started.checked_add(self.time)?.checked_add(OVERTIME)
    }

    /// Fails if the time is up.
    pub fn check(&self) -> Search<()> {
        self.check_against(self.time)
    }

    /// Fails if the overtime is up too.
    pub fn check_overtime(&self) -> Search<()> {
        self.check_against(self.time.saturating_add(OVERTIME))
    }

    /// As [`check_overtime`](Self::check_overtime), and cheap enough for any loop.
    #[inline]
    pub fn tick(&self) -> Search<()> {
        self.ticks.set(self.ticks.get().wrapping_add(1));
        if self.ticks.get().is_multiple_of(TICKS_PER_CHECK) {
            self.check_overtime()?;
        }
        Ok(())
    }

    fn check_against(&self, limit: Duration) -> Search<()> {
        self.control.check()?;
        let spent = self.started.elapsed();
        if spent >= self.next_progress.get() {
            self.next_progress.set(spent + PROGRESS_EVERY);
            let done = spent.min(self.time).as_millis() as u64;
            let total = u64::try_from(self.time.as_millis()).ok();
            self.control.progress(Phase::Searching, done, total);
        }
        if spent >= limit {
            return Err(Stop::OutOfTime);
        }
        Ok(())
    }
}
