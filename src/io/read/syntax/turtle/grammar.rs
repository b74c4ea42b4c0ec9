//! Runs one of oxttl's parsers on a statement that was taken out of its document.

use super::environment::Environment;
use super::explain::Fault;
use memchr::memchr2;
use oxrdf::{GraphName, NamedOrBlankNode, Quad, Term, Triple};
use oxttl::n3::{LowLevelN3Parser, N3Quad, N3Term};
use oxttl::nquads::LowLevelNQuadsParser;
use oxttl::ntriples::LowLevelNTriplesParser;
use oxttl::trig::LowLevelTriGParser;
use oxttl::{N3Parser, NQuadsParser, NTriplesParser, TriGParser};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Grammar {
    NTriples,
    NQuads,
    /// Turtle or TriG, outside any braces.
    Turtle,
    /// Inside a graph, where the last statement needs no full stop.
    InGraph,
    /// The part of N3 that is plain data, with `=`, `is … of` and paths.
    N3,
}

/// A quad, and the start of the line on which it was complete.
pub(super) struct Found {
    pub quad: Quad,
    pub position: usize,
}

/// The quads of a text, one at a time. It must not be asked for more after a fault.
pub(super) struct Quads<'a> {
    parser: Parser,
    text: &'a str,
    /// The length of the directives that the parser got before the text.
    prelude: usize,
    /// What the parser gets after the text, until it has.
    closing: Option<&'static str>,
    /// The text is fed line by line, to learn where each quad is.
    is_fed_by_lines: bool,
    last_fed: std::ops::Range<usize>,
    has_found_any: bool,
}

impl<'a> Quads<'a> {
    pub fn new(
        text: &'a str,
        grammar: Grammar,
        environment: &Environment,
        is_strict: bool,
    ) -> Self {
        let (prelude, closing) = match grammar {
            Grammar::NTriples | Grammar::NQuads => (String::new(), "\n"),
            Grammar::Turtle | Grammar::N3 => (environment.prelude(text), "\n"),
            Grammar::InGraph => (environment.prelude(text) + "{\n", "\n}\n"),
        };
        let mut parser = Parser::new(grammar, is_strict);
        parser.feed(&prelude);
        // oxttl would search a long string again with each of its lines.
        let has_long_string =
            text.len() > 4096 && (text.contains("\"\"\"") || text.contains("'''"));
        Self {
            parser,
            text,
            prelude: prelude.len(),
            closing: Some(closing),
            is_fed_by_lines: !has_long_string,
            last_fed: 0..0,
            has_found_any: false,
        }
    }

    /// Gives the parser more text, if there is any.
    fn feed(&mut self) -> Option<()> {
        let start = self.last_fed.end;
        let rest = &self.text[start..];
        if rest.is_empty() {
            self.parser.feed(self.closing.take()?);
            self.parser.end();
            self.last_fed.start = start.saturating_sub(1);
            return Some(());
        }
        let line_end = memchr2(b'\n', b'\r', rest.as_bytes()).filter(|_| self.is_fed_by_lines);
        let length = line_end.map_or(rest.len(), |at| at + 1);
        self.parser.feed(&rest[..length]);
        self.last_fed = start..start + length;
        Some(())
    }
}

impl Iterator for Quads<'_> {
    type Item = Result<Found, Fault>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let position = self.last_fed.start;
            match self.parser.next(self.prelude) {
                Step::Quad(quad) => {
                    self.has_found_any = true;
                    return Some(Ok(Found { quad, position }));
                }
                Step::BeyondRdf => {
                    let cause = "this is N3 and not plain data: RDF cannot hold such a statement";
                    return Some(Err(Fault::new(cause, position)));
                }
                Step::Fault(fault) => return Some(Err(fault)),
                Step::Hungry if self.feed().is_some() => {}
                // N3 allows a subject alone, which is far more likely a slip.
                Step::Hungry if matches!(self.parser, Parser::N3(_)) && !self.has_found_any => {
                    return Some(Err(Fault::new("this statement has no predicate", 0)));
                }
                Step::Hungry => return None,
            }
        }
    }
}

