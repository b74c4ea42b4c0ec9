//! Hands a line or a statement that the scanners do not know to oxttl, and explains the errors that it finds.

use super::Reader;
use crate::base::Error;
use crate::io::Format;
use crate::io::read::text::not_utf8;
use crate::term::Id;
use crate::term::vocabulary::{OWL, RDF, RDFS, XSD};
use oxrdf::{GraphName, Quad};
use oxttl::{NQuadsParser, NTriplesParser, TriGParser, TurtleSyntaxError};
use std::ops::Range;

#[derive(Clone, Copy)]
pub(super) enum Setting {
    Line,
    /// `graph` is `None` outside any braces.
    Statement {
        graph: Option<Option<Id>>,
        is_broken: bool,
    },
}

pub(super) struct Fault {
    pub error: Error,
    pub position: usize,
    /// The tokens are fine, and their order is not.
    pub is_in_grammar: bool,
}

/// Quads with the positions at which they were complete, or an error with its position.
type Parsed = Result<Vec<(Quad, usize)>, (TurtleSyntaxError, usize)>;

impl Reader<'_> {
    pub(super) fn judge(&mut self, range: Range<usize>, setting: Setting) -> Result<(), Fault> {
        let place = self.encoder.document.place();
        if let Some(position) = self.masked_in(&range) {
            return Err(Fault {
                error: self.lines.locate(not_utf8(), place, position),
                position,
                is_in_grammar: false,
            });
        }
        let text = &self.text[range.clone()];
        let quads = self.parse(text, setting).map_err(|(error, position)| {
            let is_at_end = position >= text.trim_end().len();
            let position = range.start + position.min(text.trim_end().len());
            let is_cut_short =
                range.end == self.text.len() && error.message().starts_with("Unexpected end");
            let is_in_grammar =
                error.message().contains("dot") || error.message().contains("not a valid");
            let error = explain(
                error.message(),
                is_cut_short || is_at_end && range.end == self.text.len(),
            );
            Fault {
                error: self.lines.locate(error, place, position),
                position,
                is_in_grammar,
            }
        })?;
        let graph = if let Setting::Statement { graph, .. } = setting {
            graph.flatten()
        } else {
            None
        };
        let checkpoint = self.encoder.checkpoint();
        for (quad, position) in quads {
            self.encoder.line = self.lines.line_at(range.start + position);
            if let Err(error) = self.encoder.quad(quad.as_ref(), graph) {
                self.encoder.roll_back(&checkpoint);
                return Err(Fault {
                    error,
                    position: range.end,
                    is_in_grammar: false,
                });
            }
        }
        Ok(())
    }

    /// Unless the format is binding, the content decides: a line may be Turtle, and a statement may be a quad.
    fn parse(&self, text: &str, setting: Setting) -> Parsed {
        let document = self.encoder.document;
        let (format, is_strict) = (document.binding_format(), document.options.is_strict);
        let or_if_free = |first: Parsed, other: &dyn Fn() -> Parsed| match first {
            Err(error) if format.is_none() => other().or(Err(error)),
            first => first,
        };
        match setting {
            // Without a name that says N-Triples, a relative IRI is Turtle's and not a slip.
            Setting::Line
                if format.is_none()
                    && !matches!(document.hint, Some(Format::NTriples | Format::NQuads)) =>
            {
                self.as_turtle(text, false, is_strict).or_else(|as_turtle| {
                    as_line(text, format, is_strict)
                        .map_err(|as_line| std::cmp::max_by_key(as_turtle, as_line, |it| it.1))
                })
            }
            Setting::Line => or_if_free(as_line(text, format, is_strict), &|| {
                self.as_turtle(text, false, is_strict)
            }),
            // Lenient parsing would let the open string or IRI swallow the next lines.
            Setting::Statement {
                graph,
                is_broken: true,
            } => self.as_turtle(text, graph.is_some(), true),
            Setting::Statement { graph: Some(_), .. } => self.as_turtle(text, true, is_strict),
            Setting::Statement { graph: None, .. } => {
                or_if_free(self.as_turtle(text, false, is_strict), &|| {
                    as_line(text, None, is_strict)
                })
            }
        }
    }

    fn as_turtle(&self, text: &str, is_in_graph: bool, is_strict: bool) -> Parsed {
        let mut parser = if is_strict {
            TriGParser::new()
        } else {
            TriGParser::new().lenient()
        }
        .low_level();
        let prelude = self.environment.prelude(text) + if is_in_graph { "{\n" } else { "" };
        parser.extend_from_slice(prelude.as_bytes());
        let (mut quads, mut position) = (Vec::new(), 0);
        // Line by line, to learn where each quad is. A long string would be searched again with each of its lines.
        let has_long_string =
            text.len() > 4096 && (text.contains("\"\"\"") || text.contains("'''"));
        let pieces = text.split_inclusive(|c| !has_long_string && matches!(c, '\n' | '\r'));
        for piece in pieces.map(Some).chain([None]) {
            parser.extend_from_slice(
                piece
                    .unwrap_or(if is_in_graph { "\n}\n" } else { "\n" })
                    .as_bytes(),
            );
            if piece.is_none() {
                parser.end();
            }
            while let Some(quad) = parser.parse_next() {
                let at = |error: &TurtleSyntaxError| {
                    (error.location().start.offset as usize).saturating_sub(prelude.len())
                };
                quads.push((
                    quad.map_err(|error| (at(&error), error))
                        .map_err(|(at, error)| (error, at))?,
                    position,
                ));
            }
            position = (position + piece.map_or(0, str::len)).min(text.len().saturating_sub(1));
        }
        Ok(quads)
    }
}

