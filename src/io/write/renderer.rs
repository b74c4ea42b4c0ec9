//! Encoded quads to pieces of output. Generalized triples are left out here, and nowhere else.

use super::Digests;
use super::piece::{PIECE_BYTES, Quad, SpareBuffers, Spool};
use super::skolem::Skolemizer;
use crate::base::{Error, Result};
use crate::io::Format;
use crate::term::{Dictionary, Id, Kind, Prefetcher, text};
use smallvec::SmallVec;
use std::borrow::Cow;

/// Triples that are taken from their iterator at once, so that the renderer can look ahead among them.
const AT_ONCE: usize = 256;

/// How many triples ahead the places of terms are fetched into the cache, and how many ahead their texts.
const PLACES_AHEAD: usize = 16;
const TEXTS_AHEAD: usize = 8;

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
    pub(super) spare_buffers: SpareBuffers,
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
        let mut some = SmallVec::<[[Id; 3]; AT_ONCE]>::new();
        loop {
            some.extend(triples.by_ref().take(AT_ONCE));
            match self.shape {
                _ if some.is_empty() => return Ok(()),
                Shape::Lines => self.render_lines(terms, &some, name, spool)?,
                Shape::Grouped => render_grouped(terms, &some, graph, spool)?,
                Shape::Terms => self.render_terms(terms, &some, name, spool)?,
            }
            some.clear();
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
        let prefetcher = terms.prefetcher();
        // The subject and predicate of the last line, and where the piece has their text.
        let mut last = None;
        let mut last_text = 0..0;
        for (index, &[subject, predicate, object]) in triples.iter().enumerate() {
            if let Some(prefetcher) = prefetcher {
                look_ahead(prefetcher, triples, index);
            }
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
                if out.capacity() == 0 {
                    *out = self.spare_buffers.take();
                }
                let start = out.len();
                self.push_term(out, subject_text);
                out.push(b' ');
                out.extend_from_slice(predicate_text.as_bytes());
                out.push(b' ');
                last = Some([subject, predicate]);
                last_text = start..out.len();
            }
            self.push_term(out, terms.text(object));
            if let Some(graph) = graph {
                out.push(b' ');
                out.extend_from_slice(graph.as_bytes());
            }
            out.extend_from_slice(b" .\n");
            spool.piece.count += 1;
            if out.len() >= PIECE_BYTES {
                spool.flush()?;
                last = None;
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn push_term(&self, out: &mut Vec<u8>, text: &str) {
        match &self.skolemizer {
            None => out.extend_from_slice(text.as_bytes()),
            Some(skolemizer) => out.extend_from_slice(skolemizer.apply(text).as_bytes()),
        }
    }
}

/// Fetches what the triples after the one at `index` will need. The first one has to catch up.
#[inline(always)]
fn look_ahead(prefetcher: Prefetcher<'_>, triples: &[[Id; 3]], index: usize) {
    let due = |ahead: usize| {
        let start = if index == 0 { 0 } else { index + ahead };
        let end = triples.len().min(index + ahead + 1);
        triples.get(start..end).unwrap_or_default()
    };
    for &[subject, _, object] in due(PLACES_AHEAD) {
        prefetcher.place(subject);
        prefetcher.place(object);
    }
    for &[subject, _, object] in due(TEXTS_AHEAD) {
        prefetcher.text(subject);
        prefetcher.text(object);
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
