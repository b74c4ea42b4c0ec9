//! A source, opened as a stream of bytes.

use super::file_url::file_url;
use crate::base::{Error, Place, Result};
use crate::io::Format;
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
    /// The open file at the bottom of the reader.
    pub handle: Option<Arc<File>>,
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
            handle: None,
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
        let file = Arc::new(file);
        let mut stream = Self::new(name, progress.count(Arc::clone(&file)), options);
        stream.handle = Some(file);
        if path.is_file() {
            stream.url = file_url(&path);
            stream.file = Some(path);
        }
        Ok(stream)
    }

    /// The format that the server or the name suggests.
    pub fn format_hint(&self) -> Option<Format> {
        let from_server = self.media_type.as_ref().and_then(|name| name.parse().ok());
        from_server.or_else(|| Format::of_file(&self.name))
    }

    /// Gives up the reader, for another to be put around it. The bytes then no longer come straight from a file.
    pub fn take_reader(&mut self) -> Reader<'a> {
        self.file = None;
        std::mem::replace(&mut self.reader, Box::new(io::empty()))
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
        Box::new(Counted {
            reader,
            meter: self.clone(),
        })
    }

    /// Counts bytes that were read past [`count`](Self::count).
    pub fn add(&self, bytes: usize) {
        self.0.fetch_add(bytes as u64, Relaxed);
    }

    pub fn bytes(&self) -> u64 {
        self.0.load(Relaxed)
    }
}

struct Counted<R> {
    reader: R,
    meter: Meter,
}

impl<R: Read> Read for Counted<R> {
    /// A failure here is one of the source, and is marked so that no decompressor takes it for damaged data.
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            match self.reader.read(buffer) {
                Ok(length) => {
                    self.meter.add(length);
                    return Ok(length);
                }
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(Error::io("cannot read", error).into()),
            }
        }
    }
}
