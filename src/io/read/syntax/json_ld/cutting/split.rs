//! Walks the top level of a file, and gathers its documents and the items of its top-level arrays into blocks.

use super::block::{Block, Content, Reading, Role, TopValue};
use super::large::{Large, Parts};
use super::lines::has_document_lines;
use super::numbering::Turns;
use super::scanner::{Cursor, Ending, Scanner};
use super::spool::Spool;
use crate::base::{Error, Result};
use crate::io::read::buffer::Buffer;
use crate::io::read::document::Document;
use crate::io::read::syntax::json_ld::context::Contexts;
use crate::io::read::syntax::json_ld::json::{Fault, Mark, Origin, Passage};
use crate::io::read::text::line_end;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

/// Files that were joined have these between their documents.
const BYTE_ORDER_MARK: &[u8] = "\u{FEFF}".as_bytes();

pub(crate) struct Splitter<'a> {
    buffer: Buffer<'a>,
    /// The file whose content is byte for byte the text, if there is one.
    file: Option<PathBuf>,
    reading: Arc<Reading>,
    turns: Turns,
    top: TopLevel,
    /// Whether it cuts at line ends, whatever the lines hold, so that a bad line costs that line alone.
    goes_by_lines: bool,
    large: Option<Parts>,
    /// What comes after the blocks that are on their way, if the rest of the file is not to be read.
    failure: Option<Error>,
    is_done: bool,
}

/// How far the top level has been walked. Between blocks, the cursor is at the start of the buffer.
struct TopLevel {
    cursor: Cursor,
    expected: Expected,
    /// The number of the current document.
    document: u64,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Expected {
    Document,
    ItemOrEnd,
    Item,
    CommaOrEnd,
}

/// Why gathering stopped.
enum Stop {
    EndOfBytes,
    /// A value starts at the cursor, and does not end within the bytes.
    LongValue,
    Fault(&'static str),
}

/// The parser finds the cause first, and names it.
const BROKEN: &str = "this is not JSON";

impl<'a> Splitter<'a> {
    pub fn new(buffer: Buffer<'a>, file: Option<PathBuf>, document: &Document) -> Self {
        let reading = Reading {
            contexts: Contexts::new(document.base_iri.as_deref(), document),
            has_statements: AtomicBool::new(false),
        };
        Self {
            goes_by_lines: document.options.skips_errors && has_document_lines(buffer.bytes()),
            // An empty file has had its warning.
            is_done: buffer.is_last() && buffer.bytes().is_empty(),
            buffer,
            file,
            reading: Arc::new(reading),
            turns: Turns::default(),
            top: TopLevel {
                cursor: Cursor::START,
                expected: Expected::Document,
                document: 0,
            },
            large: None,
            failure: None,
        }
    }

    pub fn next(&mut self, document: &Document) -> Result<Option<Block>> {
        while !self.is_done {
            if let Some(content) = self.next_content(document)? {
                self.is_done = self.is_at_end();
                return Ok(Some(Block {
                    reading: Arc::clone(&self.reading),
                    turn: self.turns.issue(),
                    content,
                    is_last: self.is_done,
                }));
            }
        }
        Ok(None)
    }

    fn is_at_end(&self) -> bool {
        self.buffer.is_last()
            && self.buffer.bytes().is_empty()
            && self.top.expected == Expected::Document
            && self.failure.is_none()
            && self.large.as_ref().is_none_or(Parts::is_done)
    }

    /// Takes a step, which may or may not give the content of a block.
    fn next_content(&mut self, document: &Document) -> Result<Option<Content>> {
        if let Some(large) = &mut self.large
            && let Some(content) = large.next(document)?
        {
            return Ok(Some(content));
        }
        self.large = None;
        if let Some(error) = self.failure.take() {
            return Err(error);
        }
        self.buffer.fill()?;
        let start = self.top.cursor;
        let mut values = Vec::new();
        let stop = if self.goes_by_lines {
            self.top.gather_lines(&self.buffer, &mut values)
        } else {
            self.top.gather(&self.buffer, &mut values)
        };
        let length = (self.top.cursor.offset - start.offset) as usize;
        match stop {
            Stop::LongValue if length == 0 && self.goes_by_lines => self.buffer.grow()?,
            Stop::LongValue if length == 0 => self.set_aside(document)?,
            Stop::Fault(message) => {
                self.failure = Some(self.locate(message, start.mark(), length, document));
            }
            Stop::LongValue | Stop::EndOfBytes => {}
        }
        if length == 0 && !self.is_at_end() {
            return Ok(None);
        }
        let lines = self.top.cursor.line - start.line;
        let bytes = self.buffer.take_lines(length, lines).bytes;
        Ok((!values.is_empty() || self.is_at_end()).then_some(Content::Values { bytes, values }))
    }

