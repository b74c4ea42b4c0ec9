//! N-Triples, N-Quads, Turtle and TriG.
//!
//! `split` cuts a document into blocks of whole lines or statements. Ordinary ones are scanned in place, by `lines` and
//! `scanner`. Whatever those do not recognise goes to oxttl, in `judge`, which has the last word and finds the errors.

mod environment;
mod judge;
mod lines;
mod scanner;
mod split;
mod statements;
mod terms;
mod units;

pub(crate) use split::Splitter;

use crate::base::Result;
use crate::io::read::batch::Batch;
use crate::io::read::document::Document;
use crate::io::read::encoder::Encoder;
use crate::io::read::text::{LineCounter, Text, mask_invalid, utf8};
use environment::Environment;
use units::Unit;

pub(crate) struct Block {
    text: Text,
    /// The prefixes and the base at the start of the block.
    environment: Environment,
    layout: Layout,
}

enum Layout {
    /// A statement on each line.
    Lines,
    /// Statements, and the head of the graph that the block starts in, with its offset.
    Units(Vec<Unit>, Option<(String, u64)>),
}

/// The state of reading one block.
struct Reader<'a> {
    text: &'a str,
    offset: u64,
    encoder: Encoder<'a>,
    environment: Environment,
    lines: LineCounter<'a>,
    /// Where bytes that were not UTF-8 have been overwritten.
    masked: &'a [usize],
    scratch: String,
}

impl Block {
    pub fn parse(mut self, document: &Document) -> Result<Batch> {
        let masked = if document.options.skips_errors {
            mask_invalid(&mut self.text.bytes)
        } else {
            Vec::new()
        };
        let Text {
            bytes,
            offset,
            first_line,
        } = &self.text;
        let text = utf8(bytes, document.place(), *first_line)?;
        let mut reader = Reader {
            text,
            offset: *offset,
            encoder: Encoder::new(document, text, *offset),
            environment: self.environment,
            lines: LineCounter::new(bytes, *first_line),
            masked: &masked,
            scratch: String::new(),
        };
        match self.layout {
            Layout::Lines => reader.read_lines(*first_line)?,
            Layout::Units(units, graph) => reader.read_units(&units, graph)?,
        }
        Ok(reader.encoder.batch)
    }
}

impl Reader<'_> {
    /// The first position in `range` that held a byte that was not UTF-8.
    fn masked_in(&self, range: &std::ops::Range<usize>) -> Option<usize> {
        self.masked
            .get(self.masked.partition_point(|at| *at < range.start))
            .copied()
            .filter(|at| *at < range.end)
    }
}
