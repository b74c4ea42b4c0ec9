//! The terminal: results on stdout, and progress and warnings on stderr.

use crate::failure::is_closed_pipe;
use anstream::{AutoStream, ColorChoice};
use anstyle::AnsiColor;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use rdfrog::{CancellationToken, Event, Phase, Progress};
use std::io::{self, IsTerminal, Write};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

/// Work that takes less than this shows no progress.
const PATIENCE: Duration = Duration::from_millis(400);

/// The bar, once there is one, with what it shows. There is one stderr, so there is one bar.
static BAR: Mutex<Option<(ProgressBar, Phase)>> = Mutex::new(None);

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
        clear_progress();
        self.out
            .write_all(text.as_bytes())
            .and_then(|()| self.out.flush())
            .or_else(|error| {
                if is_closed_pipe(&error) {
                    Ok(())
                } else {
                    Err(error)
                }
            })
    }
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
    clear_progress();
    let _ = writeln!(anstream::stderr(), "{text}");
}

pub fn say(color: AnsiColor, label: &str, message: &str) {
    let style = color.on_default().bold();
    tell(&format!("{style}{label}:{style:#} {message}"));
}

pub fn clear_progress() {
    BAR.lock().unwrap_or_else(PoisonError::into_inner).take();
}

/// Shows warnings, and progress if stderr is a terminal on which nothing else is being written.
pub fn listener(writes_to_stdout: bool) -> impl Fn(Event) + Send + Sync + 'static {
    let shows_progress =
        io::stderr().is_terminal() && !(writes_to_stdout && io::stdout().is_terminal());
    let started = Arc::new(Instant::now());
    move |event| match event {
        Event::Warning(warning) => say(AnsiColor::Yellow, "warning", &format!("{warning:#}")),
        Event::Progress(progress) if shows_progress && started.elapsed() > PATIENCE => {
            show(progress)
        }
        _ => {}
    }
}

fn show(progress: Progress) {
    let mut bar = BAR.lock().unwrap_or_else(PoisonError::into_inner);
    // A count that goes back is another input, or another pass.
    bar.take_if(|(bar, phase)| *phase != progress.phase() || bar.position() > progress.done());
    let (bar, _) = bar.get_or_insert_with(|| {
        let template = match (progress.phase(), progress.total()) {
            (Phase::Reading, Some(_)) => {
                "reading [{wide_bar}] {bytes} of {total_bytes}, {eta} left"
            }
            (Phase::Reading, None) => "reading {spinner} {bytes}, {bytes_per_sec}",
            (Phase::Reasoning, _) => "reasoning {spinner} {human_pos} facts found",
            _ => "writing {spinner} {human_pos} triples",
        };
        let style =
            ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
        let bar = ProgressBar::new(progress.total().unwrap_or(u64::MAX))
            .with_style(style.progress_chars("=> "));
        let bar = bar
            .with_position(progress.done())
            .with_finish(ProgressFinish::AndClear);
        bar.reset_eta();
        (bar, progress.phase())
    });
    bar.set_position(progress.done());
}
