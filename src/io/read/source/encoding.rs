//! Finds the encoding of a stream of text, and has it turned into UTF-8.
//!
//! The first of these decides: a byte-order mark; the user's word; the zeros of UTF-16; for XML and HTML, the server's
//! `charset` and then the document's own declaration. All else is UTF-8, which Turtle and JSON-LD always are.
//!
//! The user's word is for all inputs of a run, of which only some may need it. So it leaves good UTF-8 alone.

use super::detect::{Family, detect};
use super::stream::{Stream, read_error};
use super::transcode::{Transcoder, UnlessUtf8, Utf8, scan};
use crate::base::{Error, Place, Result};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use std::fs::File;
use std::io::{self, Read};

const HEAD_BYTES: usize = 1 << 14;

enum Choice {
    /// With the length of the mark.
    Marked(&'static Encoding, usize),
    Certain(&'static Encoding),
    UnlessUtf8(&'static Encoding),
}

pub(super) fn decode(stream: &mut Stream<'_>) -> Result<()> {
    let head = stream.peek(HEAD_BYTES)?;
    let choice = choose(&head, stream).map_err(|error| error.at(Place::new(&*stream.name)))?;
    apply(choice, stream).map_err(|error| read_error(&stream.name, error))
}

fn apply(choice: Choice, stream: &mut Stream<'_>) -> io::Result<()> {
    let encoding = match (choice, &stream.file) {
        (Choice::Marked(encoding, mark), _) => {
            stream.reader.read_exact(&mut [0; 4][..mark])?;
            stream.file = None;
            encoding
        }
        (Choice::Certain(encoding), _) => encoding,
        (Choice::UnlessUtf8(encoding), Some(file)) => {
            match scan(&mut File::open(file)?, &mut io::sink())? {
                Utf8::Good => UTF_8,
                Utf8::EndsInCharacter | Utf8::Bad => encoding,
            }
        }
        (Choice::UnlessUtf8(encoding), None) => {
            stream.reader = Box::new(UnlessUtf8::new(stream.take_reader(), encoding));
            return Ok(());
        }
    };
    if encoding != UTF_8 {
        stream.reader = Box::new(Transcoder::new(stream.take_reader(), encoding, 0));
    }
    Ok(())
}

fn choose(head: &[u8], stream: &Stream<'_>) -> Result<Choice> {
    let given = stream.options.encoding.as_deref().map(named).transpose()?;
    if head.starts_with(&[0xFF, 0xFE, 0, 0]) || head.starts_with(&[0, 0, 0xFE, 0xFF]) {
        return Err(Error::unsupported("the text is UTF-32, which is not read")
            .with_hint("save it as UTF-8"));
    }
    if let Some((encoding, mark)) = Encoding::for_bom(head) {
        return Ok(Choice::Marked(encoding, mark));
    }
    Ok(match (given, own_encoding(head, stream)) {
        // Text in UTF-16 or ISO-2022-JP can be good UTF-8 too, so that is no sign against them.
        (Some(given), _) if !given.is_ascii_compatible() => Choice::Certain(given),
        (Some(_), Ok(own)) if !own.is_ascii_compatible() => Choice::Certain(own),
        (Some(given), _) if given == UTF_8 => Choice::Certain(given),
        (Some(given), _) => Choice::UnlessUtf8(given),
        (None, own) => Choice::Certain(own?),
    })
}

/// What the text and its server say.
fn own_encoding(head: &[u8], stream: &Stream<'_>) -> Result<&'static Encoding> {
    // Every syntax starts with ASCII, which UTF-16 pads with zeros.
    match head {
        [1..=127, 0, 1..=127, 0, ..] => return Ok(UTF_16LE),
        [0, 1..=127, 0, 1..=127, ..] => return Ok(UTF_16BE),
        _ => {}
    }
    let encoding = match (from_server(head, stream), declared(head)) {
        (Some(encoding), _) => encoding,
        (None, Some(label)) => named(&label)?,
        (None, None) => UTF_8,
    };
    // What could be read as ASCII is not UTF-16, whoever says so.
    Ok(encoding.output_encoding())
}

fn from_server(head: &[u8], stream: &Stream<'_>) -> Option<&'static Encoding> {
    // The header of a compressed file is not about the text inside.
    let header = stream
        .media_type
        .as_deref()
        .filter(|_| stream.layers == 0)?;
    let encoding = named(&value_after(&header.to_ascii_lowercase(), "charset")?).ok()?;
    let family = match stream.options.format {
        Some(format) => Family::of(format),
        None => detect(head, stream.format_hint()).ok()?,
    };
    matches!(family, Family::Xml | Family::Html).then_some(encoding)
}

fn named(label: &str) -> Result<&'static Encoding> {
    let spellings = [
        label.to_owned(),
        label.replace(['-', '_'], ""),
        label.replace('_', "-"),
    ];
    spellings
        .iter()
        .find_map(|label| Encoding::for_label_no_replacement(label.as_bytes()))
        .ok_or_else(|| Error::unsupported(format!("unknown encoding '{label}'")))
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
