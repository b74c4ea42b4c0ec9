//! `rdfrog explain`.

use crate::answer::{self, Form};
use crate::console::Console;
use crate::failure::Outcome;
use crate::options::Options;
use std::path::PathBuf;

/// Why does a triple follow? Shows a short proof, with files and lines
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  rdfrog explain ontology.ttl data.ttl --triple ':rex a :Animal'
  rdfrog explain data.ttl --triple ':rex a :Animal' --dot | dot -Tsvg > why.svg

Exit status:
  0 it follows, 1 it does not, 2 error, 3 unknown")]
pub struct Explain {
    /// Files, folders or http(s) IRIs; '-' is stdin
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The triple, in Turtle; it may use the input's prefixes
    #[arg(long, value_name = "'S P O'")]
    triple: String,
    /// Print one JSON object with a flat list of steps
    #[arg(long)]
    json: bool,
    /// Print the proof as a Graphviz picture
    #[arg(long, conflicts_with = "json")]
    dot: bool,
    #[command(flatten)]
    options: Options,
}

impl Explain {
    pub fn run(self, console: &mut Console<'_>) -> Outcome {
        let input = self.options.inputs(&self.files)?;
        let reasoner = self.options.reasoner(console)?;
        let verdict = reasoner.explain(input, &self.triple)?;
        answer::print(&verdict, Form::of(self.json, self.dot), console)
    }
}
