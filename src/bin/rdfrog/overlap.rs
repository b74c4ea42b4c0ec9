//! Notices an output that lies in a folder of inputs: what one run has inferred, the next would read as stated.

use crate::console::{printable, say};
use anstyle::AnsiColor;
use rdfrog::Format;
use std::path::{Path, PathBuf};

pub fn warn<'a>(output: &Path, inputs: impl IntoIterator<Item = &'a PathBuf>) {
    if let Some(folder) = inputs.into_iter().find(|input| brings_in(input, output)) {
        let message = format!(
            "{} is also an input, since it lies in {}: what an earlier run inferred is read as stated",
            output.display(),
            folder.display()
        );
        say(AnsiColor::Yellow, "warning", &printable(&message));
    }
}

fn brings_in(folder: &Path, file: &Path) -> bool {
    let Some(path) = path_within(folder, file) else {
        return false;
    };
    let is_hidden = path
        .iter()
        .any(|part| part.as_encoded_bytes().starts_with(b"."));
    let name = path.to_string_lossy();
    let extension = name
        .rsplit('.')
        .find(|last| !["gz", "gzip", "zst", "zstd"].contains(last));
    !is_hidden && name.contains('.') && extension.is_some_and(|name| name.parse::<Format>().is_ok())
}

/// `None` too if the file does not exist yet.
fn path_within(folder: &Path, file: &Path) -> Option<PathBuf> {
    let folder = folder.is_dir().then(|| folder.canonicalize())?.ok()?;
    Some(file.canonicalize().ok()?.strip_prefix(folder).ok()?.into())
}
