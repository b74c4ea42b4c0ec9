//! Reads the list of members at the end of a zip archive, as PKWARE's APPNOTE.TXT, section 4.3, lays it out.
//!
//! Every entry is kept. The `zip` crate keeps only one of each name, and appending to an archive repeats names.

use crate::base::Error;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};

const END: &[u8] = b"PK\x05\x06";
const END_BYTES: usize = 22;
const LOCATOR_64: &[u8] = b"PK\x06\x07";
const LOCATOR_64_BYTES: usize = 20;
const END_64: &[u8] = b"PK\x06\x06";
const END_64_BYTES: u64 = 56;
const ENTRY: &[u8] = b"PK\x01\x02";
const LOCAL_HEADER: &[u8] = b"PK\x03\x04";
const LOCAL_HEADER_BYTES: u64 = 30;
/// The comment, and padding as for tape, may follow the end record.
const TAIL_BYTES: u64 = 1 << 17;
/// A field of four bytes with this value has its real one in the extra field `EXTRA_64`.
const ELSEWHERE: u64 = u32::MAX as u64;
const EXTRA_64: u64 = 1;
const FILE_TYPE: u64 = 0o170000;
const SYMBOLIC_LINK: u64 = 0o120000;

pub(super) struct Entry {
    pub name: String,
    pub is_link: bool,
    pub is_encrypted: bool,
    pub method: u64,
    pub checksum: u32,
    pub packed_size: u64,
    header_offset: u64,
}

/// Where the list lies.
struct Directory {
    entries: u64,
    size: u64,
    offset: u64,
    /// The offset of the end record, which comes right after it.
    end: u64,
}

pub(super) fn entries(file: &File) -> io::Result<Vec<Entry>> {
    let directory = Directory::find(file)?;
    // Otherwise something was put before the archive, such as another archive, whose members would be lost.
    if directory.offset.checked_add(directory.size) != Some(directory.end) {
        return Err(damaged());
    }
    let bytes = read_at(file, directory.offset, directory.size)?;
    let mut fields = Fields(&bytes);
    let mut entries = Vec::new();
    while !fields.0.is_empty() {
        entries.push(Entry::parse(&mut fields)?);
    }
    // Old programs let the count wrap around.
    if entries.len() as u16 != directory.entries as u16 && directory.entries != u64::from(u16::MAX)
    {
        return Err(damaged());
    }
    Ok(entries)
}

impl Directory {
    fn find(file: &File) -> io::Result<Self> {
        let tail_offset = file.metadata()?.len().saturating_sub(TAIL_BYTES);
        let tail = read_at(file, tail_offset, TAIL_BYTES)?;
        let searched = &tail[..tail.len().saturating_sub(END_BYTES - END.len())];
        let end = memchr::memmem::rfind(searched, END).ok_or_else(damaged)?;
        let locator = &tail[end.saturating_sub(LOCATOR_64_BYTES)..end];
        if locator.starts_with(LOCATOR_64) {
            return Self::of_zip_64(file, Fields(locator).skip(8)?.number(8)?);
        }
        let mut record = Fields(&tail[end..]);
        Ok(Self {
            entries: record.skip(10)?.number(2)?,
            size: record.number(4)?,
            offset: record.number(4)?,
            end: tail_offset + end as u64,
        })
    }

    fn of_zip_64(file: &File, end: u64) -> io::Result<Self> {
        let bytes = read_at(file, end, END_64_BYTES)?;
        let mut record = Fields(&bytes);
        Ok(Self {
            entries: record.expect(END_64)?.skip(28)?.number(8)?,
            size: record.number(8)?,
            offset: record.number(8)?,
            end,
        })
    }
}

impl Entry {
    fn parse(fields: &mut Fields<'_>) -> io::Result<Self> {
        let flags = fields.expect(ENTRY)?.skip(4)?.number(2)?;
        let method = fields.number(2)?;
        let checksum = fields.skip(4)?.number(4)? as u32;
        let mut packed_size = fields.number(4)?;
        let mut size = fields.number(4)?;
        let name_length = fields.number(2)?;
        let extra_length = fields.number(2)?;
        let comment_length = fields.number(2)?;
        let unix_mode = fields.skip(6)?.number(2)?;
        let mut header_offset = fields.number(4)?;
        let name = String::from_utf8_lossy(fields.bytes(name_length)?).into_owned();
        if let Some(mut wide) = Fields(fields.bytes(extra_length)?).extra_field(EXTRA_64) {
            for value in [&mut size, &mut packed_size, &mut header_offset] {
                if *value == ELSEWHERE {
                    *value = wide.number(8)?;
                }
            }
        }
        fields.skip(comment_length)?;
        Ok(Self {
            name,
            is_link: unix_mode & FILE_TYPE == SYMBOLIC_LINK,
            is_encrypted: flags & 1 != 0,
            method,
            checksum,
            packed_size,
            header_offset,
        })
    }

    /// Moves `file` past the member's own header, to its packed content.
    pub fn seek_content(&self, mut file: &File) -> io::Result<()> {
        let bytes = read_at(file, self.header_offset, LOCAL_HEADER_BYTES)?;
        let mut header = Fields(&bytes);
        let name_length = header.expect(LOCAL_HEADER)?.skip(22)?.number(2)?;
        let extra_length = header.number(2)?;
        file.seek_relative((name_length + extra_length) as i64)
    }
}

/// Up to `length` bytes.
fn read_at(mut file: &File, offset: u64, length: u64) -> io::Result<Vec<u8>> {
    file.seek(SeekFrom::Start(offset)).map_err(|_| damaged())?;
    let mut bytes = Vec::new();
    file.take(length).read_to_end(&mut bytes)?;
    Ok(bytes)
}

fn damaged() -> io::Error {
    Error::syntax("the zip archive is cut short or damaged").into()
}

/// What is left of a record.
struct Fields<'a>(&'a [u8]);

impl<'a> Fields<'a> {
    fn bytes(&mut self, length: u64) -> io::Result<&'a [u8]> {
        self.0.split_off(..length as usize).ok_or_else(damaged)
    }

    fn skip(&mut self, length: u64) -> io::Result<&mut Self> {
        self.bytes(length)?;
        Ok(self)
    }

    fn expect(&mut self, signature: &[u8]) -> io::Result<&mut Self> {
        self.0 = self.0.strip_prefix(signature).ok_or_else(damaged)?;
        Ok(self)
    }

    /// A number with its lowest byte first.
    fn number(&mut self, length: u64) -> io::Result<u64> {
        let from_highest = self.bytes(length)?.iter().rev();
        Ok(from_highest.fold(0, |number, byte| number << 8 | u64::from(*byte)))
    }

    fn extra_field(mut self, wanted: u64) -> Option<Self> {
        loop {
            let id = self.number(2).ok()?;
            let length = self.number(2).ok()?;
            let field = self.bytes(length).ok()?;
            if id == wanted {
                return Some(Self(field));
            }
        }
    }
}
