//! XML 1.0 content as a series of events, with entities expanded and line ends and attribute values normalised.
//!
//! Every start tag gets an end, also `<a/>`, and end tags are checked against their start tags. Text may come in
//! several pieces: `a&amp;b` is three events. Pieces borrow from the document wherever they can.

use super::doctype::{Allowance, DocumentType, numbered_character};
use super::namespaces::{Bindings, Namespaces};
use super::tokens::with_line_feeds;
use crate::base::{Error, Result, limits, shorten};
use crate::io::read::encoder::too_deep;
use hashbrown::HashSet;
use memchr::{memchr, memchr3};
use std::borrow::Cow;

pub(super) enum Event<'a> {
    /// The attributes are in [`Reader::attributes`].
    Start(Name<'a>),
    /// With the name as it is written.
    End(&'a str),
    Text(Cow<'a, str>),
    Comment(Cow<'a, str>),
    /// What lies between `<?` and `?>`.
    Instruction(Cow<'a, str>),
    Done,
}

#[derive(Clone, Copy)]
pub(super) struct Name<'a> {
    pub written: &'a str,
    /// Empty if there is none.
    pub prefix: &'a str,
    pub local: &'a str,
}

impl<'a> Name<'a> {
    #[inline]
    fn with_colon(written: &'a str, colon: Option<usize>) -> Self {
        Self {
            written,
            prefix: &written[..colon.unwrap_or(0)],
            local: &written[colon.map_or(0, |at| at + 1)..],
        }
    }
}

pub(super) struct Attribute<'a> {
    pub name: Name<'a>,
    pub value: Cow<'a, str>,
}

/// What `&…;` refers to.
enum Reference<'a> {
    Character(char),
    Entity(&'a str),
}

pub(super) struct Reader<'a> {
    /// Those of the last start tag, without its declarations of namespaces.
    pub attributes: Vec<Attribute<'a>>,
    pub namespaces: Namespaces<'a>,
    pub allowance: Allowance,
    /// Where in the block the last event starts, or the fault is. Inside an entity, that is its reference.
    pub position: usize,
    doctype: &'a DocumentType,
    /// What is left of the text, or of the entity that is being read.
    unread: &'a str,
    /// What is left of the texts that entities interrupt, the document's own first.
    suspended: Vec<&'a str>,
    /// Where in the block the text ends.
    end: usize,
    /// The names of the open elements.
    open: Vec<&'a str>,
    is_in_empty_element: bool,
}

impl<'a> Reader<'a> {
    /// A reader for a block of `length` bytes.
    pub fn new(doctype: &'a DocumentType, bindings: &'a Bindings, length: usize) -> Self {
        Self {
            attributes: Vec::new(),
            namespaces: Namespaces::inside(bindings),
            allowance: Allowance::for_text(length),
            position: 0,
            doctype,
            unread: "",
            suspended: Vec::new(),
            end: 0,
            open: Vec::new(),
            is_in_empty_element: false,
        }
    }

    /// Goes on with `text`, which starts at `position` in the block, outside any element.
    pub fn load(&mut self, text: &'a str, position: usize) {
        self.unread = text;
        self.end = position + text.len();
        self.suspended.clear();
        self.open.clear();
        self.namespaces.return_to(0);
        self.is_in_empty_element = false;
    }

    /// The number of open elements.
    pub fn depth(&self) -> usize {
        self.open.len()
    }

    #[inline]
    pub fn next(&mut self) -> Result<Event<'a>> {
        if std::mem::take(&mut self.is_in_empty_element) {
            return Ok(self.close());
        }
        loop {
            self.mark();
            let event = match self.unread.as_bytes() {
                [b'<', b'/', ..] => self.end_tag()?,
                [b'<', b'!' | b'?', ..] => self.other_markup()?,
                [b'<', ..] => self.start_tag()?,
                [b'&', ..] => match read_reference(&mut self.unread)? {
                    Reference::Character(character) => Event::Text(character.to_string().into()),
                    Reference::Entity(name) => {
                        self.enter_entity(name)?;
                        continue;
                    }
                },
                [] => match self.suspended.pop() {
                    Some(text) => {
                        self.unread = text;
                        continue;
                    }
                    None => self.finish()?,
                },
                _ => self.text(),
            };
            return Ok(event);
        }
    }

    /// Passes over white space, where the caller has no use for it.
    #[inline]
    pub fn skip_space(&mut self) {
        if !self.is_in_empty_element {
            self.unread = self.unread.trim_ascii_start();
        }
    }

    /// Sets the position to what is read next.
    #[inline]
    fn mark(&mut self) {
        if self.suspended.is_empty() {
            self.position = self.end - self.unread.len();
        }
    }

    #[inline]
    fn take(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.unread.split_at(length);
        self.unread = rest;
        taken
    }

    /// A fault in what is read next.
    #[cold]
    fn expected(&mut self, what: &str) -> Error {
        self.mark();
        if self.unread.is_empty() {
            return Error::syntax("the XML is cut short inside a tag");
        }
        Error::syntax(format!("expected {what} here"))
    }

    fn finish(&self) -> Result<Event<'a>> {
        match self.open.last() {
            None => Ok(Event::Done),
            Some(name) => Err(Error::syntax(format!(
                "<{name}> is not closed: its end tag is missing, or the XML is cut short"
            ))),
        }
    }

    fn enter_entity(&mut self, name: &str) -> Result<()> {
        let depth = self.suspended.len();
        let text = self.doctype.expand(name, depth, &mut self.allowance)?;
        self.suspended.push(self.unread);
        self.unread = text;
        Ok(())
    }

    #[inline]
    fn text(&mut self) -> Event<'a> {
        // In an entity, a CR can only come from a character reference, and so it stays.
        if self.suspended.is_empty()
            && let Some(rest) = self.unread.strip_prefix('\r')
        {
            self.unread = rest.strip_prefix('\n').unwrap_or(rest);
            return Event::Text("\n".into());
        }
        let after_first = &self.unread.as_bytes()[1..];
        let length = 1 + memchr3(b'<', b'&', b'\r', after_first).unwrap_or(after_first.len());
        Event::Text(self.take(length).into())
    }

    fn other_markup(&mut self) -> Result<Event<'a>> {
        if self.unread.starts_with("<!--") {
            self.enclosed("<!--", "-->").map(Event::Comment)
        } else if self.unread.starts_with("<![CDATA[") {
            self.enclosed("<![CDATA[", "]]>").map(Event::Text)
        } else if self.unread.starts_with("<?") {
            self.enclosed("<?", "?>").map(Event::Instruction)
        } else {
            Err(self.expected("an element, a comment or a CDATA section"))
        }
    }

    fn enclosed(&mut self, opener: &str, closer: &str) -> Result<Cow<'a, str>> {
        let Some((inside, rest)) = self.unread[opener.len()..].split_once(closer) else {
            return Err(Error::syntax(format!("this {opener} has no {closer}")));
        };
        self.unread = rest;
        Ok(if self.suspended.is_empty() && inside.contains('\r') {
            with_line_feeds(inside).into()
        } else {
            inside.into()
        })
    }

    #[inline]
    fn end_tag(&mut self) -> Result<Event<'a>> {
        let rest = self.open.last().and_then(|name| {
            let after_name = self.unread[2..].strip_prefix(name)?;
            after_name.trim_ascii_start().strip_prefix('>')
        });
        self.unread = rest.ok_or_else(|| self.wrong_end_tag())?;
        Ok(self.close())
    }

    #[cold]
    fn wrong_end_tag(&self) -> Error {
        let Some(length) = self.unread.find('>') else {
            return Error::syntax("the XML is cut short inside a tag");
        };
        let tag = shorten(&self.unread[..=length], 80);
        Error::syntax(match self.open.last() {
            Some(name) => format!("expected </{name}> here, and not {tag}"),
            None => format!("{tag} has no start tag"),
        })
    }

    #[inline]
    fn close(&mut self) -> Event<'a> {
        let name = self.open.pop().unwrap_or_default();
        self.namespaces.return_to(self.open.len());
        Event::End(name)
    }

    fn start_tag(&mut self) -> Result<Event<'a>> {
        self.take(1);
        let Some(name) = self.name() else {
            return Err(Error::syntax("'<' starts no tag here").with_hint("write it as &lt;"));
        };
        if self.open.len() == limits::NESTING {
            return Err(too_deep("elements", limits::NESTING));
        }
        self.open.push(name.written);
        self.attributes.clear();
        loop {
            self.unread = self.unread.trim_ascii_start();
            match self.unread.as_bytes() {
                [b'>', ..] | [b'/', b'>', ..] => break,
                _ => self.attribute()?,
            }
        }
        self.is_in_empty_element = self.take(1) == "/";
        self.take(usize::from(self.is_in_empty_element));
        self.refuse_repeated_attributes()?;
        self.add_default_attributes(name.written)?;
        self.declare_namespaces();
        Ok(Event::Start(name))
    }

    #[inline(always)]
    fn name(&mut self) -> Option<Name<'a>> {
        let bytes = self.unread.as_bytes();
        let first_part = part_length(bytes);
        let mut length = first_part;
        while bytes.get(length) == Some(&b':') {
            length += 1 + part_length(&bytes[length + 1..]);
        }
        let written = self.take(length);
        let colon = (length > first_part).then_some(first_part);
        (length > 0).then(|| Name::with_colon(written, colon))
    }

    #[inline]
    fn attribute(&mut self) -> Result<()> {
        let Some(name) = self.name() else {
            return Err(self.expected("an attribute or the end of the tag"));
        };
        let Some(rest) = self.unread.trim_ascii_start().strip_prefix('=') else {
            return Err(self.expected("'=' and the attribute's value"));
        };
        self.unread = rest.trim_ascii_start();
        let [quote @ (b'"' | b'\''), rest @ ..] = self.unread.as_bytes() else {
            return Err(self.expected("a value in quotes"));
        };
        let Some(length) = memchr(*quote, rest) else {
            self.mark();
            return Err(Error::syntax("this quote is not closed"));
        };
        let written = &self.take(length + 2)[1..=length];
        let value = self.attribute_value(written)?;
        self.attributes.push(Attribute { name, value });
        Ok(())
    }

    #[inline]
    fn attribute_value(&mut self, written: &'a str) -> Result<Cow<'a, str>> {
        // With no early exit, this becomes vector instructions.
        let needs_work = written
            .bytes()
            .fold(false, |found, byte| found | (byte == b'&') | (byte < b' '));
        if !needs_work {
            return Ok(written.into());
        }
        let mut value = String::with_capacity(written.len() + 64);
        self.normalise(written, self.suspended.len(), &mut value)?;
        Ok(value.into())
    }

    /// Expands references, and turns tabs and line ends into spaces. `text` is inside `depth` entities.
    fn normalise(&mut self, mut text: &str, depth: usize, value: &mut String) -> Result<()> {
        let is_special = |byte: u8| matches!(byte, b'&' | b'\t' | b'\n' | b'\r');
        while let Some(at) = text.bytes().position(is_special) {
            value.push_str(&text[..at]);
            text = &text[at..];
            if !text.starts_with('&') {
                let is_pair = depth == 0 && text.starts_with("\r\n");
                text = &text[1 + usize::from(is_pair)..];
                value.push(' ');
                continue;
            }
            match read_reference(&mut text)? {
                Reference::Character(character) => value.push(character),
                Reference::Entity(name) => {
                    let inner = self.doctype.expand(name, depth, &mut self.allowance)?;
                    self.normalise(inner, depth + 1, value)?;
                }
            }
        }
        value.push_str(text);
        Ok(())
    }

    #[inline]
    fn refuse_repeated_attributes(&self) -> Result<()> {
        let mut names = self.attributes.iter().map(|given| given.name.written);
        let repeated = match &self.attributes[..] {
            [] | [_] => None,
            [first, _] => names.nth(1).filter(|name| *name == first.name.written),
            all => {
                let mut seen = HashSet::with_capacity(all.len());
                names.find(|name| !seen.insert(*name))
            }
        };
        match repeated {
            Some(name) => Err(Error::syntax(format!("this tag has {name} twice"))),
            None => Ok(()),
        }
    }

    #[inline]
    fn add_default_attributes(&mut self, element: &str) -> Result<()> {
        let defaults = self.doctype.defaults(element);
        if defaults.is_empty() {
            return Ok(());
        }
        let names = self.attributes.iter().map(|given| given.name.written);
        let mut present: HashSet<&str> = names.collect();
        for default in defaults {
            self.allowance
                .spend(default.name.len() + default.value.len())?;
            if present.insert(&default.name) {
                let name = Name::with_colon(&default.name, default.name.find(':'));
                let value = self.attribute_value(&default.value)?;
                self.attributes.push(Attribute { name, value });
            }
        }
        Ok(())
    }

    #[inline]
    fn declare_namespaces(&mut self) {
        self.attributes.retain_mut(|Attribute { name, value }| {
            let prefix = match (name.prefix, name.local) {
                ("xmlns", prefix) => prefix,
                ("", "xmlns") => "",
                _ => return true,
            };
            self.namespaces
                .declare(self.open.len(), prefix, std::mem::take(value));
            false
        });
    }
}

