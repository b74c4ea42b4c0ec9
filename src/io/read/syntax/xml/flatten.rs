//! Rewrites XML into plain tags and text: entities are expanded within limits, comments are dropped, CDATA sections
//! join the text around them, and line ends and the white space in attributes are normalised as XML 1.0 requires.
//! An XML literal becomes typed text in its canonical form, which oxrdfxml would fill with unused namespaces.

use super::entities::Entities;
use super::tokens::{Token, token_at};
use crate::base::{Error, Result, limits};
use crate::datatype::XmlScope;
use crate::io::read::encoder::too_deep;
use crate::term::vocabulary::RDF;
use memchr::{memchr, memchr2};
use std::ops::Range;

pub(super) struct Flat<'a> {
    pub text: String,
    entities: &'a Entities,
    /// For each token, where it ends here and where it starts in the source.
    sources: Vec<(usize, usize)>,
    /// How many more bytes entities may add.
    allowance: usize,
    /// For each open element, whether it holds a triple term.
    open: Vec<bool>,
    triple_terms: usize,
    /// The open start tags that declare namespaces, each with its depth.
    declaring: Vec<(usize, Range<usize>)>,
    /// The first of those tags. The rest are only looked at once a literal needs them.
    scope: XmlScope,
    literal: Option<OpenLiteral>,
}

/// An element with `parseType="Literal"`.
struct OpenLiteral {
    depth: usize,
    /// From the local name of that attribute to the end of its value.
    attribute: Range<usize>,
    content_start: usize,
}

impl<'a> Flat<'a> {
    pub fn new(entities: &'a Entities, start: &str, length: usize) -> Self {
        let mut text = String::with_capacity(start.len() + length + 64);
        text.push_str(start);
        let allowance = limits::ENTITY_BYTES + limits::ENTITY_GROWTH * length;
        let (sources, open, declaring) = (Vec::new(), Vec::new(), vec![(0, 0..start.len())]);
        Self {
            text,
            entities,
            sources,
            allowance,
            open,
            triple_terms: 0,
            declaring,
            scope: XmlScope::default(),
            literal: None,
        }
    }

    /// Adds `range` of `source`. An error comes with its position there.
    pub fn add(
        &mut self,
        source: &str,
        Range { mut start, end }: Range<usize>,
    ) -> Result<(), (Error, usize)> {
        while start < end {
            let next = self
                .token(&source[..end], start, 0)
                .map_err(|error| (error, start))?;
            self.sources.push((self.text.len(), start));
            start = next;
        }
        Ok(())
    }

    /// Where the token that ends at `position` of the flat text starts in the source.
    pub fn source_of(&self, position: usize) -> usize {
        let index = self.sources.partition_point(|(end, _)| *end < position);
        self.sources
            .get(index)
            .or(self.sources.last())
            .map_or(0, |(_, source)| *source)
    }

    fn token(&mut self, source: &str, start: usize, entity_depth: usize) -> Result<usize> {
        let (token, end) = token_at(source.as_bytes(), start)
            .ok_or_else(|| Error::syntax("this markup is not closed"))?;
        let text = &source[start..end];
        match token {
            Token::Text => self.content(text, entity_depth)?,
            Token::StartTag | Token::EmptyTag => {
                self.tag(text, token == Token::StartTag, entity_depth)?
            }
            Token::EndTag => {
                if let Some(literal) = self
                    .literal
                    .take_if(|literal| literal.depth == self.open.len())
                {
                    self.canonicalize(&literal);
                }
                self.declaring
                    .pop_if(|(depth, _)| *depth == self.open.len());
                self.scope.truncate(self.declaring.len());
                self.triple_terms -= usize::from(self.open.pop() == Some(true));
                self.text.push_str(text);
            }
            Token::CData => {
                let inside = text
                    .strip_prefix("<![CDATA[")
                    .and_then(|rest| rest.strip_suffix("]]>"));
                let inside = inside.ok_or_else(|| Error::syntax("this is not a CDATA section"))?;
                self.plain(&escape(inside), entity_depth);
            }
            Token::Aside if self.literal.is_some() => self.plain(text, entity_depth),
            Token::Aside => {}
            Token::Declaration => {
                return Err(Error::syntax(
                    "a declaration cannot stand inside an element",
                ));
            }
        }
        Ok(end)
    }

    /// Content that is blank, or not well-formed, is left for the parser to judge.
    fn canonicalize(
        &mut self,
        OpenLiteral {
            attribute,
            content_start,
            ..
        }: &OpenLiteral,
    ) -> Option<()> {
        let scope = &mut self.scope;
        self.declaring[scope.depth()..]
            .iter()
            .for_each(|(_, tag)| scope.enter(&self.text[tag.clone()]));
        let prefix = self.text[..attribute.start]
            .rsplit(char::is_whitespace)
            .next()?
            .strip_suffix(':')?;
        scope
            .namespace(prefix)
            .filter(|namespace| *namespace == RDF)?;
        let content =
            Some(&self.text[*content_start..]).filter(|it| !it.trim_ascii().is_empty())?;
        let form = scope.canonicalize(content, content.len() + self.allowance)?;
        self.allowance = self
            .allowance
            .saturating_sub(form.len().saturating_sub(content.len()));
        self.text.replace_range(*content_start.., &escape(&form));
        self.text
            .replace_range(attribute.clone(), &format!("datatype='{RDF}XMLLiteral'"));
        self.sources.truncate(
            self.sources
                .partition_point(|(end, _)| end <= content_start),
        );
        Some(())
    }

