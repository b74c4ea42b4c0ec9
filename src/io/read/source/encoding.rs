//! Turns a stream of text into UTF-8, by its byte-order mark, the user's word, or its own declaration.

use super::stream::{Reader, Stream};
use crate::base::{Error, Place, Result};
use encoding_rs::{Decoder, DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE};
use std::io::{self, BufRead, BufReader, Read};

pub(crate) fn decode(stream: &mut Stream<'_>) -> Result<()> {
    let head = stream.peek(2048)?;
    let (encoding, mark) =
        choose(&head, stream).map_err(|error| error.at(Place::new(&*stream.name)))?;
    // The head was just read, so this cannot fail.
    let _ = stream.reader.read_exact(&mut [0; 4][..mark]);
    if encoding != UTF_8 {
        let source = BufReader::with_capacity(
            1 << 16,
            std::mem::replace(&mut stream.reader, Box::new(io::empty())),
        );
        let decoder = Some(encoding.new_decoder_without_bom_handling());
        stream.reader = Box::new(Transcoder {
            source,
            decoder,
            offset: 0,
            decoded: io::Cursor::default(),
        });
    }
    Ok(())
}

/// The encoding, and the length of the byte-order mark.
fn choose(head: &[u8], stream: &Stream<'_>) -> Result<(&'static Encoding, usize)> {
    let named = |label: &str| {
        let spellings = [
            label.to_owned(),
            label.replace(['-', '_'], ""),
            label.replace('_', "-"),
        ];
        let found = spellings
            .iter()
            .find_map(|label| Encoding::for_label_no_replacement(label.as_bytes()));
        found.ok_or_else(|| Error::unsupported(format!("unknown encoding '{label}'")))
    };
    let given = stream.options.encoding.as_deref().map(named).transpose()?;
    if head.starts_with(&[0xFF, 0xFE, 0, 0]) || head.starts_with(&[0, 0, 0xFE, 0xFF]) {
        return Err(Error::unsupported("the text is UTF-32, which is not read")
            .with_hint("save it as UTF-8"));
    }
    if let Some(marked) = Encoding::for_bom(head) {
        return Ok(marked);
    }
    // Every syntax starts with ASCII, which UTF-16 pads with zeros.
    let encoding = match (given, head) {
        (Some(given), _) => given,
        (None, [1..=127, 0, 1..=127, 0, ..]) => UTF_16LE,
        (None, [0, 1..=127, 0, 1..=127, ..]) => UTF_16BE,
        _ => {
            let from_server = stream
                .media_type
                .as_deref()
                .and_then(|header| value_after(header, "charset"));
            // A declaration that could be read as ASCII is wrong if it says UTF-16.
            declared(head)
                .or(from_server)
                .map_or(Ok(UTF_8), |label| named(&label))?
                .output_encoding()
        }
    };
    Ok((encoding, 0))
}

/// The encoding in an XML declaration or an HTML `meta` element.
fn declared(head: &[u8]) -> Option<String> {
    let head = String::from_utf8_lossy(head).to_ascii_lowercase();
    let head = head.trim_start();
    let in_xml = head
        .strip_prefix("<?xml")
        .and_then(|rest| value_after(rest.split('>').next()?, "encoding"));
    let is_page = ["<!", "<?", "<html", "<head", "<meta"]
        .iter()
        .any(|start| head.starts_with(start))
        && !head.contains(":rdf");
    let mut metas = head.split("<meta").skip(1).filter(|_| is_page);
    in_xml.or_else(|| metas.find_map(|meta| value_after(meta.split('>').next()?, "charset")))
}

fn value_after(text: &str, key: &str) -> Option<String> {
    let value = text
        .split_once(key)?
        .1
        .trim_start()
        .strip_prefix('=')?
        .trim_start_matches([' ', '"', '\'']);
    value
        .split([' ', '"', '\'', ';', '?', '/'])
        .next()
        .filter(|label| !label.is_empty())
        .map(str::to_owned)
}

/// Fails on bytes that are not in the encoding, where the usual adapters would put a replacement character.
struct Transcoder<'a> {
    source: BufReader<Reader<'a>>,
    /// `None` once the end has been decoded.
    decoder: Option<Decoder>,
    offset: usize,
    decoded: io::Cursor<Vec<u8>>,
}

impl Read for Transcoder<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.decoded.fill_buf()?.is_empty()
            && let Some(decoder) = &mut self.decoder
        {
            let encoded = self.source.fill_buf()?;
            let (mut decoded, is_last) = (vec![0; 3 * encoded.len() + 16], encoded.is_empty());
            let (result, read, written) =
                decoder.decode_to_utf8_without_replacement(encoded, &mut decoded, is_last);
            self.source.consume(read);
            self.offset += read;
            if let DecoderResult::Malformed(..) = result {
                let message = format!(
                    "the text is not valid {} at byte {}",
                    decoder.encoding().name(),
                    self.offset
                );
                return Err(Error::syntax(message)
                    .with_hint("it may be cut short, or need another --encoding")
                    .into());
            }
            decoded.truncate(written);
            self.decoded = io::Cursor::new(decoded);
            if is_last {
                self.decoder = None;
            }
        }
        self.decoded.read(buffer)
    }
}
