//! Why a graph is inconsistent.

use super::Proof;
use crate::base::Place;
use crate::term::text;
use oxrdf::{NamedNode, Term};
use std::fmt;
use std::sync::Arc;

/// The ways in which datatypes can clash. It displays as the name that JSON output gives it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum ClashKind {
    /// A literal is not in the lexical space of its datatype.
    IllTyped,
    /// A literal is forced into a datatype that lacks its value.
    Range,
    /// A node is forced into datatypes with no value in common, or with none that it can have.
    Disjoint,
    /// A datatype is a subclass of one that lacks some of its values.
    Subclass,
}

impl fmt::Display for ClashKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::IllTyped => "ill-typed",
            Self::Range => "range",
            Self::Disjoint => "disjoint",
            Self::Subclass => "subclass",
        })
    }
}

/// One statement, or one node, that makes a graph inconsistent.
#[derive(Clone, Debug)]
pub struct Clash {
    pub(crate) kind: ClashKind,
    pub(crate) term: Arc<str>,
    pub(crate) datatypes: Vec<Arc<str>>,
    pub(crate) cause: usize,
    pub(crate) proof: Proof,
}

impl Clash {
    /// What kind of clash it is.
    pub fn kind(&self) -> ClashKind {
        self.kind
    }

    /// The literal, the node, or the datatype that is made a subclass.
    pub fn term(&self) -> Term {
        text::to_term(&self.term)
    }

    /// The datatypes that the term does not fit.
    pub fn datatypes(&self) -> impl Iterator<Item = NamedNode> {
        self.datatypes
            .iter()
            .map(|datatype| NamedNode::new_unchecked(text::iri_of(datatype)))
    }

    /// A number that the clashes with one cause share. They are listed together, from 0 on.
    pub fn cause(&self) -> usize {
        self.cause
    }

    /// Where the data has the term.
    pub fn place(&self) -> Option<&Place> {
        let placed = || self.proof.steps.iter().filter(|step| step.place.is_some());
        placed()
            .find(|step| step.triple.0.contains(&self.term))
            .or_else(|| placed().next())?
            .place()
    }

    /// How the term gets there.
    pub fn proof(&self) -> &Proof {
        &self.proof
    }
}
