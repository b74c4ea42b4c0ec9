//! A file that is replaced all at once, or not at all.
//!
//! The output goes to a *draft* in the same folder. When it is whole, the draft gets the old file's owner and mode, is
//! synced, and takes the file's name. At any moment, even after a power cut, the name has the old or the new content.

use super::drafts::NamedDraft;
#[cfg(target_os = "linux")]
use super::unnamed::Unnamed;
use crate::base::Control;
use std::fs::{self, File, Metadata, OpenOptions};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

/// As many as Linux follows.
const MOST_LINKS: usize = 40;

pub(super) struct OutputFile {
    path: PathBuf,
    /// The file that is replaced.
    old: Option<Box<Metadata>>,
    target: Target,
    /// That of the work which writes the file, once it has begun.
    control: Option<Control>,
}

enum Target {
    /// A pipe, a device or an open descriptor, which cannot be replaced.
    Direct(File),
    /// A draft with no name yet, which even a killed process cannot leave behind.
    #[cfg(target_os = "linux")]
    Unnamed(Unnamed),
    /// Created at the first write, so that it exists for as short a time as can be.
    Named(Option<NamedDraft>),
}

impl OutputFile {
    pub fn create(name: &Path) -> io::Result<Self> {
        let old = fs::metadata(name).ok().map(Box::new);
        if old.is_none() && !can_name_a_file(name) {
            let message = "this is not the name of a file";
            return Err(io::Error::new(ErrorKind::InvalidInput, message));
        }
        let path = follow_links(std::path::absolute(name)?)?;
        let target = if is_descriptor(&path) {
            Target::Direct(open_descriptor(&path)?)
        } else if old.as_ref().is_some_and(|old| !old.is_file()) {
            Target::Direct(OpenOptions::new().append(true).open(&path)?)
        } else {
            if old.is_some() {
                // Replacing asks only the folder for permission. A file that is write-protected stays so.
                OpenOptions::new().write(true).open(&path)?;
            }
            draft_in(folder(&path))?
        };
        Ok(Self {
            path,
            old,
            target,
            control: None,
        })
    }

    pub fn obey(&mut self, control: &Control) {
        self.control = Some(control.clone());
    }

    /// Puts what was written in the place of the old file, unless the work has been cancelled by then.
    pub fn commit(mut self) -> io::Result<()> {
        let control = self.control.as_ref();
        match &mut self.target {
            Target::Direct(_) => return Ok(()),
            #[cfg(target_os = "linux")]
            Target::Unnamed(draft) => {
                draft.trim()?;
                settle(&draft.file, self.old.as_deref(), control)?;
                draft.rename(&self.path)?;
            }
            Target::Named(draft) => {
                let draft = created(draft, &self.path, self.old.is_some())?;
                settle(&draft.file, self.old.as_deref(), control)?;
                draft.rename(&self.path)?;
            }
        }
        // This makes the new name last. It is too late to fail, and not every folder can be opened.
        let _ = File::open(folder(&self.path)).and_then(|folder| folder.sync_all());
        Ok(())
    }
}

impl Write for OutputFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match &mut self.target {
            Target::Direct(file) => file.write(bytes),
            #[cfg(target_os = "linux")]
            Target::Unnamed(draft) => draft.write(bytes),
            Target::Named(draft) => {
                let draft = created(draft, &self.path, self.old.is_some())?;
                draft.file.write(bytes)
            }
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Fails now, and not after the work, if the folder takes no new file.
fn draft_in(folder: &Path) -> io::Result<Target> {
    #[cfg(target_os = "linux")]
    if let Some(draft) = Unnamed::create(folder) {
        return Ok(Target::Unnamed(draft));
    }
    NamedDraft::create(folder, true)?;
    Ok(Target::Named(None))
}

/// A draft that is to replace a file is private until it gets that file's mode.
fn created<'a>(
    draft: &'a mut Option<NamedDraft>,
    path: &Path,
    replaces_a_file: bool,
) -> io::Result<&'a mut NamedDraft> {
    match draft {
        Some(draft) => Ok(draft),
        None => Ok(draft.insert(NamedDraft::create(folder(path), replaces_a_file)?)),
    }
}

