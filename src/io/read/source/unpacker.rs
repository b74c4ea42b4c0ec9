//! Turns opened sources into documents: streams of UTF-8, out of all compression and archives.

use super::archive::Archive;
use super::decompress::{Inside, decompress};
use super::encoding::decode;
use super::stream::{Meter, Stream};
use crate::base::{Control, Error, Result};

#[derive(Default)]
pub(crate) struct Unpacker<'a> {
    waiting: Option<Stream<'a>>,
    /// Each lies in the one before it.
    archives: Vec<OpenArchive<'a>>,
    documents: usize,
    /// An archive in a folder need not hold RDF, unless nothing else does.
    first_empty_archive: Option<Error>,
}

struct OpenArchive<'a> {
    archive: Archive<'a>,
    documents_before: usize,
}

impl<'a> Unpacker<'a> {
    /// Takes the next source, once [`next`](Self::next) has given `None`.
    pub fn push(&mut self, stream: Stream<'a>) {
        self.waiting = Some(stream);
    }

    /// The next document. The one before must have been read or dropped.
    pub fn next(&mut self, progress: &Meter, control: &Control) -> Result<Option<Stream<'a>>> {
        while let Some(mut stream) = self.next_stream(control)? {
            let archive = match decompress(&mut stream)? {
                Inside::Zip => Archive::zip(stream, progress)?,
                Inside::Tar => Archive::tar(stream, control),
                Inside::Text => {
                    decode(&mut stream)?;
                    self.documents += 1;
                    return Ok(Some(stream));
                }
            };
            self.archives.push(OpenArchive {
                archive,
                documents_before: self.documents,
            });
        }
        Ok(None)
    }

    /// Call this after the last source.
    pub fn finish(&mut self) -> Result<()> {
        match self.first_empty_archive.take() {
            Some(error) if self.documents == 0 => Err(error),
            _ => Ok(()),
        }
    }

    fn next_stream(&mut self, control: &Control) -> Result<Option<Stream<'a>>> {
        while let Some(open) = self.archives.last_mut() {
            if let Some(member) = open.archive.next_input()? {
                return Ok(Some(member));
            }
            if open.documents_before == self.documents {
                let error = open.archive.holds_no_input();
                if !open.archive.is_found() {
                    return Err(error);
                }
                self.first_empty_archive.get_or_insert(error);
            }
            open.archive.report_left_out(control);
            self.archives.pop();
        }
        Ok(self.waiting.take())
    }
}
