//! Inputs, from the descriptions that `rdfrog/_sources.py` makes.

use crate::errors::Outcome;
use crate::quads::{Parts, Quads};
use pyo3::exceptions::PyValueError;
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
    context: HashMap<String, PathBuf>,
    fetch_contexts: bool,
    fetch_timeout: Option<f64>,
    document: Option<u64>,
}

#[derive(FromPyObject)]
enum Content {
    Bytes(PyBackedBytes),
    Location(PathBuf),
    Quads(Vec<Parts>, Vec<usize>),
    /// A function that gives the next bytes, and none at the end.
    Reader(Py<PyAny>),
}

pub fn seconds(seconds: f64) -> PyResult<Duration> {
    if seconds >= 0.0 {
        return Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX));
    }
    Err(PyValueError::new_err(format!(
        "{seconds} is not a number of seconds"
    )))
}

pub fn input(sources: Vec<Source>) -> Outcome<Input<'static>> {
    sources.into_iter().map(Source::into_input).collect()
}

impl Source {
    fn into_input(self) -> Outcome<Input<'static>> {
        let is_url = ["http://", "https://"]
            .iter()
            .any(|scheme| self.name.to_ascii_lowercase().starts_with(scheme));
        let mut input = match self.content {
            Content::Bytes(bytes) => Input::reader(self.name, Cursor::new(bytes)),
            Content::Location(_) if is_url => Input::url(self.name),
            Content::Location(path) => Input::path(path),
            Content::Quads(terms, numbers) => {
                Input::quads(Quads::new(terms, numbers)?.into_quads())
            }
            Content::Reader(next) => Input::reader(
                self.name,
                Reader {
                    next,
                    chunk: Cursor::default(),
                },
            ),
        };
        input = self
            .format
            .map(|name| name.parse())
            .transpose()?
            .into_iter()
            .fold(input, Input::with_format);
        input = self.base.iter().fold(input, Input::with_base_iri);
        input = self.encoding.iter().fold(input, Input::with_encoding);
        input = self
            .context
            .iter()
            .fold(input, |input, (iri, file)| input.with_context(iri, file));
        input = self
            .fetch_timeout
            .map(seconds)
            .transpose()?
            .into_iter()
            .fold(input, Input::with_fetch_timeout);
        input = self
            .document
            .into_iter()
            .fold(input, Input::with_document_number);
        input = if self.strict { input.strict() } else { input };
        input = if self.skip_errors {
            input.skip_errors()
        } else {
            input
        };
        Ok(if self.fetch_contexts {
            input.fetch_contexts()
        } else {
            input
        })
    }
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
