//! The RDF files in a zip archive, each as a stream of its own.

use super::decompress::Codec;
use super::file_url::NOT_IN_URL_PATH;
use super::recognise::{head_of, is_rdf_file};
use super::stream::{Meter, Reader, Stream, read_error};
use crate::base::{Error, Place, Result};
use flate2::CrcReader;
use percent_encoding::utf8_percent_encode;
use std::fs::File;
use std::io::{self, BufReader, Read, Seek, SeekFrom};
use std::sync::Arc;
use zip::ZipArchive;

/// The members to read, in the order of the archive. They share one file, so each must be read to its end or dropped
/// before the next is started.
pub(crate) fn members<'a>(mut archive: Stream<'a>, progress: &Meter) -> Result<Vec<Stream<'a>>> {
    let place = Place::new(&*archive.name);
    let file = Arc::new(seekable(&mut archive).map_err(|error| read_error(&archive.name, error))?);
    let damaged = |error| {
        Error::syntax(format!("the zip archive is cut short or damaged: {error}")).at(place.clone())
    };
    let mut zip = ZipArchive::new(BufReader::new(&*file)).map_err(damaged)?;
    let mut entries = Vec::new();
    for index in 0..zip.len() {
        let entry = zip.by_index_raw(index).map_err(damaged)?;
        let name = String::from_utf8_lossy(entry.name_raw()).into_owned();
        let is_hidden = name
            .split('/')
            .any(|part| part == "__MACOSX" || part.starts_with('.') && part.len() > 2);
        if entry.is_file() && !is_hidden {
            #[expect(
                deprecated,
                reason = "the named methods only exist with the zip crate's own decoders"
            )]
            let method = (!entry.encrypted()).then(|| entry.compression().to_u16());
            let (start, length) = (
                entry.data_start().unwrap_or_default(),
                entry.compressed_size(),
            );
            entries.push(Entry {
                name,
                method,
                start,
                length,
                checksum: entry.crc32(),
            });
        }
    }
    if entries.len() > 1 {
        let head = |entry: &Entry| {
            entry
                .reader(&file, &Meter::default())
                .map(head_of)
                .unwrap_or_default()
        };
        entries.retain(|entry| is_rdf_file(&entry.name, || head(entry)));
    }
    if entries.is_empty() {
        return Err(Error::unsupported("the zip archive holds no RDF file").at(place));
    }
    // An archive that had to be copied has been counted already.
    let progress = if archive.file.is_some() {
        progress.clone()
    } else {
        Meter::default()
    };
    let member = |entry: Entry| {
        let name = format!("{}/{}", archive.name, entry.name);
        let reader = entry
            .reader(&file, &progress)
            .map_err(|error| error.at(Place::new(&*name)))?;
        let url = archive.url.as_ref().map(|url| {
            format!(
                "{url}/{}",
                utf8_percent_encode(&entry.name, NOT_IN_URL_PATH)
            )
        });
        Ok(Stream {
            url,
            layers: archive.layers + 1,
            ..Stream::new(name, reader, Arc::clone(&archive.options))
        })
    };
    entries.into_iter().map(member).collect()
}

/// The list of members is at the end of an archive, so one that comes from a pipe is copied to a nameless file.
fn seekable(archive: &mut Stream<'_>) -> io::Result<File> {
    if let Some(path) = &archive.file {
        return File::open(path);
    }
    let mut copy = tempfile::tempfile()?;
    io::copy(&mut archive.reader, &mut copy)?;
    Ok(copy)
}

struct Entry {
    name: String,
    /// `None` if it is encrypted.
    method: Option<u16>,
    start: u64,
    length: u64,
    checksum: u32,
}

impl Entry {
    fn reader(&self, file: &Arc<File>, progress: &Meter) -> Result<Reader<'static>> {
        let codec = match self.method {
            Some(0) => None,
            Some(8) => Some(Codec::Deflate),
            Some(12) => Some(Codec::Bzip2),
            Some(93) => Some(Codec::Zstd),
            Some(95) => Some(Codec::Xz),
            Some(other) => {
                return Err(
                    Error::unsupported(format!("zip method {other} is not supported"))
                        .with_hint("unzip it first"),
                );
            }
            None => {
                return Err(
                    Error::unsupported("the zip member is encrypted").with_hint("unzip it first")
                );
            }
        };
        let Self {
            start,
            length,
            checksum,
            ..
        } = *self;
        let (file, progress) = (Arc::clone(file), progress.clone());
        let open = move || {
            (&*file).seek(SeekFrom::Start(start))?;
            let packed = progress.count(Arc::clone(&file).take(length));
            Ok(match codec {
                Some(codec) => codec.decoder(packed)?,
                None => packed,
            })
        };
        Ok(Box::new(Member {
            open,
            content: None,
            checksum,
        }))
    }
}

/// Opens its content on the first read, and checks it at the end.
struct Member<Open> {
    open: Open,
    content: Option<CrcReader<Reader<'static>>>,
    checksum: u32,
}

impl<Open: Fn() -> io::Result<Reader<'static>>> Read for Member<Open> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let content = match &mut self.content {
            Some(content) => content,
            None => self.content.insert(CrcReader::new((self.open)()?)),
        };
        let length = content.read(buffer)?;
        if length == 0 && !buffer.is_empty() && content.crc().sum() != self.checksum {
            return Err(Error::syntax("the zip member is damaged: its checksum is wrong").into());
        }
        Ok(length)
    }
}
