//! Sets of datatypes.

use std::ops::{BitAnd, BitOr, Sub};
use std::{fmt, iter};

use super::Datatype;
use crate::term::Literal;

/// A set of datatypes, one bit each.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(crate) struct DatatypeSet(u64);

impl DatatypeSet {
    /// The whole catalogue.
    pub(crate) const KNOWN: Self = Self((1 << Datatype::COUNT) - 1);
    /// What `--datatypes all` means: the types that RDF itself lists. `rdf:PlainLiteral` belongs to OWL.
    pub(crate) const ALL: Self = Self(Self::KNOWN.0 & !(1 << Datatype::PlainLiteral.index()));
    pub(crate) const EMPTY: Self = Self(0);

    #[must_use]
    pub(crate) const fn with(self, datatype: Datatype) -> Self {
        Self(self.0 | (1 << datatype.index()))
    }

    #[must_use]
    pub(crate) const fn without(self, datatype: Datatype) -> Self {
        Self(self.0 & !(1 << datatype.index()))
    }

    pub(crate) const fn contains(self, datatype: Datatype) -> bool {
        self.0 & (1 << datatype.index()) != 0
    }

    pub(crate) const fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub(crate) const fn is_subset(self, other: Self) -> bool {
        self.0 & !other.0 == 0
    }

    /// The datatype of a literal, if it is in the set.
    pub(crate) fn datatype_of(self, literal: Literal<'_>) -> Option<Datatype> {
        let datatype = match (literal.explicit_datatype(), literal.language()) {
            (Some(iri), _) => Datatype::from_iri(&iri[1..iri.len() - 1])?,
            (_, Some((_, None))) => Datatype::LangString,
            (_, Some((_, Some(_)))) => Datatype::DirLangString,
            _ => Datatype::String,
        };
        self.contains(datatype).then_some(datatype)
    }

    /// The members, in ascending order.
    pub(crate) fn iter(self) -> impl Iterator<Item = Datatype> + Clone {
        let mut bits = self.0;
        iter::from_fn(move || {
            let lowest = *Datatype::BY_INDEX.get(bits.trailing_zeros() as usize)?;
            bits &= bits - 1;
            Some(lowest)
        })
    }
}

impl BitOr for DatatypeSet {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitAnd for DatatypeSet {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl Sub for DatatypeSet {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }
}

impl FromIterator<Datatype> for DatatypeSet {
    fn from_iter<I: IntoIterator<Item = Datatype>>(datatypes: I) -> Self {
        datatypes.into_iter().fold(Self::EMPTY, Self::with)
    }
}

impl fmt::Debug for DatatypeSet {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_set().entries(self.iter()).finish()
    }
}
