//! The brief help of `-h`, which fits a terminal of 24 lines and 80 columns.
//!
//! It shows only the arguments that are listed here, so a new option does not lengthen it.

use clap::{Arg, Command};

/// Arguments by their field's name, each with a text that fits one line.
const BRIEF: [(&str, &str); 18] = [
    ("files", "Files, folders or http(s) IRIs; '-' is stdin"),
    ("a", "A file, folder or http(s) IRI; '-' is stdin"),
    ("b", "The second input, given in the same way"),
    ("old", "A file, folder or http(s) IRI; '-' is stdin"),
    ("new", "The later version, given in the same way"),
    ("name", "Show this part alone, and more of it"),
    ("output", "The file to write; its name gives the format"),
    ("to", "The format to write, as an extension"),
    ("inferred_only", "Leave out what the input states"),
    ("stream", "Keep only the schema in memory"),
    ("triple", "The triple, in Turtle"),
    ("explain", "Prove each triple of B"),
    ("json", "Print one JSON object"),
    ("regime", "simple, rdf, core, rdfs or owl-rl"),
    ("rules", "More rules, in N3, or 'rdfs-plus'"),
    ("schema", "Background knowledge, which is never written"),
    ("skip_errors", "Go on after a syntax error"),
    ("shell", "bash, elvish, fish, powershell or zsh"),
];

const OVERVIEW_FOOTER: &str =
    "Start with 'rdfrog demo'. 'rdfrog --help' has examples and the exit status.";

pub fn brief(root: Command) -> Command {
    let root = root
        .about("A fast reasoner for RDFS and OWL 2 RL")
        .after_help(OVERVIEW_FOOTER);
    root.mut_subcommands(|command| {
        let about = command
            .get_about()
            .map(ToString::to_string)
            .unwrap_or_default();
        let first_sentence = about
            .split_inclusive('?')
            .next()
            .unwrap_or_default()
            .to_owned();
        let name = command.get_name().to_owned();
        let full = command.get_after_help().map(ToString::to_string);
        let example = full.as_deref().and_then(first_example).unwrap_or_default();
        let footer = format!("{example}'rdfrog {name} --help' has all the options.");
        command
            .about(first_sentence)
            .mut_args(shorten)
            .after_help(footer)
    })
}

fn shorten(argument: Arg) -> Arg {
    let has_value = argument.get_action().takes_values();
    match BRIEF.iter().find(|(name, _)| argument.get_id() == name) {
        Some((_, text)) => argument
            .help(text)
            .help_heading(None)
            .hide_possible_values(has_value),
        None => argument.hide(true),
    }
}

fn first_example(text: &str) -> Option<String> {
    let (_, examples) = text.split_once("Example")?;
    Some(format!("Example:\n{}\n\n", examples.lines().nth(1)?))
}
