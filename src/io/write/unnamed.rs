//! A file on Linux that has no name until it is whole.

use rustix::fs::{AtFlags, CWD, FallocateFlags, Mode, OFlags};
use std::fs::File;
use std::io::{self, Write};
use std::os::fd::AsRawFd;
use std::path::{Path, PathBuf};

/// Space is reserved in steps of this size, once the file has outgrown one. That halves what ext4 spends on a write.
const STEP: u64 = 8 << 20;

pub(super) struct Unnamed {
    pub file: File,
    length: u64,
    reserved: u64,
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
        })
        .filter(|unnamed| unnamed.handle().exists())
    }

    pub fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        while self.reserved < self.length + bytes.len() as u64 {
            // If the disk is really full, the write says so.
            let _ =
                rustix::fs::fallocate(&self.file, FallocateFlags::KEEP_SIZE, self.reserved, STEP);
            self.reserved += STEP;
        }
        self.file
            .write(bytes)
            .inspect(|written| self.length += *written as u64)
    }

    /// Gives back the space that was not used, and names the file.
    pub fn link(&self, name: &Path) -> io::Result<()> {
        self.file.set_len(self.length)?;
        Ok(rustix::fs::linkat(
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
