//! `rdfrog demo`. Each part runs the very command that it prints.

use crate::console::Console;
use crate::failure::{Failure, Outcome};
use crate::samples;
use anstyle::{AnsiColor, Style};
use clap::builder::PossibleValuesParser;
use std::io::{self, IsTerminal};
use std::process::ExitCode;

/// Parses the words of a command line and runs it.
pub type Runner = fn(Vec<String>, &mut Console<'_>) -> Outcome;

struct Part {
    name: &'static str,
    title: &'static str,
    command: &'static str,
    /// A second command, for when the part is shown alone.
    further: &'static str,
}

const PARTS: [Part; 8] = [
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
    Part {
        name: "owl",
        title: "OWL 2 RL adds defined classes, and classes that exclude each other.",
        command: "check demo:owl.ttl --regime owl-rl",
        further: "explain demo:owl.ttl --regime owl-rl --triple ':tux a :Flyer'",
    },
];

/// A short tour of small ontologies that are built in
#[derive(clap::Args)]
#[command(after_help = "\
Any command reads the files of the tour as demo:FILE. In the source they are under examples/.

Examples:
  rdfrog demo
  rdfrog demo clash")]
pub struct Demo {
    /// Show this part alone, and more of it
    #[arg(value_parser = PossibleValuesParser::new(PARTS.map(|part| part.name)))]
    name: Option<String>,
}

impl Demo {
    pub fn run(self, console: &mut Console<'_>, runner: Runner) -> Outcome {
        let is_alone = self.name.is_some();
        let is_watched = io::stdin().is_terminal() && io::stdout().is_terminal();
        let is_wanted = |part: &&Part| self.name.as_ref().is_none_or(|name| name == part.name);
        for (index, part) in PARTS.iter().filter(is_wanted).enumerate() {
            if is_watched && index > 0 && !wants_next(index, console)? {
                break;
            }
            let mut text = introduce(part, console);
            if is_alone {
                text += "\n";
                text += &transcript(part.command, console, runner)?;
                text += "\n";
                text += &transcript(part.further, console, runner)?;
            } else {
                text += &transcript(part.command, console, runner)?;
            }
            console.print(&(text + "\n"))?;
        }
        console.print(
            "The commands work in any folder. 'rdfrog demo NAME' shows more of one part.\n",
        )?;
        Ok(ExitCode::SUCCESS)
    }
}

/// Waits for the reader, who has seen `shown` parts.
fn wants_next(shown: usize, console: &mut Console<'_>) -> io::Result<bool> {
    console.print(&format!(
        "[{shown} of {}] Enter goes on to '{}', q stops: ",
        PARTS.len(),
        PARTS[shown].name
    ))?;
    let mut reply = String::new();
    let has_replied = io::stdin().read_line(&mut reply)? > 0;
    console.print("\n")?;
    Ok(has_replied && !reply.trim().starts_with(['q', 'Q']))
}

/// The title of a part, and the files that its command reads.
fn introduce(part: &Part, console: &Console<'_>) -> String {
    let title = format!("{}: {}", part.name, part.title);
    let mut text = paint(console, Style::new().bold(), &title);
    for (name, sample) in part.command.split(' ').filter_map(samples::find) {
        for (index, line) in content(sample).enumerate() {
            let margin = if index == 0 { name } else { "" };
            let line = format!("  {margin:18}{line}");
            text += &paint(console, Style::new().dimmed(), &line);
        }
    }
    text
}

/// A command, and what it prints.
fn transcript(command: &str, console: &Console<'_>, runner: Runner) -> Result<String, Failure> {
    let prompt = format!("  $ rdfrog {command}");
    let mut text = paint(console, AnsiColor::Blue.on_default().bold(), &prompt);
    for line in content(&output_of(command, console, runner)?) {
        text.extend(["  ", line, "\n"]);
    }
    Ok(text)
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

fn output_of(command: &str, console: &Console<'_>, runner: Runner) -> Result<String, Failure> {
    let words = shlex::split(&format!("rdfrog {command} --quiet")).unwrap_or_default();
    let mut output = Vec::new();
    let mut indented = Console {
        out: Box::new(&mut output),
        is_colored: console.is_colored,
        width: console.width.saturating_sub(2),
        cancellation: console.cancellation.clone(),
    };
    runner(words, &mut indented)?;
    drop(indented);
    Ok(String::from_utf8_lossy(&output).into_owned())
}
