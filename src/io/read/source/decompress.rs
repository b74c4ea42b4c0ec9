//! Takes compression off a stream. It is recognised by the first bytes, whatever the file is called.

use super::stream::{Reader, Stream};
use crate::base::{Error, Place, Result, limits};
use std::io::{self, BufReader, Read};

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
}

pub(crate) fn decompress(stream: &mut Stream<'_>) -> Result<Inside> {
    loop {
        if stream.layers > limits::COMPRESSION_LAYERS {
            let message = format!(
                "compression is nested beyond the limit of {} layers",
                limits::COMPRESSION_LAYERS
            );
            return Err(Error::limit(message).at(Place::new(&*stream.name)));
        }
        let codec = match stream.peek(10)?.as_slice() {
            [0x1F, 0x8B, ..] => Codec::Gzip,
            [b'B', b'Z', b'h', b'1'..=b'9', 0x31, 0x41, 0x59, ..]
            | [b'B', b'Z', b'h', _, 0x17, 0x72, ..] => Codec::Bzip2,
            [0x28, 0xB5, 0x2F, 0xFD, ..] | [0x50..=0x5F, 0x2A, 0x4D, 0x18, ..] => Codec::Zstd,
            [0xFD, b'7', b'z', b'X', b'Z', 0, ..] => Codec::Xz,
            [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => return Ok(Inside::Zip),
            _ => return Ok(Inside::Text),
        };
        let packed = std::mem::replace(&mut stream.reader, Box::new(io::empty()));
        (stream.reader, stream.file) = (codec.decoder(packed)?, None);
        stream.layers += 1;
    }
}

impl Codec {
    /// Reads on through all members, since parallel compressors and `cat` write several.
    pub fn decoder(self, packed: Reader<'_>) -> Result<Reader<'_>> {
        let packed = BufReader::with_capacity(1 << 16, packed);
        let decoder: Reader<'_> = match self {
            Self::Gzip => Box::new(flate2::bufread::MultiGzDecoder::new(packed)),
            Self::Deflate => Box::new(flate2::bufread::DeflateDecoder::new(packed)),
            Self::Bzip2 => Box::new(bzip2::bufread::MultiBzDecoder::new(packed)),
            Self::Xz => Box::new(liblzma::bufread::XzDecoder::new_multi_decoder(packed)),
            Self::Zstd => {
                let failed = |error| Error::io("cannot start zstd", error);
                let mut decoder = zstd::Decoder::with_buffer(packed).map_err(failed)?;
                // Dumps are often packed with --long.
                decoder
                    .window_log_max(if cfg!(target_pointer_width = "64") {
                        31
                    } else {
                        30
                    })
                    .map_err(failed)?;
                Box::new(decoder)
            }
        };
        Ok(Box::new(Named(self, decoder)))
    }
}

/// Says in its errors which compression failed.
struct Named<'a>(Codec, Reader<'a>);

impl Read for Named<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.1.read(buffer).map_err(|error| {
            if error.raw_os_error().is_some()
                || error.get_ref().is_some_and(|inner| inner.is::<Error>())
            {
                return error;
            }
            let codec = format!("{:?}", self.0).to_lowercase();
            let fault = if error.kind() == io::ErrorKind::UnexpectedEof {
                "is cut short"
            } else {
                "is damaged"
            };
            Error::syntax(format!("the {codec} data {fault}: {error}")).into()
        })
    }
}
