//! What the library tells its caller while it works.

use super::{Error, Place};
use std::fmt;

/// Something that happened during long work. See [`ReasonerBuilder::on_event`](crate::ReasonerBuilder::on_event).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Event {
    /// The work has moved on.
    Progress(Progress),
    /// Something was odd, and the work goes on.
    Warning(Warning),
    /// Nothing is wrong, but other options would find more.
    Note(Note),
}

/// A stage of the work.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Phase {
    /// Reading input. Progress is in bytes as stored, before decompression.
    Reading,
    /// Running the rules. Progress is in facts found.
    Reasoning,
    /// Writing output. Progress is in triples written.
    Writing,
    /// Searching for the answer to a question. Progress is in milliseconds, out of those of the timeout.
    Searching,
}

/// How far a phase has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Progress {
    pub(crate) phase: Phase,
    pub(crate) done: u64,
    pub(crate) total: Option<u64>,
}

impl Progress {
    /// The phase, which gives the unit of the counts.
    pub fn phase(&self) -> Phase {
        self.phase
    }

    /// How much is done.
    pub fn done(&self) -> u64 {
        self.done
    }

    /// How much there is to do, if that is known.
    pub fn total(&self) -> Option<u64> {
        self.total
    }
}

/// A fault that did not stop the work. It displays like an [`Error`], in the alternate form too.
#[derive(Clone, Debug)]
pub struct Warning(pub(crate) Error);

impl Warning {
    /// The cause, without the place.
    pub fn message(&self) -> &str {
        self.0.message()
    }

    /// Where the fault is.
    pub fn place(&self) -> Option<&Place> {
        self.0.place()
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// A remark on what the input has and the options leave unused, such as axioms of OWL. It displays as one line.
#[derive(Clone, Debug)]
pub struct Note(pub(crate) String);

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}
