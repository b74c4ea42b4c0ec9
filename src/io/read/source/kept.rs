//! Keeps in memory the bytes of a source that can only be read once, with what their origin says about them.

use super::http;
use super::stream::{Meter, Stream, read_error};
use crate::base::{Control, Error, Result};
use crate::io::read::input::{Content, Kept, ReadOptions, Source};
use std::io::{Cursor, Read};
use std::sync::Arc;

/// Bytes that are read between two checks of the limits.
const STEP: u64 = 4 << 20;

/// Reads a pipe, a reader or a reply to its end.
pub(crate) fn keep(source: Source<'_>, control: &Control) -> Result<Kept> {
    let progress = Meter::default();
    let mut stream = match source.content {
        Content::Path(path) => Stream::open_file(source.name, path, source.options, &progress)?,
        Content::Url(url) => http::open(&url, source.options, &progress, control)?,
        Content::Reader(reader) => Stream::new(source.name, reader, source.options),
        _ => return Err(Error::unsupported("this input is not a stream of bytes")),
    };
    let mut bytes = Vec::new();
    loop {
        control.check()?;
        let read = stream.reader.by_ref().take(STEP).read_to_end(&mut bytes);
        if read.map_err(|error| read_error(&stream.name, error))? < STEP as usize {
            return Ok(Kept {
                bytes: Arc::new(bytes),
                name: stream.name,
                url: stream.url,
                media_type: stream.media_type,
            });
        }
    }
}

pub(crate) fn reopen<'a>(kept: Kept, options: Arc<ReadOptions>, progress: &Meter) -> Stream<'a> {
    let reader = progress.count(Cursor::new(Shared(kept.bytes)));
    let mut stream = Stream::new(kept.name, reader, options);
    stream.url = kept.url;
    stream.media_type = kept.media_type;
    stream
}

struct Shared(Arc<Vec<u8>>);

impl AsRef<[u8]> for Shared {
    fn as_ref(&self) -> &[u8] {
        &self.0
    }
}
