//! The RDFa attributes of one element, resolved.

use super::resolver::{Resolver, Resource};
use crate::io::read::syntax::html::limits::Refusal;
use crate::io::read::syntax::html::tree::Element;
use oxrdf::{NamedNode, NamedOrBlankNode};
use std::rc::Rc;

/// Plain HTML uses `rel`, `rev`, `content`, `href` and `src` too, so they prove nothing.
pub(super) fn has_rdfa(element: &Element) -> bool {
    element.attributes().any(|(name, _)| {
        matches!(
            name,
            "about"
                | "datatype"
                | "inlist"
                | "prefix"
                | "property"
                | "resource"
                | "typeof"
                | "vocab"
        )
    })
}

/// An empty list differs from an absent attribute: `typeof=""` still makes a blank node.
pub(super) struct Attributes<'a> {
    pub about: Option<Resource>,
    /// The first of `@resource`, `@href` and `@src`.
    pub target: Option<Resource>,
    pub types: Option<Vec<NamedOrBlankNode>>,
    pub property: Option<Vec<NamedNode>>,
    pub rel: Option<Vec<NamedNode>>,
    pub rev: Option<Vec<NamedNode>>,
    pub content: Option<&'a str>,
    pub datatype: Datatype,
    pub in_list: bool,
}

#[derive(PartialEq)]
pub(super) enum Datatype {
    Absent,
    /// The attribute names nothing, which asks for a plain literal.
    Empty,
    Named(NamedNode),
}

impl Datatype {
    fn of(resources: Vec<NamedOrBlankNode>) -> Self {
        let first = only_iris(resources).into_iter().next();
        first.map_or(Self::Empty, Self::Named)
    }
}

impl<'a> Attributes<'a> {
    pub fn read(
        element: &'a Element,
        vocabulary: Option<&NamedNode>,
        resolver: &mut Resolver<'a>,
    ) -> Result<Self, Refusal> {
        let mut resource = |name| {
            element
                .attribute(name)
                .map_or(Ok(None), |value| resolver.curie_or_iri(value))
        };
        let about = resource("about")?.map(Rc::new);
        let link = element.attribute("href").or(element.attribute("src"));
        let target = match (resource("resource")?, link) {
            (None, Some(reference)) => Some(resolver.iri(reference)?.into()),
            (resource, _) => resource,
        };

        let has_property = element.attribute("property").is_some();
        let mut resources = |name| -> Result<Option<Vec<_>>, Refusal> {
            let Some(value) = element.attribute(name) else {
                return Ok(None);
            };
            // Beside `@property`, HTML's own link types such as `nofollow` are read as if they were not there.
            let ignores_terms = has_property && matches!(name, "rel" | "rev");
            if ignores_terms && !value.contains(':') {
                return Ok(None);
            }
            let words = value
                .split_ascii_whitespace()
                .filter(|word| !ignores_terms || word.contains(':'));
            let resolved = words
                .filter_map(|word| resolver.term_or_curie_or_iri(word, vocabulary).transpose());
            resolved.collect::<Result<_, _>>().map(Some)
        };
        Ok(Self {
            about,
            target: target.map(Rc::new),
            types: resources("typeof")?,
            property: resources("property")?.map(only_iris),
            rel: resources("rel")?.map(only_iris),
            rev: resources("rev")?.map(only_iris),
            content: element.attribute("content"),
            datatype: resources("datatype")?.map_or(Datatype::Absent, Datatype::of),
            in_list: element.attribute("inlist").is_some(),
        })
    }

    pub fn has_link(&self) -> bool {
        self.rel.is_some() || self.rev.is_some()
    }
}

/// RDF has no blank predicates or datatypes.
fn only_iris(resources: Vec<NamedOrBlankNode>) -> Vec<NamedNode> {
    let as_iri = |resource| match resource {
        NamedOrBlankNode::NamedNode(iri) => Some(iri),
        NamedOrBlankNode::BlankNode(_) => None,
    };
    resources.into_iter().filter_map(as_iri).collect()
}
