//! Cuts a document into blocks: at line ends while it looks like N-Triples or N-Quads, and between statements otherwise.

use super::environment::Environment;
use super::units::{Unit, UnitKind, skip_blank, unit_at};
use super::{Block, Layout};
use crate::base::{Error, Result};
use crate::io::Format;
use crate::io::read::buffer::Buffer;
use crate::io::read::document::Document;
use crate::io::read::text::line_end;
use memchr::{memchr2_iter, memrchr2};
use oxttl::TriGParser;

pub(crate) struct Splitter<'a> {
    buffer: Buffer<'a>,
    environment: Environment,
    is_by_lines: bool,
    /// The head of the graph that is open, and its offset.
    graph: Option<(String, u64)>,
}

impl<'a> Splitter<'a> {
    pub fn new(buffer: Buffer<'a>, document: &Document) -> Self {
        // N-Triples dumps are often called .n3, which elsewhere counts as Turtle.
        let is_n3 = document
            .name
            .as_deref()
            .and_then(crate::io::format::extension)
            .is_some_and(|it| it == "n3");
        let expected = document
            .binding_format()
            .or(document.hint.filter(|_| !is_n3));
        let is_by_lines = !matches!(expected, Some(Format::Turtle | Format::TriG));
        Self {
            buffer,
            environment: Environment::new(document),
            is_by_lines,
            graph: None,
        }
    }

    pub fn next(&mut self, document: &Document) -> Result<Option<Block>> {
        self.buffer.fill()?;
        while !self.buffer.bytes().is_empty() {
            let block = if self.is_by_lines {
                self.lines(document)
            } else {
                self.units()?
            };
            if block.is_some() {
                return Ok(block);
            }
            self.buffer.grow()?;
        }
        match self.graph.take() {
            Some(_) if !document.options.skips_errors => Err(self.buffer.locate(
                Error::syntax("the text is cut short: a graph's '{' is not closed"),
                0,
            )),
            _ => Ok(None),
        }
    }

    fn lines(&mut self, document: &Document) -> Option<Block> {
        let bytes = self.buffer.bytes();
        // A CR at the very end may be half of a CR LF.
        let whole = bytes.strip_suffix(b"\r").unwrap_or(bytes);
        let length = if self.buffer.is_last() {
            bytes.len()
        } else {
            memrchr2(b'\n', b'\r', whole)? + 1
        };
        let (lines, odd) = survey(&bytes[..length]);
        if document.binding_format().is_none() && odd.iter().any(|start| is_turtle(bytes, *start)) {
            self.is_by_lines = false;
            return Some(self.block(0, Layout::Lines));
        }
        Some(Block {
            text: self.buffer.take_lines(length, lines),
            environment: self.environment.clone(),
            layout: Layout::Lines,
        })
    }

    fn units(&mut self) -> Result<Option<Block>> {
        let (bytes, environment, graph) = (
            self.buffer.bytes(),
            self.environment.clone(),
            self.graph.clone(),
        );
        let (mut units, mut length) = (Vec::<Unit>::new(), 0);
        // A unit may look ahead, so one near the end of the bytes is not certain until more are there.
        let certain = if self.buffer.is_last() {
            bytes.len()
        } else {
            bytes.len().saturating_sub(128)
        };
        loop {
            let mut start = skip_blank(bytes, length);
            // Files that were joined with `cat` have byte-order marks inside.
            while bytes[start..].starts_with("\u{FEFF}".as_bytes()) {
                start = skip_blank(bytes, start + 3);
            }
            if start == bytes.len() {
                length = if self.buffer.is_last() { start } else { length };
                break;
            }
            let unit = unit_at(bytes, start)
                .map_err(|(error, position)| self.buffer.locate(error, position))?;
            if unit.next > certain {
                break;
            }
            let text = || String::from_utf8_lossy(&bytes[unit.range.clone()]);
            match unit.kind {
                // The thread that reads the block obeys it again, and reports what is wrong with it.
                UnitKind::Directive if self.graph.is_none() => drop(self.environment.obey(&text())),
                UnitKind::GraphStart if self.graph.is_none() => {
                    self.graph = Some((text().into_owned(), self.buffer.offset() + start as u64));
                }
                UnitKind::GraphEnd => self.graph = None,
                _ => {}
            }
            length = unit.next;
            units.push(unit);
        }
        Ok((length > 0).then(|| Block {
            environment,
            ..self.block(length, Layout::Units(units, graph))
        }))
    }

    fn block(&mut self, length: usize, layout: Layout) -> Block {
        Block {
            text: self.buffer.take(length),
            environment: self.environment.clone(),
            layout,
        }
    }
}

/// Counts the line ends, and finds the first few lines that do not start and end as an N-Triples statement does.
fn survey(bytes: &[u8]) -> (u64, Vec<usize>) {
    const ENOUGH: usize = 4;
    let (mut lines, mut odd, mut start) = (0, Vec::new(), 0);
    for end in memchr2_iter(b'\n', b'\r', bytes).chain([bytes.len()]) {
        if !matches!(bytes[start..end], [b'<', .., b'.'] | [b'_', .., b'.'] | []) {
            match bytes[start..end].trim_ascii() {
                [] | [b'#', ..] | [b'<' | b'_', .., b'.'] => {}
                [b'@', ..] if odd.len() >= ENOUGH => odd[0] = start,
                _ if odd.len() < ENOUGH => odd.push(start),
                _ => {}
            }
        }
        lines += u64::from(end < bytes.len() && !bytes[end..].starts_with(b"\r\n"));
        start = end + 1;
    }
    (lines, odd)
}

/// Whether an odd line starts a directive, a graph or a Turtle statement that runs over several lines. If not, it is
/// taken for a damaged line, so that skipping it loses no other.
fn is_turtle(bytes: &[u8], line: usize) -> bool {
    let start = skip_blank(bytes, line);
    let Ok(unit) = unit_at(bytes, start) else {
        return true;
    };
    let text = &bytes[unit.range.clone()];
    let parses = || {
        TriGParser::new()
            .lenient()
            .for_slice(text)
            .all(|quad| quad.is_ok())
    };
    let first_line = bytes[start..line_end(bytes, start)].trim_ascii_end();
    match unit.kind {
        UnitKind::Directive => true,
        UnitKind::GraphStart => {
            text.split(u8::is_ascii_whitespace)
                .filter(|word| !word.is_empty())
                .count()
                <= 2
        }
        UnitKind::Statement => {
            unit.range.end > start + first_line.len() && (first_line.ends_with(b";") || parses())
        }
        UnitKind::Broken | UnitKind::GraphEnd => false,
    }
}
