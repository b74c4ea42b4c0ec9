//! A source, opened as a stream of bytes.

use super::file_url::file_url;
use crate::base::{Error, Place, Result};
use crate::io::read::input::ReadOptions;
use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

pub(crate) type Reader<'a> = Box<dyn Read + Send + 'a>;

/// Bytes, with what their origin says about them.
pub(crate) struct Stream<'a> {
    pub name: String,
    pub reader: Reader<'a>,
    pub options: Arc<ReadOptions>,
    pub url: Option<String>,
    pub media_type: Option<String>,
    /// The regular file that the bytes come straight from.
    pub file: Option<PathBuf>,
    /// How many layers of compression it has been taken out of.
    pub layers: usize,
}

impl<'a> Stream<'a> {
    pub fn new(name: String, reader: Reader<'a>, options: Arc<ReadOptions>) -> Self {
        Self {
            name,
            reader,
            options,
            url: None,
            media_type: None,
            file: None,
            layers: 0,
        }
    }

    pub fn open_file(
        name: String,
        path: PathBuf,
        options: Arc<ReadOptions>,
        progress: &Meter,
    ) -> Result<Self> {
        let file = File::open(&path)
            .map_err(|error| Error::io("cannot open", error).at(Place::new(&*name)))?;
        let (url, stream) = (
            file_url(&path),
            Self::new(name, progress.count(file), options),
        );
        Ok(if path.is_file() {
            Self {
                url,
                file: Some(path),
                ..stream
            }
        } else {
            stream
        })
    }

    /// The first bytes, which stay to be read.
    pub fn peek(&mut self, length: usize) -> Result<Vec<u8>> {
        let mut head = Vec::with_capacity(length);
        let read = self
            .reader
            .by_ref()
            .take(length as u64)
            .read_to_end(&mut head);
        read.map_err(|error| read_error(&self.name, error))?;
        let rest = std::mem::replace(&mut self.reader, Box::new(io::empty()));
        let again = Cursor::new(head.clone());
        // A terminal would wait for a second end of input.
        self.reader = if head.len() < length {
            Box::new(again)
        } else {
            Box::new(again.chain(rest))
        };
        Ok(head)
    }
}

pub(crate) fn read_error(name: &str, error: io::Error) -> Error {
    Error::io("cannot read", error).at(Place::new(name))
}

/// Counts the bytes that are read, for the progress of all sources together.
#[derive(Clone, Default)]
pub(crate) struct Meter(Arc<AtomicU64>);

impl Meter {
    pub fn count<'a>(&self, reader: impl Read + Send + 'a) -> Reader<'a> {
        struct Counted<R>(R, Meter);
        impl<R: Read> Read for Counted<R> {
            fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
                self.0
                    .read(buffer)
                    .inspect(|length| _ = self.1.0.fetch_add(*length as u64, Relaxed))
            }
        }
        Box::new(Counted(reader, self.clone()))
    }

    pub fn bytes(&self) -> u64 {
        self.0.load(Relaxed)
    }
}
