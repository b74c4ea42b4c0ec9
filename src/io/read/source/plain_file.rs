//! A document that lies in a file just as it is parsed, so that threads can read its parts side by side.

use super::stream::{Meter, Reader, Stream};
use std::fs::File;
use std::io::{self, Read};
use std::sync::Arc;

#[derive(Clone)]
pub(crate) struct PlainFile {
    /// The handle that the stream was opened with, since the path may come to name another file.
    file: Arc<File>,
    progress: Meter,
}

impl PlainFile {
    /// `None` unless the bytes come straight from a file, and the system can read that without moving its position.
    pub fn of(stream: &Stream<'_>, progress: &Meter) -> Option<Self> {
        let is_plain = cfg!(unix) && stream.file.is_some();
        Some(Self {
            file: stream.handle.clone().filter(|_| is_plain)?,
            progress: progress.clone(),
        })
    }

    /// The bytes at `offset`. They are fewer than `length` only at the end of the file.
    pub fn read_at(&self, offset: u64, length: usize) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::with_capacity(length);
        while bytes.len() < length {
            if append_from(&self.file, offset + bytes.len() as u64, &mut bytes)? == 0 {
                break;
            }
        }
        bytes.truncate(length);
        Ok(bytes)
    }

    /// A reader that goes on at `offset`, and counts the bytes that were `skipped` to get there as progress.
    pub fn resume_at(&self, offset: u64, skipped: usize) -> Reader<'static> {
        self.progress.add(skipped);
        self.progress.count(FileCursor {
            file: Arc::clone(&self.file),
            position: offset,
        })
    }
}

/// Reads into the spare capacity of `bytes`, which this way need not be cleared first.
#[cfg(target_os = "linux")]
fn append_from(file: &File, position: u64, bytes: &mut Vec<u8>) -> io::Result<usize> {
    Ok(rustix::io::pread(
        file,
        rustix::buffer::spare_capacity(bytes),
        position,
    )?)
}

#[cfg(not(target_os = "linux"))]
fn append_from(file: &File, position: u64, bytes: &mut Vec<u8>) -> io::Result<usize> {
    let filled = bytes.len();
    bytes.resize(bytes.capacity(), 0);
    let length = read_at(file, &mut bytes[filled..], position)?;
    bytes.truncate(filled + length);
    Ok(length)
}

struct FileCursor {
    file: Arc<File>,
    position: u64,
}

impl Read for FileCursor {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = read_at(&self.file, buffer, self.position)?;
        self.position += length as u64;
        Ok(length)
    }
}

#[cfg(unix)]
fn read_at(file: &File, buffer: &mut [u8], position: u64) -> io::Result<usize> {
    std::os::unix::fs::FileExt::read_at(file, buffer, position)
}

#[cfg(not(unix))]
fn read_at(_: &File, _: &mut [u8], _: u64) -> io::Result<usize> {
    Err(io::ErrorKind::Unsupported.into())
}
