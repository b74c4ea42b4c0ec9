//! `rdfrog check`.

use crate::answer::{self, Form};
use crate::console::Console;
use crate::failure::Outcome;
use crate::options::Options;
use std::path::PathBuf;

/// Is it consistent? Shows each cause of a clash, with places and proofs
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  rdfrog check ontology.ttl data/
  rdfrog check data.nt --schema ontology.ttl --json

Exit status:
  0 consistent, 1 inconsistent, 2 error, 3 unknown")]
pub struct Check {
    /// Files, folders or http(s) IRIs; '-' is stdin
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Print one JSON object that lists every clash
    #[arg(long)]
    json: bool,
    /// Print a Graphviz picture of one clash of each cause
    #[arg(long, conflicts_with = "json")]
    dot: bool,
    #[command(flatten)]
    options: Options,
}

impl Check {
    pub fn run(self, console: &mut Console<'_>) -> Outcome {
        let input = self.options.inputs(&self.files)?;
        let verdict = self.options.reasoner(console)?.check(input)?;
        answer::print(&verdict, Form::of(self.json, self.dot), console)
    }
}
