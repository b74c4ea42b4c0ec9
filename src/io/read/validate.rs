//! Tells malformed terms from legal ones. Quick checks pass the usual ones, and oxiri and oxilangtag decide the rest.

use crate::term::vocabulary::RDF;
use oxilangtag::LanguageTag;
use oxiri::Iri;

/// Why `iri` is not an absolute IRI, if it is not.
pub(crate) fn iri_fault(iri: &str) -> Option<String> {
    if is_plain_iri(iri) {
        None
    } else {
        Iri::parse(iri).err().map(|error| error.to_string())
    }
}

/// An IRI or a reference without the white space around it.
pub(crate) fn trim_iri(iri: &str) -> &str {
    iri.trim_matches(|c: char| c.is_whitespace() || c.is_control())
}

/// What is wrong with a literal that has `datatype` written out, if it is one that only a language tag can give.
pub(crate) fn lacking_in_literal(datatype: &str) -> Option<&'static str> {
    match datatype.strip_prefix(RDF)? {
        "langString" => Some("an rdf:langString without a language tag"),
        "dirLangString" => Some("an rdf:dirLangString without a language tag and a direction"),
        _ => None,
    }
}

/// Bytes that are looked at together. The loop over them has no branch, so it becomes vector instructions.
const LANES: usize = 16;

/// `http(s)://host/` and then characters that are allowed anywhere in a path, query or fragment.
#[inline]
pub(crate) fn is_plain_iri(iri: &str) -> bool {
    let Some(rest) = iri
        .strip_prefix("http://")
        .or_else(|| iri.strip_prefix("https://"))
    else {
        return false;
    };
    let mut forbidden = [false; LANES];
    let mut special = [false; LANES];
    let mut hash = [false; LANES];
    let mut look = |bytes: &[u8; LANES]| {
        for (lane, &byte) in bytes.iter().enumerate() {
            // With one bit set, < is >, and [ \ ] are { | }.
            let is_bracket = (byte | 2 == b'>') | ((byte | 0x20).wrapping_sub(b'{') < 3);
            forbidden[lane] |= (byte <= b' ')
                | is_bracket
                | (byte == b'"')
                | (byte == b'^')
                | (byte == b'`')
                | (byte == 0x7F);
            special[lane] |= (byte >= 0x80) | (byte == b'%') | (byte == b':') | (byte == b'@');
            hash[lane] |= byte == b'#';
        }
    };
    let bytes = rest.as_bytes();
    bytes.as_chunks().0.iter().for_each(&mut look);
    look(
        &bytes
            .last_chunk()
            .copied()
            .unwrap_or_else(|| std::array::from_fn(|at| *bytes.get(at).unwrap_or(&b'a'))),
    );
    let any = |lanes: [bool; LANES]| lanes != [false; LANES];
    !any(forbidden)
        && (!any(hash) || memchr::memchr(b'#', bytes) == memchr::memrchr(b'#', bytes))
        && (!any(special) || has_plain_specials(rest))
}

/// No port or user in the authority, two hexadecimal digits after each `%`, and beyond ASCII only everyday scripts.
fn has_plain_specials(rest: &str) -> bool {
    let bytes = rest.as_bytes();
    let mut authority = bytes
        .iter()
        .take_while(|byte| !matches!(byte, b'/' | b'?' | b'#'));
    let is_escape = |at: usize| {
        bytes
            .get(at + 1..at + 3)
            .is_some_and(|hex| hex.iter().all(u8::is_ascii_hexdigit))
    };
    authority.all(|byte| !matches!(byte, b':' | b'@'))
        && memchr::memchr_iter(b'%', bytes).all(is_escape)
        && (rest.is_ascii()
            || rest
                .chars()
                .all(|c| matches!(c, ..'\u{7F}' | '\u{A0}'..='\u{D7FF}')))
}

pub(crate) fn is_language_tag(tag: &str) -> bool {
    matches!(tag.as_bytes(), [b'a'..=b'z', b'a'..=b'z']) || LanguageTag::parse(tag).is_ok()
}

/// The nearest tag that the N-Triples grammar can hold: `en_US` becomes `en-us`.
pub(crate) fn writable_language_tag(tag: &str) -> String {
    let parts: Vec<&str> = tag
        .split(|c: char| !c.is_ascii_alphanumeric())
        .filter(|part| !part.is_empty())
        .collect();
    let starts_with_word = parts
        .first()
        .is_some_and(|first| first.bytes().all(|byte| byte.is_ascii_alphabetic()));
    let undetermined = (!starts_with_word).then_some("und");
    undetermined
        .into_iter()
        .chain(parts)
        .collect::<Vec<_>>()
        .join("-")
        .to_ascii_lowercase()
}
