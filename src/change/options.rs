//! What a diff compares, and the forms in which it can be written.

use crate::base::{Error, Result};
use crate::io::write::Selection;
use crate::io::{Graphs, SkolemizeBy};
use oxrdf::{GraphName, NamedNode};
use std::fmt;
use std::path::Path;
use std::str::FromStr;

/// Which closures [`Reasoner::diff`](crate::Reasoner::diff) compares: those that an [`Output`](crate::Output) with the
/// same options would get.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct DiffOptions {
    pub(super) selection: Selection,
}

impl DiffOptions {
    /// The options that an [`Output`](crate::Output) starts with.
    pub fn new() -> Self {
        Self::default()
    }

    /// See [`Output::tidy`](crate::Output::tidy).
    pub fn tidy(mut self) -> Self {
        self.selection.is_tidy = true;
        self
    }

    /// See [`Output::with_graphs`](crate::Output::with_graphs).
    pub fn with_graphs(mut self, graphs: Graphs) -> Self {
        self.selection.graphs = graphs;
        self
    }

    /// See [`Output::with_schema_graph`](crate::Output::with_schema_graph).
    pub fn with_schema_graph(mut self, graph: impl Into<GraphName>) -> Self {
        self.selection.schema_graphs.push(graph.into());
        self
    }

    /// See [`Output::with_inferred_graph`](crate::Output::with_inferred_graph).
    pub fn with_inferred_graph(mut self, graph: impl Into<NamedNode>) -> Self {
        self.selection.inferred_graph = Some(graph.into());
        self
    }

    /// See [`Output::skolemize`](crate::Output::skolemize). A patch that touches a blank node needs it.
    pub fn skolemize(mut self, base: impl Into<String>) -> Self {
        self.selection.skolem_base = Some(base.into());
        self
    }

    /// See [`Output::skolemize_by`](crate::Output::skolemize_by). [`SkolemizeBy::Structure`] keeps patches small.
    pub fn skolemize_by(mut self, way: SkolemizeBy) -> Self {
        self.selection.skolemize_by = way;
        self
    }
}

/// A form in which a [`Diff`](crate::Diff) can be written. It parses from an extension or a media type, and displays as
/// its extension.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum DiffFormat {
    /// The report for people: `txt`.
    Report,
    /// One JSON object with every difference: `json`.
    Json,
    /// An RDF Patch: `rdfp`.
    RdfPatch,
    /// A SPARQL Update: `ru`.
    SparqlUpdate,
}

impl DiffFormat {
    /// The format that a file's name asks for, before any `.gz` or `.zst`.
    pub fn of_file(path: impl AsRef<Path>) -> Option<Self> {
        let name = path
            .as_ref()
            .file_name()?
            .to_string_lossy()
            .to_ascii_lowercase();
        let (_, extensions) = name.split_once('.')?;
        let is_compression =
            |extension: &&str| matches!(*extension, "gz" | "gzip" | "zst" | "zstd");
        let extension = extensions.rsplit('.').find(|each| !is_compression(each))?;
        extension.parse().ok()
    }
}

impl FromStr for DiffFormat {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match &*name.trim_start_matches('.').to_ascii_lowercase() {
            "txt" | "text/plain" => Ok(Self::Report),
            "json" | "application/json" => Ok(Self::Json),
            "rdfp" | "application/rdf-patch" | "text/rdf-patch" => Ok(Self::RdfPatch),
            "ru" | "application/sparql-update" => Ok(Self::SparqlUpdate),
            _ => Err(Error::unsupported(format!(
                "a diff cannot be written as '{name}': use rdfp, ru, json or txt"
            ))),
        }
    }
}

impl fmt::Display for DiffFormat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Report => "txt",
            Self::Json => "json",
            Self::RdfPatch => "rdfp",
            Self::SparqlUpdate => "ru",
        })
    }
}
