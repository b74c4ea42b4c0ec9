//! Parses the command line, or prints the help or the usage error and exits.

use crate::cli::Cli;
use crate::help;
use clap::{Command, CommandFactory, FromArgMatches};
use std::ffi::OsString;

pub fn parse(arguments: &[OsString]) -> Cli {
    let parsed = command(arguments)
        .try_get_matches_from(arguments)
        .and_then(|matches| Cli::from_arg_matches(&matches));
    parsed.unwrap_or_else(|error| printable_error(error, arguments).exit())
}

fn command(arguments: &[OsString]) -> Command {
    if arguments.iter().any(|argument| argument == "-h") {
        help::brief(Cli::command())
    } else {
        Cli::command()
    }
}

/// An error quotes arguments, and a glob can make any file's name an argument. So where one holds characters that a
/// terminal would obey, the error comes from parsing an escaped copy.
fn printable_error(error: clap::Error, arguments: &[OsString]) -> clap::Error {
    let escaped: Vec<OsString> = arguments.iter().map(escape).collect();
    if escaped == arguments {
        return error;
    }
    match command(arguments).try_get_matches_from(escaped) {
        Err(printable) => printable,
        Ok(_) => clap::Error::new(error.kind()),
    }
}

fn escape(argument: &OsString) -> OsString {
    crate::console::printable(&argument.to_string_lossy()).into()
}
