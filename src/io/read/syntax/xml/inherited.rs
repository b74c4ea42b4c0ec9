//! What an element inherits from those around it: the base, the language, the direction and the version of RDF.

use super::doctype::Allowance;
use super::element::{Element, Syntax};
use crate::base::{Error, Result};
use oxiri::Iri;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Version {
    #[default]
    Rdf11,
    /// Directions, but no triple terms.
    Rdf12Basic,
    Rdf12,
}

/// The values that open elements have set, each with the depth of its element, innermost last.
#[derive(Clone)]
struct Scoped<T>(Vec<(usize, T)>);

impl<T> Scoped<T> {
    const UNSET: Self = Self(Vec::new());

    fn set(&mut self, depth: usize, value: T) {
        self.0.push((depth, value));
    }

    #[inline]
    fn get(&self) -> Option<&T> {
        self.0.last().map(|(_, value)| value)
    }

    #[inline]
    fn return_to(&mut self, depth: usize) {
        while self.0.pop_if(|(deeper, _)| *deeper > depth).is_some() {}
    }
}

#[derive(Clone)]
pub(super) struct Inherited {
    base: Scoped<Iri<String>>,
    language: Scoped<String>,
    direction: Scoped<String>,
    version: Scoped<Version>,
    /// The bytes of the bases that were made from others, and have not been paid for.
    derived_bytes: usize,
}

impl Inherited {
    pub fn new(base: Option<&str>) -> Self {
        let mut inherited = Self {
            base: Scoped::UNSET,
            language: Scoped::UNSET,
            direction: Scoped::UNSET,
            version: Scoped::UNSET,
            derived_bytes: 0,
        };
        if let Some(base) = base.and_then(|base| Iri::parse(base.to_owned()).ok()) {
            inherited.base.set(0, base);
        }
        inherited
    }

    /// Takes from `element` the attributes that hold for it and for all inside it.
    #[inline]
    pub fn enter(&mut self, element: &mut Element<'_>, depth: usize) -> Result<()> {
        if let Some(language) = element.take(Syntax::Language) {
            self.language.set(depth, language.to_owned());
        }
        if let Some(reference) = element.take(Syntax::Base) {
            self.set_base(depth, reference);
        }
        if let Some(version) = element.take(Syntax::Version) {
            self.version.set(depth, parse_version(version)?);
        }
        if let Some(direction) = element.take(Syntax::Direction) {
            self.direction.set(depth, direction.to_owned());
        }
        Ok(())
    }

    fn set_base(&mut self, depth: usize, reference: &str) {
        let base = match self.base.get() {
            Some(outer) => outer.resolve_unchecked(reference),
            None => Iri::parse_unchecked(reference.to_owned()),
        };
        self.derived_bytes += base.len().saturating_sub(reference.len());
        self.base.set(depth, base);
    }

    /// Each relative base copies the one around it, so a nest of them grows as entities do.
    #[inline]
    pub fn pay(&mut self, allowance: &mut Allowance) -> Result<()> {
        match std::mem::take(&mut self.derived_bytes) {
            0 => Ok(()),
            bytes => allowance.spend(bytes),
        }
    }

    /// Drops what the elements deeper than `depth` have set.
    #[inline]
    pub fn return_to(&mut self, depth: usize) {
        self.base.return_to(depth);
        self.language.return_to(depth);
        self.direction.return_to(depth);
        self.version.return_to(depth);
    }

    pub fn base(&self) -> Option<&Iri<String>> {
        self.base.get()
    }

    pub fn language(&self) -> Option<&str> {
        unless_empty(&self.language)
    }

    pub fn direction(&self) -> Option<&str> {
        unless_empty(&self.direction)
    }

    pub fn version(&self) -> Version {
        self.version.get().copied().unwrap_or_default()
    }
}

/// An empty value takes back the one around it.
fn unless_empty(values: &Scoped<String>) -> Option<&str> {
    values
        .get()
        .map(String::as_str)
        .filter(|value| !value.is_empty())
}

fn parse_version(text: &str) -> Result<Version> {
    match text {
        "1.1" => Ok(Version::Rdf11),
        "1.2-basic" => Ok(Version::Rdf12Basic),
        "1.2" => Ok(Version::Rdf12),
        _ => Err(Error::syntax(format!(
            "rdf:version is '{text}', and not 1.1, 1.2 or 1.2-basic"
        ))),
    }
}
