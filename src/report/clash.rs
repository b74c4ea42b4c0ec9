//! Why a graph is inconsistent.

use super::proof::{Indexes, Proof, StepPool};
use crate::base::Place;
use crate::term::text;
use oxrdf::{NamedNode, Term};
use smallvec::SmallVec;
use std::borrow::Cow;
use std::fmt;
use std::sync::{Arc, OnceLock};

/// The ways in which a graph can be inconsistent. It displays as the name that JSON output gives it.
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
    /// The premises of a rule that ends in `false` all hold. [`Clash::rule`] names it.
    Rule,
    /// Two different values would have to be the same.
    Different,
}

impl fmt::Display for ClashKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::IllTyped => "ill-typed",
            Self::Range => "range",
            Self::Disjoint => "disjoint",
            Self::Subclass => "subclass",
            Self::Rule => "rule",
            Self::Different => "different",
        })
    }
}

/// One statement, one node or one match of a rule that makes a graph inconsistent.
#[derive(Clone)]
pub struct Clash {
    pub(crate) kind: ClashKind,
    pub(crate) term: Arc<str>,
    pub(crate) datatypes: SmallVec<[Arc<str>; 1]>,
    pub(crate) rule: Option<Arc<str>>,
    pub(crate) cause: usize,
    /// Shared by all clashes of a verdict.
    pub(crate) pool: Arc<StepPool>,
    /// The steps of `pool` that cannot all be true.
    pub(crate) goals: Indexes,
    /// The step of `pool` that gives the place.
    pub(crate) statement: Option<usize>,
    /// Copied out of `pool` when it is first asked for.
    pub(crate) proof: OnceLock<Box<Proof>>,
}

impl Clash {
    /// What kind of clash it is.
    pub fn kind(&self) -> ClashKind {
        self.kind
    }

    /// The literal, the node, or the datatype that is made a subclass. For a rule, the subject of its last premise.
    pub fn term(&self) -> Term {
        text::to_term(&self.term)
    }

    /// The datatypes that the term does not fit.
    pub fn datatypes(&self) -> impl Iterator<Item = NamedNode> {
        self.datatypes
            .iter()
            .map(|datatype| NamedNode::new_unchecked(text::iri_of(datatype)))
    }

    /// For [`ClashKind::Rule`], the name of the rule. The goals of the [`proof`](Self::proof) are its premises.
    pub fn rule(&self) -> Option<&str> {
        self.rule.as_deref()
    }

    /// A number that the clashes with one cause share. They are listed together, from 0 on.
    pub fn cause(&self) -> usize {
        self.cause
    }

    /// Where the data has the term.
    pub fn place(&self) -> Option<&Place> {
        self.pool.steps[self.statement?].place()
    }

    /// How the term gets there.
    pub fn proof(&self) -> &Proof {
        self.proof
            .get_or_init(|| Box::new(self.pool.proof(&self.goals)))
    }

    /// The proof, without keeping a copy of it.
    pub(super) fn passing_proof(&self) -> Cow<'_, Proof> {
        match self.proof.get() {
            Some(proof) => Cow::Borrowed(&**proof),
            None => Cow::Owned(self.pool.proof(&self.goals)),
        }
    }
}

impl fmt::Debug for Clash {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Clash")
            .field("kind", &self.kind)
            .field("term", &self.term)
            .field("datatypes", &self.datatypes)
            .field("rule", &self.rule)
            .field("cause", &self.cause)
            .field("place", &self.place())
            .finish_non_exhaustive()
    }
}