/// oxttl's parsers have the same methods, and no trait in common.
enum Parser {
    NTriples(LowLevelNTriplesParser),
    NQuads(LowLevelNQuadsParser),
    TriG(LowLevelTriGParser),
    N3(LowLevelN3Parser),
}

impl Parser {
    fn new(grammar: Grammar, is_strict: bool) -> Self {
        match (grammar, is_strict) {
            (Grammar::NTriples, true) => Self::NTriples(NTriplesParser::new().low_level()),
            (Grammar::NTriples, false) => {
                Self::NTriples(NTriplesParser::new().lenient().low_level())
            }
            (Grammar::NQuads, true) => Self::NQuads(NQuadsParser::new().low_level()),
            (Grammar::NQuads, false) => Self::NQuads(NQuadsParser::new().lenient().low_level()),
            (Grammar::N3, true) => Self::N3(N3Parser::new().low_level()),
            (Grammar::N3, false) => Self::N3(N3Parser::new().lenient().low_level()),
            (_, true) => Self::TriG(TriGParser::new().low_level()),
            (_, false) => Self::TriG(TriGParser::new().lenient().low_level()),
        }
    }

    fn feed(&mut self, text: &str) {
        match self {
            Self::NTriples(parser) => parser.extend_from_slice(text.as_bytes()),
            Self::NQuads(parser) => parser.extend_from_slice(text.as_bytes()),
            Self::TriG(parser) => parser.extend_from_slice(text.as_bytes()),
            Self::N3(parser) => parser.extend_from_slice(text.as_bytes()),
        }
    }

    fn end(&mut self) {
        match self {
            Self::NTriples(parser) => parser.end(),
            Self::NQuads(parser) => parser.end(),
            Self::TriG(parser) => parser.end(),
            Self::N3(parser) => parser.end(),
        }
    }

    fn next(&mut self, prelude: usize) -> Step {
        let of_triple = |triple: Triple| Step::Quad(triple.in_graph(GraphName::DefaultGraph));
        let of_n3 = |quad| plain_data(quad).map_or(Step::BeyondRdf, Step::Quad);
        let parsed = match self {
            Self::NTriples(parser) => parser.parse_next().map(|parsed| parsed.map(of_triple)),
            Self::NQuads(parser) => parser.parse_next().map(|parsed| parsed.map(Step::Quad)),
            Self::TriG(parser) => parser.parse_next().map(|parsed| parsed.map(Step::Quad)),
            Self::N3(parser) => parser.parse_next().map(|parsed| parsed.map(of_n3)),
        };
        match parsed {
            Some(Ok(step)) => step,
            Some(Err(error)) => Step::Fault(Fault::of_oxttl(&error, prelude)),
            None => Step::Hungry,
        }
    }
}

enum Step {
    Quad(Quad),
    /// A statement of N3 with a variable, or with a term where RDF does not allow it.
    BeyondRdf,
    Fault(Fault),
    /// The text so far holds no more.
    Hungry,
}

fn plain_data(quad: N3Quad) -> Option<Quad> {
    let subject: NamedOrBlankNode = match quad.subject {
        N3Term::NamedNode(iri) => iri.into(),
        N3Term::BlankNode(node) => node.into(),
        _ => return None,
    };
    let N3Term::NamedNode(predicate) = quad.predicate else {
        return None;
    };
    let object: Term = match quad.object {
        N3Term::NamedNode(iri) => iri.into(),
        N3Term::BlankNode(node) => node.into(),
        N3Term::Literal(literal) => literal.into(),
        _ => return None,
    };
    let is_asserted = quad.graph_name.is_default_graph();
    is_asserted.then(|| Quad::new(subject, predicate, object, GraphName::DefaultGraph))
}
