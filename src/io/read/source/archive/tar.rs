//! Walks a tar archive as it comes: a header of 512 bytes, the content padded to 512, and so on to a block of zeros.
//!
//! The `tar` crate reads each header. Its own walk borrows the archive and cannot pass from thread to thread.

use super::member::{Member, Unreadable};
use crate::base::{Control, Error};
use crate::io::read::source::stream::Reader;
use std::io::{self, Read, Take};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use tar::{EntryType, Header, PaxExtensions};

const BLOCK: usize = 512;
const CHECKSUM: std::ops::Range<usize> = 148..156;
/// In the further headers of a sparse file, the byte that says that another follows.
const IS_EXTENDED: usize = 504;
const MOST_EXTENSION_BYTES: u64 = 16 << 20;
const BETWEEN_CHECKS: u64 = 8 << 20;

pub(super) struct Tar<'a> {
    content: Content<'a>,
    /// The bytes between the end of the content and the next header.
    padding: u64,
    /// Whether the last block was one of zeros. An archive that ends elsewhere is cut short.
    may_end: bool,
    control: Control,
}

/// What the headers before a member's own say of it.
#[derive(Default)]
struct Extensions {
    name: Option<Vec<u8>>,
    size: Option<u64>,
    is_sparse: bool,
}

impl<'a> Tar<'a> {
    pub fn new(reader: Reader<'a>, control: Control) -> Self {
        Self {
            content: Content(Arc::new(Mutex::new(reader.take(0)))),
            padding: 0,
            may_end: false,
            control,
        }
    }

    pub fn next_member(&mut self) -> io::Result<Option<Member<'a>>> {
        let mut extensions = Extensions::default();
        while let Some(header) = self.next_header()? {
            let size = header.entry_size().map_err(|_| damaged())?;
            match header.entry_type() {
                EntryType::GNULongName => extensions.name = Some(self.extension(size)?),
                EntryType::XHeader => extensions.add_pax(&self.extension(size)?)?,
                EntryType::XGlobalHeader | EntryType::GNULongLink => self.start_content(size),
                EntryType::Directory => extensions = Extensions::default(),
                _ => return self.member(&header, size, extensions).map(Some),
            }
        }
        Ok(None)
    }

    fn member(
        &mut self,
        header: &Header,
        size: u64,
        extensions: Extensions,
    ) -> io::Result<Member<'a>> {
        let name = extensions
            .name
            .unwrap_or_else(|| header.path_bytes().into());
        let name = String::from_utf8_lossy(&name)
            .trim_end_matches('\0')
            .to_owned();
        let kind = header.entry_type();
        let mut is_extended =
            kind.is_gnu_sparse() && header.as_gnu().is_some_and(|gnu| gnu.is_extended());
        while is_extended {
            is_extended = self.next_block()?.ok_or_else(cut_short)?[IS_EXTENDED] != 0;
        }
        if !kind.is_hard_link() {
            self.start_content(extensions.size.unwrap_or(size));
        }
        let content: Option<Reader<'a>> = if kind.is_gnu_sparse() || extensions.is_sparse {
            Some(Box::new(Unreadable("the tar member is sparse".into())))
        } else if kind.is_file() || kind.is_contiguous() {
            Some(Box::new(self.content.clone()))
        } else {
            None
        };
        Ok(Member { name, content })
    }

    /// Reads on through zeros: `cat` joins archives, and the checksum of a compressed one comes at the very end.
    fn next_header(&mut self) -> io::Result<Option<Header>> {
        self.skip_content()?;
        while let Some(block) = self.next_block()? {
            self.control.check()?;
            self.may_end = block == [0; BLOCK];
            if !self.may_end {
                return checked(&block).map(Some);
            }
        }
        if self.may_end {
            Ok(None)
        } else {
            Err(cut_short())
        }
    }

    fn next_block(&mut self) -> io::Result<Option<[u8; BLOCK]>> {
        let mut archive = self.content.lock();
        let mut block = Vec::with_capacity(BLOCK);
        archive
            .get_mut()
            .take(BLOCK as u64)
            .read_to_end(&mut block)?;
        match block.try_into() {
            Ok(block) => Ok(Some(block)),
            Err(part) if part.iter().all(|byte| *byte == 0) => Ok(None),
            Err(_) => Err(cut_short()),
        }
    }

    fn start_content(&mut self, size: u64) {
        self.content.lock().set_limit(size);
        self.padding = size.wrapping_neg() % BLOCK as u64;
    }

    fn skip_content(&mut self) -> io::Result<()> {
        let unread = self.content.lock().limit();
        let padding = std::mem::take(&mut self.padding);
        self.content
            .lock()
            .set_limit(unread.saturating_add(padding));
        while io::copy(
            &mut (&mut self.content).take(BETWEEN_CHECKS),
            &mut io::sink(),
        )? > 0
        {
            self.control.check()?;
        }
        Ok(())
    }

    fn extension(&mut self, size: u64) -> io::Result<Vec<u8>> {
        if size > MOST_EXTENSION_BYTES {
            return Err(damaged());
        }
        self.start_content(size);
        let mut bytes = Vec::new();
        self.content.read_to_end(&mut bytes)?;
        Ok(bytes)
    }
}

impl Extensions {
    /// A record that cannot be parsed is passed over: macOS puts binary attributes here, with line ends in them.
    fn add_pax(&mut self, records: &[u8]) -> io::Result<()> {
        for record in PaxExtensions::new(records).flatten() {
            self.is_sparse |= record.key_bytes().starts_with(b"GNU.sparse.");
            match record.key_bytes() {
                b"path" | b"GNU.sparse.name" => self.name = Some(record.value_bytes().into()),
                b"size" => {
                    let size = record.value().ok().and_then(|size| size.parse().ok());
                    self.size = Some(size.ok_or_else(damaged)?);
                }
                _ => {}
            }
        }
        Ok(())
    }
}

/// The checksum is the sum of a header's bytes, with spaces in its own place. Some programs take them as signed.
fn checked(block: &[u8; BLOCK]) -> io::Result<Header> {
    let header = Header::from_byte_slice(block);
    let mut bytes = *block;
    bytes[CHECKSUM].fill(b' ');
    let unsigned: i64 = bytes.iter().map(|byte| i64::from(*byte)).sum();
    let signed: i64 = bytes.iter().map(|byte| i64::from(*byte as i8)).sum();
    match header.cksum() {
        Ok(sum) if [unsigned, signed].contains(&sum.into()) => Ok(header.clone()),
        _ => Err(damaged()),
    }
}

fn damaged() -> io::Error {
    Error::syntax("the tar archive is damaged: a header is not valid").into()
}

fn cut_short() -> io::Error {
    Error::syntax("the tar archive is cut short").into()
}

/// The archive's reader, limited to what is left of the current member.
#[derive(Clone)]
struct Content<'a>(Arc<Mutex<Take<Reader<'a>>>>);

impl<'a> Content<'a> {
    fn lock(&self) -> MutexGuard<'_, Take<Reader<'a>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Read for Content<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut content = self.lock();
        match content.read(buffer)? {
            0 if content.limit() > 0 && !buffer.is_empty() => Err(cut_short()),
            length => Ok(length),
        }
    }
}
