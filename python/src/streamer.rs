//! Streaming in steps, for Spark's partitions.

use crate::errors::Outcome;
use crate::source::{Source, input};
use crate::target::{Layout, Summary};
use crate::worker::Worker;
use pyo3::prelude::*;
use rdfrog::{GeneralizedTriple, Output};
use std::sync::Arc;

#[pyclass(frozen, module = "rdfrog._native")]
pub struct Streamer {
    streamer: Arc<rdfrog::Streamer>,
    worker: Worker,
}

impl Streamer {
    pub fn new(
        reasoner: &rdfrog::Reasoner,
        schema: &[[String; 3]],
        worker: Worker,
    ) -> Outcome<Self> {
        let mut streamer = reasoner.streamer()?;
        let triples = schema
            .iter()
            .map(|terms| GeneralizedTriple::from_terms(terms.each_ref().map(String::as_str)));
        streamer.add_schema(triples.collect::<rdfrog::Result<Vec<_>>>()?)?;
        Ok(Self {
            streamer: Arc::new(streamer),
            worker,
        })
    }
}

#[pymethods]
impl Streamer {
    fn find_schema(&self, py: Python<'_>, sources: Vec<Source>) -> Outcome<Vec<[String; 3]>> {
        let streamer = Arc::clone(&self.streamer);
        self.worker.run(py, move || {
            Ok(streamer
                .find_schema(input(sources)?)?
                .iter()
                .map(|triple| triple.terms().map(Into::into))
                .collect())
        })
    }

    /// The lines of a piece of the input, or with `None` those that follow from the schema alone.
    fn write(
        &self,
        py: Python<'_>,
        sources: Option<Vec<Source>>,
        layout: Layout,
    ) -> Outcome<(Vec<u8>, Summary)> {
        let streamer = Arc::clone(&self.streamer);
        self.worker.run(py, move || {
            let mut lines = Vec::new();
            let output = layout.apply(Output::writer(&mut lines))?;
            let summary = match sources {
                Some(sources) => streamer.write(input(sources)?, output)?,
                None => streamer.write_schema(output)?,
            };
            Ok((lines, summary.into()))
        })
    }
}
