//! A reasoner, and the warnings that its work has drawn.

use crate::closure::Closure;
use crate::errors::{Fault, Outcome};
use crate::quads::{Collector, Numbered};
use crate::settings::Settings;
use crate::source::{Source, input};
use crate::streamer::Streamer;
use crate::target::{Layout, Summary, Target};
use crate::verdict::Verdict;
use crate::worker::Worker;
use pyo3::prelude::*;
use rdfrog::{Event, Output};
use std::sync::{Arc, Mutex, PoisonError};

#[pyclass(frozen, module = "rdfrog._native")]
pub struct Reasoner {
    reasoner: rdfrog::Reasoner,
    worker: Worker,
}

/// Warnings come from other threads, so they wait here until Python can issue them as its caller's.
#[pyclass(frozen, module = "rdfrog._native")]
pub struct Warnings(Arc<Mutex<Vec<Fault>>>);

#[pymethods]
impl Warnings {
    #[new]
    fn new() -> Self {
        Self(Arc::default())
    }

    fn take(&self) -> Vec<Fault> {
        std::mem::take(&mut self.0.lock().unwrap_or_else(PoisonError::into_inner))
    }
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
    fn new(py: Python<'_>, settings: Settings, warnings: &Warnings) -> Outcome<Self> {
        let worker = Worker::default();
        let cancellation = worker.cancellation.clone();
        let kept = Arc::clone(&warnings.0);
        let listener = move |event| {
            if let Event::Warning(warning) = event {
                let mut kept = kept.lock().unwrap_or_else(PoisonError::into_inner);
                kept.push(Fault::from(&warning));
            }
        };
        let reasoner = worker.run(py, move || {
            let builder = settings.into_builder()?.with_cancellation(cancellation);
            Ok(builder.on_event(listener).build()?)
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
            let summary = reasoner.materialize(input(sources)?, target.open(&layout)?)?;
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
            let summary = reasoner.stream(input(sources)?, target.open(&layout)?)?;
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

    /// A streamer that knows `schema`, as `Streamer.find_schema` gives it.
    fn streamer(&self, py: Python<'_>, schema: Vec<[String; 3]>) -> Outcome<Streamer> {
        let worker = self.worker.clone();
        self.run(py, move |reasoner| {
            Streamer::new(&reasoner, &schema, worker)
        })
    }
}
