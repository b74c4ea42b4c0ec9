//! A file on Linux that has no name until it is whole.

use super::drafts::{namer, unless_abandoned};
use rustix::fs::{Advice, AtFlags, CWD, FallocateFlags, Mode, OFlags, fadvise, fallocate, linkat};
use std::fs::File;
use std::io::{self, Write};
use std::num::NonZero;
use std::os::fd::AsRawFd;
use std::path::{Path, PathBuf};

/// Space is reserved in steps of this size, once the file has outgrown one. That halves what ext4 spends on a write.
const STEP: u64 = 8 << 20;

pub(super) struct Unnamed {
    pub file: File,
    length: u64,
    reserved: u64,
    written_back: u64,
}

impl Unnamed {
    /// `None` where the file system cannot do it, or there is no `/proc` to give it a name through.
    pub fn create(folder: &Path) -> Option<Self> {
        let flags = OFlags::WRONLY | OFlags::TMPFILE | OFlags::CLOEXEC;
        let file = File::from(rustix::fs::open(folder, flags, Mode::from_raw_mode(0o666)).ok()?);
        Some(Self {
            file,
            length: 0,
            reserved: STEP,
            written_back: 0,
        })
        .filter(|unnamed| unnamed.handle().exists())
    }

    pub fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        while self.reserved < self.length + bytes.len() as u64 {
            self.start_write_back();
            // If the disk is really full, the write says so.
            let _ = fallocate(&self.file, FallocateFlags::KEEP_SIZE, self.reserved, STEP);
            self.reserved += STEP;
        }
        let written = self.file.write(bytes)?;
        self.length += written as u64;
        Ok(written)
    }

    /// Has the disk work while we do, so that little is left for the final sync. Linux takes the advice to drop pages
    /// as a reason to write them.
    fn start_write_back(&mut self) {
        if let Some(length) = NonZero::new(self.length - self.written_back) {
            let _ = fadvise(
                &self.file,
                self.written_back,
                Some(length),
                Advice::DontNeed,
            );
            self.written_back = self.length;
        }
    }

    /// Gives back the space that was not used.
    pub fn trim(&self) -> io::Result<()> {
        self.file.set_len(self.length)
    }

    /// A link cannot replace a file, so then the draft has a name of its own for a moment.
    pub fn rename(&self, target: &Path) -> io::Result<()> {
        unless_abandoned(|| match self.link(target) {
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {
                let folder = target.parent().unwrap_or(target);
                Ok(namer()
                    .make_in(folder, |name| self.link(name))?
                    .persist(target)?)
            }
            linked => linked,
        })
    }

    fn link(&self, name: &Path) -> io::Result<()> {
        Ok(linkat(
            CWD,
            self.handle(),
            CWD,
            name,
            AtFlags::SYMLINK_FOLLOW,
        )?)
    }

    fn handle(&self) -> PathBuf {
        format!("/proc/self/fd/{}", self.file.as_raw_fd()).into()
    }
}
