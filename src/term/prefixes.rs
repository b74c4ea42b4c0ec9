//! The prefixes that the inputs declare, for writing terms the way their authors do.

use super::text::{self, Kind, Literal};
use super::vocabulary::{OWL, RDF, RDFS, XSD};
use hashbrown::HashMap;
use std::collections::BTreeMap;

#[derive(Clone, Debug, Default)]
pub(crate) struct Prefixes {
    /// By name.
    namespaces: BTreeMap<String, String>,
    /// The first name for each namespace.
    names: HashMap<String, String>,
}

impl Prefixes {
    /// Declares a prefix, unless its name is taken or Turtle cannot write it.
    pub fn declare(&mut self, name: &str, namespace: &str) {
        if self.namespaces.contains_key(name)
            || !is_prefix_name(name)
            || oxiri::Iri::parse(namespace).is_err()
        {
            return;
        }
        self.namespaces.insert(name.into(), namespace.into());
        self.names.entry(namespace.into()).or_insert(name.into());
    }

    pub fn declare_all(&mut self, other: &Self) {
        for (name, namespace) in other.iter() {
            self.declare(name, namespace);
        }
    }

    /// These prefixes, and the four that everyone knows.
    pub fn with_standard(mut self) -> Self {
        for (name, namespace) in [("rdf", RDF), ("rdfs", RDFS), ("xsd", XSD), ("owl", OWL)] {
            self.declare(name, namespace);
        }
        self
    }

    pub fn iter(&self) -> impl Iterator<Item = (&str, &str)> {
        self.namespaces
            .iter()
            .map(|(name, namespace)| (name.as_str(), namespace.as_str()))
    }

    /// Writes a term in Turtle.
    pub fn push_term(&self, out: &mut String, text: &str) {
        match Kind::of(text) {
            Kind::Iri => match self.split(&text[1..text.len() - 1]) {
                Some((name, local)) => out.extend([name, ":", local]),
                None => out.push_str(text),
            },
            Kind::Literal => {
                let literal = Literal::of(text);
                let Some(datatype) = literal.explicit_datatype() else {
                    return out.push_str(text);
                };
                out.extend([literal.quoted, "^^"]);
                self.push_term(out, datatype);
            }
            Kind::Triple => out.push_str(&text::map_leaves(text, &mut |leaf| self.term(leaf))),
            Kind::Blank => out.push_str(text),
        }
    }

    pub fn term(&self, text: &str) -> String {
        let mut out = String::new();
        self.push_term(&mut out, text);
        out
    }

    /// The prefix name and the local name, for the longest namespace that ends in a separator.
    pub fn split<'a>(&self, iri: &'a str) -> Option<(&str, &'a str)> {
        const MOST_SEPARATORS: usize = 4;
        let bytes = iri.as_bytes();
        // A local name cannot start before this.
        let earliest = bytes
            .iter()
            .rposition(|byte| !is_name_byte(*byte))
            .map_or(0, |at| at + 1);
        // As in `…/obo/GO_`, a namespace may also end within what could be a local name.
        let separators = (earliest..bytes.len())
            .rev()
            .filter(|at| !bytes[*at].is_ascii_alphanumeric());
        let cuts = separators.take(MOST_SEPARATORS).map(|at| at + 1);
        cuts.chain([earliest]).find_map(|cut| {
            let (namespace, local) = iri.split_at(cut);
            let name = self.names.get(namespace)?;
            is_local_name(local).then_some((name.as_str(), local))
        })
    }
}

fn is_prefix_name(name: &str) -> bool {
    name.is_empty() || name.starts_with(|c: char| c.is_ascii_alphabetic()) && is_local_name(name)
}

fn is_name_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'-' | b'.')
}

/// A cautious subset of Turtle's local names, which every parser reads.
fn is_local_name(name: &str) -> bool {
    name.bytes().all(is_name_byte) && !name.starts_with(['-', '.']) && !name.ends_with('.')
}
