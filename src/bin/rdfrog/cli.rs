//! The one definition of the command line. The help, the man page and the completions all come from it.

use crate::console::Console;
use crate::failure::{Failure, Outcome};
use crate::{check, demo, diff, entails, equivalent, explain, man, materialize};
use clap::{CommandFactory, Parser, Subcommand};
use std::process::ExitCode;

const AFTER_HELP: &str = "\
Examples:
  rdfrog demo
  rdfrog materialize ontology.ttl data.nt.gz -o closure.nt
  rdfrog check ontology.ttl data/
  rdfrog entails new.ttl old.ttl
  rdfrog diff old.ttl new.ttl
  rdfrog explain ontology.ttl data.ttl --triple ':rex a :Animal'

Exit status:
  0 done or yes, 1 no, 2 error, 3 unknown (out of time, or the rules cannot tell)";

/// A fast RDFS and OWL 2 RL reasoner: materialise inferred triples, decide entailment and consistency, and see why.
#[derive(Parser)]
#[command(name = "rdfrog", version, after_help = AFTER_HELP, max_term_width = 100, propagate_version = true)]
pub struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    #[command(alias = "materialise")]
    Materialize(materialize::Materialize),
    Entails(entails::Entails),
    Equivalent(equivalent::Equivalent),
    Check(check::Check),
    Explain(explain::Explain),
    Diff(diff::Diff),
    Demo(demo::Demo),
    /// Print the man page
    #[command(after_help = "Example:\n  rdfrog man | man -l -")]
    Man,
    /// Print completions for a shell
    #[command(after_help = "Example:\n  source <(rdfrog completions bash)")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

impl Cli {
    pub fn run(self, console: &mut Console<'_>) -> Outcome {
        match self.command {
            Command::Materialize(command) => command.run(console),
            Command::Entails(command) => command.run(console),
            Command::Equivalent(command) => command.run(console),
            Command::Check(command) => command.run(console),
            Command::Explain(command) => command.run(console),
            Command::Diff(command) => command.run(console),
            Command::Demo(command) => command.run(console, run_words),
            Command::Man => print(&man::page(Self::command())?, console),
            Command::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut Self::command(), "rdfrog", &mut script);
                print(&String::from_utf8_lossy(&script), console)
            }
        }
    }
}

/// Runs a command line of the demo.
fn run_words(words: Vec<String>, console: &mut Console<'_>) -> Outcome {
    let cli = Cli::try_parse_from(words).map_err(|error| Failure::Usage(error.to_string()))?;
    cli.run(console)
}

fn print(text: &str, console: &mut Console<'_>) -> Outcome {
    console.print(text)?;
    Ok(ExitCode::SUCCESS)
}
