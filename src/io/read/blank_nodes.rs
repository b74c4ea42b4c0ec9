//! Labels that keep the blank nodes of different documents apart, without a table.
//!
//! Label `x` of document 3 becomes `d3_x`, and its anonymous nodes `d3-17`, after their position. The first document
//! keeps its own labels, but for any that look like these. Schema documents have `s` in place of `d`.

use oxrdf::{BlankNode, GraphName, NamedOrBlankNode, Quad, Term};
use std::fmt::Write;

/// Hands out a scope to each document in turn.
#[derive(Clone)]
pub(crate) struct Scopes {
    letter: char,
    next: u64,
}

impl Scopes {
    pub const DATA: Self = Self {
        letter: 'd',
        next: 0,
    };
    pub const SCHEMA: Self = Self {
        letter: 's',
        next: 1,
    };

    /// Blank nodes from memory keep their labels, so after them no document can. Nor can it take a number that they
    /// have from an earlier run.
    pub(crate) fn avoid(&mut self, quads: &[Quad]) {
        self.next = self.next.max(1);
        for quad in quads {
            if let GraphName::BlankNode(node) = &quad.graph_name {
                self.avoid_node(node);
            }
            self.avoid_ends(&quad.subject, &quad.object);
        }
    }

    fn avoid_ends(&mut self, subject: &NamedOrBlankNode, object: &Term) {
        let mut ends = Some((subject, object));
        while let Some((subject, object)) = ends.take() {
            if let NamedOrBlankNode::BlankNode(node) = subject {
                self.avoid_node(node);
            }
            match object {
                Term::BlankNode(node) => self.avoid_node(node),
                #[cfg(feature = "rdf-12")]
                Term::Triple(inner) => ends = Some((&inner.subject, &inner.object)),
                _ => {}
            }
        }
    }

    fn avoid_node(&mut self, node: &BlankNode) {
        let label = node.as_str();
        let number = tag_length(label).and_then(|length| {
            label[..length]
                .strip_prefix(self.letter)?
                .parse::<u32>()
                .ok()
        });
        self.next = self
            .next
            .max(number.map_or(0, |number| u64::from(number) + 1));
    }

    pub(crate) fn next(&mut self, chosen: Option<u64>) -> Scope {
        let number = chosen.unwrap_or(self.next);
        self.next += 1;
        Scope::Document {
            tag: format!("_:{}{number}", self.letter),
            keeps_labels: number == 0 && self.letter == 'd',
        }
    }
}

pub(crate) enum Scope {
    Memory,
    Document { tag: String, keeps_labels: bool },
}

impl Scope {
    pub fn push_labelled(&self, out: &mut String, label: &str) {
        let is_writable =
            is_plain_label(label) || !label.contains(':') && oxrdf::BlankNode::new(label).is_ok();
        match self {
            // JSON-LD and XML allow labels that N-Triples does not.
            _ if !is_writable => {
                out.extend([self.tag(), "-x"]);
                label.bytes().for_each(|byte| _ = write!(out, "{byte:02x}"));
            }
            Self::Document { tag, keeps_labels }
                if !keeps_labels || tag_length(label).is_some() =>
            {
                out.extend([tag, "_", label]);
            }
            _ => out.extend(["_:", label]),
        }
    }

    pub fn push_anonymous(&self, out: &mut String, offset: u64, number: u64) {
        let _ = match offset {
            0 => write!(out, "{}-{number}", self.tag()),
            _ => write!(out, "{}-{offset}-{number}", self.tag()),
        };
    }

    pub fn tag(&self) -> &str {
        match self {
            Self::Memory => "_:s0",
            Self::Document { tag, .. } => tag,
        }
    }
}

/// Whether a label is valid and all ASCII.
pub(crate) fn is_plain_label(label: &str) -> bool {
    label
        .bytes()
        .all(|byte| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'-' | b'.'))
        && !label.is_empty()
        && !label.starts_with(['-', '.'])
        && !label.ends_with('.')
}

fn tag_length(label: &str) -> Option<usize> {
    let digits = label
        .strip_prefix(['d', 's'])?
        .bytes()
        .take_while(u8::is_ascii_digit)
        .count();
    (digits > 0 && label[1 + digits..].starts_with(['_', '-'])).then_some(1 + digits)
}

/// Takes the text of a blank node apart: the tag of its document, whether it is anonymous, and its name there.
pub(crate) fn split_label(text: &str) -> (&str, bool, &str) {
    let label = &text[2..];
    tag_length(label).map_or(("d0", false, label), |at| {
        (&label[..at], label[at..].starts_with('-'), &label[at + 1..])
    })
}
