//! Finds the ends of XML's tokens. Whether they are well formed is for the parser to say.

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
        [b'<', ..] => {
            let end = tag_end(bytes, start)?;
            (
                if bytes[end - 2] == b'/' {
                    Token::EmptyTag
                } else {
                    Token::StartTag
                },
                end,
            )
        }
        _ => (
            Token::Text,
            memchr(b'<', rest).map_or(bytes.len(), |at| start + at),
        ),
    })
}

fn tag_end(bytes: &[u8], mut at: usize) -> Option<usize> {
    loop {
        at += memchr3(b'>', b'"', b'\'', &bytes[at..])? + 1;
        match bytes[at - 1] {
            b'>' => return Some(at),
            quote => at += memchr(quote, &bytes[at..])? + 1,
        }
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

/// The start tag of the root element.
pub(crate) fn first_tag(text: &str) -> Option<&str> {
    let mut start = 0;
    loop {
        let (token, end) = token_at(text.as_bytes(), start)?;
        if matches!(token, Token::StartTag | Token::EmptyTag) {
            return Some(&text[start..end]);
        }
        start = end;
    }
}

pub(super) fn tag_name(tag: &str) -> &str {
    tag.trim_start_matches(['<', '/'])
        .split(|c: char| c.is_ascii_whitespace() || c == '>' || c == '/')
        .next()
        .unwrap_or_default()
}
