//! Cuts a document into blocks: at line ends while it is N-Triples or N-Quads, and between units otherwise.
//!
//! Between units, the splitter follows the directives and the braces, so that each block knows its prefixes and its
//! graph. It reports none of their errors: the thread that reads the block meets them again, in their order.

use super::block::{Block, Layout};
use super::dialect::Dialect;
use super::environment::Environment;
use super::fallback::{Context, Setting};
use super::first_turtle::{first_turtle, survey};
use super::graphs::{NeedsMore, OpenGraph, opens_graph};
use super::recovery::Suspect;
use super::units::{Unit, UnitKind, unit_at};
use crate::base::{Error, MemoryGuard, Result};
use crate::io::read::buffer::{Buffer, Sight};
use crate::io::read::document::Document;
use crate::io::read::line_shape::skip_blank_and_marks;
use crate::io::read::text::line_end;
use memchr::memrchr2;
use std::collections::VecDeque;

/// Finding the end of a unit may look so far beyond it. One nearer to the end of the bytes waits for the next block.
const UNCERTAIN_BYTES: usize = 128;

pub(crate) struct Splitter<'a> {
    buffer: Buffer<'a>,
    dialect: Dialect,
    environment: Environment,
    is_by_lines: bool,
    graph: Option<OpenGraph>,
    /// Whether the document has shown itself to be TriG. Kept only when errors are skipped.
    has_had_graphs: bool,
    memory: MemoryGuard,
}

impl<'a> Splitter<'a> {
    /// `buffer` holds the start of the document.
    pub fn new(buffer: Buffer<'a>, document: &Document) -> Self {
        let dialect = Dialect::new(document, buffer.bytes());
        Self {
            buffer,
            dialect,
            environment: Environment::new(document),
            is_by_lines: !dialect.expects_turtle(),
            graph: None,
            has_had_graphs: false,
            memory: document.memory.clone(),
        }
    }

    pub fn next(&mut self, document: &Document) -> Result<Option<Block>> {
        self.buffer.fill()?;
        while !self.buffer.bytes().is_empty() {
            let block = if self.is_by_lines {
                self.lines(document)?
            } else {
                self.units(document)?
            };
            if block.is_some() {
                return Ok(block);
            }
            self.buffer.grow()?;
        }
        if self.graph.take().is_none() {
            return Ok(None);
        }
        let cause = Error::syntax("the text is cut short: a graph's '{' is not closed");
        let error = self.buffer.locate(cause, 0);
        if !document.options.skips_errors {
            return Err(error);
        }
        Ok(Some(self.block(0, Layout::Warning(error))))
    }

    /// A block of lines, or `None` if the first has not ended yet.
    fn lines(&mut self, document: &Document) -> Result<Option<Block>> {
        let bytes = self.buffer.bytes();
        // A CR at the very end may be half of a CR LF.
        let certain = bytes.strip_suffix(b"\r").unwrap_or(bytes);
        let length = if self.buffer.is_last() {
            bytes.len()
        } else if let Some(last) = memrchr2(b'\n', b'\r', certain) {
            last + 1
        } else {
            return Ok(None);
        };
        let survey = survey(&bytes[..length], self.buffer.offset() == 0);
        if survey.has_odd_line && self.dialect.binding.is_none() {
            let search =
                |sight: Sight<'_>, context: Context<'_>| first_turtle(sight, length, context);
            if let Some(start) = self.decide(document, search)? {
                self.is_by_lines = false;
                return Ok(Some(self.block(start, Layout::Lines)));
            }
        }
        Ok(Some(Block {
            text: self.buffer.take_lines(length, survey.line_ends),
            dialect: self.dialect,
            environment: self.environment.snapshot(),
            layout: Layout::Lines,
        }))
    }

    /// A block of units, or `None` if the first has not ended yet.
    fn units(&mut self, document: &Document) -> Result<Option<Block>> {
        let environment = self.environment.snapshot();
        let graph = self.graph.clone();
        let mut units = Vec::new();
        let mut cuts = VecDeque::new();
        let mut length = 0;
        loop {
            let bytes = self.buffer.bytes();
            let start = skip_blank_and_marks(bytes, length);
            if start == bytes.len() {
                if self.buffer.is_last() {
                    length = start;
                }
                break;
            }
            let unit = if document.options.skips_errors {
                self.unit_amid_errors(start, &mut cuts, document)?
            } else {
                self.unit(start, bytes.len())?
            };
            if !self.is_certain(&unit) {
                break;
            }
            self.follow(&unit)?;
            self.memory.grow(size_of::<Unit>())?;
            length = unit.next;
            units.push(unit);
        }
        Ok((length > 0).then(|| Block {
            text: self.buffer.take(length),
            dialect: self.dialect,
            environment,
            layout: Layout::Units { units, graph },
        }))
    }

