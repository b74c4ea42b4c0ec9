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

/// How many triples ahead the texts of terms are fetched into the cache.
const AHEAD: usize = 8;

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
        let mut texts = TextsAhead::new(terms, triples);
        let mut last_predicate = None;
        let mut predicate_text = "";
        for &[subject, predicate, object] in triples {
            let [subject_text, object_text] = texts.next();
            if last_predicate.replace(predicate) != Some(predicate) {
                predicate_text = terms.text(predicate);
            }
            if !Kind::of_bytes(subject_text).can_be_subject()
                || Kind::of(predicate_text) != Kind::Iri
            {
                continue;
            }
            let out = &mut spool.piece.lines;
            if out.capacity() == 0 {
                *out = self.spare_buffers.take();
            }
            if self.skolemizes() {
                let [subject, object] = [subject, object].map(|id| self.text(terms, id));
                push_line(
                    out,
                    [&*subject, predicate_text, &*object].map(str::as_bytes),
                    graph,
                );
            } else {
                push_line(
                    out,
                    [subject_text, predicate_text.as_bytes(), object_text],
                    graph,
                );
            }
            spool.piece.count += 1;
            if out.len() >= PIECE_BYTES {
                spool.flush()?;
            }
        }
        Ok(())
    }
}

#[inline(always)]
fn push_line(out: &mut Vec<u8>, triple: [&[u8]; 3], graph: Option<&str>) {
    for text in triple {
        out.extend_from_slice(text);
        out.push(b' ');
    }
    if let Some(graph) = graph {
        out.extend_from_slice(graph.as_bytes());
        out.push(b' ');
    }
    out.extend_from_slice(b".\n");
}

/// Gives the texts of the subject and the object of each triple in turn, and fetches those of the next few meanwhile.
struct TextsAhead<'a> {
    prefetcher: Prefetcher<'a>,
    triples: &'a [[Id; 3]],
    next: usize,
    last_subject: Option<(Id, &'a [u8])>,
    /// The texts of the triple at each position from `next` on are at that position modulo [`AHEAD`].
    ring: [[&'a [u8]; 2]; AHEAD],
}

impl<'a> TextsAhead<'a> {
    #[inline(always)]
    fn new(terms: &'a Dictionary, triples: &'a [[Id; 3]]) -> Self {
        let mut texts = Self {
            prefetcher: Prefetcher::new(terms),
            triples,
            next: 0,
            last_subject: None,
            ring: [[&[]; 2]; AHEAD],
        };
        (0..2 * AHEAD).for_each(|position| texts.announce(position));
        (0..AHEAD).for_each(|position| texts.fetch(position));
        texts
    }

    #[inline(always)]
    fn next(&mut self) -> [&'a [u8]; 2] {
        let texts = self.ring[self.next % AHEAD];
        self.announce(self.next + 2 * AHEAD);
        self.fetch(self.next + AHEAD);
        self.next += 1;
        texts
    }

    #[inline(always)]
    fn announce(&self, position: usize) {
        if let Some(&[subject, _, object]) = self.triples.get(position) {
            self.prefetcher.announce(subject);
            self.prefetcher.announce(object);
        }
    }

    #[inline(always)]
    fn fetch(&mut self, position: usize) {
        if let Some(&[subject, _, object]) = self.triples.get(position) {
            // A table is sorted by subject, so one often repeats.
            let subject_text = match self.last_subject {
                Some((last, text)) if last == subject => text,
                _ => self.prefetcher.text(subject),
            };
            self.last_subject = Some((subject, subject_text));
            self.ring[position % AHEAD] = [subject_text, self.prefetcher.text(object)];
        }
    }
}

fn render_grouped(
    terms: &Dictionary,
    triples: &[[Id; 3]],
    graph: Option<Id>,
    spool: &mut Spool<'_>,
) -> Result<()> {
    // The object does not bear on whether a triple is legal, and looking at a term is the cost here.
    for alike in triples.chunk_by(|a, b| a[0] == b[0] && a[1] == b[1]) {
        if terms.is_legal(alike[0]) {
            for triple in alike {
                spool.piece.grouped.push(Quad::new(*triple, graph));
                spool.count_quad(size_of::<Quad>())?;
            }
        }
    }
    Ok(())
}
