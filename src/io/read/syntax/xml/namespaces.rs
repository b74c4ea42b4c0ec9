//! The prefixes in scope. Declaring, finding and dropping one costs the same however many there are.

use crate::term::vocabulary::RDF;
use hashbrown::HashMap;
use std::borrow::Cow;

pub(super) const XML: &str = "http://www.w3.org/XML/1998/namespace";

/// Namespaces by prefix. The default namespace has the empty prefix, and the empty namespace means none.
pub(super) type Bindings = HashMap<String, String>;

#[derive(Default)]
pub(super) struct Namespaces<'a> {
    /// Those of the root element, which all blocks share.
    outer: Option<&'a Bindings>,
    /// What each other prefix is bound to, innermost last.
    inner: HashMap<&'a str, Vec<Cow<'a, str>>>,
    /// The prefixes that the open elements declare, each with the depth of its element.
    declared: Vec<(usize, &'a str)>,
    /// Whether `rdf:` means what it usually does throughout. Half of all names have it, and then need no look-up.
    has_usual_rdf: bool,
    /// Each prefix with the first namespace that it was bound to.
    pub first_bindings: Vec<(String, String)>,
}

impl<'a> Namespaces<'a> {
    pub fn inside(outer: &'a Bindings) -> Self {
        Self {
            outer: Some(outer),
            has_usual_rdf: outer.get("rdf").is_some_and(|namespace| namespace == RDF),
            ..Self::default()
        }
    }

    pub fn declare(&mut self, depth: usize, prefix: &'a str, namespace: Cow<'a, str>) {
        self.has_usual_rdf &= prefix != "rdf" || namespace == RDF;
        let bindings = self.inner.entry(prefix).or_insert_with(|| {
            let binding = (prefix.to_owned(), namespace.as_ref().to_owned());
            self.first_bindings.push(binding);
            Vec::new()
        });
        bindings.push(namespace);
        self.declared.push((depth, prefix));
    }

    /// Drops what the elements deeper than `depth` declared.
    #[inline]
    pub fn return_to(&mut self, depth: usize) {
        while let Some((_, prefix)) = self.declared.pop_if(|(deeper, _)| *deeper > depth) {
            self.inner.entry(prefix).or_default().pop();
        }
    }

    /// The namespace of `prefix`, unless it has none.
    #[inline]
    pub fn get(&self, prefix: &str) -> Option<&str> {
        match prefix {
            "rdf" if self.has_usual_rdf => Some(RDF),
            "xml" => Some(XML),
            _ => self.look_up(prefix),
        }
    }

    fn look_up(&self, prefix: &str) -> Option<&str> {
        let namespace: &str = match self.inner.get(prefix).and_then(|all| all.last()) {
            Some(innermost) => innermost,
            None => self.outer?.get(prefix)?,
        };
        (!namespace.is_empty()).then_some(namespace)
    }
}