    #[inline]
    fn unit(&self, start: usize, end: usize) -> Result<Unit> {
        let unit = unit_at(&self.buffer.bytes()[..end], start);
        unit.map_err(|too_deep| self.buffer.locate(too_deep.error, too_deep.position))
    }

    fn is_certain(&self, unit: &Unit) -> bool {
        self.buffer.is_last() || unit.next + UNCERTAIN_BYTES <= self.buffer.bytes().len()
    }

    /// The unit at `start`, cut down to what is bad in it. `cuts` are those still ahead from an earlier bad unit.
    fn unit_amid_errors(
        &mut self,
        start: usize,
        cuts: &mut VecDeque<usize>,
        document: &Document,
    ) -> Result<Unit> {
        while cuts.front().is_some_and(|cut| *cut <= start) {
            cuts.pop_front();
        }
        let end = self.buffer.bytes().len();
        let mut unit = self.unit(start, cuts.front().copied().unwrap_or(end))?;
        if cuts.is_empty() {
            let suspect = Suspect {
                bytes: self.buffer.bytes(),
                unit: &unit,
                is_partial: unit.next == end && !self.buffer.is_last(),
                setting: self
                    .graph
                    .as_ref()
                    .map_or(Setting::Document, |_| Setting::Graph(None)),
                context: self.context(document),
            };
            *cuts = suspect.cuts().into();
            if let Some(&cut) = cuts.front() {
                unit = self.unit(start, cut)?;
            }
        }
        if unit.kind != UnitKind::GraphStart
            || !self.is_certain(&unit)
            || self.opens(&unit, document)?
        {
            return Ok(unit);
        }
        let mut end = unit.next;
        if self.dialect.is_line_based() && self.graph.is_none() {
            end = line_end(self.buffer.bytes(), end);
        }
        Ok(Unit {
            kind: UnitKind::Broken,
            range: start..unit.next,
            next: end,
        })
    }

    /// Whether a `{` opens a graph, or is a slip.
    fn opens(&mut self, start: &Unit, document: &Document) -> Result<bool> {
        let is_named_well = |splitter: &Self| {
            let head = String::from_utf8_lossy(&splitter.buffer.bytes()[start.range.clone()]);
            splitter.context(document).graph_name(&head).is_ok()
        };
        if !self.dialect.takes_graphs() {
            return Ok(false);
        }
        if self.graph.is_some() {
            // The graph before it has lost its closing brace.
            return Ok(!start.range.is_empty() && is_named_well(self));
        }
        let has_had_graphs = self.has_had_graphs;
        let ask = |sight: Sight<'_>, context: Context<'_>| {
            opens_graph(start, sight, context, has_had_graphs)
        };
        let opens = self.decide(document, ask)?;
        self.has_had_graphs =
            has_had_graphs || opens && !start.range.is_empty() && is_named_well(self);
        Ok(opens)
    }

    /// Keeps track of the prefixes, the base and the open graph.
    #[inline]
    fn follow(&mut self, unit: &Unit) -> Result<()> {
        let text = &self.buffer.bytes()[unit.range.clone()];
        match unit.kind {
            UnitKind::Directive if self.graph.is_none() => {
                if let Ok(text) = str::from_utf8(text)
                    && let Ok(declaration) = self.environment.declaration(text)
                {
                    self.memory.grow(declaration.bytes())?;
                    self.environment.obey(&declaration);
                }
            }
            UnitKind::GraphStart => {
                self.graph = Some(OpenGraph {
                    head: String::from_utf8_lossy(text).into_owned(),
                    offset: self.buffer.offset() + unit.range.start as u64,
                });
            }
            UnitKind::GraphEnd => self.graph = None,
            _ => {}
        }
        Ok(())
    }

    /// Asks `question` of the text in the buffer, and again of more if that does not settle it.
    fn decide<T: Default>(
        &mut self,
        document: &Document,
        question: impl Fn(Sight<'_>, Context<'_>) -> Result<T, NeedsMore>,
    ) -> Result<T> {
        if let Ok(answer) = question(self.buffer.sight(), self.context(document)) {
            return Ok(answer);
        }
        self.buffer.look_ahead()?;
        Ok(question(self.buffer.sight(), self.context(document)).unwrap_or_default())
    }

    fn context<'b>(&'b self, document: &'b Document) -> Context<'b> {
        Context {
            document,
            dialect: self.dialect,
            environment: &self.environment,
        }
    }

    fn block(&mut self, length: usize, layout: Layout) -> Block {
        Block {
            text: self.buffer.take(length),
            dialect: self.dialect,
            environment: self.environment.snapshot(),
            layout,
        }
    }
}
