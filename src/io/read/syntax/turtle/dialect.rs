//! What a document may hold, going by the options, its name and its first statement.
//!
//! This is settled before the first block and never changes, so no bad line further on can have a say in it.

use super::environment::Environment;
use super::grammar::{Grammar, Quads};
use super::units::{UnitKind, unit_at};
use crate::io::Format;
use crate::io::format::extension;
use crate::io::read::document::Document;
use crate::io::read::line_shape::{Shape, filled_lines, shape_of};

/// So many bad lines at the start are passed over in search of the first statement.
const MOST_BAD_LINES: usize = 16;

#[derive(Clone, Copy)]
pub(super) struct Dialect {
    /// The format that the text is held to, if any.
    pub binding: Option<Format>,
    /// The format that is given, or else suggested by the name.
    pub expected: Option<Format>,
    pub is_named_n3: bool,
    pub is_strict: bool,
    start: Start,
}

/// The first thing in a document that is not a bad line.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Start {
    Line(Shape),
    Directive,
    Other,
}

impl Dialect {
    pub fn new(document: &Document, head: &[u8]) -> Self {
        let extension = document.name.as_deref().and_then(extension);
        let binding = document.binding_format();
        Self {
            binding,
            expected: binding.or(document.hint),
            is_named_n3: extension.as_deref() == Some("n3"),
            is_strict: document.options.is_strict,
            start: start_of(head, document),
        }
    }

    pub fn expects_lines(self) -> bool {
        matches!(self.expected, Some(Format::NTriples | Format::NQuads))
    }

    pub fn expects_turtle(self) -> bool {
        // N-Triples dumps are often called .n3.
        let is_in_doubt = self.is_named_n3 && self.binding.is_none();
        matches!(self.expected, Some(Format::Turtle | Format::TriG)) && !is_in_doubt
    }

    /// Whether this is N-Triples or N-Quads, whatever may follow later.
    pub fn is_line_based(self) -> bool {
        match self.start {
            Start::Line(_) => !matches!(self.binding, Some(Format::Turtle | Format::TriG)),
            Start::Directive => false,
            Start::Other => self.expects_lines(),
        }
    }

    /// Whether the name and the start both say Turtle.
    pub fn is_surely_turtle(self) -> bool {
        self.expected == Some(Format::Turtle) && !self.is_line_based()
    }

    /// Whether four terms among Turtle statements are a quad, and not a triple with a forgotten comma.
    pub fn takes_quads(self) -> bool {
        self.binding.is_none() && !self.is_surely_turtle()
    }

    pub fn takes_graphs(self) -> bool {
        self.binding != Some(Format::Turtle)
    }

    /// Whether a quad comes as a surprise.
    pub fn doubts_quads(self) -> bool {
        self.expects_turtle() && self.start != Start::Line(Shape::Quad)
    }

    /// Whether to try N3 on a statement that is not Turtle. Without that name, only `=` tells N3 from a slip.
    pub fn may_be_n3(self, has_equals_sign: bool) -> bool {
        self.is_named_n3 || has_equals_sign && !self.is_strict && !self.expects_lines()
    }
}

fn start_of(head: &[u8], document: &Document) -> Start {
    for line in filled_lines(head, 0).take(MOST_BAD_LINES) {
        if let Some(shape) = shape_of(&head[line.clone()]) {
            return Start::Line(shape);
        }
        let Ok(unit) = unit_at(head, line.start) else {
            break;
        };
        let mut text = String::from_utf8_lossy(&head[unit.range.clone()]);
        if unit.kind == UnitKind::GraphStart {
            // A brace alone says little, and no graph holds a quad.
            if text.is_empty() || has_quad_before_brace(head, unit.next) {
                continue;
            }
            text += "\n{}";
        }
        let environment = Environment::new(document);
        // Any tag would pass for a graph's name, were malformed IRIs let through.
        let is_strict = unit.kind == UnitKind::GraphStart;
        let mut quads = Quads::new(&text, Grammar::Turtle, &environment, is_strict);
        match unit.kind {
            _ if quads.any(|quad| quad.is_err()) => {}
            UnitKind::Directive if text.contains(['\n', '\r']) => {}
            UnitKind::Directive => return Start::Directive,
            _ => break,
        }
    }
    Start::Other
}

fn has_quad_before_brace(head: &[u8], start: usize) -> bool {
    let lines = filled_lines(head, start).take(MOST_BAD_LINES);
    lines
        .map(|line| &head[line])
        .take_while(|line| !line.contains(&b'}'))
        .any(|line| shape_of(line) == Some(Shape::Quad))
}
