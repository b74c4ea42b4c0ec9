//! Outputs, from the descriptions that `rdfrog/_output.py` makes, and the summary of what was written.

use crate::errors::{Failure, Outcome};
use pyo3::prelude::*;
use rdfrog::oxrdf::{GraphName, NamedNode};
use rdfrog::{DiffOptions, ErrorKind, Output};
use std::io::{self, Write};
use std::path::PathBuf;

/// Which triples are written, and how.
#[derive(FromPyObject)]
pub struct Layout {
    to: Option<String>,
    inferred_only: bool,
    graphs: String,
    inferred_graph: Option<String>,
    skolemize: Option<String>,
    skolemize_by: String,
    schema_graph: Vec<String>,
    tidy: bool,
}

impl Layout {
    pub fn apply<'a>(&self, output: Output<'a>) -> Outcome<Output<'a>> {
        let mut output = output.with_graphs(self.graphs.parse()?);
        if let Some(format) = &self.to {
            output = output.with_format(format.parse()?);
        }
        if self.inferred_only {
            output = output.inferred_only();
        }
        if let Some(iri) = &self.inferred_graph {
            output = output.with_inferred_graph(named_node("inferred_graph", iri)?);
        }
        if let Some(base) = &self.skolemize {
            output = output.skolemize(base);
        }
        for graph in self.schema_graphs()? {
            output = output.with_schema_graph(graph);
        }
        if self.tidy {
            output = output.tidy();
        }
        Ok(output.skolemize_by(self.skolemize_by.parse()?))
    }

    pub fn for_diff(&self) -> Outcome<DiffOptions> {
        let mut options = DiffOptions::new().with_graphs(self.graphs.parse()?);
        if let Some(iri) = &self.inferred_graph {
            options = options.with_inferred_graph(named_node("inferred_graph", iri)?);
        }
        if let Some(base) = &self.skolemize {
            options = options.skolemize(base);
        }
        for graph in self.schema_graphs()? {
            options = options.with_schema_graph(graph);
        }
        if self.tidy {
            options = options.tidy();
        }
        Ok(options.skolemize_by(self.skolemize_by.parse()?))
    }

    fn schema_graphs(&self) -> Outcome<Vec<GraphName>> {
        let graph = |name: &String| match name.as_str() {
            "default" => Ok(GraphName::DefaultGraph),
            iri => named_node("schema_graph", iri).map(Into::into),
        };
        self.schema_graph.iter().map(graph).collect()
    }
}

fn named_node(option: &str, iri: &str) -> Outcome<NamedNode> {
    NamedNode::new(iri).map_err(|fault| {
        let message = format!("{option} is not an IRI: {fault}");
        Failure::Refused(ErrorKind::Unsupported, message)
    })
}

#[derive(FromPyObject)]
pub enum Target {
    Path(PathBuf),
    /// A function that takes all the bytes that it is given.
    Writer(Py<PyAny>),
}

impl Target {
    pub fn open(self) -> rdfrog::Result<Output<'static>> {
        match self {
            Self::Path(path) => Output::path(path),
            Self::Writer(write) => Ok(Output::writer(Writer(write))),
        }
    }
}

struct Writer(Py<PyAny>);

impl Write for Writer {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        Python::attach(|py| self.0.call1(py, (bytes,)).map(|_| bytes.len()))
            .map_err(io::Error::other)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Becomes a dict with the fields of `rdfrog.Summary`. A phase may be listed more than once.
#[derive(IntoPyObject)]
pub struct Summary {
    read: u64,
    inferred: u64,
    written: u64,
    skipped: u64,
    passes: u32,
    rules: Vec<(String, u64)>,
    seconds: Vec<(String, f64)>,
}

impl From<rdfrog::Summary> for Summary {
    fn from(summary: rdfrog::Summary) -> Self {
        let rules = summary.rules().map(|(name, count)| (name.into(), count));
        let seconds = summary
            .times()
            .map(|(phase, time)| (format!("{phase:?}").to_lowercase(), time.as_secs_f64()));
        Self {
            read: summary.read(),
            inferred: summary.inferred(),
            written: summary.written(),
            skipped: summary.skipped(),
            passes: summary.passes(),
            rules: rules.collect(),
            seconds: seconds.collect(),
        }
    }
}
