//! The prefixes in scope at a point of the walk.

use super::initial_context;
use crate::io::read::syntax::html::tree::Element;
use std::collections::{BTreeMap, HashSet};

#[derive(Default)]
pub(super) struct Prefixes<'a> {
    /// The namespaces of each prefix, innermost last, so that entering an element copies nothing it inherits.
    in_scope: BTreeMap<String, Vec<&'a str>>,
}

impl<'a> Prefixes<'a> {
    pub fn enter(&mut self, element: &'a Element) {
        for (prefix, namespace) in declarations(element) {
            self.in_scope.entry(prefix).or_default().push(namespace);
        }
    }

    pub fn leave(&mut self, element: &Element) {
        for (prefix, _) in declarations(element) {
            let Some(namespaces) = self.in_scope.get_mut(&prefix) else {
                continue;
            };
            namespaces.pop();
            if namespaces.is_empty() {
                self.in_scope.remove(&prefix);
            }
        }
    }

    /// The namespace of a prefix in any letter case, from the page or else from the initial context.
    pub fn namespace(&self, prefix: &str) -> Option<&'a str> {
        let prefix = prefix.to_lowercase();
        self.declared(&prefix)
            .or_else(|| initial_context::namespace(&prefix))
    }

    pub fn declared(&self, prefix: &str) -> Option<&'a str> {
        self.in_scope.get(prefix)?.last().copied()
    }

    pub fn all_declared(&self) -> impl Iterator<Item = (String, &'a str)> {
        self.in_scope
            .iter()
            .filter_map(|(prefix, namespaces)| Some((prefix.clone(), *namespaces.last()?)))
    }
}

/// What an element declares, with `@prefix` last because it overrides `xmlns:`.
pub(super) fn declarations(element: &Element) -> impl Iterator<Item = (String, &str)> {
    let from_xmlns = element
        .attributes()
        .filter_map(|(name, value)| Some((name.strip_prefix("xmlns:")?, value)));
    let mut words = element
        .attribute("prefix")
        .unwrap_or_default()
        .split_ascii_whitespace();
    let from_prefix = std::iter::from_fn(move || {
        Some((
            words.find_map(|word| word.strip_suffix(':'))?,
            words.next()?,
        ))
    });
    from_xmlns
        .chain(from_prefix)
        .filter(|&(prefix, namespace)| prefix != "_" && is_ncname(prefix) && !namespace.is_empty())
        .map(|(prefix, namespace)| (prefix.to_lowercase(), namespace))
}

pub(super) fn first_declarations<'a>(
    elements: impl Iterator<Item = &'a Element>,
) -> Vec<(String, String)> {
    let mut seen = HashSet::new();
    elements
        .flat_map(declarations)
        .filter(|(prefix, _)| seen.insert(prefix.clone()))
        .map(|(prefix, namespace)| (prefix, namespace.to_owned()))
        .collect()
}

/// Whether `name` is an XML name without a colon.
pub(super) fn is_ncname(name: &str) -> bool {
    name.starts_with(is_name_start) && name.chars().all(is_name_character)
}

pub(super) fn is_name_start(character: char) -> bool {
    matches!(character,
        'A'..='Z' | '_' | 'a'..='z' | '\u{c0}'..='\u{d6}' | '\u{d8}'..='\u{f6}' | '\u{f8}'..='\u{2ff}'
        | '\u{370}'..='\u{37d}' | '\u{37f}'..='\u{1fff}' | '\u{200c}'..='\u{200d}' | '\u{2070}'..='\u{218f}'
        | '\u{2c00}'..='\u{2fef}' | '\u{3001}'..='\u{d7ff}' | '\u{f900}'..='\u{fdcf}' | '\u{fdf0}'..='\u{fffd}'
        | '\u{10000}'..='\u{effff}')
}

pub(super) fn is_name_character(character: char) -> bool {
    is_name_start(character)
        || matches!(character, '-' | '.' | '0'..='9' | '\u{b7}' | '\u{300}'..='\u{36f}' | '\u{203f}'..='\u{2040}')
}
