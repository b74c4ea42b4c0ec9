//! The `rdfrog` command: arguments and presentation, over the public library.

mod answer;
mod check;
mod cli;
mod console;
mod contents;
mod demo;
mod diff;
mod entails;
mod equivalent;
mod explain;
mod failure;
mod man;
mod materialize;
mod memory;
mod options;
mod progress;
mod samples;
mod signals;
mod stats;

use clap::Parser;
use cli::Cli;
use console::Console;
use rdfrog::CancellationToken;
use std::ffi::OsString;
use std::process::ExitCode;

/// Public because `python/command` compiles this file as a library.
pub fn main() -> ExitCode {
    run(std::env::args_os().collect())
}

/// Runs a command line, whose first word is the program's name. The Python package's command starts here.
pub fn run(arguments: Vec<OsString>) -> ExitCode {
    let cli = Cli::parse_from(arguments);
    let cancellation = CancellationToken::new();
    signals::handle(cancellation.clone());
    #[cfg(target_os = "linux")]
    widen_pipes();
    let mut console = Console::standard(cancellation);
    cli.run(&mut console)
        .unwrap_or_else(|failure| failure.report())
}

/// A pipe that holds a whole block saves most of the waking and waiting. This fails, harmlessly, on anything else.
#[cfg(target_os = "linux")]
fn widen_pipes() {
    const BYTES: usize = 1 << 20;
    let _ = rustix::pipe::fcntl_setpipe_size(std::io::stdin(), BYTES);
    let _ = rustix::pipe::fcntl_setpipe_size(std::io::stdout(), BYTES);
}
