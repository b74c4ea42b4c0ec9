//! Holds a large value between the two passes over it.
//!
//! A plain file is simply read again. Other text is kept in memory at first, and then in a temporary file.

use crate::base::{Error, Result};
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::path::Path;

const MOST_IN_MEMORY: usize = 8 << 20;

pub(super) struct Spool {
    /// The offset in the document of the first byte of the store.
    start: u64,
    store: Store,
}

enum Store {
    Original(File),
    Memory(Vec<u8>),
    /// It has no name, so it is gone however the process ends.
    Temporary(File),
}

impl Spool {
    /// For the value at offset `start` of a document, which may be byte for byte the content of a `file`.
    pub fn new(start: u64, file: Option<&Path>) -> Self {
        match file.and_then(|path| File::open(path).ok()) {
            Some(file) => Self {
                start: 0,
                store: Store::Original(file),
            },
            None => Self {
                start,
                store: Store::Memory(Vec::new()),
            },
        }
    }

    pub fn append(&mut self, bytes: &[u8]) -> Result<()> {
        match &mut self.store {
            Store::Original(_) => {}
            Store::Temporary(file) => file.write_all(bytes).map_err(failure)?,
            Store::Memory(held) => {
                // Where no file can be made, memory has to do.
                if held.len() + bytes.len() > MOST_IN_MEMORY
                    && let Ok(mut file) = tempfile::tempfile()
                {
                    file.write_all(held).map_err(failure)?;
                    self.store = Store::Temporary(file);
                    return self.append(bytes);
                }
                held.extend_from_slice(bytes);
            }
        }
        Ok(())
    }

    /// Adds the bytes at these offsets of the document to `out`.
    pub fn copy(&mut self, offsets: Range<u64>, out: &mut Vec<u8>) -> Result<()> {
        let from = offsets.start - self.start;
        let length = (offsets.end - offsets.start) as usize;
        match &mut self.store {
            Store::Memory(held) => out.extend_from_slice(&held[from as usize..][..length]),
            Store::Original(file) | Store::Temporary(file) => {
                let filled = out.len();
                out.resize(filled + length, 0);
                read_at(file, from, &mut out[filled..])
                    .map_err(|error| Error::io("cannot read a second time", error))?;
            }
        }
        Ok(())
    }
}

/// Leaves the position as it was, since some systems share it between all who open `/dev/stdin`.
fn read_at(file: &mut File, offset: u64, out: &mut [u8]) -> io::Result<()> {
    let position = file.stream_position()?;
    file.seek(SeekFrom::Start(offset))?;
    file.read_exact(out)?;
    file.seek(SeekFrom::Start(position)).map(drop)
}

fn failure(error: io::Error) -> Error {
    Error::io("cannot keep a large JSON value in a temporary file", error)
        .with_hint("set TMPDIR to a folder with room for it")
}
