//! Turns terms, CURIEs and relative IRIs into resources (RDFa Core 7.4).

use super::initial_context;
use super::prefixes::Prefixes;
use crate::io::read::syntax::html::limits::{Budget, Refusal};
use oxiri::IriRef;
use oxrdf::{BlankNode, NamedNode, NamedOrBlankNode};
use std::collections::HashMap;
use std::rc::Rc;

/// Shared, because every descendant of an element may inherit it.
pub(super) type Resource = Rc<NamedOrBlankNode>;

pub(super) struct Resolver<'a> {
    pub prefixes: Prefixes<'a>,
    /// Where the page came from.
    location: Option<IriRef<String>>,
    /// The location, as changed by `<base>`.
    base: Option<IriRef<String>>,
    labelled: HashMap<&'a str, BlankNode>,
    blank_nodes: u64,
    budget: &'a Budget,
}

impl<'a> Resolver<'a> {
    pub fn new(location: Option<&str>, base_href: Option<&str>, budget: &'a Budget) -> Self {
        let location = location.map(|iri| IriRef::parse_unchecked(iri.to_owned()));
        let base = match base_href {
            Some(href) => Some(IriRef::parse_unchecked(resolve(
                location.as_ref(),
                href.trim_ascii(),
            ))),
            None => location.clone(),
        };
        Self {
            prefixes: Prefixes::default(),
            location,
            base,
            labelled: HashMap::new(),
            blank_nodes: 0,
            budget,
        }
    }

    pub fn base(&self) -> Option<&str> {
        self.base.as_ref().map(IriRef::as_str)
    }

    /// Skolem IRIs are made from these labels, so the order in which nodes are made must never change.
    pub fn new_blank_node(&mut self) -> BlankNode {
        let node = BlankNode::new_unchecked(format!("b{}", self.blank_nodes));
        self.blank_nodes += 1;
        node
    }

    /// A value of `@href`, `@src` or `@vocab`.
    pub fn iri(&self, reference: &str) -> Result<NamedNode, Refusal> {
        self.resolve_within_budget(self.base.as_ref(), reference.trim_ascii())
    }

    /// A value of `@about` or `@resource`. A bracketed CURIE that does not expand counts as absent.
    pub fn curie_or_iri(&mut self, value: &'a str) -> Result<Option<NamedOrBlankNode>, Refusal> {
        let value = value.trim_ascii();
        if let Some(safe_curie) = value
            .strip_prefix('[')
            .and_then(|rest| rest.strip_suffix(']'))
        {
            return self.curie(safe_curie);
        }
        match self.curie(value)? {
            None => Ok(Some(self.iri(value)?.into())),
            expanded => Ok(expanded),
        }
    }

    /// One word of `@typeof`, `@property`, `@rel`, `@rev` or `@datatype`.
    pub fn term_or_curie_or_iri(
        &mut self,
        word: &'a str,
        vocabulary: Option<&NamedNode>,
    ) -> Result<Option<NamedOrBlankNode>, Refusal> {
        if word.contains(':') {
            return Ok(self
                .curie(word)?
                .or_else(|| Some(NamedNode::new_unchecked(word).into())));
        }
        let iri = match vocabulary {
            Some(vocabulary) => Some([vocabulary.as_str(), word].concat()),
            None => initial_context::term(word).map(str::to_owned),
        };
        self.budget.spend(iri.as_ref().map_or(0, String::len))?;
        Ok(iri.map(|iri| NamedNode::new_unchecked(iri).into()))
    }

    fn curie(&mut self, curie: &'a str) -> Result<Option<NamedOrBlankNode>, Refusal> {
        // The grammar rules out `//`, so that declaring a prefix `http` cannot capture IRIs.
        let Some((prefix, reference)) = curie
            .split_once(':')
            .filter(|(_, rest)| !rest.starts_with("//"))
        else {
            return Ok(None);
        };
        if prefix == "_" {
            return Ok(Some(self.labelled_blank_node(reference).into()));
        }
        let Some(namespace) = self.prefixes.namespace(prefix) else {
            return Ok(None);
        };
        // `<base>` does not apply to a namespace; a relative one is relative to the page itself.
        Ok(Some(
            self.resolve_within_budget(self.location.as_ref(), &[namespace, reference].concat())?
                .into(),
        ))
    }

    fn labelled_blank_node(&mut self, label: &'a str) -> BlankNode {
        if let Some(node) = self.labelled.get(label) {
            return node.clone();
        }
        let node = self.new_blank_node();
        self.labelled.insert(label, node.clone());
        node
    }

    fn resolve_within_budget(
        &self,
        base: Option<&IriRef<String>>,
        reference: &str,
    ) -> Result<NamedNode, Refusal> {
        let base = base.filter(|_| !has_scheme(reference));
        self.budget
            .spend(base.map_or(0, |base| base.as_str().len()) + reference.len())?;
        Ok(NamedNode::new_unchecked(resolve(base, reference)))
    }
}

fn resolve(base: Option<&IriRef<String>>, reference: &str) -> String {
    base.map_or_else(
        || reference.to_owned(),
        |base| base.resolve_unchecked(reference).into_inner(),
    )
}

fn has_scheme(iri: &str) -> bool {
    let after_scheme =
        iri.trim_start_matches(|c: char| c.is_ascii_alphanumeric() || matches!(c, '+' | '-' | '.'));
    iri.starts_with(|c: char| c.is_ascii_alphabetic()) && after_scheme.starts_with(':')
}
