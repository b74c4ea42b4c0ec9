//! The value of `@property`: step 11 of RDFa Core 7.5, with HTML's `<time>` and `rdf:HTML`.

use super::attributes::{Attributes, Datatype};
use super::prefixes::Prefixes;
use super::resolver::Resource;
use super::{markup, temporal};
use crate::io::read::syntax::html::limits::{Budget, Refusal};
use crate::io::read::syntax::html::tree::{Dom, Element, NodeId};
use oxrdf::vocab::rdf;
use oxrdf::{Literal, NamedOrBlankNode, Term};

/// The element that a value is taken from.
pub(super) struct Source<'a> {
    pub dom: &'a Dom,
    pub node: NodeId,
    pub element: &'a Element,
    /// Empty for none.
    pub language: &'a str,
    pub budget: &'a Budget,
}

impl<'a> Source<'a> {
    pub fn property_value(
        &self,
        attributes: &Attributes,
        typed_resource: Option<&Resource>,
        prefixes: &mut Prefixes<'a>,
    ) -> Result<Term, Refusal> {
        let datetime = self.element.attribute("datetime");
        let text = || match attributes.content.or(datetime) {
            Some(text) => Ok(text.to_owned()),
            None => markup::text(self.dom, self.node, self.budget),
        };
        let literal = match &attributes.datatype {
            Datatype::Named(datatype) if *datatype == rdf::XML_LITERAL => {
                Literal::new_typed_literal(
                    markup::xml(self.dom, self.node, prefixes, self.budget)?,
                    rdf::XML_LITERAL,
                )
            }
            Datatype::Named(datatype) if *datatype == rdf::HTML => Literal::new_typed_literal(
                markup::html(self.dom, self.node, self.budget)?,
                rdf::HTML,
            ),
            Datatype::Named(datatype) => Literal::new_typed_literal(text()?, datatype.clone()),
            Datatype::Empty => self.plain_literal(text()?),
            Datatype::Absent if attributes.content.is_some() => self.plain_literal(text()?),
            Datatype::Absent if datetime.is_some() || self.element.html_name() == Some("time") => {
                self.temporal_literal(text()?)
            }
            Datatype::Absent => {
                let target = attributes
                    .target
                    .as_ref()
                    .filter(|_| !attributes.has_link());
                // Here even an `@about` that names nothing counts as present.
                match target
                    .or(typed_resource.filter(|_| self.element.attribute("about").is_none()))
                {
                    Some(resource) => return Ok(NamedOrBlankNode::clone(resource).into()),
                    None => self.plain_literal(text()?),
                }
            }
        };
        Ok(literal.into())
    }

    fn temporal_literal(&self, text: String) -> Literal {
        match temporal::datatype(&text) {
            Some(datatype) => Literal::new_typed_literal(text, datatype),
            None => self.plain_literal(text),
        }
    }

    fn plain_literal(&self, text: String) -> Literal {
        match self.language {
            "" => Literal::new_simple_literal(text),
            language => {
                Literal::new_language_tagged_literal_unchecked(text, language.to_ascii_lowercase())
            }
        }
    }
}
