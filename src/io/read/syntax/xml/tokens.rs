//! Finds where XML's tokens end, without looking inside them. Whether they are well-formed is for `reader` to say.

use memchr::{memchr, memchr3, memmem};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Token {
    Text,
    StartTag,
    EmptyTag,
    EndTag,
    CData,
    /// A comment or a processing instruction.
    Aside,
    /// `<!DOCTYPE …>`, or a declaration inside it.
    Declaration,
}

/// The token at `start` and its end. `None` if the bytes end first.
#[inline]
pub(super) fn token_at(bytes: &[u8], start: usize) -> Option<(Token, usize)> {
    let rest = &bytes[start..];
    let after = |from: usize, closer: &[u8]| {
        Some(start + from + memmem::find(&rest[from..], closer)? + closer.len())
    };
    Some(match rest {
        [] => return None,
        [b'<', b'/', ..] => (Token::EndTag, start + memchr(b'>', rest)? + 1),
        [b'<', b'?', ..] => (Token::Aside, after(2, b"?>")?),
        [b'<', b'!', b'-', b'-', ..] => (Token::Aside, after(4, b"-->")?),
        [b'<', b'!', b'[', ..] => (Token::CData, after(3, b"]]>")?),
        [b'<', b'!', ..] => (Token::Declaration, declaration_end(bytes, start + 2)?),
        // A less-than sign that was not escaped.
        [b'<', b' ' | b'=', ..] => (Token::Text, start + 1),
        [b'<', ..] => {
            let end = tag_end(bytes, start)?;
            match bytes[end - 2] {
                b'/' => (Token::EmptyTag, end),
                _ => (Token::StartTag, end),
            }
        }
        _ => {
            let length = memchr(b'<', rest).unwrap_or(rest.len());
            (Token::Text, start + length)
        }
    })
}

#[inline]
fn tag_end(bytes: &[u8], mut at: usize) -> Option<usize> {
    loop {
        at += memchr3(b'>', b'"', b'\'', &bytes[at..])? + 1;
        let quote = bytes[at - 1];
        if quote == b'>' {
            return Some(at);
        }
        let value = &bytes[at..at + memchr(quote, &bytes[at..])?];
        let next = at + value.len() + 1;
        // A value that lacks its closing quote must not swallow the tags after it.
        if !ends_name(*bytes.get(next)?)
            && let Some(length) = memchr(b'>', value)
        {
            return Some(at + length + 1);
        }
        at = next;
    }
}

fn declaration_end(bytes: &[u8], mut at: usize) -> Option<usize> {
    let mut depth = 1_usize;
    while depth > 0 {
        at = match bytes.get(at..)? {
            [] => return None,
            [b'<', b'?', ..] | [b'<', b'!', b'-', b'-', ..] => token_at(bytes, at)?.1,
            [quote @ (b'"' | b'\''), rest @ ..] => at + memchr(*quote, rest)? + 2,
            [byte, ..] => {
                depth = depth + usize::from(*byte == b'<') - usize::from(*byte == b'>');
                at + 1
            }
        };
    }
    Some(at)
}

/// Whether a byte is white space, or what else may follow an element's name in a tag.
#[inline]
pub(super) fn ends_name(byte: u8) -> bool {
    byte <= b' ' || byte == b'/' || byte == b'>'
}

/// Whether a text is all white space, as XML defines it.
#[inline]
pub(super) fn is_blank(text: &str) -> bool {
    text.bytes()
        .all(|byte| matches!(byte, b' ' | b'\t' | b'\n' | b'\r'))
}

/// The text with CR LF and a lone CR turned into LF, as XML reads it.
pub(super) fn with_line_feeds(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}
