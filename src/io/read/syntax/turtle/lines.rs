//! Scans ordinary N-Triples and N-Quads lines in place. Each function gives `None` for what it leaves to the fallback.
//!
//! Most terms are written as the batch holds them, so their text is looked up as it stands, and checked only once.

use super::fallback::Setting;
use super::reader::Reader;
use super::terms::{
    absolute_iri, blank_node, iri_length, is_plain_lexical, language_tag, write_datatype,
    write_string,
};
use super::units::{token_end, unit_at};
use crate::base::Result;
use crate::io::Format;
use crate::io::read::line_shape::skip_blank;
use crate::io::read::text::line_end;
use crate::term::{Id, Key};
use memchr::memchr2;

/// The subject of the line before, with the space after it, since one label can be the start of another.
#[derive(Clone, Copy)]
pub(super) struct LastSubject<'a> {
    text: &'a str,
    id: Id,
}

impl<'a> Reader<'a> {
    pub(super) fn read_lines(&mut self, first_line: u64) -> Result<()> {
        let bytes = self.text.as_bytes();
        let takes_graphs =
            self.dialect.binding == Some(Format::NQuads) || self.dialect.takes_quads();
        let mut at = 0;
        let mut subject = None;
        self.encoder.line = first_line;
        while at < bytes.len() {
            let checkpoint = self.encoder.checkpoint();
            let scanned = self
                .line(at, &mut subject, takes_graphs)
                .filter(|end| self.masked_in(&(at..*end)).is_none());
            let end = scanned.unwrap_or_else(|| line_end(bytes, at));
            if scanned.is_none() {
                self.encoder.roll_back(&checkpoint);
                subject = None;
                self.odd_line(at, end)?;
            }
            self.encoder.check_memory()?;
            at = end + 1 + usize::from(bytes[end..].starts_with(b"\r\n"));
            self.encoder.line += 1;
        }
        Ok(())
    }

    fn odd_line(&mut self, start: usize, end: usize) -> Result<()> {
        let rest = self.text[start..end].trim_start_matches([' ', '\t', '\u{FEFF}']);
        if rest.is_empty() || rest.starts_with('#') {
            return Ok(());
        }
        let start = end - rest.len();
        self.check_nesting(start, end)?;
        let line = self.encoder.line;
        self.fall_back(start..end, Setting::Line)?;
        self.encoder.line = line;
        Ok(())
    }

    fn check_nesting(&mut self, mut at: usize, end: usize) -> Result<()> {
        let bytes = &self.text.as_bytes()[..end];
        while at < end {
            let unit = unit_at(bytes, at).map_err(|too_deep| {
                let place = self.encoder.document.place();
                self.lines.locate(too_deep.error, place, too_deep.position)
            })?;
            at = skip_blank(bytes, unit.next);
        }
        Ok(())
    }

    /// Reads the statement at `start`, and returns where its line ends. `last_subject` saves the look-up for data that
    /// is grouped by subject.
    #[inline(always)]
    pub(super) fn line(
        &mut self,
        start: usize,
        last_subject: &mut Option<LastSubject<'a>>,
        takes_graphs: bool,
    ) -> Option<usize> {
        let mut rest = &self.text[start..];
        let subject = match *last_subject {
            Some(LastSubject { text, id }) if rest.starts_with(text) => {
                rest = skip_spaces(&rest[text.len()..]);
                id
            }
            _ => {
                let (id, length) = self.node(rest)?;
                *last_subject = rest
                    .get(..=length)
                    .filter(|text| text.ends_with([' ', '\t']))
                    .map(|text| LastSubject { text, id });
                rest = skip_spaces(&rest[length..]);
                id
            }
        };
        let (predicate, length) = self.iri(rest)?;
        rest = skip_spaces(&rest[length..]);
        let (object, length) = if rest.starts_with('"') {
            self.literal(rest)?
        } else {
            self.node(rest)?
        };
        rest = skip_spaces(&rest[length..]);
        let mut graph = None;
        if takes_graphs && !rest.starts_with('.') {
            let (id, length) = self.node(rest)?;
            graph = Some(id);
            rest = skip_spaces(&rest[length..]);
        }
        rest = skip_spaces(rest.strip_prefix('.')?);
        let end = self.text.len() - rest.len();
        let end = match rest.as_bytes().first() {
            None | Some(b'\n' | b'\r') => end,
            Some(b'#') => line_end(self.text.as_bytes(), end),
            Some(_) => return None,
        };
        self.encoder.push([subject, predicate, object], graph);
        Some(end)
    }

    #[inline]
    fn node(&mut self, rest: &str) -> Option<(Id, usize)> {
        if rest.starts_with('<') {
            self.iri(rest)
        } else {
            blank_node(&mut self.encoder, rest)
        }
    }

    #[inline]
    fn iri(&mut self, rest: &str) -> Option<(Id, usize)> {
        let length = iri_length(rest)?;
        Some((absolute_iri(&mut self.encoder, &rest[..length])?, length))
    }

    fn literal(&mut self, rest: &str) -> Option<(Id, usize)> {
        let bytes = rest.as_bytes();
        let stop = 1 + memchr2(b'"', b'\\', &bytes[1..])?;
        let closed = if bytes[stop] == b'"' {
            stop + 1
        } else {
            token_end(bytes, 0).ok()?
        };
        let inside = &rest[1..closed - 1];
        let suffix = Suffix::of(&rest[closed..])?;
        let length = closed + suffix.length();
        // What is written as the batch holds it has been through the rest of this function.
        let key = Key::new(&rest[..length]);
        if let Some(id) = self.encoder.batch.terms.find(key) {
            return Some((id, length));
        }
        let is_plain = is_plain_lexical(inside);
        if is_plain && length == closed {
            return Some((self.encoder.batch.terms.add(key), length));
        }
        if !is_plain && memchr2(b'\n', b'\r', inside.as_bytes()).is_some() {
            return None;
        }
        let id = self.encoder.intern_with(|encoder, out| {
            write_string(out, inside).ok_or(())?;
            match suffix {
                Suffix::None => Ok(()),
                Suffix::Language(tag) => encoder.write_language(out, tag).map_err(drop),
                Suffix::Datatype(iri) => write_datatype(out, iri).ok_or(()),
            }
        });
        Some((id.ok()?, length))
    }
}

/// What follows the string of a literal.
#[derive(Clone, Copy)]
enum Suffix<'a> {
    None,
    Language(&'a str),
    /// With its angle brackets.
    Datatype(&'a str),
}

impl<'a> Suffix<'a> {
    #[inline]
    fn of(rest: &'a str) -> Option<Self> {
        if let Some(after) = rest.strip_prefix('@') {
            Some(Self::Language(language_tag(after)?))
        } else if let Some(after) = rest.strip_prefix("^^") {
            Some(Self::Datatype(&after[..iri_length(after)?]))
        } else {
            Some(Self::None)
        }
    }

    #[inline]
    fn length(self) -> usize {
        match self {
            Self::None => 0,
            Self::Language(tag) => "@".len() + tag.len(),
            Self::Datatype(iri) => "^^".len() + iri.len(),
        }
    }
}

#[inline]
fn skip_spaces(text: &str) -> &str {
    let spaces = text.bytes().take_while(|byte| matches!(byte, b' ' | b'\t'));
    &text[spaces.count()..]
}
