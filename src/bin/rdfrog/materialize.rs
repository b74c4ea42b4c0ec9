//! `rdfrog materialize`.

use crate::console::{Console, tell};
use crate::contents::Contents;
use crate::failure::{Failure, Outcome};
use crate::options::Options;
use crate::{answer, overlap, stats};
use rdfrog::{Answer, Format, Output, ReasonerBuilder, Regime};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Instant;

/// Write the input and what follows from it
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  rdfrog materialize ontology.ttl data/ -o closure.nt.gz
  rdfrog materialize data.nt --schema ontology.ttl --inferred-only
  rdfrog materialize --stream dump.nt.zst -o closure.nt.zst

Exit status:
  0 done, 1 inconsistent (with --check), 2 error, 3 unknown (with --check or --skolemize-by)")]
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
    #[command(flatten)]
    contents: Contents,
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
        let started = Instant::now();
        let input = self.options.inputs(&self.files)?;
        if let Some(path) = self.path().filter(|_| !self.options.quiet) {
            overlap::warn(path, self.files.iter().chain(&self.options.schema));
        }
        let builder = self.builder(console)?;
        let output = self.output(console)?;
        let reasoner = builder.build()?;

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
            let time = stats::seconds(started.elapsed());
            tell(&format!("{summary} in {time}"));
        }
        if self.stats {
            tell(&stats::table(&summary));
        }
        Ok(ExitCode::SUCCESS)
    }

    /// The file to write, or `None` for stdout.
    fn path(&self) -> Option<&Path> {
        self.output
            .as_deref()
            .filter(|path| *path != Path::new("-"))
    }

    fn builder(&self, console: &Console<'_>) -> Result<ReasonerBuilder<'static>, Failure> {
        let writes_to_stdout = self.path().is_none();
        let mut builder = self
            .options
            .builder(Regime::Core, console, writes_to_stdout)?;
        if self.stats {
            builder = builder.with_stats();
        }
        Ok(builder)
    }

    fn output<'a>(&self, console: &'a mut Console<'_>) -> Result<Output<'a>, Failure> {
        let mut output = match self.path() {
            Some(path) => Output::path(path)?,
            None => Output::writer(&mut console.out),
        };
        output = self.contents.apply_to(output);
        if let Some(format) = self.to {
            output = output.with_format(format);
        }
        if self.inferred_only {
            output = output.inferred_only();
        }
        Ok(output)
    }
}