/// The length of the prefix or local name that `bytes` start with. Odd characters in it show up in its IRI.
#[inline(always)]
fn part_length(bytes: &[u8]) -> usize {
    const ENDS_PART: [bool; 256] = {
        let mut table = [false; 256];
        let mut byte = 0;
        while byte <= b'>' {
            table[byte as usize] = matches!(
                byte,
                0..=b' ' | b':' | b'/' | b'>' | b'=' | b'<' | b'"' | b'\'' | b'&'
            );
            byte += 1;
        }
        table
    };
    let end = bytes.iter().position(|byte| ENDS_PART[usize::from(*byte)]);
    end.unwrap_or(bytes.len())
}

/// Reads the reference that `text` starts with.
fn read_reference<'a>(text: &mut &'a str) -> Result<Reference<'a>> {
    let ends = |byte: u8| byte <= b' ' || matches!(byte, b';' | b'<' | b'&');
    let length = text.bytes().skip(1).position(ends).unwrap_or(0);
    let (name, rest) = text[1..].split_at(length);
    let Some(rest) = rest.strip_prefix(';') else {
        return Err(Error::syntax("'&' starts no entity here").with_hint("write it as &amp;"));
    };
    *text = rest;
    Ok(Reference::Character(match name {
        "amp" => '&',
        "lt" => '<',
        "gt" => '>',
        "quot" => '"',
        "apos" => '\'',
        _ => match name.strip_prefix('#') {
            Some(number) => numbered_character(number)
                .ok_or_else(|| Error::syntax(format!("&{name}; is not a character")))?,
            None => return Ok(Reference::Entity(name)),
        },
    }))
}