fn as_line(text: &str, format: Option<Format>, is_strict: bool) -> Parsed {
    let line = format!("{text}\n");
    let quads: Result<Vec<Quad>, _> = if format == Some(Format::NTriples) {
        let parser = if is_strict {
            NTriplesParser::new()
        } else {
            NTriplesParser::new().lenient()
        };
        parser
            .for_slice(&line)
            .map(|triple| Ok(triple?.in_graph(GraphName::DefaultGraph)))
            .collect()
    } else {
        if is_strict {
            NQuadsParser::new()
        } else {
            NQuadsParser::new().lenient()
        }
        .for_slice(&line)
        .collect()
    };
    match quads {
        Ok(quads) => Ok(quads.into_iter().map(|quad| (quad, 0)).collect()),
        Err(error) => {
            let position = error.location().start.offset as usize;
            Err((error, position))
        }
    }
}

/// Puts oxttl's message in the user's terms, and suggests the fix where one is known.
fn explain(message: &str, is_at_end_of_text: bool) -> Error {
    if let Some(prefix) = message
        .strip_prefix("The prefix ")
        .and_then(|rest| rest.split_once(':'))
        .map(|it| it.0)
    {
        let namespace = usual_namespace(prefix).unwrap_or("…");
        return Error::syntax(format!("the prefix {prefix}: is not declared")).with_hint(format!(
            "add this line above: @prefix {prefix}: <{namespace}> ."
        ));
    }
    if is_at_end_of_text {
        return Error::syntax(
            "unexpected end of the text: the statement is cut short, or lacks its full stop",
        );
    }
    if message.starts_with("Unexpected end") {
        return Error::syntax("unexpected end of the statement: a string or an IRI is not closed");
    }
    Error::syntax(message)
}

fn usual_namespace(prefix: &str) -> Option<&'static str> {
    Some(match prefix {
        "rdf" => RDF,
        "rdfs" => RDFS,
        "xsd" => XSD,
        "owl" => OWL,
        "dc" => "http://purl.org/dc/elements/1.1/",
        "dct" | "dcterms" => "http://purl.org/dc/terms/",
        "foaf" => "http://xmlns.com/foaf/0.1/",
        "prov" => "http://www.w3.org/ns/prov#",
        "schema" => "https://schema.org/",
        "sh" => "http://www.w3.org/ns/shacl#",
        "skos" => "http://www.w3.org/2004/02/skos/core#",
        _ => return None,
    })
}
