//! Encoded quads to pieces of output. Generalized triples are left out here, and nowhere else.

use super::Digests;
use super::piece::{PIECE_BYTES, Quad, Spool};
use super::skolem::Skolemizer;
use crate::base::{Error, Result};
use crate::io::Format;
use crate::term::{AHEAD, Dictionary, Id, Kind, text};
use std::borrow::Cow;

/// Room is made for lines of this length.
const USUAL_LINE: usize = 192;

/// What a destination takes.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Shape {
    /// N-Triples or N-Quads, as they come.
    Lines,
    /// Encoded quads, to be sorted by subject once all are there.
    Grouped,
    /// `oxrdf` quads, for a callback.
    Terms,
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
        if let Some(skolemizer) = &mut self.skolemizer {
            skolemizer.set_digests(digests);
        }
    }

    pub fn skolemizer_mut(&mut self) -> Option<&mut Skolemizer> {
        self.skolemizer.as_mut()
    }

    pub fn into_skolemizer(self) -> Option<Skolemizer> {
        self.skolemizer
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

    /// Adds the legal ones of `triples`, which are in one graph, to `spool`.
    pub fn render(
        &self,
        terms: &Dictionary,
        mut triples: impl Iterator<Item = [Id; 3]>,
        graph: Option<Id>,
        spool: &mut Spool<'_>,
    ) -> Result<()> {
        let name = graph.map(|id| self.text(terms, id));
        let name = name.as_deref();
        if let Some(name) = name {
            self.check_holds(name)?;
        }
        // A few at a time, so that the texts of their terms can be fetched ahead.
        let mut few = [[0; 3]; AHEAD / 2];
        loop {
            let expected = triples.size_hint().0;
            let mut length = 0;
            for (place, triple) in few.iter_mut().zip(&mut triples) {
                *place = triple;
                length += 1;
            }
            if length == 0 {
                return Ok(());
            }
            let few = &few[..length];
            match self.shape {
                Shape::Lines => {
                    make_room(&mut spool.piece.lines, expected);
                    self.render_lines(terms, few, name, spool)?;
                }
                Shape::Grouped => render_grouped(terms, few, graph, spool)?,
                Shape::Terms => self.render_terms(terms, few, name, spool)?,
            }
        }
    }

    fn render_terms(
        &self,
        terms: &Dictionary,
        triples: &[[Id; 3]],
        graph: Option<&str>,
        spool: &mut Spool<'_>,
    ) -> Result<()> {
        for triple in triples.iter().filter(|triple| terms.is_legal(**triple)) {
            let texts = triple.map(|id| self.text(terms, id));
            let texts = texts.each_ref().map(|text| &**text);
            let quad = text::to_triple(texts).in_graph(text::to_graph_name(graph));
            spool.piece.terms.push(quad);
            let text_bytes: usize = texts.into_iter().chain(graph).map(str::len).sum();
            spool.count_quad(size_of::<oxrdf::Quad>() + text_bytes)?;
        }
        Ok(())
    }

    fn render_lines(
        &self,
        terms: &Dictionary,
        triples: &[[Id; 3]],
        graph: Option<&str>,
        spool: &mut Spool<'_>,
    ) -> Result<()> {
        let mut ends = [[0; 2]; AHEAD / 2];
        for (ends, [subject, _, object]) in ends.iter_mut().zip(triples) {
            *ends = [*subject, *object];
        }
        terms.fetch(ends[..triples.len()].as_flattened());
        // The subject and predicate of the last line, and where the piece has their text.
        let mut last = None;
        let mut last_text = 0..0;
        for &[subject, predicate, object] in triples {
            let out = &mut spool.piece.lines;
            if last == Some([subject, predicate]) {
                out.extend_from_within(last_text.clone());
            } else {
                let subject_text = terms.text(subject);
                let predicate_text = terms.text(predicate);
                if !Kind::of(subject_text).can_be_subject() || Kind::of(predicate_text) != Kind::Iri
                {
                    continue;
                }
                let start = out.len();
                self.push_term(out, subject_text);
                out.push(' ');
                out.push_str(predicate_text);
                out.push(' ');
                last = Some([subject, predicate]);
                last_text = start..out.len();
            }
            self.push_term(out, terms.text(object));
            if let Some(graph) = graph {
                out.push(' ');
                out.push_str(graph);
            }
            out.push_str(" .\n");
            spool.piece.count += 1;
            if out.len() >= PIECE_BYTES {
                spool.flush()?;
                make_room(&mut spool.piece.lines, usize::MAX);
                last = None;
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn push_term(&self, out: &mut String, text: &str) {
        match &self.skolemizer {
            None => out.push_str(text),
            Some(skolemizer) => out.push_str(&skolemizer.apply(text)),
        }
    }
}

fn render_grouped(
    terms: &Dictionary,
    triples: &[[Id; 3]],
    graph: Option<Id>,
    spool: &mut Spool<'_>,
) -> Result<()> {
    for triple in triples.iter().filter(|triple| terms.is_legal(**triple)) {
        spool.piece.grouped.push(Quad::new(*triple, graph));
        spool.count_quad(size_of::<Quad>())?;
    }
    Ok(())
}

/// Gives a new piece its memory at once, since growing would copy its lines.
fn make_room(lines: &mut String, expected: usize) {
    if lines.is_empty() {
        let full = PIECE_BYTES + 16 * USUAL_LINE;
        lines.reserve(expected.saturating_mul(USUAL_LINE).min(full));
    }
}
