//! Finds the files that a folder stands for.

use super::recognise::{head_of, is_rdf_file};
use crate::base::{Error, Place, Result};
use crate::io::read::input::{Content, Source};
use std::fs::File;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use walkdir::WalkDir;

/// Replaces each folder by its RDF files, and adds up their sizes if all are known. A missing file fails here, before
/// any time goes into the others.
pub(crate) fn expand(sources: Vec<Source<'_>>) -> Result<(Vec<Source<'_>>, Option<u64>)> {
    let (mut expanded, mut total) = (Vec::new(), Some(0));
    for source in sources {
        let files = match &source.content {
            Content::Path(folder) if folder.is_dir() => rdf_files(folder)?,
            _ => {
                expanded.push(source);
                continue;
            }
        };
        let options = &source.options;
        expanded.extend(files.into_iter().map(|path| Source {
            name: path.to_string_lossy().into_owned(),
            content: Content::Path(path),
            options: Arc::clone(options),
        }));
    }
    for Source { name, content, .. } in &expanded {
        let size = match content {
            Content::Path(path) => {
                let metadata = path
                    .metadata()
                    .map_err(|error| Error::io("cannot open", error).at(Place::new(&**name)))?;
                metadata.is_file().then_some(metadata.len())
            }
            Content::Bytes(bytes) => Some(bytes.len() as u64),
            _ => None,
        };
        total = total.zip(size).map(|(total, size)| total + size);
    }
    Ok((expanded, total))
}

fn rdf_files(folder: &Path) -> Result<Vec<PathBuf>> {
    let place = |path: &Path| Place::new(path.to_string_lossy());
    let walk = WalkDir::new(folder)
        .follow_links(true)
        .sort_by_file_name()
        .into_iter();
    let mut files = Vec::new();
    for entry in walk.filter_entry(|entry| {
        entry.depth() == 0 || !entry.file_name().to_string_lossy().starts_with('.')
    }) {
        let entry = match entry {
            Ok(entry) => entry,
            Err(error) if error.loop_ancestor().is_some() => continue,
            Err(error) => {
                let place = place(error.path().unwrap_or(folder));
                return Err(Error::io("cannot open", error.into()).at(place));
            }
        };
        let head = || {
            File::open(entry.path())
                .map(|file| head_of(Box::new(file)))
                .unwrap_or_default()
        };
        if entry.file_type().is_file() && is_rdf_file(&entry.file_name().to_string_lossy(), head) {
            files.push(entry.into_path());
        }
    }
    if files.is_empty() {
        return Err(Error::unsupported("the folder holds no RDF file").at(place(folder)));
    }
    Ok(files)
}
