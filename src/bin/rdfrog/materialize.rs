//! `rdfrog materialize`.

use crate::console::{Console, tell};
use crate::failure::Outcome;
use crate::options::Options;
use crate::{answer, memory};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use indicatif::{HumanBytes, HumanCount};
use rdfrog::oxrdf::NamedNode;
use rdfrog::{Answer, Format, Graphs, Output, Phase, Regime, Summary};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::{Duration, Instant};

/// Write the input and what follows from it
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  rdfrog materialize ontology.ttl data/ -o closure.nt.gz
  rdfrog materialize data.nt --schema ontology.ttl --inferred-only
  rdfrog materialize --stream dump.nt.zst -o closure.nt.zst

Exit status:
  0 done, 1 inconsistent (with --check), 2 error, 3 unknown (with --check)")]
pub struct Materialize {
    /// Files, folders or http(s) IRIs, in any RDF format, compressed or not; '-' is stdin
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Replace this file once all is written; its name gives the format and the compression (.gz, .zst) [default: stdout]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The format to write: nt, nq, ttl, trig, rdf, jsonld or a media type [default: nq]
    #[arg(long, value_name = "FORMAT")]
    to: Option<Format>,
    /// Leave out what the input states
    #[arg(long)]
    inferred_only: bool,
    /// If the input is inconsistent, say why and write nothing
    #[arg(long)]
    check: bool,
    /// Reason over all named graphs together, over each on its own, or drop their names
    #[arg(long, default_value = "union")]
    #[arg(value_parser = PossibleValuesParser::new(["union", "each", "merge"]).try_map(|name| name.parse::<Graphs>()))]
    graphs: Graphs,
    /// Put new triples in this named graph
    #[arg(long, value_name = "IRI", value_parser = |iri: &str| NamedNode::new(iri))]
    inferred_graph: Option<NamedNode>,
    /// Write blank nodes as IRIs under BASE/.well-known/genid/
    #[arg(long, value_name = "BASE")]
    skolemize: Option<String>,
    /// Keep only the schema in memory, for data of any size; a few triples are repeated
    #[arg(long, conflicts_with = "check")]
    stream: bool,
    /// Show the triples of each rule, the time of each phase and the peak memory
    #[arg(long)]
    stats: bool,
    #[command(flatten)]
    options: Options,
}

impl Materialize {
    pub fn run(self, console: &mut Console<'_>) -> Outcome {
        let (started, input) = (Instant::now(), self.options.inputs(&self.files)?);
        let path = self
            .output
            .as_deref()
            .filter(|path| *path != Path::new("-"));
        let builder = self
            .options
            .builder(Regime::Core, console, path.is_none())?;
        let output = path.map_or_else(|| Ok(Output::writer(&mut console.out)), Output::path)?;
        let mut output = self
            .to
            .into_iter()
            .fold(output.with_graphs(self.graphs), Output::with_format);
        output = self
            .inferred_graph
            .into_iter()
            .fold(output, Output::with_inferred_graph);
        output = self.skolemize.into_iter().fold(output, Output::skolemize);
        output = if self.inferred_only {
            output.inferred_only()
        } else {
            output
        };
        let reasoner = if self.stats {
            builder.with_stats()
        } else {
            builder
        }
        .build()?;

        let summary = if self.stream {
            reasoner.stream(input, output)?
        } else if self.check {
            let closure = reasoner.closure(input)?;
            let verdict = closure.check()?;
            if verdict.answer() != Answer::Yes {
                tell(&verdict.report().colored().to_string());
                return Ok(answer::status(&verdict));
            }
            closure.write(output)?
        } else {
            reasoner.materialize(input, output)?
        };
        if !self.options.quiet {
            tell(&format!("{summary} in {}", seconds(started.elapsed())));
        }
        if self.stats {
            tell(&stats(&summary));
        }
        Ok(ExitCode::SUCCESS)
    }
}

fn seconds(time: Duration) -> String {
    format!(
        "{:.*} s",
        if time.as_secs() < 1 { 3 } else { 2 },
        time.as_secs_f64()
    )
}

fn stats(summary: &Summary) -> String {
    let rules = summary.rules().map(|(name, count)| {
        (
            format!("rule {}", name.escape_debug()),
            format!("{} triples", HumanCount(count)),
        )
    });
    let times = summary.times().map(|(phase, time)| {
        let name = match phase {
            Phase::Reading => "reading",
            Phase::Reasoning => "reasoning",
            _ => "writing",
        };
        (format!("time {name}"), seconds(time))
    });
    let memory =
        memory::peak().map(|bytes| ("peak memory".to_owned(), HumanBytes(bytes).to_string()));
    let rows: Vec<(String, String)> = rules.chain(times).chain(memory).collect();
    let width = rows
        .iter()
        .map(|(name, figure)| name.chars().count() + figure.len())
        .max()
        .unwrap_or(0)
        + 2;
    rows.iter()
        .map(|(name, figure)| format!("  {name}{figure:>0$}", width - name.chars().count()))
        .collect::<Vec<_>>()
        .join("\n")
}
