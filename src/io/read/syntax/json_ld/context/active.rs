//! The active context, and the IRI Expansion algorithm.

use super::keyword::Keyword;
use super::local::Base;
use super::reference::{has_scheme, resolve};
use super::term::{Direction, Mapping, Term};
use super::terms::Terms;
use crate::base::ColdSort;
use std::borrow::Cow;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

#[derive(Clone)]
pub(crate) struct Context {
    /// Tells contexts apart in the cache.
    pub(super) number: u64,
    pub(super) terms: Terms,
    pub(super) base: Base,
    pub(super) vocabulary: Option<Arc<str>>,
    pub(super) language: Option<Arc<str>>,
    pub(super) direction: Option<Direction>,
    /// What nested nodes go back to, if this context does not propagate.
    pub previous: Option<Arc<Context>>,
}

/// What a key or a string stands for.
#[derive(PartialEq)]
pub(crate) enum Expanded<'a> {
    Nothing,
    Keyword(Keyword),
    /// An IRI, which may be relative or malformed, or the label of a blank node.
    Iri(Cow<'a, str>),
}

impl Context {
    pub(super) fn new(base: Base) -> Self {
        Self {
            number: next_number(),
            terms: Terms::default(),
            base,
            vocabulary: None,
            language: None,
            direction: None,
            previous: None,
        }
    }

    /// A copy to make changes in.
    pub(super) fn derive(&self) -> Self {
        Self {
            number: next_number(),
            ..self.clone()
        }
    }

    #[inline]
    pub fn term(&self, name: &str) -> Option<&Term> {
        self.terms.get(name).map(|term| &**term)
    }

    pub fn may_have_scoped_contexts(&self) -> bool {
        self.terms.may_have_scoped()
    }

    /// The keyword that `key` is, or is an alias of.
    pub fn keyword(&self, key: &str) -> Option<Keyword> {
        Keyword::parse(key).or_else(|| match self.term(key)?.mapping {
            Mapping::Keyword(keyword) => Some(keyword),
            _ => None,
        })
    }

    /// The language of the plain strings under a property.
    pub fn language_of<'a>(&'a self, property: Option<&'a Term>) -> Option<&'a str> {
        let default = self.language.as_deref();
        property.map_or(default, |term| term.language.over(default))
    }

    pub fn direction_of(&self, property: Option<&Term>) -> Option<Direction> {
        let default = self.direction.as_ref();
        property
            .map_or(default, |term| term.direction.over(default))
            .copied()
    }

    /// Expands a key, and gives its definition too. Terms and `@vocab` apply, and the base does not.
    #[inline]
    pub fn expand_key<'a>(&'a self, key: &'a str) -> (Expanded<'a>, Option<&'a Term>) {
        if Keyword::has_form(key) {
            return (expand_keyword(key), None);
        }
        let term = self.term(key);
        let expanded = match term.map(|term| &term.mapping) {
            Some(Mapping::Nothing) => Expanded::Nothing,
            Some(Mapping::Keyword(keyword)) => Expanded::Keyword(*keyword),
            Some(Mapping::Iri(iri)) => Expanded::Iri(iri.into()),
            None => Expanded::Iri(match (self.absolute(key), &self.vocabulary) {
                (Some(iri), _) => iri,
                (None, Some(vocabulary)) => [vocabulary, key].concat().into(),
                (None, None) => key.into(),
            }),
        };
        (expanded, term)
    }

    /// Expands a type. It is like a key, but without `@vocab` it is relative to the base.
    pub fn expand_type<'a>(&'a self, name: &'a str) -> Expanded<'a> {
        match self.expand_key(name) {
            (Expanded::Iri(_), None) if self.vocabulary.is_none() => self.expand_id(name),
            (expanded, _) => expanded,
        }
    }

    /// Expands the name of a node. Prefixes and the base apply, and other terms do not.
    #[inline]
    pub fn expand_id<'a>(&self, name: &'a str) -> Expanded<'a> {
        if Keyword::has_form(name) {
            return expand_keyword(name);
        }
        Expanded::Iri(match (self.absolute(name), &self.base) {
            (Some(iri), _) => iri,
            (None, Some(base)) => resolve(Some(base), name).into(),
            (None, None) => name.into(),
        })
    }

    /// Expands a compact IRI, and passes an absolute IRI or a label.
    #[inline]
    fn absolute<'a>(&self, name: &'a str) -> Option<Cow<'a, str>> {
        let (prefix, suffix) = split_prefix(name)?;
        if prefix == "_" || suffix.starts_with("//") {
            return Some(name.into());
        }
        match self.term(prefix) {
            Some(Term {
                mapping: Mapping::Iri(namespace),
                is_prefix: true,
                ..
            }) => Some([namespace, suffix].concat().into()),
            _ => has_scheme(name).then_some(name.into()),
        }
    }

    /// The prefixes that are worth using in Turtle, in order.
    pub fn prefixes(&self) -> Vec<(String, String)> {
        let prefix = |name: &str| match self.term(name)? {
            Term {
                mapping: Mapping::Iri(namespace),
                is_prefix: true,
                ..
            } if namespace.ends_with(['/', '#', ':', '_']) => {
                Some((name.to_owned(), namespace.clone()))
            }
            _ => None,
        };
        let mut prefixes: Vec<_> = self.terms.names().filter_map(prefix).collect();
        prefixes.cold_sort();
        prefixes.dedup();
        prefixes
    }
}

fn next_number() -> u64 {
    static NEXT: AtomicU64 = AtomicU64::new(0);
    NEXT.fetch_add(1, Relaxed)
}

fn expand_keyword(text: &str) -> Expanded<'static> {
    Keyword::parse(text).map_or(Expanded::Nothing, Expanded::Keyword)
}

/// Splits at the first colon, if something stands before it.
#[inline]
pub(super) fn split_prefix(name: &str) -> Option<(&str, &str)> {
    let colon = name.bytes().position(|byte| byte == b':')?;
    (colon > 0).then(|| (&name[..colon], &name[colon + 1..]))
}
