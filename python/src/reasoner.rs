//! A reasoner and its verdicts.

use crate::errors::Outcome;
use crate::quads::{Collector, Parts};
use crate::source::{Source, input, seconds};
use crate::streamer::Streamer;
use crate::target::{Layout, Summary, Target};
use crate::worker;
use pyo3::prelude::*;
use rdfrog::{Answer, CancellationToken, Event, Output, ReasonerBuilder, Rules};
use std::path::{Path, PathBuf};

#[derive(FromPyObject)]
struct Settings {
    regime: String,
    rules: Vec<RuleFile>,
    skip_rule: Vec<String>,
    schema: Vec<Source>,
    datatypes: Option<String>,
    threads: usize,
    max_memory: Option<u64>,
    timeout: Option<f64>,
    stats: bool,
}

#[derive(FromPyObject)]
enum RuleFile {
    Path(PathBuf),
    Text(String, String),
}

impl Settings {
    fn into_builder(self) -> Outcome<ReasonerBuilder<'static>> {
        let mut builder =
            rdfrog::Reasoner::builder(self.regime.parse()?).with_threads(self.threads);
        for file in self.rules {
            builder = builder.with_rules(match file {
                RuleFile::Path(path) if path == Path::new("rdfs-plus") => Rules::RDFS_PLUS,
                RuleFile::Path(path) => Rules::path(path),
                RuleFile::Text(name, text) => Rules::text(name, text),
            });
        }
        builder = self
            .skip_rule
            .into_iter()
            .fold(builder, ReasonerBuilder::skip_rule);
        builder = if self.schema.is_empty() {
            builder
        } else {
            builder.with_schema(input(self.schema)?)
        };
        let datatypes = self.datatypes.map(|list| list.parse()).transpose()?;
        builder = datatypes
            .into_iter()
            .fold(builder, ReasonerBuilder::with_datatypes);
        builder = self
            .max_memory
            .into_iter()
            .fold(builder, ReasonerBuilder::with_max_memory);
        builder = self
            .timeout
            .map(seconds)
            .transpose()?
            .into_iter()
            .fold(builder, ReasonerBuilder::with_timeout);
        Ok(if self.stats {
            builder.with_stats()
        } else {
            builder
        })
    }
}

#[pyclass(frozen, module = "rdfrog._native")]
pub struct Reasoner {
    reasoner: rdfrog::Reasoner,
    cancellation: CancellationToken,
}

#[derive(IntoPyObject)]
enum Materialized {
    Written(Summary),
    Refused(Verdict),
}

impl Reasoner {
    fn run<T: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(rdfrog::Reasoner) -> Outcome<T> + Send + 'static,
    ) -> Outcome<T> {
        let reasoner = self.reasoner.clone();
        worker::run(py, &self.cancellation, move || work(reasoner))
    }
}

#[pymethods]
impl Reasoner {
    /// `warn` is called from any thread, with a warning's text and place.
    #[new]
    fn new(py: Python<'_>, settings: Settings, warn: Py<PyAny>) -> Outcome<Self> {
        let cancellation = CancellationToken::new();
        let builder = settings
            .into_builder()?
            .with_cancellation(cancellation.clone())
            .on_event(move |event| {
                if let Event::Warning(warning) = event {
                    let place = warning
                        .place()
                        .map(|place| (place.file(), place.line(), place.column()));
                    Python::attach(|py| {
                        drop(warn.call1(py, (warning.to_string(), warning.message(), place)))
                    });
                }
            });
        Ok(Self {
            reasoner: worker::run(py, &cancellation, move || Ok(builder.build()?))?,
            cancellation,
        })
    }

    fn materialize(
        &self,
        py: Python<'_>,
        sources: Vec<Source>,
        target: Target,
        layout: Layout,
        check: bool,
    ) -> Outcome<Materialized> {
        self.run(py, move |reasoner| {
            let (input, output) = (input(sources)?, layout.apply(target.open()?)?);
            if !check {
                return Ok(Materialized::Written(
                    reasoner.materialize(input, output)?.into(),
                ));
            }
            let closure = reasoner.closure(input)?;
            Ok(match closure.check()? {
                verdict if verdict.answer() == Answer::Yes => {
                    Materialized::Written(closure.write(output)?.into())
                }
                verdict => Materialized::Refused(Verdict(verdict)),
            })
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
            Ok(reasoner
                .stream(input(sources)?, layout.apply(target.open()?)?)?
                .into())
        })
    }

    fn quads(
        &self,
        py: Python<'_>,
        sources: Vec<Source>,
        layout: Layout,
    ) -> Outcome<(Vec<Parts>, Vec<usize>)> {
        self.run(py, move |reasoner| {
            let mut collector = Collector::default();
            let output = Output::callback(|quad| {
                collector.push(quad);
                Ok(())
            });
            reasoner.materialize(input(sources)?, layout.apply(output)?)?;
            Ok(collector.finish()?)
        })
    }

    fn entails(
        &self,
        py: Python<'_>,
        a: Vec<Source>,
        b: Vec<Source>,
        explain: bool,
    ) -> Outcome<Verdict> {
        self.run(py, move |reasoner| {
            let (closure, b) = (reasoner.closure(input(a)?)?, input(b)?);
            Ok(Verdict(if explain {
                closure.explain_entailment(b)
            } else {
                closure.entails(b)
            }?))
        })
    }

    fn equivalent(&self, py: Python<'_>, a: Vec<Source>, b: Vec<Source>) -> Outcome<Verdict> {
        self.run(py, move |reasoner| {
            Ok(Verdict(reasoner.equivalent(input(a)?, input(b)?)?))
        })
    }

    fn check(&self, py: Python<'_>, sources: Vec<Source>) -> Outcome<Verdict> {
        self.run(py, move |reasoner| {
            Ok(Verdict(reasoner.check(input(sources)?)?))
        })
    }

    fn explain(&self, py: Python<'_>, sources: Vec<Source>, triple: String) -> Outcome<Verdict> {
        self.run(py, move |reasoner| {
            Ok(Verdict(reasoner.explain(input(sources)?, &triple)?))
        })
    }

    /// A streamer that knows `schema`, as `Streamer.find_schema` gives it.
    fn streamer(&self, py: Python<'_>, schema: Vec<[String; 3]>) -> Outcome<Streamer> {
        let cancellation = self.cancellation.clone();
        self.run(py, move |reasoner| {
            Streamer::new(&reasoner, &schema, cancellation)
        })
    }
}

#[pyclass(frozen, module = "rdfrog._native")]
pub struct Verdict(rdfrog::Verdict);

#[pymethods]
impl Verdict {
    fn answer(&self) -> String {
        self.0.answer().to_string()
    }

    fn text(&self) -> String {
        self.0.to_string()
    }

    fn json(&self, py: Python<'_>) -> String {
        py.detach(|| self.0.to_json())
    }

    fn dot(&self) -> Option<String> {
        self.0.to_dot()
    }
}
