//! How two closures differ, as plain data.

use super::verdict::Answer;
use crate::base::Place;
use crate::io::write::Quad;
use crate::term::{Dictionary, Id, Prefixes, text};
use std::fmt;

/// Where a quad comes from.
pub(crate) enum Origin {
    Inferred,
    /// The input states it, at a place unless it came from memory.
    Stated(Option<Box<Place>>),
}

/// A quad that only one of two closures holds.
pub(crate) struct Entry {
    pub quad: Quad,
    pub origin: Origin,
}

/// What is known of one of two closures.
#[derive(Default)]
pub(crate) struct Version {
    /// What the report calls its input.
    pub name: String,
    /// The quads that the other one lacks: the stated ones, and then the inferred ones.
    pub only: Vec<Entry>,
    /// The stated triples whose object is a blank node.
    pub to_blank_nodes: Vec<[Id; 3]>,
}

pub(crate) struct Comparison {
    /// The terms of both closures. Blank nodes that correspond have one label.
    pub terms: Dictionary,
    pub prefixes: Prefixes,
    pub old: Version,
    pub new: Version,
    /// Why they could not be compared, if they could not.
    pub obstacle: Option<String>,
    pub skipped: u64,
}

impl Comparison {
    pub fn answer(&self) -> Answer {
        if self.obstacle.is_some() {
            Answer::Unknown
        } else if self.old.only.is_empty() && self.new.only.is_empty() {
            Answer::Yes
        } else {
            Answer::No
        }
    }

    pub fn removed(&self) -> impl ExactSizeIterator<Item = Difference<'_>> {
        self.differences(&self.old)
    }

    pub fn added(&self) -> impl ExactSizeIterator<Item = Difference<'_>> {
        self.differences(&self.new)
    }

    fn differences<'a>(
        &'a self,
        version: &'a Version,
    ) -> impl ExactSizeIterator<Item = Difference<'a>> {
        let terms = &self.terms;
        version
            .only
            .iter()
            .map(move |entry| Difference { terms, entry })
    }
}

/// A quad that was added or removed, out of a [`Diff`](crate::Diff).
#[derive(Clone, Copy)]
pub struct Difference<'a> {
    terms: &'a Dictionary,
    entry: &'a Entry,
}

impl<'a> Difference<'a> {
    /// Subject, predicate and object in N-Triples form.
    pub fn terms(&self) -> [&'a str; 3] {
        self.entry.quad.triple.map(|id| self.terms.text(id))
    }

    /// The name of its graph in N-Triples form, or `None` for the default graph.
    pub fn graph(&self) -> Option<&'a str> {
        self.entry.quad.graph().map(|id| self.terms.text(id))
    }

    /// The quad. A blank node that both inputs have carries its label in the old one.
    pub fn to_quad(&self) -> oxrdf::Quad {
        text::to_triple(self.terms()).in_graph(text::to_graph_name(self.graph()))
    }

    /// Whether its input states it. If not, it is inferred.
    pub fn is_stated(&self) -> bool {
        matches!(self.entry.origin, Origin::Stated(_))
    }

    /// Where its input first states it.
    pub fn place(&self) -> Option<&'a Place> {
        match &self.entry.origin {
            Origin::Stated(place) => place.as_deref(),
            Origin::Inferred => None,
        }
    }
}

impl fmt::Debug for Difference<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Difference")
            .field("terms", &self.terms())
            .field("graph", &self.graph())
            .field("is_stated", &self.is_stated())
            .field("place", &self.place())
            .finish()
    }
}
