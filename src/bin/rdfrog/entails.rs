//! `rdfrog entails`.

use crate::answer::{self, Form};
use crate::console::Console;
use crate::failure::Outcome;
use crate::options::Options;
use std::path::PathBuf;

/// Does A entail B? A no lists what is missing
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  rdfrog entails new.ttl old.ttl
  rdfrog entails data.ttl expected.ttl --schema ontology.ttl --explain

Exit status:
  0 yes, 1 no, 2 error, 3 unknown")]
pub struct Entails {
    /// The premise: a file, folder or http(s) IRI; '-' is stdin
    a: PathBuf,
    /// The conclusion, whose blank nodes may match anything
    b: PathBuf,
    /// Prove each triple of B, and show what its blank nodes matched
    #[arg(long)]
    explain: bool,
    /// If A or B is inconsistent, say why and exit with 1
    #[arg(long)]
    check: bool,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    /// Print the proof as a Graphviz picture
    #[arg(long, conflicts_with = "json")]
    dot: bool,
    #[command(flatten)]
    options: Options,
}

impl Entails {
    pub fn run(self, console: &mut Console<'_>) -> Outcome {
        let premise = self.options.input(&self.a)?;
        let conclusion = self.options.input(&self.b)?;
        let reasoner = self.options.comparing_reasoner(console, self.check)?;
        let closure = reasoner.closure(premise)?;
        let verdict = if self.explain || self.dot {
            closure.explain_entailment(conclusion)
        } else {
            closure.entails(conclusion)
        };
        answer::print(&verdict?, Form::of(self.json, self.dot), console)
    }
}