/// Makes a whole draft ready to take its name.
fn settle(draft: &File, old: Option<&Metadata>, control: Option<&Control>) -> io::Result<()> {
    if let Some(old) = old {
        inherit(draft, old);
    }
    match draft.sync_all() {
        // Some file systems cannot sync.
        Err(error) if [ErrorKind::InvalidInput, ErrorKind::Unsupported].contains(&error.kind()) => {
        }
        synced => synced?,
    }
    Ok(control.map_or(Ok(()), Control::check_at_last)?)
}

/// As far as the user may: only root gives a file away, and some file systems have neither owners nor modes.
fn inherit(draft: &File, old: &Metadata) {
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        let _ = fchown(draft, Some(old.uid()), Some(old.gid()))
            .or_else(|_| fchown(draft, None, Some(old.gid())));
    }
    // This comes second, since a change of owner clears the set-ID bits.
    let _ = draft.set_permissions(old.permissions());
}

fn can_name_a_file(name: &Path) -> bool {
    let last = name.as_os_str().as_encoded_bytes().last();
    last.is_some_and(|byte| !std::path::is_separator(*byte as char))
}

fn folder(path: &Path) -> &Path {
    path.parent().unwrap_or(path)
}

/// The file or descriptor that a chain of symbolic links ends in, whether it exists or not.
fn follow_links(mut path: PathBuf) -> io::Result<PathBuf> {
    for _ in 0..MOST_LINKS {
        match fs::read_link(&path) {
            Ok(target) if !is_descriptor(&path) => path = folder(&path).join(target),
            _ => return Ok(path),
        }
    }
    Err(io::Error::other("too many levels of symbolic links"))
}

/// Whether it is like `/dev/fd/1` or `/proc/self/fd/1`, where `/dev/stdout` leads.
fn is_descriptor(path: &Path) -> bool {
    folder(path).ends_with("fd") && (path.starts_with("/dev") || path.starts_with("/proc"))
}

/// Our own stdout and stderr are shared with the shell, and so is the position in them: neither of us overwrites the
/// other. To open the path would start a position of our own.
fn open_descriptor(path: &Path) -> io::Result<File> {
    #[cfg(unix)]
    {
        use std::os::fd::AsFd;
        let own = ["/dev/fd", "/proc/self/fd"]
            .iter()
            .find_map(|folder| path.strip_prefix(folder).ok()?.to_str());
        match own {
            Some("1") => return Ok(io::stdout().as_fd().try_clone_to_owned()?.into()),
            Some("2") => return Ok(io::stderr().as_fd().try_clone_to_owned()?.into()),
            _ => {}
        }
    }
    OpenOptions::new().append(true).open(path)
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;
    use crate::io::write::drafts::abandon_all;
    use std::os::unix::fs::PermissionsExt;

    /// Starts to replace `path` as on a file system without nameless files.
    fn write_named(path: &Path, text: &str) -> OutputFile {
        let mut file = OutputFile::create(path).unwrap();
        file.target = Target::Named(None);
        file.write_all(text.as_bytes()).unwrap();
        file
    }

    /// This is one test, since abandoning is for the whole process.
    #[test]
    fn a_named_draft_is_private_and_never_stays() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("out.nt");
        let modes = || {
            let files = fs::read_dir(&folder)
                .unwrap()
                .map(|file| file.unwrap().metadata().unwrap());
            let mut modes: Vec<u32> = files
                .map(|file| file.permissions().mode() & 0o777)
                .collect();
            modes.sort_unstable();
            modes
        };
        fs::write(&path, "old").unwrap();
        fs::set_permissions(&path, fs::Permissions::from_mode(0o640)).unwrap();

        let failed = write_named(&path, "part");
        assert_eq!(modes(), [0o600, 0o640]);
        drop(failed);
        write_named(&path, "new").commit().unwrap();
        assert_eq!(modes(), [0o640]);

        let stalled = write_named(&path, "part");
        abandon_all();
        assert_eq!(modes(), [0o640]);
        assert!(stalled.commit().is_err());
        assert_eq!(fs::read_to_string(&path).unwrap(), "new");
    }
}
