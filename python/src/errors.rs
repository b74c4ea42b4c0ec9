//! Failures as Python's exceptions, and warnings as the records that Python makes its own from.

use pyo3::prelude::*;
use rdfrog::ErrorKind;

pub enum Failure {
    Library(rdfrog::Error),
    /// What this layer refuses before the library sees it.
    Refused(ErrorKind, String),
    Python(PyErr),
}

pub type Outcome<T> = Result<T, Failure>;

/// An error or a warning: `Fault` in `_errors.py`.
#[derive(IntoPyObject)]
pub struct Fault {
    /// The whole report.
    text: String,
    message: String,
    file: Option<String>,
    line: Option<u64>,
    column: Option<u64>,
}

impl Fault {
    fn new(text: String, message: &str, place: Option<&rdfrog::Place>) -> Self {
        Self {
            text,
            message: message.to_owned(),
            file: place.map(|place| place.file().to_owned()),
            line: place.and_then(rdfrog::Place::line),
            column: place.and_then(rdfrog::Place::column),
        }
    }
}

impl From<&rdfrog::Warning> for Fault {
    fn from(warning: &rdfrog::Warning) -> Self {
        Self::new(warning.to_string(), warning.message(), warning.place())
    }
}

impl From<rdfrog::Error> for Failure {
    fn from(error: rdfrog::Error) -> Self {
        Self::Library(error)
    }
}

impl From<PyErr> for Failure {
    fn from(error: PyErr) -> Self {
        Self::Python(error)
    }
}

impl From<Failure> for PyErr {
    fn from(failure: Failure) -> Self {
        Python::attach(|py| match failure {
            Failure::Library(error) => of_library(py, &error),
            Failure::Refused(kind, message) => {
                exception(py, kind, Fault::new(message.clone(), &message, None), None)
            }
            Failure::Python(error) => error,
        })
    }
}

fn of_library(py: Python<'_>, error: &rdfrog::Error) -> PyErr {
    let io_error = error.io_error();
    // What a caller's file object raised comes back as it was.
    if let Some(raised) = io_error.and_then(|error| error.get_ref()?.downcast_ref::<PyErr>()) {
        return raised.clone_ref(py);
    }
    let fault = Fault::new(format!("{error:#}"), error.message(), error.place());
    let errno = io_error.and_then(std::io::Error::raw_os_error);
    exception(py, error.kind(), fault, errno)
}

fn exception(py: Python<'_>, kind: ErrorKind, fault: Fault, errno: Option<i32>) -> PyErr {
    py.import("rdfrog._errors")
        .and_then(|errors| errors.call_method1("from_native", (format!("{kind:?}"), fault, errno)))
        .map_or_else(|error| error, PyErr::from_value)
}
