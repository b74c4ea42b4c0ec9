//! Prints a verdict, and turns it into an exit status.

use crate::console::{Console, tell};
use crate::failure::Outcome;
use rdfrog::{Answer, Verdict};
use std::process::ExitCode;

#[derive(Clone, Copy)]
pub enum Form {
    Text,
    Json,
    Dot,
}

impl Form {
    pub fn of(json: bool, dot: bool) -> Self {
        if json {
            Self::Json
        } else if dot {
            Self::Dot
        } else {
            Self::Text
        }
    }
}

pub fn print(verdict: &Verdict, form: Form, console: &mut Console<'_>) -> Outcome {
    let report = verdict.report().with_width(console.width);
    match form {
        Form::Text if console.is_colored => console.print(&format!("{}\n", report.colored()))?,
        Form::Text => console.print(&format!("{report}\n"))?,
        Form::Json => console.print(&(verdict.to_json() + "\n"))?,
        Form::Dot => match verdict.to_dot() {
            Some(picture) => console.print(&picture)?,
            // There is nothing to draw, and Graphviz is not to read prose.
            None => tell(&report.colored().to_string()),
        },
    }
    Ok(status(verdict))
}

pub fn status(verdict: &Verdict) -> ExitCode {
    status_of(verdict.answer())
}

pub fn status_of(answer: Answer) -> ExitCode {
    ExitCode::from(match answer {
        Answer::Yes => 0,
        Answer::No => 1,
        Answer::Unknown => 3,
    })
}
