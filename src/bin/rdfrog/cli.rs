//! The one definition of the command line. The help, the man page and the completions all come from it.

use crate::console::Console;
use crate::failure::Outcome;
use crate::{check, demo, entails, equivalent, explain, materialize};
use clap::{CommandFactory, Parser, Subcommand};
use std::process::ExitCode;

const AFTER_HELP: &str = "\
Examples:
  rdfrog demo
  rdfrog materialize ontology.ttl data.nt.gz -o closure.nt
  rdfrog check ontology.ttl data/
  rdfrog entails new.ttl old.ttl
  rdfrog explain ontology.ttl data.ttl --triple ':rex a :Animal'

Exit status:
  0 done or yes, 1 no, 2 error, 3 unknown (the search ran out of time)";

/// A fast RDFS reasoner: materialise inferred triples, decide entailment and consistency, and see why.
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
        let mut text = Vec::new();
        match self.command {
            Command::Materialize(command) => return command.run(console),
            Command::Entails(command) => return command.run(console),
            Command::Equivalent(command) => return command.run(console),
            Command::Check(command) => return command.run(console),
            Command::Explain(command) => return command.run(console),
            Command::Demo(command) => return command.run(console),
            Command::Man => man_page(&mut text)?,
            Command::Completions { shell } => {
                clap_complete::generate(shell, &mut Self::command(), "rdfrog", &mut text)
            }
        }
        console.print(&String::from_utf8_lossy(&text))?;
        Ok(ExitCode::SUCCESS)
    }
}

/// One page, with a section for each command.
fn man_page(out: &mut Vec<u8>) -> std::io::Result<()> {
    let mut root = Cli::command().disable_help_subcommand(true);
    root.build();
    let page = clap_mangen::Man::new(root.clone());
    page.render_title(out)?;
    page.render_name_section(out)?;
    page.render_synopsis_section(out)?;
    page.render_description_section(out)?;
    page.render_extra_section(out)?;
    for command in root.get_subcommands() {
        let (page, mut sections) = (clap_mangen::Man::new(command.clone()), Vec::new());
        page.render_synopsis_section(&mut sections)?;
        page.render_description_section(&mut sections)?;
        page.render_options_section(&mut sections)?;
        if command.get_after_help().is_some() {
            page.render_extra_section(&mut sections)?;
        }
        let sections = String::from_utf8_lossy(&sections).replace("\n.SH ", "\n.SS ");
        out.extend(
            format!(
                ".SH \"RDFROG {}\"\n{sections}",
                command.get_name().to_uppercase()
            )
            .bytes(),
        );
    }
    let titled_examples = String::from_utf8_lossy(out).replace(" EXTRA\n", " NOTES\n");
    *out = titled_examples.into_bytes();
    Ok(())
}
