//! A file that is replaced all at once, or not at all.

#[cfg(target_os = "linux")]
use super::unnamed::Unnamed;
use std::fs::{self, File, OpenOptions, Permissions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use tempfile::{Builder, NamedTempFile};

pub(super) struct OutputFile {
    path: PathBuf,
    /// Those of the file that is replaced.
    permissions: Option<Permissions>,
    draft: Draft,
}

enum Draft {
    /// A pipe or a device, which cannot be replaced.
    Direct(File),
    /// A file with no name yet, which even a killed process cannot leave behind.
    #[cfg(target_os = "linux")]
    Unnamed(Unnamed),
    /// Created at the first write, so that it exists for as short a time as can be.
    Named(Option<NamedTempFile>),
}

impl OutputFile {
    pub fn create(path: &Path) -> io::Result<Self> {
        let old = fs::metadata(path).ok();
        let permissions = old.as_ref().map(fs::Metadata::permissions);
        let is_descriptor = ["/dev/fd", "/dev/stdout", "/dev/stderr", "/proc"]
            .iter()
            .any(|it| path.starts_with(it));
        if is_descriptor || old.as_ref().is_some_and(|old| !old.is_file()) {
            let draft = Draft::Direct(OpenOptions::new().append(true).open(path)?);
            return Ok(Self {
                path: path.into(),
                permissions: None,
                draft,
            });
        }
        if old.is_some() {
            // Replacing asks only the folder for permission. A file that is write-protected stays so.
            OpenOptions::new().write(true).open(path)?;
        } else if path
            .as_os_str()
            .as_encoded_bytes()
            .last()
            .is_none_or(|byte| std::path::is_separator(*byte as char))
        {
            return Err(io::Error::new(
                io::ErrorKind::InvalidInput,
                "this is not the name of a file",
            ));
        }
        let path = follow_links(&std::path::absolute(path)?)?;
        #[cfg(target_os = "linux")]
        if let Some(file) = Unnamed::create(folder(&path)) {
            return Ok(Self {
                path,
                permissions,
                draft: Draft::Unnamed(file),
            });
        }
        named_draft(&path)?;
        Ok(Self {
            path,
            permissions,
            draft: Draft::Named(None),
        })
    }

    fn file(&mut self) -> io::Result<&mut File> {
        Ok(match &mut self.draft {
            Draft::Direct(file) => file,
            #[cfg(target_os = "linux")]
            Draft::Unnamed(unnamed) => &mut unnamed.file,
            Draft::Named(Some(draft)) => draft.as_file_mut(),
            Draft::Named(draft) => draft.insert(named_draft(&self.path)?).as_file_mut(),
        })
    }

    /// Puts what was written in the place of the old file.
    pub fn commit(mut self) -> io::Result<()> {
        let permissions = self.permissions.take();
        let file = self.file()?;
        // Some file systems have no permissions to set.
        permissions
            .into_iter()
            .for_each(|permissions| _ = file.set_permissions(permissions));
        match self.draft {
            Draft::Direct(_) | Draft::Named(None) => Ok(()),
            #[cfg(target_os = "linux")]
            Draft::Unnamed(file) => match file.link(&self.path) {
                Err(error) if error.kind() == io::ErrorKind::AlreadyExists => Ok(namer()
                    .make_in(folder(&self.path), |name| file.link(name))?
                    .persist(&self.path)?),
                linked => linked,
            },
            Draft::Named(Some(draft)) => Ok(draft.persist(&self.path).map(drop)?),
        }
    }
}

impl Write for OutputFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        #[cfg(target_os = "linux")]
        if let Draft::Unnamed(unnamed) = &mut self.draft {
            return unnamed.write(bytes);
        }
        self.file()?.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn folder(path: &Path) -> &Path {
    path.parent().unwrap_or(path)
}

fn namer() -> Builder<'static, 'static> {
    let mut builder = Builder::new();
    builder.prefix(".rdfrog-");
    builder
}

fn named_draft(path: &Path) -> io::Result<NamedTempFile> {
    namer().make_in(folder(path), |name| File::create_new(name))
}

/// The file that a chain of symbolic links ends in, whether it exists or not.
fn follow_links(path: &Path) -> io::Result<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..40 {
        let Ok(target) = fs::read_link(&path) else {
            return Ok(path);
        };
        path = folder(&path).join(target);
    }
    Err(io::Error::other("too many levels of symbolic links"))
}
