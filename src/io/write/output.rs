//! What to write, where and how.

use super::file::OutputFile;
use super::renderer::Shape;
use super::sink::Destination;
use super::skolem::{SkolemizeBy, Skolemizer};
use super::{Renderer, Sink};
use crate::base::{Control, Error, Place, Result};
use crate::io::format::extension;
use crate::io::{Compression, Format};
use oxrdf::{GraphName, NamedNode, Quad};
use std::fmt;
use std::io::{self, Write};
use std::path::Path;
use std::str::FromStr;

/// What becomes of named graphs. It parses from its name in lower case.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Graphs {
    /// Reason over all graphs together. Stated quads keep their graph, and new triples go to the default graph.
    #[default]
    Union,
    /// Close every graph on its own, with the schema common to all. New triples land in their own graph.
    Each,
    /// Drop the graph names.
    Merge,
}

impl FromStr for Graphs {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match name {
            "union" => Ok(Self::Union),
            "each" => Ok(Self::Each),
            "merge" => Ok(Self::Merge),
            _ => Err(Error::unsupported(format!(
                "unknown treatment of graphs '{name}': use union, each or merge"
            ))),
        }
    }
}

impl fmt::Display for Graphs {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Union => "union",
            Self::Each => "each",
            Self::Merge => "merge",
        })
    }
}

/// Where materialised triples go: a file, a writer or a callback.
///
/// ```
/// use rdfrog::{Format, Input, Output, Reasoner, Regime};
///
/// let mut turtle = Vec::new();
/// let output = Output::writer(&mut turtle).with_format(Format::Turtle).inferred_only();
/// Reasoner::new(Regime::Core)?.materialize(Input::path("examples/hierarchy.ttl"), output)?;
/// assert!(String::from_utf8_lossy(&turtle).contains(":Animal"));
/// # Ok::<_, rdfrog::Error>(())
/// ```
#[must_use]
pub struct Output<'a> {
    destination: Destination<'a>,
    name: Option<String>,
    format: Format,
    /// The extension of the file, while neither it nor the caller has named a format.
    unknown_extension: Option<String>,
    compression: Option<Compression>,
    selection: Selection,
}

/// Which triples are written, into which graphs, and with which names for blank nodes.
#[derive(Clone, Debug, Default)]
pub(crate) struct Selection {
    pub graphs: Graphs,
    pub is_inferred_only: bool,
    pub is_tidy: bool,
    pub inferred_graph: Option<NamedNode>,
    pub schema_graphs: Vec<GraphName>,
    pub skolem_base: Option<String>,
    pub skolemize_by: SkolemizeBy,
}

impl Selection {
    fn check(&self, format: Format) -> Result<()> {
        if !self.schema_graphs.is_empty() && self.graphs != Graphs::Each {
            return Err(Error::unsupported(
                "--schema-graph needs --graphs each: otherwise all graphs are common to each other",
            ));
        }
        if self.skolemize_by == SkolemizeBy::Structure && self.skolem_base.is_none() {
            return Err(Error::unsupported(
                "--skolemize-by structure needs --skolemize BASE",
            ));
        }
        if self.inferred_graph.is_none() {
            return Ok(());
        }
        if self.graphs == Graphs::Each {
            return Err(Error::unsupported(
                "--inferred-graph does not go with --graphs each, which puts new triples in their own graph",
            ));
        }
        if !format.holds_named_graphs() {
            let message = format!("{format} cannot hold the named graph of --inferred-graph");
            let hint = "write N-Quads, TriG or JSON-LD, or leave it out and use --graphs merge";
            return Err(Error::unsupported(message).with_hint(hint));
        }
        Ok(())
    }
}

/// An [`Output`] that is ready for quads.
pub(crate) struct OpenOutput<'a> {
    pub selection: Selection,
    pub renderer: Renderer,
    pub sink: Sink<'a>,
}

impl<'a> Output<'a> {
    fn to(destination: Destination<'a>) -> Self {
        Self {
            destination,
            name: None,
            format: Format::NQuads,
            unknown_extension: None,
            compression: None,
            selection: Selection::default(),
        }
    }

    /// A file, which is replaced only once the whole result is written. Format and compression follow its name.
    ///
    /// # Errors
    /// If the file cannot be created, or its name asks for a compression that cannot be written.
    pub fn path(path: impl AsRef<Path>) -> Result<Self> {
        let name = path.as_ref().to_string_lossy().into_owned();
        let place = || Place::new(&*name);
        let compression = Compression::of_file(&name).map_err(|error| error.at(place()))?;
        let file = OutputFile::create(path.as_ref())
            .map_err(|error| Error::io("cannot write", error).at(place()))?;
        let format = Format::of_file(&name);
        Ok(Self {
            format: format.unwrap_or(Format::NQuads),
            unknown_extension: extension(&name).filter(|_| format.is_none()),
            name: Some(name),
            compression,
            ..Self::to(Destination::File(file))
        })
    }

    /// For a process that is about to end, as on a signal: removes the drafts of all its unfinished files at once, even
    /// if the threads that write them are stuck. From then on no [`path`](Self::path) is replaced.
    pub fn abandon_files() {
        super::drafts::abandon_all();
    }

