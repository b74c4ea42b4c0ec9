//! A verdict, in the forms that the command prints. Python reads the details from the JSON.

use pyo3::prelude::*;

#[pyclass(frozen, module = "rdfrog._native")]
pub struct Verdict(pub rdfrog::Verdict);

#[pymethods]
impl Verdict {
    fn answer(&self) -> String {
        self.0.answer().to_string()
    }

    fn text(&self, py: Python<'_>) -> String {
        py.detach(|| self.0.to_string())
    }

    fn json(&self, py: Python<'_>) -> String {
        py.detach(|| self.0.to_json())
    }

    fn dot(&self, py: Python<'_>) -> Option<String> {
        py.detach(|| self.0.to_dot())
    }

    fn directions(&self) -> Vec<Self> {
        let directions = self.0.directions().into_iter().flatten();
        directions.cloned().map(Self).collect()
    }
}
