//! Why a command failed, and its exit status.

use crate::console::{is_closed_pipe, say};
use crate::progress;
use anstyle::AnsiColor;
use rdfrog::ErrorKind;
use std::io;
use std::process::ExitCode;

const ERROR: u8 = 2;
const UNKNOWN: u8 = 3;

pub type Outcome = Result<ExitCode, Failure>;

pub enum Failure {
    Library(rdfrog::Error),
    Output(io::Error),
    Usage(String),
}

impl From<rdfrog::Error> for Failure {
    fn from(error: rdfrog::Error) -> Self {
        Self::Library(error)
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::Output(error)
    }
}

impl Failure {
    pub fn report(self) -> ExitCode {
        progress::clear();
        let message = match self {
            Self::Library(error)
                if error.io_error().is_some_and(is_closed_pipe)
                    && error.message().starts_with("cannot write") =>
            {
                return ExitCode::SUCCESS;
            }
            Self::Library(error) if error.kind() == ErrorKind::Timeout => {
                say(AnsiColor::Yellow, "unknown", &format!("{error:#}"));
                return UNKNOWN.into();
            }
            Self::Library(error) => format!("{error:#}"),
            Self::Output(error) => format!("cannot write: {error}"),
            Self::Usage(message) => message,
        };
        say(AnsiColor::Red, "error", &message);
        ERROR.into()
    }
}
