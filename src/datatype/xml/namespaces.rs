//! The prefixes in scope, and the constraints that Namespaces in XML 1.0 puts on declaring them.

use crate::base::ColdSort;
use std::collections::HashMap;

use super::syntax::Attribute;

pub(super) const XML: &str = "http://www.w3.org/XML/1998/namespace";
const XMLNS: &str = "http://www.w3.org/2000/xmlns/";

/// Stand for no namespace, [`XML`] and [`XMLNS`], in the order of their numbers.
const BUILT_IN_PREFIXES: [&str; 3] = ["", "xml", "xmlns"];

/// Namespaces go by number, so that a long one costs its length once and not at each use.
#[derive(Default)]
pub(super) struct Namespaces<'a> {
    numbers: HashMap<String, usize>,
    /// For each prefix, what it is bound to, innermost last.
    bindings: HashMap<&'a str, Vec<usize>>,
    /// For each open element, the prefixes that it declares.
    scopes: Vec<Vec<&'a str>>,
}

impl<'a> Namespaces<'a> {
    /// Opens the scope of an element, or fails if one of its declarations is forbidden.
    pub(super) fn enter(&mut self, attributes: &[Attribute<'a>]) -> Option<()> {
        let mut declarations = Vec::new();
        for Attribute { name, value } in attributes {
            match (name.prefix, name.local, value.as_str()) {
                ("xmlns", "xml", XML) => {}
                ("xmlns", "xml" | "xmlns", _)
                | ("xmlns", _, "" | XML | XMLNS)
                | ("", "xmlns", XML | XMLNS) => {
                    return None;
                }
                ("xmlns", prefix, namespace) => declarations.push((prefix, namespace)),
                _ => {}
            }
        }
        // Equal fragments must give equal numbers, whatever the order of their attributes.
        declarations.cold_sort();
        for &(prefix, namespace) in &declarations {
            let unused = BUILT_IN_PREFIXES.len() + self.numbers.len();
            let number = *self.numbers.entry(namespace.to_owned()).or_insert(unused);
            self.bindings.entry(prefix).or_default().push(number);
        }
        self.scopes
            .push(declarations.iter().map(|&(prefix, _)| prefix).collect());
        Some(())
    }

    pub(super) fn leave(&mut self) {
        for prefix in self.scopes.pop().unwrap_or_default() {
            self.bindings.entry(prefix).or_default().pop();
        }
    }

    /// The number of a prefix's namespace, or `None` if it is not declared.
    pub(super) fn resolve(&self, prefix: &str) -> Option<usize> {
        let built_in = BUILT_IN_PREFIXES
            .iter()
            .position(|&built_in| built_in == prefix);
        built_in.or_else(|| self.bindings.get(prefix)?.last().copied())
    }
}
