//! `rdfrog equivalent`.

use crate::answer::{self, Form};
use crate::console::Console;
use crate::failure::Outcome;
use crate::options::Options;
use std::path::PathBuf;

/// Does each of A and B entail the other?
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  rdfrog equivalent ontology.ttl ontology.rdf
  rdfrog equivalent a.ttl b.ttl --regime simple

Exit status:
  0 yes, 1 no, 2 error, 3 unknown")]
pub struct Equivalent {
    /// A file, folder or http(s) IRI; '-' is stdin
    a: PathBuf,
    /// Another
    b: PathBuf,
    /// If A or B is inconsistent, say why and exit with 1
    #[arg(long)]
    check: bool,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    options: Options,
}

impl Equivalent {
    pub fn run(self, console: &mut Console<'_>) -> Outcome {
        let first = self.options.input(&self.a)?;
        let second = self.options.input(&self.b)?;
        let reasoner = self.options.comparing_reasoner(console, self.check)?;
        let verdict = reasoner.equivalent(first, second)?;
        answer::print(&verdict, Form::of(self.json, false), console)
    }
}
