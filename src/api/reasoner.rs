//! The way into the library: a reasoner. `builder` makes one.

use super::closure::Closure;
use super::streamer::Streamer;
use crate::base::Result;
use crate::change::{self, Diff, DiffOptions};
use crate::closure::{ClosedInput, Importer, Setup};
use crate::io::read::imports::ReadOnce;
use crate::io::{Input, Output};
use crate::materialize::stream::{self, GrowingSchema};
use crate::report::{Summary, Verdict};
use crate::{materialize, question};
use oxrdf::TripleRef;
use std::fmt;
use std::sync::Arc;

/// Compiled rules and a closed schema, ready for any number of inputs. Clones are cheap and share both.
///
/// Every method fails if its input cannot be read, a limit is reached or the work is cancelled.
///
/// ```
/// use rdfrog::{Answer, Input, Output, Reasoner, Regime};
///
/// let reasoner = Reasoner::builder(Regime::Core).with_schema(Input::path("examples/hierarchy.ttl")).build()?;
/// let data = || Input::text("tom.ttl", "@prefix : <http://example.org/> . :tom a :Dog .");
///
/// let summary = reasoner.materialize(data(), Output::writer(std::io::sink()))?;
/// assert_eq!(summary.inferred(), 2);
/// assert_eq!(reasoner.explain(data(), ":tom a :Animal")?.answer(), Answer::Yes);
/// # Ok::<_, rdfrog::Error>(())
/// ```
#[derive(Clone)]
pub struct Reasoner {
    pub(super) setup: Arc<Setup>,
    /// `None` unless imports are followed.
    pub(super) importer: Option<Arc<Importer>>,
}

impl Reasoner {
    /// Writes the input and what follows from it, each triple once.
    pub fn materialize<'a>(
        &self,
        input: impl Into<Input<'a>>,
        output: Output<'_>,
    ) -> Result<Summary> {
        let mut input = input.into();
        let setup = self.setup_for(&mut input)?;
        materialize::run(&setup, input, output)
    }

    /// Writes the same triples as [`materialize`](Self::materialize), a few of them more than once, and keeps only the
    /// schema in memory.
    ///
    /// Files are read again until the schema in them is stable. A reader or an iterator is read once, and so needs a
    /// [schema](crate::ReasonerBuilder::with_schema) that it does not add to.
    ///
    /// # Errors
    /// Before any output, if a rule joins data with data or an option needs the whole graph.
    pub fn stream<'a>(&self, input: impl Into<Input<'a>>, output: Output<'_>) -> Result<Summary> {
        let mut input = input.into();
        let mut schema = self.growing_schema_for(&mut input)?;
        stream::run(&mut schema, input, output)
    }

    /// The steps of [`stream`](Self::stream), for callers who spread the input over processes.
    ///
    /// Where imports are followed, those of the schema are, and a piece may import nothing else.
    ///
    /// # Errors
    /// If a rule joins data with data.
    pub fn streamer(&self) -> Result<Streamer> {
        let schema = self.growing_schema_for(&mut Input::default())?;
        Ok(Streamer { schema })
    }

    /// Computes the closure of the input, to be kept, searched, asked and extended.
    pub fn closure<'a>(&self, input: impl Into<Input<'a>>) -> Result<Closure> {
        Ok(self.ask_once(input.into())?.prepared())
    }

    /// Whether `premise` entails `conclusion`.
    pub fn entails<'a, 'b>(
        &self,
        premise: impl Into<Input<'a>>,
        conclusion: impl Into<Input<'b>>,
    ) -> Result<Verdict> {
        self.ask_once(premise.into())?.entails(conclusion)
    }

    /// Whether each graph entails the other. The schema is known to both.
    pub fn equivalent<'a, 'b>(
        &self,
        first: impl Into<Input<'a>>,
        second: impl Into<Input<'b>>,
    ) -> Result<Verdict> {
        let first = self.close(first.into())?;
        let second = self.close(second.into())?;
        question::equivalent_inputs(first, second)
    }

    /// How the quads that [`materialize`](Self::materialize) would write for `old` and for `new` differ.
    ///
    /// Labels of blank nodes and the order of statements do not count. So under
    /// [`Regime::Simple`](crate::Regime::Simple) this tests whether two datasets are isomorphic.
    pub fn diff<'a, 'b>(
        &self,
        old: impl Into<Input<'a>>,
        new: impl Into<Input<'b>>,
        options: &DiffOptions,
    ) -> Result<Diff> {
        let mut old = old.into();
        let mut new = new.into();
        let old_setup = self.setup_for(&mut old)?;
        let new_setup = self.setup_for(&mut new)?;
        change::compare([&old_setup, &new_setup], old, new, options)
    }

    /// Whether the input is consistent, with every clash if it is not.
    pub fn check<'a>(&self, input: impl Into<Input<'a>>) -> Result<Verdict> {
        let mut input = input.into();
        let setup = self.setup_for(&mut input)?;
        Closure::new(ClosedInput::for_check(setup, input)?).check()
    }

    /// Whether and why a triple follows. See [`Closure::explain`].
    pub fn explain<'a>(&self, input: impl Into<Input<'a>>, triple: &str) -> Result<Verdict> {
        self.ask_once(input.into())?.explain(triple)
    }

    /// As [`explain`](Self::explain), for a triple of `oxrdf` terms.
    pub fn explain_triple<'a, 'b>(
        &self,
        input: impl Into<Input<'a>>,
        triple: impl Into<TripleRef<'b>>,
    ) -> Result<Verdict> {
        self.ask_once(input.into())?.explain_triple(triple)
    }

    /// A closure for one question, without the indexes that only a kept one needs.
    fn ask_once(&self, input: Input<'_>) -> Result<Closure> {
        self.close(input).map(Closure::new)
    }

    fn close(&self, mut input: Input<'_>) -> Result<ClosedInput> {
        ClosedInput::new(self.setup_for(&mut input)?, input)
    }

    /// The setup, with what the schema and `input` import.
    pub(super) fn setup_for(&self, input: &mut Input<'_>) -> Result<Arc<Setup>> {
        let Some(importer) = &self.importer else {
            return Ok(Arc::clone(&self.setup));
        };
        let imported = importer.import(&self.setup, input, ReadOnce::KeepInMemory)?;
        Ok(imported.setup)
    }

    fn growing_schema_for(&self, input: &mut Input<'_>) -> Result<GrowingSchema> {
        let Some(importer) = &self.importer else {
            return GrowingSchema::new(Arc::clone(&self.setup), None);
        };
        let imported = importer.import(&self.setup, input, ReadOnce::PassOver)?;
        GrowingSchema::new(imported.setup, Some(imported.at_hand))
    }
}

impl fmt::Debug for Reasoner {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Reasoner").finish_non_exhaustive()
    }
}
