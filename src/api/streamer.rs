//! Streaming in steps.

use crate::base::Result;
use crate::io::{Input, Output};
use crate::materialize::stream::{self, GrowingSchema};
use crate::report::{GeneralizedTriple, Summary};
use std::fmt;

/// Streaming in steps, for an input whose pieces are in different processes. Made by
/// [`Reasoner::streamer`](crate::Reasoner::streamer).
///
/// Gather what every piece adds to the schema, give that to every streamer, and repeat until no piece adds anything.
/// Then write each piece, and the schema's own consequences once.
///
/// ```
/// use rdfrog::{Input, Output, Reasoner, Regime};
///
/// let pieces = ["<a:x> a <a:Dog> .", "<a:Dog> <http://www.w3.org/2000/01/rdf-schema#subClassOf> <a:Animal> ."];
/// let input = |piece| Input::text("piece.ttl", piece).with_document_number(0);
/// let mut streamer = Reasoner::new(Regime::Core)?.streamer()?;
/// loop {
///     let found = pieces.iter().map(|piece| streamer.find_schema(input(*piece))).collect::<Result<Vec<_>, _>>()?;
///     if found.iter().all(Vec::is_empty) {
///         break;
///     }
///     streamer.add_schema(found.concat())?;
/// }
/// let mut lines = Vec::new();
/// for piece in pieces {
///     streamer.write(input(piece), Output::writer(&mut lines))?;
/// }
/// streamer.write_schema(Output::writer(&mut lines))?;
/// assert!(String::from_utf8_lossy(&lines).contains("#type> <a:Animal> ."));
/// # Ok::<_, rdfrog::Error>(())
/// ```
pub struct Streamer {
    pub(super) schema: GrowingSchema,
}

impl Streamer {
    /// What `input` adds to the schema as it is known so far, in order.
    pub fn find_schema<'a>(&self, input: impl Into<Input<'a>>) -> Result<Vec<GeneralizedTriple>> {
        self.schema.find_additions(input.into())
    }

    /// Adds triples that [`find_schema`](Self::find_schema) gave, here or in another process.
    pub fn add_schema(
        &mut self,
        triples: impl IntoIterator<Item = GeneralizedTriple>,
    ) -> Result<()> {
        self.schema
            .learn(triples.into_iter().map(|triple| (triple, false)))
    }

    /// Writes `input`, and what follows from it beyond the schema.
    ///
    /// # Errors
    /// At a statement that would change the schema, and for options that need the whole graph.
    pub fn write<'a>(&self, input: impl Into<Input<'a>>, output: Output<'_>) -> Result<Summary> {
        stream::write_piece(&self.schema, Some(input.into()), output)
    }

    /// Writes what [`add_schema`](Self::add_schema) was given and what follows from it alone, which
    /// [`write`](Self::write) leaves out.
    pub fn write_schema(&self, output: Output<'_>) -> Result<Summary> {
        stream::write_piece(&self.schema, None, output)
    }
}

impl fmt::Debug for Streamer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Streamer").finish_non_exhaustive()
    }
}
