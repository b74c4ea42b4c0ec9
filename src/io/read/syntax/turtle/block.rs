//! A piece of a document with all that is needed to read it apart from the others.

use super::dialect::Dialect;
use super::environment::Environment;
use super::graphs::OpenGraph;
use super::reader::Reader;
use super::units::Unit;
use crate::base::{Error, Result};
use crate::io::read::batch::Batch;
use crate::io::read::document::Document;
use crate::io::read::encoder::Encoder;
use crate::io::read::text::{LineCounter, Text, mask_invalid, utf8};
use memchr::memchr;

pub(crate) struct Block {
    pub(super) text: Text,
    pub(super) dialect: Dialect,
    /// The prefixes and the base at the start of the block.
    pub(super) environment: Environment,
    pub(super) layout: Layout,
}

pub(super) enum Layout {
    /// A statement on each line.
    Lines,
    Units {
        units: Vec<Unit>,
        /// The graph that the block starts in.
        graph: Option<OpenGraph>,
    },
    /// No text, and something to say about the end of the document.
    Warning(Error),
}

impl Block {
    pub fn parse(mut self, document: &Document) -> Result<Batch> {
        let mut memory = document.memory.clone();
        if self.text.bytes.len() > 1 << 20 {
            memory.grow(room_for_one_term(&self.text.bytes))?;
        }
        let mut masked = Vec::new();
        if document.options.skips_errors {
            masked = mask_invalid(&mut self.text.bytes);
        }
        let first_line = self.text.first_line;
        let text = utf8(&self.text.bytes, document.place(), first_line)?;
        let mut reader = Reader {
            text,
            offset: self.text.offset,
            dialect: self.dialect,
            encoder: Encoder::new(document, text, self.text.offset),
            environment: self.environment,
            lines: LineCounter::new(text.as_bytes(), first_line),
            masked: &masked,
            memory,
            scratch: String::new(),
        };
        match self.layout {
            Layout::Lines => reader.read_lines(first_line)?,
            Layout::Units { units, graph } => reader.read_units(&units, graph)?,
            Layout::Warning(warning) => reader.encoder.batch.malformed.add(|| warning),
        }
        Ok(reader.encoder.batch)
    }
}

/// A large block may be a single term, which is copied as it is unescaped, spelled and added.
fn room_for_one_term(bytes: &[u8]) -> usize {
    let growth = |byte: &u8| match byte {
        b'\t' | b'\n' | b'\r' | b'"' => r"\n".len() - 1,
        ..b' ' | 0x7F => r"\u0000".len() - 1,
        _ => 0,
    };
    let spelled = bytes.len() + bytes.iter().map(growth).sum::<usize>();
    let unescaped = memchr(b'\\', bytes).map_or(0, |_| bytes.len());
    unescaped + 2 * spelled
}
