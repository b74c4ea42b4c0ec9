//! Reads the units of a Turtle or TriG block in turn, and keeps track of the graph that they are in.

use super::environment::Declaration;
use super::fallback::{Setting, is_quad};
use super::graphs::OpenGraph;
use super::reader::Reader;
use super::units::{Unit, UnitKind};
use crate::base::{Error, Result};
use crate::io::read::line_shape::{shape_of, skip_blank};
use crate::io::read::text::not_utf8;
use crate::term::Id;
use oxrdf::GraphName;
use std::ops::Range;

/// What the statements at some point belong to.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Within {
    Document,
    Graph(Option<Id>),
    /// Braces whose head had an error that was skipped. Their statements have no graph to go to.
    BadGraph,
}

impl Reader<'_> {
    pub(super) fn read_units(&mut self, units: &[Unit], open: Option<OpenGraph>) -> Result<()> {
        let mut within = match open.map(|open| self.graph(&open.head, open.offset)) {
            None => Within::Document,
            Some(Ok(graph)) => Within::Graph(graph),
            Some(Err(_)) => Within::BadGraph,
        };
        let mut has_doubted_quad = false;
        for (index, unit) in units.iter().enumerate() {
            let range = unit.range.clone();
            let later = &units[index + 1..];
            match (unit.kind, within) {
                (UnitKind::Statement, Within::Document) => {
                    let was_quad = self.statement(range.clone(), Setting::Document)?;
                    if was_quad && !has_doubted_quad && self.is_doubtful_quad(later) {
                        has_doubted_quad = true;
                        self.warn(
                            range.start,
                            "read as a quad; if a triple was meant, a comma is missing",
                        );
                    }
                }
                (UnitKind::Statement, Within::Graph(graph)) => {
                    self.statement(range, Setting::Graph(graph))?;
                }
                (UnitKind::Statement, Within::BadGraph) => {
                    self.fault(range.start, "this is in braces that name no graph")?;
                }
                (UnitKind::Broken, _) => self.refuse(range)?,
                (UnitKind::Directive, Within::Document) => self.directive(range)?,
                (UnitKind::Directive, _) => {
                    self.fault(range.start, "a directive cannot stand inside a graph")?;
                    match self.masked_in(&range) {
                        Some(_) => self.environment.forget(&self.text[range]),
                        None => self.environment.heed_bad_directive(&self.text[range]),
                    }
                }
                (UnitKind::GraphStart, _) => within = self.open_graph(range, within, later)?,
                (UnitKind::GraphEnd, Within::Document) => {
                    let cause = "'}' closes no graph; if a '{' is missing, what comes before is outside its graph";
                    self.fault(range.start, cause)?
                }
                (UnitKind::GraphEnd, _) => within = Within::Document,
            }
        }
        Ok(())
    }

    /// Returns whether the statement was read as a line of N-Quads.
    #[inline]
    fn statement(&mut self, range: Range<usize>, setting: Setting) -> Result<bool> {
        let is_utf8 = self.masked_in(&range).is_none();
        let checkpoint = self.encoder.checkpoint();
        if is_utf8 && self.scan(range.clone(), setting)? {
            return Ok(false);
        }
        self.encoder.roll_back(&checkpoint);
        let takes_quads = is_utf8 && setting == Setting::Document && self.dialect.takes_quads();
        let is_quad = takes_quads && is_quad(&self.text[range.clone()]);
        if is_quad {
            self.encoder.line = self.lines.line_at(range.start);
            if self.line(range.start, &mut None, true).is_some() {
                return self.encoder.check_memory().map(|()| true);
            }
            self.encoder.roll_back(&checkpoint);
        }
        self.fall_back(range, setting)?;
        Ok(is_quad)
    }

    /// After `cat`, a quad is followed by more lines, or by the directives of the next document.
    fn is_doubtful_quad(&self, later: &[Unit]) -> bool {
        let is_amid_turtle = later.first().is_some_and(|next| {
            next.kind == UnitKind::Statement
                && shape_of(self.text[next.range.clone()].as_bytes()).is_none()
        });
        self.dialect.doubts_quads() || is_amid_turtle && !self.dialect.is_line_based()
    }

    fn directive(&mut self, range: Range<usize>) -> Result<()> {
        if let Some(position) = self.masked_in(&range) {
            self.environment.forget(&self.text[range]);
            return self.skip_or_fail(position, not_utf8);
        }
        let declaration = match self.environment.declaration(&self.text[range.clone()]) {
            Ok(declaration) => declaration,
            Err(fault) => {
                self.environment
                    .heed_bad_directive(&self.text[range.clone()]);
                return self.skip_or_fail(range.start + fault.position, || fault.explain(false));
            }
        };
        // Once for the environment, once for the batch, and twice for whoever collects the prefixes.
        self.memory.grow(4 * declaration.bytes())?;
        self.environment.obey(&declaration);
        if let Declaration::Prefix { name, namespace } = declaration {
            self.encoder.batch.prefixes.push((name, namespace));
        }
        Ok(())
    }

    /// Reads the `head` before a `{`, and returns what the statements after it belong to.
    fn open_graph(&mut self, head: Range<usize>, within: Within, later: &[Unit]) -> Result<Within> {
        let skips_errors = self.encoder.document.options.skips_errors;
        if !self.dialect.takes_graphs() || within != Within::Document && !skips_errors {
            self.fault(head.end, "'{' cannot start a graph here")?;
            return Ok(within);
        }
        if within != Within::Document {
            self.warn(head.start, "the graph before this one is not closed");
        }
        if head.is_empty() && self.is_premise(later) {
            let error = || {
                Error::syntax("this is a rule of N3, and not data")
                    .with_hint("give rules with --rules")
            };
            self.skip_or_fail(head.start, error)?;
            return Ok(Within::BadGraph);
        }
        if let Some(position) = self.masked_in(&head) {
            self.skip_or_fail(position, not_utf8)?;
            return Ok(Within::BadGraph);
        }
        self.encoder.line = self.lines.line_at(head.start);
        match self.graph(&self.text[head.clone()], self.offset + head.start as u64) {
            Ok(graph) => self.encoder.check_memory().map(|()| Within::Graph(graph)),
            Err(error) => self
                .skip_or_fail(head.start, || error)
                .map(|()| Within::BadGraph),
        }
    }

    /// Whether the braces that have just opened are followed by one of N3's arrows.
    fn is_premise(&self, inside: &[Unit]) -> bool {
        let is_brace =
            |unit: &&Unit| matches!(unit.kind, UnitKind::GraphStart | UnitKind::GraphEnd);
        inside.iter().find(is_brace).is_some_and(|brace| {
            let after = &self.text[skip_blank(self.text.as_bytes(), brace.next)..];
            let arrows = ["=>", "<= ", "<={", "log:implies ", "log:impliedBy "];
            brace.kind == UnitKind::GraphEnd
                && self.dialect.binding.is_none()
                && arrows.iter().any(|arrow| after.starts_with(arrow))
        })
    }

    /// The graph that `head` names. `offset` numbers an anonymous one, which must be the same in all its blocks.
    fn graph(&mut self, head: &str, offset: u64) -> Result<Option<Id>> {
        match self.context().graph_name(head)? {
            GraphName::BlankNode(node) if head.contains(node.as_str()) => {
                Ok(Some(self.encoder.labelled_node(node.as_str())))
            }
            GraphName::BlankNode(_) => {
                let id = self.encoder.intern_with(|encoder, out| {
                    encoder.document.scope.push_anonymous(out, offset, 0);
                    out.push('g');
                    Ok(())
                });
                id.map(Some)
            }
            name => self.encoder.graph_name(name.as_ref()),
        }
    }

    fn fault(&mut self, position: usize, cause: &str) -> Result<()> {
        self.skip_or_fail(position, || Error::syntax(cause))
    }

    fn warn(&mut self, position: usize, cause: &str) {
        let place = self.encoder.document.place();
        let warning = || self.lines.locate(Error::syntax(cause), place, position);
        self.encoder.batch.malformed.add(warning);
    }
}
