//! The tokens of XML 1.0 content. `None` always means that the content is not well-formed.

use std::borrow::Cow;

use super::super::text::{is_name_char, is_name_start};

const SPACE: [char; 4] = [' ', '\t', '\n', '\r'];

pub(super) enum Token<'a> {
    Text(Cow<'a, str>),
    Comment(&'a str),
    CData(&'a str),
    Instruction {
        target: &'a str,
        data: &'a str,
    },
    StartTag {
        name: Name<'a>,
        attributes: Vec<Attribute<'a>>,
        empty: bool,
    },
    EndTag(Name<'a>),
    End,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Name<'a> {
    /// Empty if there is none.
    pub(super) prefix: &'a str,
    pub(super) local: &'a str,
}

pub(super) struct Attribute<'a> {
    pub(super) name: Name<'a>,
    pub(super) value: String,
}

pub(super) struct Tokens<'a> {
    unread: &'a str,
}

impl<'a> Tokens<'a> {
    pub(super) fn new(content: &'a str) -> Self {
        Self { unread: content }
    }

    pub(super) fn read(&mut self) -> Option<Token<'a>> {
        if self.unread.is_empty() {
            Some(Token::End)
        } else if self.skip("<!--") {
            let comment = self.until("--")?;
            self.skip(">").then_some(Token::Comment(comment))
        } else if self.skip("<![CDATA[") {
            self.until("]]>").map(Token::CData)
        } else if self.skip("<?") {
            self.instruction()
        } else if self.skip("</") {
            let name = self.name()?;
            self.skip_space();
            self.skip(">").then_some(Token::EndTag(name))
        } else if self.skip("<") {
            self.start_tag()
        } else {
            let text = self.take_while(|character| character != '<');
            if text.contains("]]>") {
                None
            } else {
                expand_references(text).map(Token::Text)
            }
        }
    }

    fn instruction(&mut self) -> Option<Token<'a>> {
        let target = self
            .name_part()
            .filter(|target| !target.eq_ignore_ascii_case("xml"))?;
        let separated = self.skip_space();
        let data = self.until("?>")?;
        (separated || data.is_empty()).then_some(Token::Instruction { target, data })
    }

    fn start_tag(&mut self) -> Option<Token<'a>> {
        let name = self.name()?;
        let mut attributes = Vec::new();
        while self.skip_space() && !self.unread.starts_with(['/', '>']) {
            attributes.push(self.attribute()?);
        }
        let empty = self.skip("/");
        self.skip(">").then_some(Token::StartTag {
            name,
            attributes,
            empty,
        })
    }

    fn attribute(&mut self) -> Option<Attribute<'a>> {
        let name = self.name()?;
        self.skip_space();
        self.skip("=").then_some(())?;
        self.skip_space();
        let quote = ["\"", "'"].into_iter().find(|quote| self.skip(quote))?;
        let written = self.until(quote).filter(|written| !written.contains('<'))?;
        // White space is normalised first, since a character reference is the way to keep it.
        let value = expand_references(&written.replace(SPACE, " "))?.into_owned();
        Some(Attribute { name, value })
    }

    fn name(&mut self) -> Option<Name<'a>> {
        let first = self.name_part()?;
        Some(if self.skip(":") {
            Name {
                prefix: first,
                local: self.name_part()?,
            }
        } else {
            Name {
                prefix: "",
                local: first,
            }
        })
    }

    fn name_part(&mut self) -> Option<&'a str> {
        let part = self.take_while(|character| character != ':' && is_name_char(character));
        part.starts_with(is_name_start).then_some(part)
    }

    fn skip(&mut self, expected: &str) -> bool {
        self.unread
            .strip_prefix(expected)
            .map(|rest| self.unread = rest)
            .is_some()
    }

    fn skip_space(&mut self) -> bool {
        !self
            .take_while(|character| SPACE.contains(&character))
            .is_empty()
    }

    fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let length = self
            .unread
            .find(|character| !wanted(character))
            .unwrap_or(self.unread.len());
        let (taken, rest) = self.unread.split_at(length);
        self.unread = rest;
        taken
    }

    /// What lies before the delimiter, which is consumed too.
    fn until(&mut self, delimiter: &str) -> Option<&'a str> {
        let (taken, rest) = self.unread.split_once(delimiter)?;
        self.unread = rest;
        Some(taken)
    }
}

/// The `Char` production of XML 1.0, the version that a document with no declaration has.
pub(super) fn is_xml_char(character: char) -> bool {
    matches!(character, '\t' | '\n' | '\r' | ' '..='\u{FFFD}' | '\u{10000}'..)
}

fn expand_references(text: &str) -> Option<Cow<'_, str>> {
    let mut pieces = text.split('&');
    let mut expanded = Cow::Borrowed(pieces.next()?);
    for piece in pieces {
        let (reference, rest) = piece.split_once(';')?;
        expanded.to_mut().push(referenced_char(reference)?);
        expanded.to_mut().push_str(rest);
    }
    Some(expanded)
}

fn referenced_char(reference: &str) -> Option<char> {
    let (digits, radix) = match reference {
        "lt" => return Some('<'),
        "gt" => return Some('>'),
        "amp" => return Some('&'),
        "apos" => return Some('\''),
        "quot" => return Some('"'),
        _ => reference
            .strip_prefix("#x")
            .map(|hex| (hex, 16))
            .or_else(|| Some((reference.strip_prefix('#')?, 10)))?,
    };
    let code = u32::from_str_radix(digits, radix)
        .ok()
        .filter(|_| !digits.starts_with('+'))?;
    char::from_u32(code).filter(|&character| is_xml_char(character))
}
