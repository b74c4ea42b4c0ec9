//! A reasoner.

use crate::closure::Closure;
use crate::diff::Diff;
use crate::errors::Outcome;
use crate::events::Events;
use crate::quads::{Collector, Numbered};
use crate::settings::Settings;
use crate::source::{Source, input};
use crate::streamer::Streamer;
use crate::target::{Layout, Summary, Target};
use crate::verdict::Verdict;
use crate::worker::Worker;
use pyo3::prelude::*;
use rdfrog::Output;
use std::sync::Arc;

#[pyclass(frozen, module = "rdfrog._native")]
pub struct Reasoner {
    reasoner: rdfrog::Reasoner,
    worker: Worker,
}

impl Reasoner {
    fn run<T: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(rdfrog::Reasoner) -> Outcome<T> + Send + 'static,
    ) -> Outcome<T> {
        let reasoner = self.reasoner.clone();
        self.worker.run(py, move || work(reasoner))
    }
}

#[pymethods]
impl Reasoner {
    #[new]
    fn new(py: Python<'_>, settings: Settings, events: &Events) -> Outcome<Self> {
        let worker = Worker::default();
        let cancellation = worker.cancellation.clone();
        let events = events.clone();
        let reasoner = worker.run(py, move || {
            let builder = settings.into_builder()?.with_cancellation(cancellation);
            Ok(builder.on_event(move |event| events.keep(event)).build()?)
        })?;
        Ok(Self { reasoner, worker })
    }

    fn materialize(
        &self,
        py: Python<'_>,
        sources: Vec<Source>,
        target: Target,
        layout: Layout,
    ) -> Outcome<Summary> {
        self.run(py, move |reasoner| {
            let summary = reasoner.materialize(input(sources)?, layout.apply(target.open()?)?)?;
            Ok(summary.into())
        })
    }

    fn stream(
        &self,
        py: Python<'_>,
        sources: Vec<Source>,
        target: Target,
        layout: Layout,
    ) -> Outcome<Summary> {
        self.run(py, move |reasoner| {
            let summary = reasoner.stream(input(sources)?, layout.apply(target.open()?)?)?;
            Ok(summary.into())
        })
    }

    /// What `materialize` would write.
    fn quads(&self, py: Python<'_>, sources: Vec<Source>, layout: Layout) -> Outcome<Numbered> {
        self.run(py, move |reasoner| {
            let mut collector = Collector::new();
            let output = Output::callback(|quad| {
                collector.push(quad);
                Ok(())
            });
            reasoner.materialize(input(sources)?, layout.apply(output)?)?;
            Ok(collector.finish())
        })
    }

    fn closure(&self, py: Python<'_>, sources: Vec<Source>) -> Outcome<Closure> {
        let closure = self.run(py, move |reasoner| Ok(reasoner.closure(input(sources)?)?))?;
        Ok(Closure::new(closure, self.worker.clone()))
    }

    fn equivalent(
        &self,
        py: Python<'_>,
        first: Vec<Source>,
        second: Vec<Source>,
    ) -> Outcome<Verdict> {
        self.run(py, move |reasoner| {
            Ok(Verdict(reasoner.equivalent(input(first)?, input(second)?)?))
        })
    }

    fn diff(
        &self,
        py: Python<'_>,
        old: Vec<Source>,
        new: Vec<Source>,
        layout: Layout,
    ) -> Outcome<Diff> {
        let diff = self.run(py, move |reasoner| {
            Ok(reasoner.diff(input(old)?, input(new)?, &layout.for_diff()?)?)
        })?;
        Ok(Diff {
            diff: Arc::new(diff),
            worker: self.worker.clone(),
        })
    }

    /// A streamer that knows `schema`, as `Streamer.find_schema` gives it.
    fn streamer(&self, py: Python<'_>, schema: Vec<[String; 3]>) -> Outcome<Streamer> {
        let worker = self.worker.clone();
        self.run(py, move |reasoner| {
            Streamer::new(&reasoner, &schema, worker)
        })
    }
}
