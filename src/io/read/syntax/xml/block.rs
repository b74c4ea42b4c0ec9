//! Reads a run of whole children of the root into a batch. Each child is read whole or not at all.

use super::frame::{Frame, Opening};
use super::grammar::Grammar;
use super::reader::Reader;
use super::terms::Terms;
use super::triples::Triples;
use crate::base::{Error, ErrorKind, Result, counted, thousands};
use crate::io::read::batch::Batch;
use crate::io::read::document::Document;
use crate::io::read::encoder::Encoder;
use crate::io::read::text::{LineCounter, Text, count_lines, not_utf8};
use std::ops::Range;
use std::sync::Arc;

/// Finding a column costs as much as its line is long, so skipped errors beyond those that may be shown get none.
const LOCATED_ERRORS: usize = 16;

/// A bad child with so many bytes after its error may have swallowed others.
const LONG_STATEMENT: usize = 1000;

pub(crate) struct Block {
    pub(super) text: Text,
    pub(super) frame: Arc<Frame>,
    /// Where each child ends. The last is the end of the content.
    pub(super) ends: Vec<usize>,
    /// Empty in all blocks but the first.
    pub(super) opening: Opening,
    /// What is wrong with the document after the last child.
    pub(super) fault: Option<Error>,
}

impl Block {
    pub fn parse(self, document: &Document) -> Result<Batch> {
        let bytes = &self.text.bytes;
        let frame = &*self.frame;
        let mut encoder = Encoder::new(document, "", self.text.offset);
        encoder.batch.prefixes = self.opening.prefixes;
        if let Some(fault) = self.opening.fault {
            encoder.batch.malformed.add(|| fault);
        }
        let lines = LineCounter::new(bytes, self.text.first_line);
        let terms = Terms::new(encoder, frame.inherited.clone(), lines);
        let mut parser = Parser {
            bytes,
            reader: Reader::new(&frame.doctype, &frame.bindings, bytes.len()),
            grammar: Grammar::new(Triples::new(terms)),
            errors: 0,
        };
        parser.reader.allowance.heed(&document.memory);
        let mut start = 0;
        for &end in &self.ends {
            parser.read_or_skip(start..end)?;
            start = end;
        }
        let mut encoder = parser.grammar.triples.terms.encoder;
        if let Some(fault) = self.fault {
            encoder.skip_much_or_fail(fault, "nothing from here on was read")?;
        }
        let mut batch = encoder.batch;
        let mut inner_prefixes = parser.reader.namespaces.first_bindings;
        batch.prefixes.append(&mut inner_prefixes);
        Ok(batch)
    }
}

struct Parser<'a> {
    bytes: &'a [u8],
    reader: Reader<'a>,
    grammar: Grammar<'a>,
    errors: usize,
}

impl Parser<'_> {
    fn read_or_skip(&mut self, child: Range<usize>) -> Result<()> {
        let mut text = match simdutf8::compat::from_utf8(&self.bytes[child.clone()]) {
            Ok(text) => text,
            Err(error) => {
                let cause = match error.error_len() {
                    Some(_) => not_utf8(),
                    None => Error::syntax("the text is cut short inside a character"),
                };
                return self.skip_or_fail(cause, child.start + error.valid_up_to(), child.end);
            }
        };
        loop {
            let checkpoint = self.grammar.triples.terms.encoder.checkpoint();
            let start = child.end - text.len();
            self.reader.load(text, start);
            let Err(error) = self.grammar.read(&mut self.reader) else {
                return Ok(());
            };
            self.grammar.triples.terms.encoder.roll_back(&checkpoint);
            let position = self.reader.position;
            // Stray text before the child does not take the child with it.
            let rest = &text[position - start..];
            let Some(stray @ 1..) = rest.find('<').filter(|_| self.reader.depth() == 0) else {
                return self.skip_or_fail(error, position, child.end);
            };
            self.skip_or_fail(error, position, position + stray)?;
            text = &rest[stray..];
        }
    }

    /// Reading goes on at `next`.
    fn skip_or_fail(&mut self, mut error: Error, position: usize, next: usize) -> Result<()> {
        let terms = &mut self.grammar.triples.terms;
        self.errors += 1;
        if self.errors <= LOCATED_ERRORS || error.kind() != ErrorKind::Syntax {
            error = terms.locate(&error, position);
        }
        let lost = self.bytes.get(position..next).unwrap_or_default();
        if lost.len() < LONG_STATEMENT {
            return terms.encoder.skip_or_fail(error);
        }
        let lines = counted(count_lines(lost) as usize, "line", "lines");
        let cost = format!(
            "this statement was skipped, and it took in the next {} bytes, or {lines}",
            thousands(lost.len())
        );
        terms.encoder.skip_much_or_fail(error, &cost)
    }
}
