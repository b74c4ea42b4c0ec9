//! How two closures differ, in the forms that the command writes. Python reads the details from the JSON.

use crate::errors::Outcome;
use crate::target::Target;
use crate::worker::Worker;
use pyo3::prelude::*;
use rdfrog::DiffFormat;
use std::sync::Arc;

#[pyclass(frozen, module = "rdfrog._native")]
pub struct Diff {
    pub diff: Arc<rdfrog::Diff>,
    pub worker: Worker,
}

#[pymethods]
impl Diff {
    fn answer(&self) -> String {
        self.diff.answer().to_string()
    }

    fn text(&self, py: Python<'_>) -> String {
        py.detach(|| self.diff.to_string())
    }

    fn json(&self, py: Python<'_>) -> String {
        py.detach(|| self.diff.to_json())
    }

    /// Without `to`, a file's name gives the format, and anything else gets the report.
    fn write(&self, py: Python<'_>, target: Target, to: Option<String>) -> Outcome<()> {
        let diff = Arc::clone(&self.diff);
        self.worker.run(py, move || {
            let format = match (to, &target) {
                (Some(name), _) => Some(name.parse()?),
                (None, Target::Path(path)) => DiffFormat::of_file(path),
                (None, Target::Writer(_)) => None,
            };
            Ok(diff.write(format.unwrap_or(DiffFormat::Report), target.open()?)?)
        })
    }
}
