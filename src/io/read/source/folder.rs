//! Finds the files that a folder stands for, in the order of their names.

use super::recognise::{LeftOut, Name, is_hidden, is_input};
use super::stream::{Meter, Stream};
use crate::base::{Control, Error, Place, Result};
use crate::io::read::input::{Content, Source};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use walkdir::{DirEntry, WalkDir};

/// Replaces each folder by its RDF files.
pub(crate) fn expand<'a>(sources: Vec<Source<'a>>, control: &Control) -> Result<Vec<Source<'a>>> {
    let mut expanded = Vec::new();
    for source in sources {
        match &source.content {
            Content::Path(folder) if folder.is_dir() => {
                let options = source.options.for_found_files();
                expanded.extend(inputs_in(folder, control)?.into_iter().map(|path| Source {
                    name: path.to_string_lossy().into_owned(),
                    content: Content::Path(path),
                    options: Arc::clone(&options),
                }));
            }
            _ => expanded.push(source),
        }
    }
    Ok(expanded)
}

/// The size of all sources, if each is known. A missing file fails here, before any time goes into the others.
pub(crate) fn total_bytes(sources: &[Source<'_>]) -> Result<Option<u64>> {
    let mut total = Some(0);
    for source in sources {
        let size = match &source.content {
            Content::Path(path) => {
                let metadata = path.metadata().map_err(|error| cannot_open(path, error))?;
                metadata.is_file().then_some(metadata.len())
            }
            Content::Bytes(bytes) => Some(bytes.len() as u64),
            _ => None,
        };
        total = total.zip(size).map(|(total, size)| total + size);
    }
    Ok(total)
}

fn inputs_in(folder: &Path, control: &Control) -> Result<Vec<PathBuf>> {
    let mut inputs = Vec::new();
    let mut left_out = LeftOut::default();
    let mut leave_out = |path: &Path| {
        left_out.add(&path.strip_prefix(folder).unwrap_or(path).to_string_lossy());
    };
    let walk = WalkDir::new(folder).min_depth(1).follow_links(true);
    let mut walk = walk.sort_by_file_name().into_iter();
    while let Some(entry) = walk.next() {
        control.check()?;
        match entry {
            Ok(entry) if entry.file_type().is_dir() => {
                if has_hidden_name(entry.path()) {
                    walk.skip_current_dir();
                    leave_out(entry.path());
                }
            }
            Ok(entry) if is_input_file(&entry)? => inputs.push(entry.into_path()),
            Ok(entry) => leave_out(entry.path()),
            // The files behind a link to a folder above are found there.
            Err(error) if error.loop_ancestor().is_some() => {}
            Err(error) => {
                let path = error.path().unwrap_or(folder).to_owned();
                if error.depth() == 0 || !is_harmless(&path) {
                    return Err(cannot_open(&path, error.into()));
                }
                leave_out(&path);
            }
        }
    }
    let name = folder.to_string_lossy();
    if inputs.is_empty() {
        return Err(left_out.nothing_else("folder").at(Place::new(&*name)));
    }
    left_out.report(&name, control);
    Ok(inputs)
}

fn is_input_file(entry: &DirEntry) -> Result<bool> {
    if !entry.file_type().is_file() || has_hidden_name(entry.path()) {
        return Ok(false);
    }
    let name = entry.path().to_string_lossy().into_owned();
    match Name::of(&name) {
        Name::Unsure(_) => {
            let path = entry.path().to_owned();
            is_input(&mut Stream::open_file(
                name,
                path,
                Arc::default(),
                &Meter::default(),
            )?)
        }
        sure => Ok(sure == Name::Input),
    }
}

/// Whether no input is lost if `path` cannot be opened: it is hidden, or a dangling link that is not called like one.
fn is_harmless(path: &Path) -> bool {
    let is_dangling = path.is_symlink() && !path.exists();
    has_hidden_name(path) || is_dangling && Name::of(&path.to_string_lossy()) != Name::Input
}

fn has_hidden_name(path: &Path) -> bool {
    path.file_name()
        .is_some_and(|name| is_hidden(&name.to_string_lossy()))
}

fn cannot_open(path: &Path, error: std::io::Error) -> Error {
    Error::io("cannot open", error).at(Place::new(path.to_string_lossy()))
}
