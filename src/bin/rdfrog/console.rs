//! The terminal: results on stdout, and warnings and errors on stderr.
//!
//! All writing goes through here, so that the progress bar is taken away first.

use crate::{process, progress};
use anstream::{AutoStream, ColorChoice};
use anstyle::AnsiColor;
use rdfrog::{CancellationToken, Event};
use std::io::{self, IsTerminal, Write};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

/// Work that takes less than this shows no progress.
const PATIENCE: Duration = Duration::from_millis(400);

/// Where a command's results go: stdout, or the demo's buffer.
pub struct Console<'a> {
    pub out: Box<dyn Write + Send + 'a>,
    pub is_colored: bool,
    pub width: usize,
    pub cancellation: CancellationToken,
}

impl Console<'_> {
    pub fn standard(cancellation: CancellationToken) -> Self {
        let is_colored = AutoStream::choice(&io::stdout()) != ColorChoice::Never;
        let width =
            terminal_size::terminal_size_of(io::stdout()).map_or(80, |(width, _)| width.0.into());
        Self {
            out: unbuffered_stdout(),
            is_colored,
            width,
            cancellation,
        }
    }

    /// Writes a result. A closed pipe is no fault, and leaves the exit status to the answer.
    pub fn print(&mut self, text: &str) -> io::Result<()> {
        process::end_if_signalled();
        progress::clear();
        let written = self.out.write_all(text.as_bytes());
        match written.and_then(|()| self.out.flush()) {
            Err(error) if is_closed_pipe(&error) => Ok(()),
            other => other,
        }
    }
}

/// Whoever reads the output has seen enough, as `head` does.
pub fn is_closed_pipe(error: &io::Error) -> bool {
    error.kind() == io::ErrorKind::BrokenPipe
}

/// The standard library's stdout looks for line ends in all that it is given.
fn unbuffered_stdout() -> Box<dyn Write + Send> {
    #[cfg(unix)]
    if let Ok(descriptor) = std::os::fd::AsFd::as_fd(&io::stdout()).try_clone_to_owned() {
        return Box::new(std::fs::File::from(descriptor));
    }
    Box::new(io::stdout())
}

/// Writes to stderr. If that is closed too, there is nobody left to tell.
pub fn tell(text: &str) {
    progress::clear();
    let _ = writeln!(anstream::stderr(), "{text}");
}

pub fn say(color: AnsiColor, label: &str, message: &str) {
    let style = color.on_default().bold();
    tell(&format!("{style}{label}:{style:#} {message}"));
}

/// `text` with escapes in place of the characters that a terminal would obey.
pub fn printable(text: &str) -> String {
    let escape = |c: char| {
        let reorders_text = matches!(c, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
        if c.is_control() || reorders_text {
            format!("\\u{:04X}", c as u32)
        } else {
            c.to_string()
        }
    };
    text.chars().map(escape).collect()
}

/// Shows warnings and notes, and progress if stderr is a terminal on which nothing else is being written.
pub fn listener(writes_to_stdout: bool) -> impl Fn(Event) + Send + Sync + 'static {
    let shows_progress =
        io::stderr().is_terminal() && !(writes_to_stdout && io::stdout().is_terminal());
    let started = Instant::now();
    let last_warning = Mutex::new(String::new());
    move |event| match event {
        Event::Warning(warning) => {
            // With `--check`, the question and the writing may each meet the same thing.
            let text = format!("{warning:#}");
            let mut last = last_warning.lock().unwrap_or_else(PoisonError::into_inner);
            if *last != text {
                say(AnsiColor::Yellow, "warning", &text);
                *last = text;
            }
        }
        Event::Note(note) => say(AnsiColor::Cyan, "note", &note.to_string()),
        Event::Progress(progress) if shows_progress && started.elapsed() > PATIENCE => {
            progress::show(progress)
        }
        _ => {}
    }
}
