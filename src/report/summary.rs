//! The figures of one materialisation.

use crate::base::{Phase, counted, thousands};
use std::fmt;
use std::time::Duration;

/// What a materialisation read and wrote. It displays as one line.
#[derive(Clone, Debug, Default)]
pub struct Summary {
    pub(crate) read: u64,
    pub(crate) inferred: u64,
    pub(crate) written: u64,
    pub(crate) skipped: u64,
    /// 0 unless the input was streamed.
    pub(crate) passes: u32,
    pub(crate) rules: Vec<(String, u64)>,
    pub(crate) times: Vec<(Phase, Duration)>,
}

impl Summary {
    /// The distinct statements of the input. Streaming counts its repeats too.
    pub fn read(&self) -> u64 {
        self.read
    }

    /// The new triples that were written.
    pub fn inferred(&self) -> u64 {
        self.inferred
    }

    /// All statements that were written.
    pub fn written(&self) -> u64 {
        self.written
    }

    /// The statements with errors that [`Input::skip_errors`](crate::Input::skip_errors) passed over, and those
    /// that [`Input::repair`](crate::Input::repair) dropped.
    pub fn skipped(&self) -> u64 {
        self.skipped
    }

    /// How many times the input was read.
    pub fn passes(&self) -> u32 {
        self.passes.max(1)
    }

    /// Each rule's name, and the triples that it was the first to infer. Empty without
    /// [`ReasonerBuilder::with_stats`](crate::ReasonerBuilder::with_stats).
    pub fn rules(&self) -> impl Iterator<Item = (&str, u64)> {
        self.rules
            .iter()
            .map(|(name, count)| (name.as_str(), *count))
    }

    /// The time of each phase. Streaming does all at once, and counts each pass as reading.
    pub fn times(&self) -> impl Iterator<Item = (Phase, Duration)> {
        self.times.iter().copied()
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "read {}",
            counted(self.read as usize, "triple", "triples")
        )?;
        if self.passes > 0 {
            write!(f, " in {}", counted(self.passes as usize, "pass", "passes"))?;
        }
        if self.skipped > 0 {
            write!(f, ", skipped {}", thousands(self.skipped as usize))?;
        }
        write!(
            f,
            ", inferred {}, wrote {}",
            thousands(self.inferred as usize),
            thousands(self.written as usize)
        )
    }
}
