//! Scans an ordinary Turtle statement in place. Each function gives `None` for what it leaves to the fallback.
//!
//! The scanner adds triples as it goes, and the caller takes them back if it gives up. It never reports a syntax error.

use super::fallback::Setting;
use super::reader::Reader;
use super::terms::{
    absolute_iri, blank_node, iri_length, language_tag, write_datatype, write_string,
};
use super::units::token_end;
use crate::base::{Error, Result};
use crate::io::read::line_shape::skip_blank;
use crate::term::Id;
use crate::term::vocabulary::{RDF_FIRST, RDF_NIL, RDF_REST, RDF_TYPE, XSD};
use std::ops::Range;

/// The scanner recurses, and oxttl does not.
const MOST_DEPTH: usize = 32;

struct Scanner<'a, 'b> {
    reader: &'b mut Reader<'a>,
    text: &'a str,
    at: usize,
    graph: Option<Id>,
    depth: usize,
    /// The limit that made the scanner give up, if one did.
    limit: Option<Error>,
}

impl Reader<'_> {
    /// Returns whether it has read the statement in `range`.
    pub(super) fn scan(&mut self, range: Range<usize>, setting: Setting) -> Result<bool> {
        let mut scanner = Scanner {
            text: self.text,
            reader: self,
            at: range.start,
            graph: setting.graph(),
            depth: 0,
            limit: None,
        };
        let is_read = scanner.statement(setting).is_some() && scanner.at == range.end;
        scanner.limit.map_or(Ok(is_read), Err)
    }
}