    fn plain(&mut self, text: &str, entity_depth: usize) {
        if entity_depth == 0 && memchr(b'\r', text.as_bytes()).is_some() {
            self.text
                .push_str(&text.replace("\r\n", "\n").replace('\r', "\n"));
        } else {
            self.text.push_str(text);
        }
    }

    fn content(&mut self, mut text: &str, entity_depth: usize) -> Result<()> {
        while let Some(at) = memchr(b'&', text.as_bytes()) {
            self.plain(&text[..at], entity_depth);
            let replacement;
            (replacement, text) = self.reference(&text[at..], entity_depth)?;
            let mut start = 0;
            while start < replacement.len() {
                start = self.token(replacement, start, entity_depth + 1)?;
            }
        }
        self.plain(text, entity_depth);
        Ok(())
    }

    fn tag(&mut self, mut tag: &str, opens: bool, entity_depth: usize) -> Result<()> {
        let (start, mut holds_triple_term, mut literal, mut declares) =
            (self.text.len(), false, None, false);
        while let Some(at) = memchr2(b'"', b'\'', tag.as_bytes()) {
            let quote = tag.as_bytes()[at];
            let end = memchr(quote, &tag.as_bytes()[at + 1..])
                .map_or(tag.len() - 1, |length| at + 1 + length);
            self.text.push_str(&tag[..=at]);
            let value_start = self.text.len();
            self.attribute_value(&tag[at + 1..end], entity_depth)?;
            let name = tag[..at].trim_end_matches([' ', '\t', '\r', '\n', '=']);
            match (name.strip_suffix("parseType"), &self.text[value_start..]) {
                (Some(_), "Triple") => holds_triple_term = true,
                (Some(before), "Literal") => {
                    literal = Some(value_start - 1 - at + before.len()..self.text.len() + 1)
                }
                _ => declares |= name.contains("xmlns"),
            }
            self.text.push(char::from(quote));
            tag = &tag[end + 1..];
        }
        self.text.push_str(tag);
        if opens {
            self.open.push(holds_triple_term);
            self.triple_terms += usize::from(holds_triple_term);
            let (depth, content_start) = (self.open.len(), self.text.len());
            self.declaring
                .extend(declares.then_some((depth, start..content_start)));
            self.literal = self.literal.take().or(literal.map(|attribute| OpenLiteral {
                depth,
                attribute,
                content_start,
            }));
        }
        match (
            self.open.len() > limits::NESTING,
            self.triple_terms > limits::RECURSIVE_NESTING,
        ) {
            (true, _) => Err(too_deep("elements", limits::NESTING)),
            (_, true) => Err(too_deep("triple terms", limits::RECURSIVE_NESTING)),
            _ => Ok(()),
        }
    }

    fn attribute_value(&mut self, mut value: &str, entity_depth: usize) -> Result<()> {
        while let Some(at) = value
            .bytes()
            .position(|byte| matches!(byte, b'&' | b'"' | b'\'' | b'\t' | b'\n' | b'\r'))
        {
            self.text.push_str(&value[..at]);
            let (written, length) = match value.as_bytes()[at..] {
                [b'&', ..] => {
                    let replacement;
                    (replacement, value) = self.reference(&value[at..], entity_depth)?;
                    self.attribute_value(replacement, entity_depth + 1)?;
                    continue;
                }
                [b'"', ..] => ("&quot;", 1),
                [b'\'', ..] => ("&apos;", 1),
                [b'\r', b'\n', ..] => (" ", 2),
                _ => (" ", 1),
            };
            self.text.push_str(written);
            value = &value[at + length..];
        }
        self.text.push_str(value);
        Ok(())
    }

    /// The replacement for the reference that `text` starts with, and the text after it. References to characters and
    /// to XML's own entities are copied for the parser.
    fn reference<'t>(&mut self, text: &'t str, entity_depth: usize) -> Result<(&'a str, &'t str)> {
        let length = text
            .find(|c: char| c == ';' || c.is_whitespace())
            .filter(|at| text[*at..].starts_with(';'));
        let length = length.ok_or_else(|| {
            Error::syntax("'&' starts no entity here").with_hint("write it as &amp;")
        })?;
        let (name, rest) = (&text[1..length], &text[length + 1..]);
        if name.starts_with('#') || matches!(name, "amp" | "lt" | "gt" | "quot" | "apos") {
            self.text.push_str(&text[..=length]);
            return Ok(("", rest));
        }
        if entity_depth >= limits::ENTITY_NESTING {
            return Err(too_deep("entities", limits::ENTITY_NESTING)
                .with_hint("an entity may refer to itself"));
        }
        let replacement = self.entities.replacement(name)?;
        self.allowance = self.allowance.checked_sub(replacement.len() + 1).ok_or_else(|| {
            let (mebibytes, growth) = (limits::ENTITY_BYTES >> 20, limits::ENTITY_GROWTH);
            Error::limit(format!(
                "the entity expansion limit was reached: {mebibytes} MiB plus {growth} times the text"
            ))
        })?;
        Ok((replacement, rest))
    }
}

fn escape(text: &str) -> String {
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
}