    /// Scans the value at the start of the buffer to its end, and plans its blocks.
    fn set_aside(&mut self, document: &Document) -> Result<()> {
        let start = self.top.cursor;
        let mut scanner = Scanner::new(start);
        let mut spool = Spool::new(start.offset, self.file.as_deref());
        loop {
            let before = scanner.cursor;
            let ending = scanner.scan(self.buffer.bytes(), self.buffer.is_last());
            let length = (scanner.cursor.offset - before.offset) as usize;
            if length == 0 && ending == Ending::Unfinished {
                self.buffer.grow()?;
                continue;
            }
            let lines = scanner.cursor.line - before.line;
            let text = self.buffer.take_lines(length, lines);
            let outcome = spool.append(&text.bytes);
            outcome.map_err(|error| error.at(document.place()))?;
            match ending {
                Ending::Unfinished => self.buffer.fill()?,
                Ending::Whole => break,
                Ending::Broken => {
                    self.failure = Some(Error::syntax(BROKEN).at(document.place()));
                    break;
                }
            }
        }
        let large = Large {
            spool,
            start,
            end: scanner.cursor.offset,
            runs: scanner.runs,
            role: self.top.end_value(scanner.cursor),
        };
        self.large = Some(large.take_apart(&self.reading, document)?);
        Ok(())
    }

    fn locate(&self, message: &str, start: Mark, position: usize, document: &Document) -> Error {
        let passage = Passage {
            bytes: self.buffer.bytes(),
            origins: &[Origin::of_start(start)],
        };
        passage.locate(Fault::syntax(message, position), document.place())
    }
}

impl TopLevel {
    /// Adds the values that end within the buffer to `values`.
    fn gather(&mut self, buffer: &Buffer<'_>, values: &mut Vec<TopValue>) -> Stop {
        let first = self.cursor.offset;
        let mut scanner = Scanner::new(self.cursor);
        loop {
            let at = (self.cursor.offset - first) as usize;
            let rest = &buffer.bytes()[at..];
            let Some(&byte) = rest.first() else {
                return match self.expected {
                    Expected::Document => Stop::EndOfBytes,
                    _ if !buffer.is_last() => Stop::EndOfBytes,
                    _ => Stop::Fault("the JSON is cut short: expected ']'"),
                };
            };
            if self.pass_punctuation(byte) {
                continue;
            }
            match self.expected {
                Expected::CommaOrEnd => return Stop::Fault("expected ',' or ']'"),
                Expected::Document if rest.starts_with(BYTE_ORDER_MARK) => {
                    self.cursor.pass_text(BYTE_ORDER_MARK);
                    continue;
                }
                _ => scanner.restart(self.cursor),
            }
            let ending = scanner.scan(rest, buffer.is_last());
            if ending == Ending::Unfinished {
                return Stop::LongValue;
            }
            values.push(TopValue {
                range: at..(scanner.cursor.offset - first) as usize,
                mark: self.cursor.mark(),
                role: self.end_value(scanner.cursor),
                is_line: false,
            });
            if ending == Ending::Broken {
                return Stop::Fault(BROKEN);
            }
        }
    }

    /// Passes white space, and the brackets and commas of a top-level array. Says whether `byte` was one of them.
    fn pass_punctuation(&mut self, byte: u8) -> bool {
        self.expected = match (self.expected, byte) {
            (expected, b' ' | b'\t' | b'\n' | b'\r') => expected,
            (Expected::Document, b'[') => Expected::ItemOrEnd,
            (Expected::CommaOrEnd, b',') => Expected::Item,
            (Expected::ItemOrEnd | Expected::CommaOrEnd, b']') => {
                self.document += 1;
                Expected::Document
            }
            _ => return false,
        };
        self.cursor.pass_byte(byte);
        true
    }

    /// Moves to the end of a value, and says what it was.
    fn end_value(&mut self, end: Cursor) -> Role {
        let role = Role {
            document: self.document,
            is_item: self.expected != Expected::Document,
        };
        self.cursor = end;
        if role.is_item {
            self.expected = Expected::CommaOrEnd;
        } else {
            self.document += 1;
        }
        role
    }

    /// Adds the lines that end within the buffer to `values`. A line may hold several documents, as after `cat`.
    fn gather_lines(&mut self, buffer: &Buffer<'_>, values: &mut Vec<TopValue>) -> Stop {
        let bytes = buffer.bytes();
        let mut scanner = Scanner::new(self.cursor);
        let mut at = 0;
        let mut end_of_line = 0;
        while let Some(&byte) = bytes.get(at) {
            if byte.is_ascii_whitespace() {
                self.cursor.pass_byte(byte);
                at += 1;
                continue;
            }
            if end_of_line <= at {
                end_of_line = line_end(bytes, at);
            }
            if end_of_line == bytes.len() && !buffer.is_last() {
                return Stop::LongValue;
            }
            let line = &bytes[at..end_of_line];
            if line.starts_with(BYTE_ORDER_MARK) {
                self.cursor.pass_text(BYTE_ORDER_MARK);
                at += BYTE_ORDER_MARK.len();
                continue;
            }
            let length = first_document_length(line, &mut scanner);
            let mut end = self.cursor;
            end.pass_text(&line[..length]);
            values.push(TopValue {
                range: at..at + length,
                mark: self.cursor.mark(),
                role: self.end_value(end),
                is_line: true,
            });
            at += length;
        }
        Stop::EndOfBytes
    }
}

/// The length of the line, or of its first document if another follows right after it.
fn first_document_length(line: &[u8], scanner: &mut Scanner) -> usize {
    scanner.restart(Cursor::START);
    let is_whole = scanner.scan(line, true) == Ending::Whole;
    let length = scanner.cursor.offset as usize;
    let rest = line[length..].trim_ascii_start();
    let is_followed = rest.starts_with(b"{") || rest.starts_with(BYTE_ORDER_MARK);
    if is_whole && line.starts_with(b"{") && is_followed {
        length
    } else {
        line.len()
    }
}
