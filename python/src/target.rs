//! Outputs, from the descriptions that `rdfrog/_materialize.py` makes.

use crate::errors::Outcome;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use rdfrog::Output;
use rdfrog::oxrdf::NamedNode;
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
}

impl Layout {
    pub fn apply<'a>(&self, output: Output<'a>) -> Outcome<Output<'a>> {
        let mut output = output.with_graphs(self.graphs.parse()?);
        output = self
            .to
            .as_deref()
            .map(str::parse)
            .transpose()?
            .into_iter()
            .fold(output, Output::with_format);
        if let Some(iri) = &self.inferred_graph {
            let refusal =
                |fault| PyValueError::new_err(format!("inferred_graph is not an IRI: {fault}"));
            output = output.with_inferred_graph(NamedNode::new(iri).map_err(refusal)?);
        }
        output = self.skolemize.iter().fold(output, Output::skolemize);
        Ok(if self.inferred_only {
            output.inferred_only()
        } else {
            output
        })
    }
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

/// The fields of `rdfrog.Summary`.
#[derive(IntoPyObject)]
pub struct Summary(
    u64,
    u64,
    u64,
    u64,
    u32,
    Vec<(String, u64)>,
    Vec<(String, f64)>,
);

impl From<rdfrog::Summary> for Summary {
    fn from(it: rdfrog::Summary) -> Self {
        let rules = it
            .rules()
            .map(|(name, count)| (name.into(), count))
            .collect();
        let times = it
            .times()
            .map(|(phase, time)| (format!("{phase:?}").to_lowercase(), time.as_secs_f64()))
            .collect();
        Self(
            it.read(),
            it.inferred(),
            it.written(),
            it.skipped(),
            it.passes(),
            rules,
            times,
        )
    }
}
