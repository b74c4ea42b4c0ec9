//! Scans ordinary N-Triples and N-Quads lines in place.

use super::Reader;
use super::judge::Setting;
use super::terms::{
    absolute_iri, blank_node, iri_length, is_plain_lexical, language_tag, write_datatype,
    write_string,
};
use super::units::{token_end, unit_at};
use crate::base::Result;
use crate::io::Format;
use crate::io::read::text::line_end;
use crate::io::read::validate::iri_fault;
use crate::term::{Id, Key};
use memchr::memchr2;

impl<'a> Reader<'a> {
    pub(super) fn read_lines(&mut self, first_line: u64) -> Result<()> {
        let bytes = self.text.as_bytes();
        let takes_graphs = self.encoder.document.binding_format() != Some(Format::NTriples);
        let (mut at, mut subject) = (0, None);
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
            at = end
                + if bytes[end..].starts_with(b"\r\n") {
                    2
                } else {
                    1
                };
            self.encoder.line += 1;
        }
        Ok(())
    }

    fn odd_line(&mut self, start: usize, end: usize) -> Result<()> {
        let rest = self.text[start..end].trim_start_matches([' ', '\t', '\u{FEFF}']);
        if rest.is_empty() || rest.starts_with('#') {
            return Ok(());
        }
        let (start, line) = (end - rest.len(), self.encoder.line);
        // The limit on nesting holds here too.
        let place = self.encoder.document.place();
        unit_at(rest.as_bytes(), 0)
            .map_err(|(error, at)| self.lines.locate(error, place, start + at))?;
        let outcome = self.judge(start..end, Setting::Line);
        self.encoder.line = line;
        outcome.or_else(|fault| self.encoder.skip_or_fail(fault.error))
    }

    /// Reads the statement at `start`, and returns where its line ends. `last_subject` saves the look-up for data that
    /// is grouped by subject.
    #[inline]
    fn line(
        &mut self,
        start: usize,
        last_subject: &mut Option<(&'a str, Id)>,
        takes_graphs: bool,
    ) -> Option<usize> {
        let mut rest = &self.text[start..];
        let subject = match *last_subject {
            Some((text, id)) if rest.starts_with(text) => {
                rest = skip_spaces(&rest[text.len()..]);
                id
            }
            _ => {
                let (id, length) = self.node(rest)?;
                // With the space, since one label can be the start of another.
                *last_subject = rest
                    .get(..=length)
                    .filter(|text| text.ends_with([' ', '\t']))
                    .map(|text| (text, id));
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
            (graph, rest) = (Some(id), skip_spaces(&rest[length..]));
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
        let (inside, after) = (&rest[1..closed - 1], &rest[closed..]);
        let language = after
            .strip_prefix('@')
            .map_or(Some(None), |after| language_tag(after).map(Some))?;
        let datatype = after
            .strip_prefix("^^")
            .map_or(Some(None), |after| Some(Some(&after[..iri_length(after)?])))?;
        let length = closed
            + language.map_or(0, |tag| 1 + tag.len())
            + datatype.map_or(0, |iri| 2 + iri.len());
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
            match (language, datatype) {
                (Some(tag), _) => encoder.write_language(out, tag).map_err(drop),
                (_, Some(iri)) if iri_fault(&iri[1..iri.len() - 1]).is_some() => Err(()),
                (_, Some(iri)) => write_datatype(out, iri).ok_or(()),
                (None, None) => Ok(()),
            }
        });
        Some((id.ok()?, length))
    }
}

#[inline]
fn skip_spaces(text: &str) -> &str {
    &text[text
        .bytes()
        .take_while(|byte| matches!(byte, b' ' | b'\t'))
        .count()..]
}