    /// A writer, which needs no buffer of its own. It gets N-Quads unless a format is given.
    pub fn writer(writer: impl Write + Send + 'a) -> Self {
        Self::to(Destination::Writer(Box::new(writer)))
    }

    /// A function that is called with each quad in turn. An error from it ends the work.
    pub fn callback(callback: impl FnMut(Quad) -> io::Result<()> + Send + 'a) -> Self {
        Self::to(Destination::Callback(Box::new(callback)))
    }

    /// Writes this format, whatever the file is called.
    pub fn with_format(self, format: Format) -> Self {
        Self {
            format,
            unknown_extension: None,
            ..self
        }
    }

    /// Compresses the output, whatever the file is called.
    pub fn with_compression(self, compression: Compression) -> Self {
        Self {
            compression: Some(compression),
            ..self
        }
    }

    /// Leaves out what the input states.
    pub fn inferred_only(mut self) -> Self {
        self.selection.is_inferred_only = true;
        self
    }

    /// Leaves out the inferred triples that are trivial, such as `:A rdfs:subClassOf :A` and `:x a owl:Thing`, or that
    /// use a blank node as a class or a property.
    pub fn tidy(mut self) -> Self {
        self.selection.is_tidy = true;
        self
    }

    /// With [`Graphs::Each`], makes this graph of the input common to all the others. It can be called again.
    ///
    /// What follows from the schema graphs alone is written once: to the first of them that completes its premises.
    pub fn with_schema_graph(mut self, graph: impl Into<GraphName>) -> Self {
        self.selection.schema_graphs.push(graph.into());
        self
    }

    /// Sets what becomes of named graphs.
    pub fn with_graphs(mut self, graphs: Graphs) -> Self {
        self.selection.graphs = graphs;
        self
    }

    /// Puts new triples in this graph, and not in the default one.
    pub fn with_inferred_graph(mut self, graph: impl Into<NamedNode>) -> Self {
        self.selection.inferred_graph = Some(graph.into());
        self
    }

    /// Writes blank nodes as `base/.well-known/genid/…` IRIs, which are the same on every run and in every release.
    pub fn skolemize(mut self, base: impl Into<String>) -> Self {
        self.selection.skolem_base = Some(base.into());
        self
    }

    /// Sets what the IRIs of [`skolemize`](Self::skolemize) depend on. The default is the node's document.
    pub fn skolemize_by(mut self, way: SkolemizeBy) -> Self {
        self.selection.skolemize_by = way;
        self
    }

    /// An output whose sink only gathers the quads.
    pub(crate) fn gathering(selection: Selection) -> Self {
        let output = Self::writer(io::sink()).with_format(Format::TriG);
        Self {
            selection,
            ..output
        }
    }

    /// Gets ready to write text that is not RDF.
    pub(crate) fn open_for_text(self, control: &Control) -> Result<Sink<'a>> {
        if matches!(self.destination, Destination::Callback(_)) {
            return Err(Error::unsupported(
                "a callback takes quads, and this is text: give a file or a writer",
            ));
        }
        Sink::new(self.destination, self.compression, self.name, control)
    }

    /// Checks that the options fit each other, and gets ready to write.
    pub(crate) fn open(mut self, control: &Control) -> Result<OpenOutput<'a>> {
        if let Destination::File(file) = &mut self.destination {
            file.obey(control);
        }
        let shape = self.shape()?;
        self.warn_of_unknown_extension(control);
        // A callback takes named graphs, whichever format is set.
        let format = match shape {
            Shape::Terms => Format::NQuads,
            Shape::Lines | Shape::Grouped => self.format,
        };
        self.selection.check(format)?;
        let skolem_base = self.selection.skolem_base.as_deref();
        let skolemizer = skolem_base.map(Skolemizer::new).transpose()?;
        let sink = Sink::new(self.destination, self.compression, self.name, control)?;
        let renderer = Renderer {
            format,
            shape,
            skolemizer,
            spare_buffers: sink.spare_buffers.clone(),
        };
        Ok(OpenOutput {
            selection: self.selection,
            renderer,
            sink,
        })
    }

    fn warn_of_unknown_extension(&self, control: &Control) {
        if let (Some(name), Some(extension)) = (&self.name, &self.unknown_extension) {
            let warning = Error::unsupported(format!(
                ".{extension} names no format, so N-Quads is written"
            ))
            .with_hint("use .nt, .nq, .ttl, .trig, .rdf or .jsonld, or name the format with --to");
            control.warn(warning.at(Place::new(&**name)));
        }
    }

    fn shape(&self) -> Result<Shape> {
        match (&self.destination, self.format) {
            (Destination::Callback(_), _) => Ok(Shape::Terms),
            (_, Format::NTriples | Format::NQuads) => Ok(Shape::Lines),
            (_, Format::Rdfa) => Err(Error::unsupported(
                "RDFa is read but not written: choose another format",
            )),
            _ => Ok(Shape::Grouped),
        }
    }
}

impl fmt::Debug for Output<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Output")
            .field("path", &self.name)
            .field("format", &self.format)
            .finish_non_exhaustive()
    }
}
