//! The result of comparing two closures.

use super::options::DiffFormat;
use super::patch::Patch;
use crate::base::{Control, Error, ErrorKind, Result};
use crate::io::Output;
use crate::io::write::Quad;
use crate::report::{Answer, Comparison, DiffReport, Difference};
use std::fmt;

/// How the closures of two inputs differ. Made by [`Reasoner::diff`](crate::Reasoner::diff). It displays as the command
/// reports it.
///
/// ```
/// use rdfrog::{Answer, DiffFormat, DiffOptions, Input, Output, Reasoner, Regime};
///
/// let reasoner = Reasoner::builder(Regime::Core).with_schema(Input::path("examples/hierarchy.ttl")).build()?;
/// let old = Input::text("old.ttl", "@prefix : <http://example.org/> . :tom a :Dog .");
/// let new = Input::text("new.ttl", "@prefix : <http://example.org/> . :tom a :Mammal .");
/// let diff = reasoner.diff(old, new, &DiffOptions::new())?;
/// assert_eq!(diff.answer(), Answer::No);
/// assert_eq!((diff.removed().len(), diff.added().len()), (1, 0));
///
/// let mut update = Vec::new();
/// diff.write(DiffFormat::SparqlUpdate, Output::writer(&mut update))?;
/// assert!(update.starts_with(b"DELETE DATA"));
/// # Ok::<_, rdfrog::Error>(())
/// ```
#[must_use]
pub struct Diff {
    pub(super) comparison: Comparison,
    /// The quads that stay, and that a store may take for one that is removed.
    pub(super) endangered: Vec<Quad>,
    pub(super) control: Control,
}

impl Diff {
    /// [`Answer::Yes`] if nothing differs. [`Answer::Unknown`] if blank nodes were too symmetric to label in time, and
    /// then no difference is listed.
    pub fn answer(&self) -> Answer {
        self.comparison.answer()
    }

    /// The quads of the old closure that the new one lacks, the stated ones first.
    pub fn removed(&self) -> impl ExactSizeIterator<Item = Difference<'_>> {
        self.comparison.removed()
    }

    /// The quads of the new closure that the old one lacks, the stated ones first.
    pub fn added(&self) -> impl ExactSizeIterator<Item = Difference<'_>> {
        self.comparison.added()
    }

    /// The statements with errors that [`Input::skip_errors`](crate::Input::skip_errors) passed over.
    pub fn skipped(&self) -> u64 {
        self.comparison.skipped
    }

    /// The report for people, with a choice of colour and width.
    pub fn report(&self) -> DiffReport<'_> {
        DiffReport::new(&self.comparison)
    }

    /// One JSON object, as the command's `--json` prints it.
    pub fn to_json(&self) -> String {
        self.comparison.to_json()
    }

    /// Writes the diff to the file or writer of `output`, with its compression. Its other options do not count.
    ///
    /// A patch turns a store that holds the old closure into one that holds the new.
    ///
    /// # Errors
    /// Before anything is written, if a patch is asked for and the answer is unknown, or a change touches a blank node
    /// and the [options](crate::DiffOptions::skolemize) did not give it an IRI.
    pub fn write(&self, format: DiffFormat, output: Output<'_>) -> Result<()> {
        let mut sink = output.open_for_text(&self.control)?;
        let mut put = |text: String| {
            self.control.check()?;
            sink.put_text(text)
        };
        match format {
            DiffFormat::Report => put(format!("{self}\n"))?,
            DiffFormat::Json => put(self.to_json() + "\n")?,
            DiffFormat::RdfPatch => self.patch()?.write_rdf_patch(&mut put)?,
            DiffFormat::SparqlUpdate => self.patch()?.write_sparql_update(&mut put)?,
        }
        sink.close(&self.control)
    }

    fn patch(&self) -> Result<Patch<'_>> {
        match &self.comparison.obstacle {
            Some(obstacle) => Err(Error::new(ErrorKind::Timeout, obstacle)),
            None => Patch::new(&self.comparison, &self.endangered),
        }
    }
}

impl fmt::Display for Diff {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.report().fmt(f)
    }
}

impl fmt::Debug for Diff {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Diff")
            .field("answer", &self.answer())
            .field("removed", &self.removed().len())
            .field("added", &self.added().len())
            .finish_non_exhaustive()
    }
}
