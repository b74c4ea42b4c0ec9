//! Readers that turn text in another encoding into UTF-8.

use super::stream::Reader;
use crate::base::Error;
use encoding_rs::{Decoder, DecoderResult, Encoding};
use std::io::{self, BufRead, BufReader, Cursor, Read, Write};

const CHUNK_BYTES: usize = 1 << 16;

/// How much good UTF-8 settles that a stream is in UTF-8. Text in another encoding fails within a few characters.
const LOOKAHEAD_BYTES: u64 = 16 << 20;

/// Fails on bytes that are not in the encoding, where the usual adapters would put a replacement character.
pub(super) struct Transcoder<'a> {
    source: BufReader<Reader<'a>>,
    /// `None` once the end has been decoded.
    decoder: Option<Decoder>,
    offset: usize,
    decoded: Cursor<Vec<u8>>,
}

impl<'a> Transcoder<'a> {
    /// `source` starts so many bytes into its document.
    pub fn new(source: Reader<'a>, encoding: &'static Encoding, offset: usize) -> Self {
        Self {
            source: BufReader::with_capacity(CHUNK_BYTES, source),
            decoder: Some(encoding.new_decoder_without_bom_handling()),
            offset,
            decoded: Cursor::default(),
        }
    }
}

impl Read for Transcoder<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.decoded.fill_buf()?.is_empty()
            && let Some(decoder) = &mut self.decoder
        {
            let encoded = self.source.fill_buf()?;
            let is_last = encoded.is_empty();
            let mut decoded = vec![0; 3 * encoded.len() + 16];
            let (result, read, written) =
                decoder.decode_to_utf8_without_replacement(encoded, &mut decoded, is_last);
            self.source.consume(read);
            self.offset += read;
            if let DecoderResult::Malformed(..) = result {
                return Err(malformed(decoder.encoding(), self.offset).into());
            }
            decoded.truncate(written);
            self.decoded = Cursor::new(decoded);
            if is_last {
                self.decoder = None;
            }
        }
        self.decoded.read(buffer)
    }
}

fn malformed(encoding: &'static Encoding, offset: usize) -> Error {
    let name = encoding.name();
    Error::syntax(format!("the text is not valid {name} at byte {offset}"))
        .with_hint("it may be cut short, or need another --encoding")
}

/// Leaves good UTF-8 alone, and decodes other text, from a source that can be read only once.
///
/// ASCII is the same either way and passes through. At the first other byte, the text that follows decides.
pub(super) struct UnlessUtf8<'a> {
    source: Reader<'a>,
    /// `None` once it is decided, and `source` gives UTF-8.
    encoding: Option<&'static Encoding>,
    offset: usize,
}

impl<'a> UnlessUtf8<'a> {
    pub fn new(source: Reader<'a>, encoding: &'static Encoding) -> Self {
        Self {
            source,
            encoding: Some(encoding),
            offset: 0,
        }
    }

    fn decide(&mut self, unread: &[u8], encoding: &'static Encoding) -> io::Result<()> {
        let mut held = Vec::new();
        let ahead = &mut unread.chain((&mut self.source).take(LOOKAHEAD_BYTES));
        let is_utf8 = match scan(ahead, &mut held)? {
            Utf8::Good => true,
            Utf8::EndsInCharacter => held.len() as u64 > LOOKAHEAD_BYTES,
            Utf8::Bad => false,
        };
        // The scan may have stopped inside `unread`.
        held.extend_from_slice(ahead.get_ref().0);
        let rest = std::mem::replace(&mut self.source, Box::new(io::empty()));
        self.source = Box::new(Cursor::new(held).chain(rest));
        if !is_utf8 {
            let encoded = std::mem::replace(&mut self.source, Box::new(io::empty()));
            self.source = Box::new(Transcoder::new(encoded, encoding, self.offset));
        }
        self.encoding = None;
        Ok(())
    }
}

impl Read for UnlessUtf8<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.source.read(buffer)?;
        match self.encoding {
            Some(encoding) if !buffer[..length].is_ascii() => {
                self.decide(&buffer[..length], encoding)?;
                self.source.read(buffer)
            }
            _ => {
                self.offset += length;
                Ok(length)
            }
        }
    }
}

#[derive(PartialEq)]
pub(super) enum Utf8 {
    Good,
    EndsInCharacter,
    Bad,
}

/// Reads `source` to its end or its first fault, and copies all that it reads to `copy`.
pub(super) fn scan(source: &mut dyn Read, copy: &mut dyn Write) -> io::Result<Utf8> {
    let mut unchecked = Vec::new();
    loop {
        let carried = unchecked.len();
        if source
            .take(CHUNK_BYTES as u64)
            .read_to_end(&mut unchecked)?
            == 0
        {
            return Ok(if carried == 0 {
                Utf8::Good
            } else {
                Utf8::EndsInCharacter
            });
        }
        copy.write_all(&unchecked[carried..])?;
        match simdutf8::compat::from_utf8(&unchecked) {
            Ok(_) => unchecked.clear(),
            Err(fault) if fault.error_len().is_some() => return Ok(Utf8::Bad),
            Err(fault) => drop(unchecked.drain(..fault.valid_up_to())),
        }
    }
}
