//! The library's errors as Python's exceptions.

use pyo3::prelude::*;

pub enum Failure {
    Library(rdfrog::Error),
    Python(PyErr),
}

pub type Outcome<T> = Result<T, Failure>;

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
        match failure {
            Failure::Library(error) => {
                Python::attach(|py| exception(py, &error).unwrap_or_else(|error| error))
            }
            Failure::Python(error) => error,
        }
    }
}

fn exception(py: Python<'_>, error: &rdfrog::Error) -> PyResult<PyErr> {
    let io = error.io_error();
    // What a caller's file object raised comes back as it was.
    if let Some(raised) = io.and_then(|it| it.get_ref()?.downcast_ref::<PyErr>()) {
        return Ok(raised.clone_ref(py));
    }
    let place = error
        .place()
        .map(|place| (place.file(), place.line(), place.column()));
    let number = io.and_then(std::io::Error::raw_os_error);
    let details = (
        format!("{:?}", error.kind()),
        format!("{error:#}"),
        error.message(),
        place,
        number,
    );
    Ok(PyErr::from_value(
        py.import("rdfrog._errors")?
            .call_method1("from_native", details)?,
    ))
}
