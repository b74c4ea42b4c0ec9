//! What a context says about one term.

use super::keyword::Keyword;
use super::local::LocalContext;

#[derive(Clone, Default, PartialEq)]
pub(crate) struct Term {
    pub mapping: Mapping,
    pub is_prefix: bool,
    pub is_protected: bool,
    pub is_reverse: bool,
    pub coercion: Coercion,
    pub container: Container,
    /// Whether the container names `@set`, which changes nothing in RDF but is part of what is protected.
    pub is_set: bool,
    /// The property that the keys of an index map are values of.
    pub index: Option<String>,
    pub nest: Option<String>,
    pub language: Setting<String>,
    pub direction: Setting<Direction>,
    /// The context that comes into force where the term is used as a property or as a type.
    pub scoped: Option<LocalContext>,
}

impl Term {
    /// The size of its IRIs, which prefixes can make far longer than they were written.
    pub(super) fn expanded_bytes(&self) -> usize {
        let mapping = match &self.mapping {
            Mapping::Iri(iri) => iri.len(),
            _ => 0,
        };
        match &self.coercion {
            Coercion::Datatype(iri) => mapping + iri.len(),
            _ => mapping,
        }
    }
}

#[derive(Clone, Default, PartialEq)]
pub(crate) enum Mapping {
    #[default]
    Nothing,
    Keyword(Keyword),
    /// Or the label of a blank node.
    Iri(String),
}

/// How a property's plain values are read: its `@type`.
#[derive(Clone, Default, PartialEq)]
pub(crate) enum Coercion {
    #[default]
    Unset,
    None,
    Id,
    Vocab,
    Json,
    Datatype(String),
}

/// How a property's arrays and objects are read: its `@container`.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Container {
    #[default]
    Plain,
    List,
    Graph,
    LanguageMap,
    IndexMap,
    IdMap,
    TypeMap,
    GraphIndexMap,
    GraphIdMap,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Direction {
    LeftToRight,
    RightToLeft,
}

impl Direction {
    pub fn parse(text: &str) -> Option<Self> {
        match text {
            "ltr" => Some(Self::LeftToRight),
            "rtl" => Some(Self::RightToLeft),
            _ => None,
        }
    }
}

/// What a term does about a default of its context.
#[derive(Clone, Default, PartialEq)]
pub(crate) enum Setting<T> {
    #[default]
    Inherits,
    Clears,
    Sets(T),
}

impl<T> Setting<T> {
    pub fn over<'a, U: ?Sized>(&'a self, default: Option<&'a U>) -> Option<&'a U>
    where
        T: std::borrow::Borrow<U>,
    {
        match self {
            Self::Inherits => default,
            Self::Clears => None,
            Self::Sets(value) => Some(value.borrow()),
        }
    }
}
