//! Cuts a document into blocks: at line ends while it is N-Triples or N-Quads, and between units otherwise.
//!
//! Between units, the splitter follows the directives and the braces, so that each block knows its prefixes and its
//! graph. It reports none of their errors: the thread that reads the block meets them again, in their order.

use super::block::{Block, Layout};
use super::dialect::Dialect;
use super::environment::Environment;
use super::fallback::{Context, Setting};
use super::first_turtle::{Survey, first_turtle, survey};
use super::graphs::{NeedsMore, OpenGraph, opens_graph};
use super::read_ahead::{Errand, ReadAhead};
use super::recovery::{Suspect, has_keyword_of_directive};
use super::units::{Unit, UnitKind, unit_at};
use super::window::{Cutting, FoundUnits, UNCERTAIN_BYTES, whole_lines};
use crate::base::{Error, MemoryGuard, Result};
use crate::io::read::buffer::{Buffer, Sight};
use crate::io::read::document::Document;
use crate::io::read::line_shape::skip_blank_and_marks;
use crate::io::read::source::plain_file::PlainFile;
use crate::io::read::text::{count_lines, line_end};
use std::collections::VecDeque;
use std::sync::Arc;

pub(crate) struct Splitter<'a> {
    buffer: Buffer<'a>,
    dialect: Dialect,
    environment: Environment,
    cutting: Cutting,
    read_ahead: Option<ReadAhead>,
    graph: Option<OpenGraph>,
    /// Whether the document has shown itself to be TriG. Kept only when errors are skipped.
    has_had_graphs: bool,
    memory: MemoryGuard,
}

impl<'a> Splitter<'a> {
    /// Once it [has read all](Self::has_read_all), there can still be lines, units, and the warning of an open graph.
    pub const MOST_LAST_BLOCKS: usize = 3;

    /// `buffer` holds the start of the document.
    pub fn new(buffer: Buffer<'a>, document: &Document) -> Self {
        let dialect = Dialect::new(document, buffer.bytes());
        Self {
            buffer,
            dialect,
            environment: Environment::new(document),
            cutting: if dialect.expects_turtle() {
                Cutting::Units
            } else {
                Cutting::Lines
            },
            read_ahead: None,
            graph: None,
            has_had_graphs: false,
            memory: document.memory.clone(),
        }
    }

    /// Lets other threads read ahead in the file that the buffer reads.
    pub fn reading_ahead(self, file: Option<PlainFile>, threads: usize) -> Self {
        Self {
            read_ahead: file.map(|file| ReadAhead::new(file, threads)),
            ..self
        }
    }

    /// Work for any thread that spares [`next`](Self::next) some of its own.
    pub fn errand(&mut self) -> Option<Arc<Errand>> {
        self.read_ahead.as_mut()?.errand(&self.buffer, self.cutting)
    }

    /// Whether all that is left of the document has been read.
    pub fn has_read_all(&self) -> bool {
        self.buffer.is_last()
    }

    pub fn next(&mut self, document: &Document) -> Result<Option<Block>> {
        let read_ahead = self.read_ahead.as_mut();
        let scan = read_ahead.and_then(|ahead| ahead.fill(&mut self.buffer, self.cutting));
        let mut scan = scan.unwrap_or_default();
        self.buffer.fill()?;
        while !self.buffer.bytes().is_empty() {
            // The scan holds only until the buffer grows.
            let scan = std::mem::take(&mut scan);
            let block = match self.cutting {
                Cutting::Lines => self.lines(scan.survey, document)?,
                Cutting::Units => self.units(scan.units, document)?,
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
    fn lines(&mut self, known: Option<Survey>, document: &Document) -> Result<Option<Block>> {
        let bytes = self.buffer.bytes();
        let Some(length) = whole_lines(bytes, self.buffer.is_last()) else {
            return Ok(None);
        };
        let survey = known.unwrap_or_else(|| survey(&bytes[..length], self.buffer.offset() == 0));
        if survey.has_odd_line && self.dialect.binding.is_none() {
            let search =
                |sight: Sight<'_>, context: Context<'_>| first_turtle(sight, length, context);
            if let Some(start) = self.decide(document, search)? {
                self.cutting = Cutting::Units;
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
    fn units(&mut self, mut found: FoundUnits, document: &Document) -> Result<Option<Block>> {
        let environment = self.environment.snapshot();
        let graph = self.graph.clone();
        if document.options.skips_errors {
            // Any of them may have to be cut down.
            found = FoundUnits::default();
        }
        let mut units = found.units;
        units.iter().try_for_each(|unit| self.follow(unit))?;
        let mut cuts = VecDeque::new();
        let mut length = found.length;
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
        let line_ends = found.line_ends + count_lines(&self.buffer.bytes()[found.length..length]);
        Ok((length > 0).then(|| Block {
            text: self.buffer.take_lines(length, line_ends),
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
            // The search for an error copies the unit twice.
            self.memory.grow(2 * unit.range.len())?;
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
        if matches!(unit.kind, UnitKind::Statement | UnitKind::Broken)
            && has_keyword_of_directive(&self.buffer.bytes()[unit.range.clone()])
        {
            unit.kind = UnitKind::Directive;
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
            UnitKind::Directive => match str::from_utf8(text) {
                Ok(text) => match self.environment.declaration(text) {
                    Ok(declaration) => {
                        self.memory.grow(declaration.bytes())?;
                        self.environment.obey(&declaration);
                    }
                    Err(_) => self.environment.heed_bad_directive(text),
                },
                Err(_) => self.environment.forget(&String::from_utf8_lossy(text)),
            },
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
