//! Encoded quads to pieces of output. Generalized triples are left out here, and nowhere else.

use super::Digests;
use super::skolem::Skolemizer;
use crate::base::{Error, Result};
use crate::io::Format;
use crate::term::{AHEAD, Dictionary, Id, Kind, text};
use smallvec::SmallVec;
use std::borrow::Cow;

/// Quads sort by graph, with the default one first, and then by subject.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Quad {
    /// 0, which is never a term, for the default graph.
    graph: Id,
    pub triple: [Id; 3],
}

impl Quad {
    pub fn new(triple: [Id; 3], graph: Option<Id>) -> Self {
        Self {
            graph: graph.unwrap_or(0),
            triple,
        }
    }

    pub fn graph(self) -> Option<Id> {
        (self.graph != 0).then_some(self.graph)
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Shape {
    Lines,
    Grouped,
    Terms,
}

/// Some of the output, in the one shape that its destination takes.
#[derive(Default)]
pub(crate) struct Piece {
    pub(super) lines: String,
    pub(super) grouped: Vec<Quad>,
    pub(super) terms: Vec<oxrdf::Quad>,
    pub(super) count: u64,
}

impl Piece {
    pub fn count(&self) -> u64 {
        self.count
    }

    /// Keeps the quads for which `keep` says yes, given each as a line with its end.
    pub fn retain(&mut self, mut keep: impl FnMut(&str) -> bool) {
        self.terms.retain(|quad| keep(&format!("{quad}\n")));
        self.count = self.terms.len() as u64;
        // The lines from `unbroken` on are all kept, and are copied only if a later one is not.
        let (mut kept, mut unbroken, mut start) = (String::new(), 0, 0);
        for end in memchr::memchr_iter(b'\n', self.lines.as_bytes()).map(|at| at + 1) {
            if keep(&self.lines[start..end]) {
                self.count += 1;
            } else {
                kept.reserve(self.lines.len() - kept.len());
                kept.push_str(&self.lines[unbroken..start]);
                unbroken = end;
            }
            start = end;
        }
        if unbroken > 0 {
            self.lines = kept + &self.lines[unbroken..];
        }
    }
}

pub(crate) struct Renderer {
    pub(super) format: Format,
    pub(super) shape: Shape,
    pub(super) skolemizer: Option<Skolemizer>,
}

impl Renderer {
    /// The format, if it has to see all quads before it can write one.
    pub fn grouping_format(&self) -> Option<Format> {
        (self.shape == Shape::Grouped).then_some(self.format)
    }

    pub fn skolemizes(&self) -> bool {
        self.skolemizer.is_some()
    }

    /// Whether blank nodes become labels in a document, which mean nothing outside it.
    pub fn writes_labels(&self) -> bool {
        !self.skolemizes() && self.shape != Shape::Terms
    }

    pub fn set_digests(&mut self, digests: &Digests) {
        self.skolemizer
            .iter_mut()
            .for_each(|skolemizer| skolemizer.set_digests(digests));
    }

    /// Fails unless the format can hold the named graph `graph`.
    pub fn check_holds(&self, graph: &str) -> Result<()> {
        if self.format.holds_named_graphs() {
            return Ok(());
        }
        let message = format!(
            "{} cannot hold named graphs, such as {graph}; --graphs merge drops their names",
            self.format
        );
        Err(Error::unsupported(message).with_hint("N-Quads, TriG and JSON-LD keep them"))
    }

    /// The text of a term as it is written.
    #[inline]
    pub(super) fn text<'a>(&self, terms: &'a Dictionary, id: Id) -> Cow<'a, str> {
        match &self.skolemizer {
            Some(skolemizer) => skolemizer.apply(terms.text(id)),
            None => terms.text(id).into(),
        }
    }

    /// Adds the legal ones of `triples`, which are in one graph, to `piece`.
    pub fn render(
        &self,
        terms: &Dictionary,
        triples: impl Iterator<Item = [Id; 3]>,
        graph: Option<Id>,
        piece: &mut Piece,
    ) -> Result<()> {
        let name = graph.map(|id| self.text(terms, id));
        name.iter().try_for_each(|name| self.check_holds(name))?;
        if self.shape == Shape::Lines {
            self.render_lines(terms, triples, name.as_deref(), piece);
            return Ok(());
        }
        for triple in triples.filter(|triple| terms.is_legal(*triple)) {
            piece.count += 1;
            if self.shape == Shape::Grouped {
                piece.grouped.push(Quad::new(triple, graph));
            } else {
                let texts = triple.map(|id| self.text(terms, id));
                let triple = text::to_triple(texts.each_ref().map(|text| &**text));
                piece
                    .terms
                    .push(triple.in_graph(text::to_graph_name(name.as_deref())));
            }
        }
        Ok(())
    }

    fn render_lines(
        &self,
        terms: &Dictionary,
        mut triples: impl Iterator<Item = [Id; 3]>,
        graph: Option<&str>,
        piece: &mut Piece,
    ) {
        const USUAL_LINE: usize = 192;
        let (out, mut ahead) = (&mut piece.lines, SmallVec::<[[Id; 3]; AHEAD / 2]>::new());
        out.reserve(triples.size_hint().0 * USUAL_LINE);
        // The subject and predicate of the last line, and where it has their text.
        let (mut last, mut start) = ([0; 2], 0..0);
        loop {
            ahead.clear();
            ahead.extend(triples.by_ref().take(AHEAD / 2));
            if ahead.is_empty() {
                return;
            }
            terms.fetch(
                ahead
                    .iter()
                    .flat_map(|[subject, _, object]| [*subject, *object]),
            );
            for &[subject, predicate, object] in &ahead {
                if last == [subject, predicate] {
                    out.extend_from_within(start.clone());
                } else {
                    let (texts, length) = ([terms.text(subject), terms.text(predicate)], out.len());
                    if !Kind::of(texts[0]).can_be_subject() || Kind::of(texts[1]) != Kind::Iri {
                        continue;
                    }
                    self.push_term(out, texts[0]);
                    out.push(' ');
                    out.push_str(texts[1]);
                    out.push(' ');
                    (last, start) = ([subject, predicate], length..out.len());
                }
                self.push_term(out, terms.text(object));
                if let Some(graph) = graph {
                    out.push(' ');
                    out.push_str(graph);
                }
                out.push_str(" .\n");
                piece.count += 1;
            }
        }
    }

    #[inline(always)]
    fn push_term(&self, out: &mut String, text: &str) {
        match &self.skolemizer {
            None => out.push_str(text),
            Some(skolemizer) => out.push_str(&skolemizer.apply(text)),
        }
    }
}
