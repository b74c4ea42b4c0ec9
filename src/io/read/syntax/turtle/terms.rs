//! Scans the terms that N-Triples and Turtle share. Each function gives `None` for what it leaves to the fallback.

use crate::io::read::blank_nodes::is_plain_label;
use crate::io::read::encoder::Encoder;
use crate::io::read::validate::{iri_fault, is_plain_iri};
use crate::term::text::{may_need_escape, push_lexical, unescape};
use crate::term::vocabulary::{RDF_DIR_LANG_STRING, RDF_LANG_STRING, XSD_STRING};
use crate::term::{Id, Key};
use memchr::{memchr, memchr2};

const USUAL_IRI_BYTES: usize = 256;

/// The length of the `<IRI>` that `rest` starts with. What is inside is not looked at yet.
#[inline]
pub(super) fn iri_length(rest: &str) -> Option<usize> {
    let inside = rest.as_bytes().strip_prefix(b"<")?;
    // One byte is found faster than one of two. A longer search stops at the next IRI, or many bad lines would each
    // be followed to the end of the block.
    let end = memchr(b'>', &inside[..inside.len().min(USUAL_IRI_BYTES)])
        .or_else(|| memchr2(b'>', b'<', inside).filter(|at| inside[*at] == b'>'))?;
    Some(end + 2)
}

/// The id of `<IRI>` if that is an absolute, well-formed IRI. Only the first sight of it in a block is validated.
#[inline]
pub(super) fn absolute_iri(encoder: &mut Encoder<'_>, text: &str) -> Option<Id> {
    let key = Key::new(text);
    encoder.batch.terms.find(key).or_else(|| {
        let iri = &text[1..text.len() - 1];
        (is_plain_iri(iri) || oxiri::Iri::parse(iri).is_ok()).then(|| encoder.batch.terms.add(key))
    })
}

/// The id and the length of the `_:label` that `rest` starts with.
pub(super) fn blank_node(encoder: &mut Encoder<'_>, rest: &str) -> Option<(Id, usize)> {
    let rest = rest.strip_prefix("_:")?;
    let length = rest
        .bytes()
        .position(|byte| !(byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'-' | b'.')))?;
    let label = rest[..length].trim_end_matches('.');
    (rest.as_bytes()[length].is_ascii() && is_plain_label(label))
        .then(|| (encoder.labelled_node(label), 2 + label.len()))
}

/// Whether the inside of a string is as canonical N-Triples writes it, with no escape at all.
#[inline]
pub(super) fn is_plain_lexical(inside: &str) -> bool {
    !inside
        .bytes()
        .fold(false, |found, byte| found | may_need_escape(byte))
}

/// Writes the inside of a string as a quoted, canonical one.
pub(super) fn write_string(out: &mut String, inside: &str) -> Option<()> {
    out.push('"');
    if is_plain_lexical(inside) {
        out.push_str(inside);
    } else {
        push_lexical(out, &unescape(inside)?);
    }
    out.push('"');
    Some(())
}

/// The language tag that `rest` starts with, after its `@`. An underscore, as in `en_US`, is a common slip.
pub(super) fn language_tag(rest: &str) -> Option<&str> {
    let length = rest
        .bytes()
        .position(|byte| !(byte.is_ascii_alphanumeric() || matches!(byte, b'-' | b'_')))?;
    let tag = &rest[..length];
    let is_whole = |part: &str| !part.is_empty();
    let first_is_word = tag
        .split(['-', '_'])
        .next()?
        .bytes()
        .all(|byte| byte.is_ascii_alphabetic());
    (first_is_word && tag.split(['-', '_']).all(is_whole) && rest.as_bytes()[length] != b':')
        .then_some(tag)
}

/// Writes `^^` and the text of a well-formed datatype.
pub(super) fn write_datatype(out: &mut String, datatype: &str) -> Option<()> {
    match datatype {
        RDF_LANG_STRING | RDF_DIR_LANG_STRING => return None,
        XSD_STRING => {}
        _ if iri_fault(&datatype[1..datatype.len() - 1]).is_some() => return None,
        _ => out.extend(["^^", datatype]),
    }
    Some(())
}
