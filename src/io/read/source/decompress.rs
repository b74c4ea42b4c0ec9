//! Takes compression off a stream. It is recognised by the first bytes, whatever the file is called.
//!
//! A compressed file may be several *parts*, as parallel compressors and `cat` write them, with zeros after each, as
//! tape and `dd` leave them. All parts are read. Anything else after a part is an error.

use super::stream::{Reader, Stream, read_error};
use crate::base::{Error, Place, Result, limits};
use std::io::{self, BufRead, BufReader, Read};

const TAR_HEADER_BYTES: usize = 512;

/// The largest that zstd allows. Dumps are often packed with `--long`.
const ZSTD_WINDOW_LOG: u32 = if usize::BITS == 64 { 31 } else { 30 };

#[derive(Clone, Copy, Debug)]
pub(crate) enum Codec {
    Gzip,
    Deflate,
    Bzip2,
    Zstd,
    Xz,
}

/// What is left when the compression is off.
#[derive(PartialEq, Eq)]
pub(crate) enum Inside {
    Text,
    Zip,
    Tar,
}

pub(crate) fn decompress(stream: &mut Stream<'_>) -> Result<Inside> {
    while stream.layers <= limits::COMPRESSION_LAYERS {
        let head = stream.peek(TAR_HEADER_BYTES)?;
        let codec = match head.as_slice() {
            [0x1F, 0x8B, ..] => Codec::Gzip,
            [b'B', b'Z', b'h', b'1'..=b'9', 0x31, 0x41, 0x59, ..]
            | [b'B', b'Z', b'h', _, 0x17, 0x72, ..] => Codec::Bzip2,
            [0x28, 0xB5, 0x2F, 0xFD, ..] | [0x50..=0x5F, 0x2A, 0x4D, 0x18, ..] => Codec::Zstd,
            [0xFD, b'7', b'z', b'X', b'Z', 0, ..] => Codec::Xz,
            [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => return Ok(Inside::Zip),
            _ if is_tar(&head) => return Ok(Inside::Tar),
            _ => return Ok(Inside::Text),
        };
        let decoder = codec.decoder(stream.take_reader());
        stream.reader = decoder.map_err(|error| read_error(&stream.name, error))?;
        stream.layers += 1;
    }
    let message = format!(
        "compression is nested beyond the limit of {} layers",
        limits::COMPRESSION_LAYERS
    );
    Err(Error::limit(message).at(Place::new(&*stream.name)))
}

/// A tar header says `ustar`. The oldest kind has zeros there, and is known by its checksum in octal.
fn is_tar(head: &[u8]) -> bool {
    let is_octal = |field: &[u8]| field.iter().all(|byte| matches!(byte, b'0'..=b'7' | b' '));
    match head.get(257..262) {
        Some(b"ustar") => head[..257].contains(&0),
        Some([0, 0, 0, 0, 0]) => is_octal(&head[148..154]),
        _ => false,
    }
}

impl Codec {
    pub fn decoder(self, packed: Reader<'_>) -> io::Result<Reader<'_>> {
        let part = self.start(BufReader::with_capacity(1 << 16, packed))?;
        Ok(Box::new(Decoder {
            codec: self,
            part: Some(part),
        }))
    }

    fn start(self, packed: Packed<'_>) -> io::Result<Part<'_>> {
        Ok(match self {
            Self::Gzip => Part::Gzip(Box::new(flate2::bufread::GzDecoder::new(packed))),
            Self::Bzip2 => Part::Bzip2(bzip2::bufread::BzDecoder::new(packed)),
            Self::Zstd => {
                let mut decoder = zstd::Decoder::with_buffer(packed)?.single_frame();
                decoder.window_log_max(ZSTD_WINDOW_LOG)?;
                Part::Zstd(decoder)
            }
            Self::Deflate => Part::All(Box::new(flate2::bufread::DeflateDecoder::new(packed))),
            Self::Xz => Part::All(Box::new(liblzma::bufread::XzDecoder::new_multi_decoder(
                packed,
            ))),
        })
    }
}

type Packed<'a> = BufReader<Reader<'a>>;

enum Part<'a> {
    Gzip(Box<flate2::bufread::GzDecoder<Packed<'a>>>),
    Bzip2(bzip2::bufread::BzDecoder<Packed<'a>>),
    Zstd(zstd::Decoder<'static, Packed<'a>>),
    /// Deflate has no parts, and xz's own decoder reads through parts and padding.
    All(Reader<'a>),
}

impl<'a> Part<'a> {
    fn reader(&mut self) -> &mut dyn Read {
        match self {
            Self::Gzip(decoder) => decoder,
            Self::Bzip2(decoder) => decoder,
            Self::Zstd(decoder) => decoder,
            Self::All(decoder) => decoder,
        }
    }

    fn into_rest(self) -> Option<Packed<'a>> {
        match self {
            Self::Gzip(decoder) => Some(decoder.into_inner()),
            Self::Bzip2(decoder) => Some(decoder.into_inner()),
            Self::Zstd(decoder) => Some(decoder.finish()),
            Self::All(_) => None,
        }
    }
}

struct Decoder<'a> {
    codec: Codec,
    /// `None` after the last.
    part: Option<Part<'a>>,
}

impl Decoder<'_> {
    fn read_parts(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(part) = &mut self.part {
            let length = part.reader().read(buffer)?;
            if length > 0 || buffer.is_empty() {
                return Ok(length);
            }
            if let Some(mut rest) = self.part.take().and_then(Part::into_rest)
                && has_more_than_zeros(&mut rest)?
            {
                self.part = Some(self.codec.start(rest)?);
            }
        }
        Ok(0)
    }

    /// Says which compression failed, unless the fault lies below it.
    fn explain(&self, error: io::Error) -> io::Error {
        let is_ours = error.get_ref().is_some_and(|inner| inner.is::<Error>());
        let fault = match error.kind() {
            _ if is_ours => return error,
            io::ErrorKind::UnexpectedEof => "is cut short",
            _ => "is damaged",
        };
        let codec = format!("{:?}", self.codec).to_lowercase();
        Error::syntax(format!("the {codec} data {fault}: {error}")).into()
    }
}

impl Read for Decoder<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.read_parts(buffer).map_err(|error| self.explain(error))
    }
}

/// Skips the zeros.
fn has_more_than_zeros(packed: &mut Packed<'_>) -> io::Result<bool> {
    loop {
        let bytes = packed.fill_buf()?;
        match bytes.iter().take_while(|byte| **byte == 0).count() {
            0 => return Ok(!bytes.is_empty()),
            zeros => packed.consume(zeros),
        }
    }
}
