//! Hands a line or a statement that the scanners do not know to oxttl, in each grammar that the document may be in.

use super::dialect::Dialect;
use super::environment::Environment;
use super::explain::Fault;
use super::grammar::{Grammar, Quads};
use super::reader::Reader;
use super::respell::{Respelled, Slip};
use crate::base::{Error, Result};
use crate::io::Format;
use crate::io::read::document::Document;
use crate::io::read::line_shape::{Shape, shape_of};
use crate::io::read::text::not_utf8;
use crate::io::read::validate::is_plain_iri;
use crate::term::Id;
use crate::term::text::unescape;
use oxrdf::{GraphName, NamedNode};
use std::ops::Range;

/// Where a statement stands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Setting {
    /// In a block of lines.
    Line,
    /// Outside any braces.
    Document,
    /// In braces, with the name that they have.
    Graph(Option<Id>),
}

impl Setting {
    pub fn graph(self) -> Option<Id> {
        match self {
            Self::Graph(name) => name,
            Self::Line | Self::Document => None,
        }
    }
}

/// All that decides what a statement means, apart from its text.
#[derive(Clone, Copy)]
pub(super) struct Context<'a> {
    pub document: &'a Document,
    pub dialect: Dialect,
    pub environment: &'a Environment,
}

impl Context<'_> {
    /// The syntax error in a statement, if it has one. Nothing is encoded.
    pub fn fault_in(self, text: &str, setting: Setting) -> Option<Fault> {
        let respelled = match Respelled::new(text, self.environment, &self.document.options) {
            Ok(respelled) => respelled,
            Err(fault) => return Some(fault),
        };
        let mut furthest = None;
        for grammar in grammars(self.dialect, setting, &respelled) {
            let fault = self.quads(&respelled.text, grammar).find_map(Result::err)?;
            keep_furthest(&mut furthest, fault, &respelled, text);
        }
        furthest
    }

    /// The graph that `head` names, which is all that stands before a `{`.
    pub fn graph_name(self, head: &str) -> Result<GraphName> {
        if let Some(iri) = self.ordinary_graph_name(head) {
            return Ok(NamedNode::new_unchecked(iri).into());
        }
        let text = format!("{head}\n{{<a:> <a:> <a:>}}");
        let explain = |fault: Fault| fault.explain(false);
        let respelled =
            Respelled::new(&text, self.environment, &self.document.options).map_err(explain)?;
        let quads: Result<Vec<_>, _> = self
            .quads(&respelled.text, Grammar::Turtle)
            .take(2)
            .collect();
        match &quads.map_err(explain)?[..] {
            [only] => Ok(only.quad.graph_name.clone()),
            _ => Err(Error::syntax("a full stop is missing before this graph")),
        }
    }

    /// Saves starting a parser for each of many small graphs.
    fn ordinary_graph_name(self, head: &str) -> Option<String> {
        let name = head.strip_prefix("GRAPH ").unwrap_or(head);
        let name = name.trim_matches([' ', '\t', '\n', '\r']);
        let iri = match name.strip_prefix('<') {
            // Resolving would remove dot segments.
            Some(rest) => rest
                .strip_suffix('>')
                .filter(|iri| !iri.contains("/."))?
                .to_owned(),
            None => {
                let (prefix, local) = name.split_once(':')?;
                let is_plain =
                    |byte: u8| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'-');
                if local.starts_with('-') || !local.bytes().all(is_plain) {
                    return None;
                }
                [self.environment.namespace(prefix)?, local].concat()
            }
        };
        is_plain_iri(&iri).then_some(iri)
    }

    fn quads<'t>(self, text: &'t str, grammar: Grammar) -> Quads<'t> {
        Quads::new(text, grammar, self.environment, self.dialect.is_strict)
    }
}

/// The grammars to try in turn. Unless the format is binding, a line may be Turtle, and a statement may be a quad.
fn grammars(dialect: Dialect, setting: Setting, statement: &Respelled<'_>) -> Vec<Grammar> {
    let mut grammars = match setting {
        Setting::Graph(_) => return vec![Grammar::InGraph],
        Setting::Line if dialect.binding == Some(Format::NTriples) => {
            return vec![Grammar::NTriples];
        }
        Setting::Line if dialect.binding.is_some() => return vec![Grammar::NQuads],
        Setting::Line if dialect.expects_lines() => vec![Grammar::NQuads, Grammar::Turtle],
        // Without a name that says N-Triples, a relative IRI is Turtle's and not a slip.
        Setting::Line if dialect.takes_quads() => vec![Grammar::Turtle, Grammar::NQuads],
        Setting::Document if dialect.takes_quads() && is_quad(&statement.text) => {
            vec![Grammar::NQuads]
        }
        Setting::Line | Setting::Document => vec![Grammar::Turtle],
    };
    if dialect.may_be_n3(statement.has_equals_sign) {
        grammars.push(Grammar::N3);
    }
    grammars
}

