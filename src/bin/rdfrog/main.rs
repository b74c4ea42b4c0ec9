// The `rdfrog` command: arguments and presentation, over the public library.
// `python/command` includes this file, so it can have no inner attribute or doc comment.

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
mod help;
mod man;
mod materialize;
mod memory;
mod options;
mod overlap;
mod process;
mod progress;
mod samples;
mod stats;
mod usage;

use console::Console;
use std::ffi::OsString;
use std::process::ExitCode;

/// Public because `python/command` compiles this file as a library.
pub fn main() -> ExitCode {
    run(std::env::args_os().collect())
}

/// Runs a command line, whose first word is the program's name. The Python package's command starts here.
pub fn run(arguments: Vec<OsString>) -> ExitCode {
    let cli = usage::parse(&arguments);
    memory::spare_address_space();
    process::clean_up_on_panic();
    let cancellation = process::watch();
    #[cfg(target_os = "linux")]
    widen_pipes();
    let mut console = Console::standard(cancellation);
    let outcome = cli.run(&mut console);
    process::end_if_signalled();
    outcome.unwrap_or_else(|failure| failure.report())
}

/// A pipe that holds a whole block saves most of the waking and waiting. This fails, harmlessly, on anything else.
#[cfg(target_os = "linux")]
fn widen_pipes() {
    const BYTES: usize = 1 << 20;
    let _ = rustix::pipe::fcntl_setpipe_size(std::io::stdin(), BYTES);
    let _ = rustix::pipe::fcntl_setpipe_size(std::io::stdout(), BYTES);
}
