//! Inputs, from the descriptions that `rdfrog/_sources.py` makes.

use crate::errors::Outcome;
use crate::quads::Statements;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use rdfrog::Input;
use std::collections::HashMap;
use std::io::{self, Cursor, Read};
use std::path::PathBuf;
use std::time::Duration;

#[derive(FromPyObject)]
pub struct Source {
    name: String,
    content: Content,
    format: Option<String>,
    base: Option<String>,
    encoding: Option<String>,
    strict: bool,
    skip_errors: bool,
    repair: bool,
    context: HashMap<String, PathBuf>,
    fetch_contexts: bool,
    fetch_timeout: Option<f64>,
    document: Option<u64>,
}

#[derive(FromPyObject)]
enum Content {
    Bytes(PyBackedBytes),
    Location(PathBuf),
    Statements(Statements),
    /// A function that gives the next bytes, and none at the end.
    Reader(Py<PyAny>),
}

/// The Python half has refused what is negative, so only a number that is too large is no duration.
pub fn duration(seconds: f64) -> Duration {
    Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX)
}

pub fn input(sources: Vec<Source>) -> Outcome<Input<'static>> {
    sources.into_iter().map(Source::into_input).collect()
}

impl Source {
    fn into_input(self) -> Outcome<Input<'static>> {
        let mut input = self.content.open(self.name)?;
        if let Some(format) = self.format {
            input = input.with_format(format.parse()?);
        }
        if let Some(base) = self.base {
            input = input.with_base_iri(base);
        }
        if let Some(encoding) = self.encoding {
            input = input.with_encoding(encoding);
        }
        if self.strict {
            input = input.strict();
        }
        if self.skip_errors {
            input = input.skip_errors();
        }
        if self.repair {
            input = input.repair();
        }
        for (iri, file) in self.context {
            input = input.with_context(iri, file);
        }
        if self.fetch_contexts {
            input = input.fetch_contexts();
        }
        if let Some(seconds) = self.fetch_timeout {
            input = input.with_fetch_timeout(duration(seconds));
        }
        if let Some(number) = self.document {
            input = input.with_document_number(number);
        }
        Ok(input)
    }
}

impl Content {
    fn open(self, name: String) -> Outcome<Input<'static>> {
        Ok(match self {
            Self::Bytes(bytes) => Input::reader(name, Cursor::new(bytes)),
            Self::Location(_) if is_url(&name) => Input::url(name),
            Self::Location(path) => Input::path(path),
            Self::Statements(statements) => Input::quads(statements.into_quads()?),
            Self::Reader(next) => {
                let chunk = Cursor::default();
                Input::reader(name, Reader { next, chunk })
            }
        })
    }
}

fn is_url(name: &str) -> bool {
    let name = name.to_ascii_lowercase();
    name.starts_with("http://") || name.starts_with("https://")
}

struct Reader {
    next: Py<PyAny>,
    chunk: Cursor<Vec<u8>>,
}

impl Read for Reader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.chunk.position() == self.chunk.get_ref().len() as u64 {
            let chunk = Python::attach(|py| {
                PyResult::Ok(self.next.bind(py).call0()?.extract::<&[u8]>()?.to_vec())
            });
            self.chunk = Cursor::new(chunk.map_err(io::Error::other)?);
        }
        self.chunk.read(buffer)
    }
}