impl<'a> Scanner<'a, '_> {
    fn statement(&mut self, setting: Setting) -> Option<()> {
        let is_bracketed = self.peek().filter(|first| *first != b'.')? == b'[';
        let stated = self.reader.encoder.batch.statements.len();
        let subject = self.node()?;
        let has_own_predicates =
            is_bracketed && self.reader.encoder.batch.statements.len() > stated;
        if !(has_own_predicates && matches!(self.peek()?, b'.' | b'}')) {
            self.predicates(subject)?;
        }
        // The last statement in a graph needs no full stop.
        let is_in_graph = matches!(setting, Setting::Graph(_));
        (self.eat(b'.') || is_in_graph && self.peek() == Some(b'}')).then_some(())
    }

    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn peek(&mut self) -> Option<u8> {
        self.at = skip_blank(self.text.as_bytes(), self.at);
        self.text.as_bytes().get(self.at).copied()
    }

    fn eat(&mut self, byte: u8) -> bool {
        let is_there = self.peek() == Some(byte);
        self.at += usize::from(is_there);
        is_there
    }

    fn intern(&mut self, text: &str) -> Id {
        self.reader.encoder.batch.terms.intern(text)
    }

    fn predicates(&mut self, subject: Id) -> Option<()> {
        loop {
            self.peek()?;
            let predicate = if matches!(
                self.rest().as_bytes(),
                [b'a', b' ' | b'\t' | b'\n' | b'\r', ..]
            ) {
                self.at += 1;
                self.intern(RDF_TYPE)
            } else {
                self.iri()?
            };
            loop {
                self.object_of(subject, predicate)?;
                if !self.eat(b',') {
                    break;
                }
            }
            if !self.eat(b';') {
                return Some(());
            }
            while self.eat(b';') {}
            if matches!(self.peek()?, b'.' | b']' | b'}') {
                return Some(());
            }
        }
    }

    /// Reads an object and states its triple, at the line where the object starts.
    fn object_of(&mut self, subject: Id, predicate: Id) -> Option<()> {
        let first = self.peek()?;
        let line = self.reader.lines.line_at(self.at);
        self.reader.encoder.line = line;
        let object = match first {
            b'"' | b'\'' => self.string()?,
            b'0'..=b'9' | b'+' | b'-' => self.number()?,
            _ => self.boolean().or_else(|| self.node())?,
        };
        self.reader.encoder.line = line;
        self.reader
            .encoder
            .push([subject, predicate, object], self.graph);
        if let Err(error) = self.reader.encoder.check_memory() {
            self.limit = Some(error);
            return None;
        }
        Some(())
    }

    fn node(&mut self) -> Option<Id> {
        match self.peek()? {
            b'_' => {
                let rest = self.rest();
                let (id, length) = blank_node(&mut self.reader.encoder, rest)?;
                self.at += length;
                Some(id)
            }
            bracket @ (b'[' | b'(') if self.depth < MOST_DEPTH => {
                self.at += 1;
                self.depth += 1;
                let node = if bracket == b'[' {
                    self.property_list()
                } else {
                    self.collection()
                };
                self.depth -= 1;
                node
            }
            _ => self.iri(),
        }
    }

    fn property_list(&mut self) -> Option<Id> {
        let node = self.reader.encoder.anonymous_node();
        if self.peek()? != b']' {
            self.predicates(node)?;
        }
        self.eat(b']').then_some(node)
    }

    fn collection(&mut self) -> Option<Id> {
        let mut head = None;
        let mut last = None;
        loop {
            let is_end = self.eat(b')');
            let cell = if is_end {
                self.intern(RDF_NIL)
            } else {
                self.reader.encoder.anonymous_node()
            };
            if let Some(last) = last.replace(cell) {
                let rest = self.intern(RDF_REST);
                self.reader.encoder.push([last, rest, cell], self.graph);
            }
            let head = *head.get_or_insert(cell);
            if is_end {
                return Some(head);
            }
            let first = self.intern(RDF_FIRST);
            self.object_of(cell, first)?;
        }
    }

    fn iri(&mut self) -> Option<Id> {
        if let Some(length) = iri_length(self.rest()) {
            let text = &self.rest()[..length];
            // Resolving changes an absolute IRI with dot segments, and a relative one may be in the batch as malformed.
            if text.starts_with("<http") && text.contains("://") && !text.contains("/.") {
                self.at += length;
                return absolute_iri(&mut self.reader.encoder, text);
            }
        }
        let mut text = std::mem::take(&mut self.reader.scratch);
        text.clear();
        let id = self
            .write_iri(&mut text)
            .and_then(|()| absolute_iri(&mut self.reader.encoder, &text));
        self.reader.scratch = text;
        id
    }

    /// Writes an IRI or a prefixed name as `<IRI>`, which is yet to be validated.
    fn write_iri(&mut self, out: &mut String) -> Option<()> {
        let rest = self.rest();
        let environment = &self.reader.environment;
        if let Some(length) = iri_length(rest) {
            let written = &rest[1..length - 1];
            match &environment.base {
                Some(base) => out.extend(["<", &base.resolve(written).ok()?, ">"]),
                None => out.extend(["<", written, ">"]),
            }
            self.at += length;
            return Some(());
        }
        let name_length = |text: &str| {
            text.bytes()
                .position(|byte| !IS_IN_NAME[byte as usize])
                .unwrap_or(text.len())
        };
        let (prefix, rest) = rest.split_at(name_length(rest));
        let rest = rest.strip_prefix(':')?;
        let (local, after) = rest.split_at(name_length(rest));
        if local.starts_with(['-', '.'])
            || after.starts_with(|c: char| !c.is_ascii() || matches!(c, ':' | '%' | '\\'))
        {
            return None;
        }
        let local = local.trim_end_matches('.');
        out.extend(["<", environment.namespace(prefix)?, local, ">"]);
        self.at += prefix.len() + 1 + local.len();
        Some(())
    }

    fn string(&mut self) -> Option<Id> {
        let rest = self.rest();
        let length = token_end(rest.as_bytes(), 0).ok()?;
        let quotes = if length >= 6 && rest.as_bytes()[1] == rest.as_bytes()[0] {
            3
        } else {
            1
        };
        self.at += length;
        let mut text = std::mem::take(&mut self.reader.scratch);
        text.clear();
        write_string(&mut text, &rest[quotes..length - quotes])?;
        if let Some(after) = self.rest().strip_prefix('@') {
            let tag = language_tag(after)?;
            self.at += 1 + tag.len();
            self.reader.encoder.write_language(&mut text, tag).ok()?;
        } else if self.rest().starts_with("^^") {
            self.at += 2;
            let mut datatype = String::with_capacity(64);
            self.write_iri(&mut datatype)?;
            write_datatype(&mut text, &datatype)?;
        }
        let id = self.intern(&text);
        self.reader.scratch = text;
        Some(id)
    }

    fn number(&mut self) -> Option<Id> {
        let bytes = self.rest().as_bytes();
        // Where the digits from `start` end, if there are any.
        let digits_end = |start: usize| {
            let digits = bytes
                .get(start..)?
                .iter()
                .take_while(|byte| byte.is_ascii_digit());
            Some(start + digits.count()).filter(|end| *end > start)
        };
        let sign = usize::from(!bytes[0].is_ascii_digit());
        let mut length = digits_end(sign)?;
        let mut datatype = "integer";
        if bytes.get(length) == Some(&b'.')
            && let Some(end) = digits_end(length + 1)
        {
            length = end;
            datatype = "decimal";
        }
        if matches!(bytes.get(length), Some(b'e' | b'E')) {
            let sign = usize::from(matches!(bytes.get(length + 1), Some(b'+' | b'-')));
            length = digits_end(length + 1 + sign)?;
            datatype = "double";
        }
        self.bare_literal(length, datatype)
    }

    fn boolean(&mut self) -> Option<Id> {
        let word = ["true", "false"]
            .into_iter()
            .find(|word| self.rest().starts_with(word))?;
        self.bare_literal(word.len(), "boolean")
    }

    fn bare_literal(&mut self, length: usize, datatype: &str) -> Option<Id> {
        let (lexical, after) = self.rest().split_at(length);
        let is_space = |byte: &u8| matches!(byte, b' ' | b'\t' | b'\n' | b'\r');
        match after.as_bytes() {
            [b',' | b';' | b']' | b')', ..] => {}
            [b'.', next, ..] | [next, ..] if is_space(next) => {}
            _ => return None,
        }
        self.at += length;
        let write = |_: &mut _, out: &mut String| {
            out.extend(["\"", lexical, "\"^^<", XSD, datatype, ">"]);
            Ok::<_, ()>(())
        };
        self.reader.encoder.intern_with(write).ok()
    }
}

static IS_IN_NAME: [bool; 256] = {
    let mut table = [false; 256];
    let mut byte = 0_u8;
    while byte < 128 {
        table[byte as usize] = byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'-' | b'.');
        byte += 1;
    }
    table
};
