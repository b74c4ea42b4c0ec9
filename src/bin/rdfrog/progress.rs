//! The progress bar. There is one stderr, so there is one bar.

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use rdfrog::{Phase, Progress};
use std::sync::{Mutex, PoisonError};

static SHOWN: Mutex<Option<Shown>> = Mutex::new(None);

struct Shown {
    bar: ProgressBar,
    phase: Phase,
}

pub fn show(progress: Progress) {
    let mut shown = SHOWN.lock().unwrap_or_else(PoisonError::into_inner);
    // A count that goes back is another input, or another pass.
    shown.take_if(|old| old.phase != progress.phase() || old.bar.position() > progress.done());
    let shown = shown.get_or_insert_with(|| Shown {
        bar: new_bar(progress),
        phase: progress.phase(),
    });
    shown.bar.set_position(progress.done());
}

pub fn clear() {
    SHOWN.lock().unwrap_or_else(PoisonError::into_inner).take();
}

fn new_bar(progress: Progress) -> ProgressBar {
    let template = match (progress.phase(), progress.total()) {
        (Phase::Reading, Some(_)) => "reading [{wide_bar}] {bytes} of {total_bytes}, {eta} left",
        (Phase::Reading, None) => "reading {spinner} {bytes}, {bytes_per_sec}",
        (Phase::Searching, Some(_)) => "searching [{wide_bar}] {percent}% of --timeout",
        (Phase::Searching, None) => "searching {spinner}",
        (Phase::Reasoning, _) => "reasoning {spinner} {human_pos} facts found",
        _ => "writing {spinner} {human_pos} triples",
    };
    let style =
        ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
    let bar = ProgressBar::new(progress.total().unwrap_or(u64::MAX))
        .with_style(style.progress_chars("=> "))
        .with_position(progress.done())
        .with_finish(ProgressFinish::AndClear);
    bar.reset_eta();
    bar
}
