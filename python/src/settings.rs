//! The options of a reasoner, as a builder.

use crate::errors::Outcome;
use crate::source::{Source, duration, input};
use pyo3::prelude::*;
use rdfrog::{Reasoner, ReasonerBuilder, Rules};
use std::path::{Path, PathBuf};

#[derive(FromPyObject)]
pub struct Settings {
    regime: String,
    rules: Vec<RuleFile>,
    skip_rule: Vec<String>,
    schema: Vec<Source>,
    imports: bool,
    catalog: Vec<PathBuf>,
    fetch_imports: bool,
    datatypes: Option<String>,
    threads: usize,
    max_memory: Option<u64>,
    timeout: Option<f64>,
    stats: bool,
}

#[derive(FromPyObject)]
enum RuleFile {
    Path(PathBuf),
    Text { name: String, text: String },
}

impl Settings {
    pub fn into_builder(self) -> Outcome<ReasonerBuilder<'static>> {
        let mut builder = Reasoner::builder(self.regime.parse()?).with_threads(self.threads);
        for file in self.rules {
            builder = builder.with_rules(match file {
                RuleFile::Path(path) if path == Path::new("rdfs-plus") => Rules::RDFS_PLUS,
                RuleFile::Path(path) => Rules::path(path),
                RuleFile::Text { name, text } => Rules::text(name, text),
            });
        }
        for name in self.skip_rule {
            builder = builder.skip_rule(name);
        }
        if !self.schema.is_empty() {
            builder = builder.with_schema(input(self.schema)?);
        }
        if self.imports {
            builder = builder.follow_imports();
        }
        for path in self.catalog {
            builder = builder.with_catalog(path);
        }
        if self.fetch_imports {
            builder = builder.fetch_imports();
        }
        if let Some(list) = self.datatypes {
            builder = builder.with_datatypes(list.parse()?);
        }
        if let Some(bytes) = self.max_memory {
            builder = builder.with_max_memory(bytes);
        }
        if let Some(seconds) = self.timeout {
            builder = builder.with_timeout(duration(seconds));
        }
        if self.stats {
            builder = builder.with_stats();
        }
        Ok(builder)
    }
}