pub(super) fn is_quad(statement: &str) -> bool {
    shape_of(statement.as_bytes()) == Some(Shape::Quad)
}

/// The grammar that gets furthest is most likely the one that was meant.
fn keep_furthest(
    furthest: &mut Option<Fault>,
    mut fault: Fault,
    respelled: &Respelled<'_>,
    text: &str,
) {
    fault.position = respelled
        .original(fault.position)
        .min(text.trim_end().len());
    if furthest
        .as_ref()
        .is_none_or(|other| fault.position > other.position)
    {
        *furthest = Some(fault);
    }
}

/// Why a statement was not encoded.
enum Failure {
    /// Another grammar may do better.
    Syntax(Fault),
    Encoding(Error),
}

impl Reader<'_> {
    pub(super) fn context(&self) -> Context<'_> {
        Context {
            document: self.encoder.document,
            dialect: self.dialect,
            environment: &self.environment,
        }
    }

    /// Reads the statement in `range` whole, or else skips it or fails.
    pub(super) fn fall_back(&mut self, range: Range<usize>, setting: Setting) -> Result<()> {
        if let Some(position) = self.masked_in(&range) {
            return self.skip_or_fail(position, not_utf8);
        }
        let text = &self.text[range.clone()];
        // oxttl holds a copy of the text, and another of the term that it is at.
        self.memory.grow(4 * text.len())?;
        let options = &self.encoder.document.options;
        let respelled = match Respelled::new(text, &self.environment, options) {
            Ok(respelled) => respelled,
            Err(fault) => return self.report(range, Some(fault)),
        };
        let mut furthest = None;
        for grammar in grammars(self.dialect, setting, &respelled) {
            let checkpoint = self.encoder.checkpoint();
            let Err(failure) = self.encode(&respelled, grammar, &range, setting.graph()) else {
                return self.tell_slips(&respelled, range.start);
            };
            self.encoder.roll_back(&checkpoint);
            match failure {
                Failure::Syntax(fault) => keep_furthest(&mut furthest, fault, &respelled, text),
                Failure::Encoding(error) => return self.encoder.skip_or_fail(error),
            }
        }
        self.report(range, furthest)
    }

    /// Skips a statement that is known to be bad, or fails with its error.
    pub(super) fn refuse(&mut self, range: Range<usize>) -> Result<()> {
        if let Some(position) = self.masked_in(&range) {
            return self.skip_or_fail(position, not_utf8);
        }
        if !self.encoder.would_show_error() {
            return self.report(range, None);
        }
        self.memory.grow(4 * range.len())?;
        let fault = self
            .context()
            .fault_in(&self.text[range.clone()], Setting::Document);
        self.report(range, fault)
    }

    fn encode(
        &mut self,
        statement: &Respelled<'_>,
        grammar: Grammar,
        range: &Range<usize>,
        graph: Option<Id>,
    ) -> Result<(), Failure> {
        for found in self.context().quads(&statement.text, grammar) {
            let found = found.map_err(Failure::Syntax)?;
            let position = range.start + statement.original(found.position);
            self.encoder.line = self.lines.line_at(position.min(range.end));
            let encoded = self.encoder.quad(found.quad.as_ref(), graph);
            encoded.map_err(Failure::Encoding)?;
        }
        Ok(())
    }

    /// Shows the encoder what was written, so that it warns as it would have for the scanners.
    fn tell_slips(&mut self, statement: &Respelled<'_>, start: usize) -> Result<()> {
        for (slip, position) in &statement.slips {
            self.encoder.line = self.lines.line_at(start + position);
            match *slip {
                Slip::LanguageTag(tag) => self.encoder.write_language(&mut String::new(), tag)?,
                Slip::PaddedIri(iri) => {
                    let iri = unescape(iri).unwrap_or(iri.into());
                    self.encoder.reference_to_resolve(&iri);
                }
            }
        }
        Ok(())
    }

    fn report(&mut self, range: Range<usize>, fault: Option<Fault>) -> Result<()> {
        let text = &self.text[range.clone()];
        let fault = fault.unwrap_or_else(|| Fault::new("this is not a whole statement", 0));
        let is_cut_short = fault.is_early_end() || fault.position >= text.trim_end().len();
        let is_at_end_of_text = is_cut_short && range.end == self.text.len();
        let may_be_quad = !self.dialect.takes_quads();
        self.skip_or_fail(range.start + fault.position, || {
            let error = fault.explain(is_at_end_of_text);
            if may_be_quad && is_quad(text) {
                error.with_hint("a comma may be missing; if this is a quad, use --from nq")
            } else {
                error
            }
        })
    }
}
