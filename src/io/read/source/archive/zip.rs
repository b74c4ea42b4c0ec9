//! Unpacks the members of a zip archive, in the order of its list, and checks each at its end.

use super::member::{Member, Unreadable};
use super::zip_directory::{Entry, entries};
use crate::base::Error;
use crate::io::read::source::decompress::Codec;
use crate::io::read::source::recognise::is_hidden;
use crate::io::read::source::stream::{Meter, Reader, Stream};
use flate2::CrcReader;
use std::fs::File;
use std::io::{self, Read};
use std::sync::Arc;

pub(super) struct Zip {
    file: Arc<File>,
    entries: std::vec::IntoIter<Entry>,
    visible_files: usize,
    progress: Meter,
}

impl Zip {
    /// The list is at the end, so an archive that is no plain file is copied to a nameless one.
    pub fn open(archive: &mut Stream<'_>, progress: &Meter) -> io::Result<Self> {
        let mut progress = progress.clone();
        let file = match &archive.file {
            Some(path) => File::open(path)?,
            None => {
                let mut copy = tempfile::tempfile()?;
                io::copy(&mut archive.reader, &mut copy)?;
                // Copying has counted the bytes.
                progress = Meter::default();
                copy
            }
        };
        let mut entries = entries(&file)?;
        entries.retain(|entry| !entry.name.ends_with(['/', '\\']));
        let is_visible =
            |entry: &&Entry| !entry.is_link && !entry.name.split(['/', '\\']).any(is_hidden);
        Ok(Self {
            file: Arc::new(file),
            visible_files: entries.iter().filter(is_visible).count(),
            entries: entries.into_iter(),
            progress,
        })
    }

    pub fn visible_files(&self) -> usize {
        self.visible_files
    }

    pub fn next_member(&mut self) -> Option<Member<'static>> {
        let entry = self.entries.next()?;
        Some(Member {
            name: entry.name.clone(),
            content: (!entry.is_link).then(|| self.content(entry)),
        })
    }

    fn content(&self, entry: Entry) -> Reader<'static> {
        let unreadable = |why| Box::new(Unreadable(why));
        let codec = match entry.method {
            _ if entry.is_encrypted => return unreadable("the zip member is encrypted".into()),
            0 => None,
            8 => Some(Codec::Deflate),
            12 => Some(Codec::Bzip2),
            93 => Some(Codec::Zstd),
            95 => Some(Codec::Xz),
            other => return unreadable(format!("zip method {other} is not supported")),
        };
        Box::new(Content {
            packed: Packed {
                file: Arc::clone(&self.file),
                entry,
                codec,
                progress: self.progress.clone(),
            },
            unpacked: None,
        })
    }
}

struct Packed {
    file: Arc<File>,
    entry: Entry,
    codec: Option<Codec>,
    progress: Meter,
}

impl Packed {
    fn unpack(&self) -> io::Result<Reader<'static>> {
        self.entry.seek_content(&self.file)?;
        let bytes = Arc::clone(&self.file).take(self.entry.packed_size);
        let bytes = self.progress.count(bytes);
        match self.codec {
            Some(codec) => codec.decoder(bytes),
            None => Ok(bytes),
        }
    }
}

/// It is opened at the first read, since most members of a mixed archive are never read.
struct Content {
    packed: Packed,
    unpacked: Option<CrcReader<Reader<'static>>>,
}

impl Read for Content {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let unpacked = match &mut self.unpacked {
            Some(unpacked) => unpacked,
            None => self.unpacked.insert(CrcReader::new(self.packed.unpack()?)),
        };
        let length = unpacked.read(buffer)?;
        if length == 0 && !buffer.is_empty() && unpacked.crc().sum() != self.packed.entry.checksum {
            return Err(Error::syntax("the zip member is damaged: its checksum is wrong").into());
        }
        Ok(length)
    }
}
