//! The drafts of this process that have a name in a folder, and so must be removed if it ends early.
//!
//! A name is only made or changed under the one lock. Once [`abandon_all`] has returned, no draft is left, and no file
//! will be replaced.

use std::fs::{self, File, OpenOptions};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

static DRAFTS: Mutex<Drafts> = Mutex::new(Drafts {
    paths: Vec::new(),
    are_abandoned: false,
});

struct Drafts {
    paths: Vec<PathBuf>,
    are_abandoned: bool,
}

fn lock() -> MutexGuard<'static, Drafts> {
    DRAFTS.lock().unwrap_or_else(PoisonError::into_inner)
}

fn lock_unless_abandoned() -> io::Result<MutexGuard<'static, Drafts>> {
    let drafts = lock();
    if drafts.are_abandoned {
        return Err(io::Error::other("the process is ending"));
    }
    Ok(drafts)
}

pub(super) fn abandon_all() {
    let mut drafts = lock();
    drafts.are_abandoned = true;
    for path in drafts.paths.drain(..) {
        let _ = fs::remove_file(path);
    }
}

/// Runs a step that changes names, and is not to be cut in two.
pub(super) fn unless_abandoned(step: impl FnOnce() -> io::Result<()>) -> io::Result<()> {
    let _drafts = lock_unless_abandoned()?;
    step()
}

/// Picks the names of drafts. They are hidden, so a folder that is being read does not bring them in.
pub(super) fn namer() -> tempfile::Builder<'static, 'static> {
    let mut builder = tempfile::Builder::new();
    builder.prefix(".rdfrog-");
    builder
}

/// A draft that is removed when it is dropped, unless it has been renamed.
pub(super) struct NamedDraft {
    pub file: File,
    path: PathBuf,
}

impl NamedDraft {
    /// If it `is_private`, only its owner can open it. Otherwise it has the mode of any new file.
    pub fn create(folder: &Path, is_private: bool) -> io::Result<Self> {
        let mut options = OpenOptions::new();
        options.write(true).create_new(true);
        if is_private {
            #[cfg(unix)]
            std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
        }
        let mut drafts = lock_unless_abandoned()?;
        let (file, path) = namer().make_in(folder, |name| options.open(name))?.keep()?;
        drafts.paths.push(path.clone());
        Ok(Self { file, path })
    }

    pub fn rename(&self, target: &Path) -> io::Result<()> {
        let mut drafts = lock_unless_abandoned()?;
        fs::rename(&self.path, target)?;
        drafts.paths.retain(|path| *path != self.path);
        Ok(())
    }
}

impl Drop for NamedDraft {
    fn drop(&mut self) {
        let mut drafts = lock();
        if let Some(index) = drafts.paths.iter().position(|path| *path == self.path) {
            let _ = fs::remove_file(drafts.paths.swap_remove(index));
        }
    }
}
