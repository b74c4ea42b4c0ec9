//! `rdfrog demo`. Each part runs the very command that it prints.

use crate::cli::Cli;
use crate::console::Console;
use crate::failure::{Failure, Outcome};
use crate::samples;
use anstyle::{AnsiColor, Style};
use clap::Parser;
use clap::builder::PossibleValuesParser;
use std::process::ExitCode;

struct Part {
    name: &'static str,
    title: &'static str,
    command: &'static str,
    /// A second command, for when the part is shown alone.
    further: &'static str,
}

const PARTS: [Part; 7] = [
    Part {
        name: "hierarchy",
        title: "Classes and properties form hierarchies; domain and range give types.",
        command: "explain demo:hierarchy.ttl --triple ':rex a :Animal'",
        further: "materialize demo:hierarchy.ttl --inferred-only --to ttl",
    },
    Part {
        name: "domain",
        title: "A domain infers, it does not validate: the ship becomes a person.",
        command: "materialize demo:surprise.ttl --inferred-only --to ttl",
        further: "check demo:surprise.ttl",
    },
    Part {
        name: "entailment",
        title: "A blank node means \"something\". Did someone write a book?",
        command: "entails demo:library.ttl demo:someone-wrote.ttl",
        further: "entails demo:library.ttl demo:someone-wrote.ttl --explain",
    },
    Part {
        name: "equivalence",
        title: "Literals are compared by value, not by spelling.",
        command: "equivalent demo:price-a.ttl demo:price-b.ttl",
        further: "equivalent demo:price-a.ttl demo:price-b.ttl --datatypes none",
    },
    Part {
        name: "clash",
        title: "Only datatypes can make RDFS inconsistent.",
        command: "check demo:clash.ttl",
        further: "check demo:clash.ttl --datatypes none",
    },
    Part {
        name: "containers",
        title: "Containers, lists and reification: a quoted claim is not asserted.",
        command: "explain demo:containers.ttl --triple ':pluto a :Planet'",
        further: "explain demo:containers.ttl --triple ':planets rdfs:member :venus'",
    },
    Part {
        name: "graphs",
        title: "Named graphs can be closed together, or each on its own.",
        command: "materialize demo:graphs.trig --graphs each --inferred-only --to trig",
        further: "materialize demo:graphs.trig --inferred-only --to trig",
    },
];

/// A short tour of small ontologies that are built in
#[derive(clap::Args)]
#[command(after_help = "\
The ontologies are the files under examples/ in the source. Any command reads them as demo:FILE.

Examples:
  rdfrog demo
  rdfrog demo clash")]
pub struct Demo {
    /// Show this part alone, and more of it
    #[arg(value_parser = PossibleValuesParser::new(PARTS.map(|part| part.name)))]
    name: Option<String>,
}

impl Demo {
    pub fn run(self, console: &mut Console<'_>) -> Outcome {
        let mut text = String::new();
        for part in PARTS
            .iter()
            .filter(|part| self.name.as_ref().is_none_or(|name| name == part.name))
        {
            let title = format!("{}: {}", part.name, part.title);
            text += &paint(console, Style::new().bold(), &title);
            for (name, sample) in part.command.split(' ').filter_map(samples::find) {
                for (index, line) in content(sample).enumerate() {
                    text += &paint(
                        console,
                        Style::new().dimmed(),
                        &format!("  {:18}{line}", if index == 0 { name } else { "" }),
                    );
                }
            }
            for command in [part.command]
                .into_iter()
                .chain(self.name.as_ref().map(|_| part.further))
            {
                text += if self.name.is_some() { "\n" } else { "" };
                text += &paint(
                    console,
                    AnsiColor::Blue.on_default().bold(),
                    &format!("  $ rdfrog {command}"),
                );
                content(&output_of(command, console)?)
                    .for_each(|line| text.extend(["  ", line, "\n"]));
            }
            text += "\n";
        }
        text += "The commands work in any folder. 'rdfrog demo NAME' shows more of one part.\n";
        console.print(&text)?;
        Ok(ExitCode::SUCCESS)
    }
}

/// The lines that say something: not the empty ones, the comments or the prefixes.
fn content(text: &str) -> impl Iterator<Item = &str> {
    text.lines()
        .filter(|line| !line.is_empty() && !line.starts_with(['#', '@']))
}

fn paint(console: &Console<'_>, style: Style, line: &str) -> String {
    if console.is_colored {
        format!("{style}{line}{style:#}\n")
    } else {
        format!("{line}\n")
    }
}

fn output_of(command: &str, console: &Console<'_>) -> Result<String, Failure> {
    let words = shlex::split(&format!("rdfrog {command} --quiet")).unwrap_or_default();
    let (cli, mut output) = (
        Cli::try_parse_from(words).map_err(|error| Failure::Usage(error.to_string()))?,
        Vec::new(),
    );
    let (is_colored, width, cancellation) = (
        console.is_colored,
        console.width.saturating_sub(2),
        console.cancellation.clone(),
    );
    cli.run(&mut Console {
        out: Box::new(&mut output),
        is_colored,
        width,
        cancellation,
    })?;
    Ok(String::from_utf8_lossy(&output).into_owned())
}
