//! Reads the units of a Turtle or TriG block in turn, and keeps track of the graph that they are in.

use super::Reader;
use super::judge::Setting;
use super::units::{Unit, UnitKind};
use crate::base::{Error, Result};
use crate::io::Format;
use crate::io::read::text::not_utf8;
use crate::term::Id;
use oxrdf::GraphName;
use oxttl::TriGParser;

/// What the statements at some point belong to.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Within {
    Document,
    Graph(Option<Id>),
    /// A graph whose head had an error that was skipped. Its statements have no graph to go to.
    BadGraph,
}

impl Reader<'_> {
    pub(super) fn read_units(
        &mut self,
        units: &[Unit],
        open_graph: Option<(String, u64)>,
    ) -> Result<()> {
        let mut within = open_graph.map_or(Within::Document, |(head, offset)| {
            self.graph(&head, offset)
                .map_or(Within::BadGraph, Within::Graph)
        });
        let takes_graphs = self.encoder.document.binding_format() != Some(Format::Turtle);
        for Unit { kind, range, .. } in units {
            let text = &self.text[range.clone()];
            let fault = |cause: &str| Err((Error::syntax(cause), range.start));
            let outcome = match (kind, within) {
                (UnitKind::Statement | UnitKind::Broken, Within::BadGraph) => {
                    fault("this is in a graph with a bad name")
                }
                (UnitKind::Statement | UnitKind::Broken, _) => {
                    let graph = if let Within::Graph(graph) = within {
                        Some(graph)
                    } else {
                        None
                    };
                    self.statement(range.clone(), graph, *kind == UnitKind::Broken)?;
                    continue;
                }
                (UnitKind::Directive, Within::Document) => {
                    match (self.masked_in(range), self.environment.obey(text)) {
                        (Some(position), _) => Err((not_utf8(), position)),
                        (None, Ok(prefix)) => {
                            self.encoder.batch.prefixes.extend(prefix);
                            Ok(())
                        }
                        (None, Err((error, position))) => {
                            Err((Error::syntax(error.message()), range.start + position))
                        }
                    }
                }
                (UnitKind::Directive, _) => fault("a directive cannot stand inside a graph"),
                (UnitKind::GraphStart, Within::Document) if takes_graphs => {
                    self.encoder.line = self.lines.line_at(range.start);
                    let graph = self.graph(text, self.offset + range.start as u64);
                    within = graph
                        .as_ref()
                        .map_or(Within::BadGraph, |graph| Within::Graph(*graph));
                    graph.map(drop).map_err(|error| (error, range.start))
                }
                (UnitKind::GraphStart, _) => {
                    Err((Error::syntax("'{' cannot start a graph here"), range.end))
                }
                (UnitKind::GraphEnd, Within::Document) => fault("'}' closes no graph"),
                (UnitKind::GraphEnd, _) => {
                    within = Within::Document;
                    Ok(())
                }
            };
            if let Err((error, position)) = outcome {
                let error = self
                    .lines
                    .locate(error, self.encoder.document.place(), position);
                self.encoder.skip_or_fail(error)?;
            }
        }
        Ok(())
    }

    /// `graph` is `None` outside any braces.
    fn statement(
        &mut self,
        mut range: std::ops::Range<usize>,
        graph: Option<Option<Id>>,
        is_broken: bool,
    ) -> Result<()> {
        loop {
            let checkpoint = self.encoder.checkpoint();
            if !is_broken
                && self.masked_in(&range).is_none()
                && self.scan(range.clone(), graph).is_some()
            {
                return Ok(());
            }
            self.encoder.roll_back(&checkpoint);
            let Err(fault) = self.judge(range.clone(), Setting::Statement { graph, is_broken })
            else {
                return Ok(());
            };
            self.encoder.skip_or_fail(fault.error)?;
            // A fault at the start of a line is most likely a missing full stop on the line before.
            let starts_line = self.text.as_bytes()[..fault.position]
                .last()
                .is_some_and(|byte| b"\n\r".contains(byte));
            if !(starts_line
                && range.start < fault.position
                && fault.position < range.end
                && fault.is_in_grammar)
            {
                return Ok(());
            }
            range.start = fault.position;
        }
    }

    /// The graph that `head` names. `offset` numbers an anonymous one, which must be the same in all its blocks.
    fn graph(&mut self, head: &str, offset: u64) -> Result<Option<Id>> {
        let text = format!(
            "{}{head}\n{{<a:> <a:> <a:>}}",
            self.environment.prelude(head)
        );
        let parser = if self.encoder.document.options.is_strict {
            TriGParser::new()
        } else {
            TriGParser::new().lenient()
        };
        let quads: Vec<_> = parser
            .for_slice(&text)
            .collect::<Result<_, _>>()
            .map_err(|it| Error::syntax(it.message()))?;
        match &quads[..] {
            [quad] => match &quad.graph_name {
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
            },
            _ => Err(Error::syntax("a full stop is missing before this graph")),
        }
    }
}
