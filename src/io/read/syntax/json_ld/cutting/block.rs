//! A part of a JSON-LD file that one thread turns into a batch.

use super::numbering::{Turn, renumber};
use crate::base::{Error, Result};
use crate::io::read::batch::Batch;
use crate::io::read::document::Document;
use crate::io::read::encoder::Encoder;
use crate::io::read::syntax::json_ld::context::Contexts;
use crate::io::read::syntax::json_ld::expansion::{FirstUse, Frame, Gaps, Quads, Start, expand};
use crate::io::read::syntax::json_ld::json::{Mark, Origin, Outcome, Passage};
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// What all blocks of one file share.
pub(super) struct Reading {
    pub contexts: Contexts,
    pub has_statements: AtomicBool,
}

pub(crate) struct Block {
    pub(super) reading: Arc<Reading>,
    pub(super) turn: Turn,
    pub(super) content: Content,
    pub(super) is_last: bool,
}

pub(super) enum Content {
    Values {
        bytes: Vec<u8>,
        values: Vec<TopValue>,
    },
    Run(RunText),
    /// It was read before its runs, and follows them, since some of its nodes are numbered after theirs.
    Skeleton(Box<Draft>),
}

/// A document, or an item of a top-level array.
pub(super) struct TopValue {
    pub range: Range<usize>,
    pub mark: Mark,
    pub role: Role,
    /// Whether it is a line, after which reading can go on even if it is no JSON.
    pub is_line: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Role {
    /// The number of the document within its file.
    pub document: u64,
    pub is_item: bool,
}

impl Role {
    pub fn start(self) -> Start {
        if self.is_item {
            Start::Item
        } else {
            Start::Document
        }
    }
}

pub(super) struct RunText {
    /// The items, in brackets.
    pub bytes: Vec<u8>,
    pub mark: Mark,
    pub document: u64,
    /// `None` if the items mean nothing, and only their syntax is to be checked.
    pub frame: Option<Box<Frame>>,
    /// The serial numbers of the skeleton's nodes that were first used between the run before and this one.
    pub earlier_nodes: Vec<usize>,
}

/// A batch whose anonymous nodes do not have their final numbers yet.
pub(super) struct Draft {
    pub batch: Batch,
    pub first_uses: Vec<FirstUse>,
}

impl Draft {
    pub fn of(quads: Quads<'_>) -> Self {
        Self {
            batch: quads.encoder.batch,
            first_uses: quads.first_uses,
        }
    }
}

impl Block {
    pub fn parse(self, document: &Document) -> Result<Batch> {
        let reading = &*self.reading;
        let is_skeleton = matches!(self.content, Content::Skeleton(_));
        let mut earlier_nodes = Vec::new();
        let mut draft = match self.content {
            Content::Values { bytes, values } => reading.values(&bytes, &values, document)?,
            Content::Run(mut run) => {
                earlier_nodes = std::mem::take(&mut run.earlier_nodes);
                reading.run(run, document)?
            }
            Content::Skeleton(draft) => *draft,
        };
        if !draft.batch.statements.is_empty() {
            reading.has_statements.store(true, Relaxed);
        }
        let has_nodes = !earlier_nodes.is_empty() || !draft.first_uses.is_empty();
        if !(has_nodes || is_skeleton || self.is_last) {
            return Ok(draft.batch);
        }

        let mut state = self.turn.wait();
        for serial in earlier_nodes {
            state.number(Some(serial));
        }
        let nodes = &draft.first_uses;
        let numbers: Vec<u64> = nodes.iter().map(|node| state.number(node.serial)).collect();
        if is_skeleton {
            state.end_skeleton();
        }
        drop(state);
        drop(self.turn);

        let terms = &mut draft.batch.terms;
        renumber(terms, nodes, &numbers, document)?;
        if self.is_last && !reading.has_statements.load(Relaxed) {
            draft.batch.malformed.add(|| no_triple(document));
        }
        Ok(draft.batch)
    }
}

fn no_triple(document: &Document) -> Error {
    Error::syntax("this JSON holds no triple")
        .with_hint("JSON-LD drops each key that is no IRI and that no @context maps to one")
        .at(document.place())
}

pub(super) fn quads_for<'a>(bytes: &'a [u8], document: &'a Document) -> Quads<'a> {
    // The encoder only takes the size of its tables from the text.
    let text = simdutf8::basic::from_utf8(bytes).unwrap_or_default();
    Quads::new(Encoder::new(document, text, 0))
}

impl Reading {
    fn values(&self, bytes: &[u8], values: &[TopValue], document: &Document) -> Result<Draft> {
        let mut quads = quads_for(bytes, document);
        for value in values {
            let passage = Passage {
                bytes: &bytes[value.range.clone()],
                origins: &[Origin::of_start(value.mark)],
            };
            quads.document = value.role.document;
            if let Err(fault) = self.read(passage, Some(value.role.start()), &mut quads) {
                let error = passage.locate(fault, document.place());
                if !value.is_line {
                    return Err(error);
                }
                quads.encoder.skip_or_fail(error)?;
            }
        }
        Ok(Draft::of(quads))
    }

    fn run(&self, run: RunText, document: &Document) -> Result<Draft> {
        let bracket = Mark {
            column: run.mark.column - 1,
            ..run.mark
        };
        let passage = Passage {
            bytes: &run.bytes,
            origins: &[Origin::of_start(bracket)],
        };
        let mut quads = quads_for(&run.bytes, document);
        quads.document = run.document;
        self.read(passage, run.frame.map(Start::Run), &mut quads)
            .map_err(|fault| passage.locate(fault, document.place()))?;
        Ok(Draft::of(quads))
    }

    /// Reads text that has no gaps.
    fn read(
        &self,
        passage: Passage<'_>,
        start: Option<Start>,
        quads: &mut Quads<'_>,
    ) -> Outcome<()> {
        let tape = passage.parse(&mut quads.memory)?;
        let gaps = &mut Gaps::default();
        start.map_or(Ok(()), |start| {
            expand(&tape, passage, start, &self.contexts, quads, gaps)
        })
    }
}
