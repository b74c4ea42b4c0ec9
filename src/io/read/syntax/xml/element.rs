//! A start tag as RDF/XML sees it: names are IRIs, and each attribute is either syntax or a property.

use super::namespaces::{Namespaces, XML};
use super::reader::{Attribute, Name, Reader};
use crate::base::{Error, Result};
use crate::term::vocabulary::RDF;
use smallvec::SmallVec;
use std::borrow::Cow;

const ITS: &str = "http://www.w3.org/2005/11/its";

/// The attributes that steer the reading.
#[derive(Clone, Copy)]
pub(super) enum Syntax {
    Id,
    About,
    NodeId,
    Resource,
    Datatype,
    ParseType,
    Type,
    Annotation,
    AnnotationNodeId,
    BagId,
    Version,
    Language,
    Base,
    Direction,
}

/// In the order of [`Syntax`].
const SYNTAX_NAMES: [&str; 14] = [
    "rdf:ID",
    "rdf:about",
    "rdf:nodeID",
    "rdf:resource",
    "rdf:datatype",
    "rdf:parseType",
    "rdf:type",
    "rdf:annotation",
    "rdf:annotationNodeID",
    "rdf:bagID",
    "rdf:version",
    "xml:lang",
    "xml:base",
    "its:dir",
];

impl Syntax {
    pub fn name(self) -> &'static str {
        SYNTAX_NAMES[self as usize]
    }
}

/// A name with its prefix resolved. Its IRI is the namespace followed by the local name.
#[derive(Clone, Copy)]
pub(super) struct Expanded<'a> {
    pub namespace: &'a str,
    pub local: &'a str,
}

impl<'a> Expanded<'a> {
    /// What follows the RDF namespace in the IRI, or nothing if it lies elsewhere.
    #[inline]
    pub fn rdf_name(self) -> Cow<'a, str> {
        match self.namespace.strip_prefix(RDF) {
            None => "".into(),
            Some("") => self.local.into(),
            Some(start) => [start, self.local].concat().into(),
        }
    }
}

/// Whether `rdf:name` is syntax that can name neither a node element nor a property element.
#[inline]
pub(super) fn is_reserved(name: &str) -> bool {
    matches!(
        name,
        "RDF" | "ID" | "about" | "parseType" | "resource" | "nodeID" | "datatype"
    ) || matches!(name, "aboutEach" | "aboutEachPrefix" | "bagID")
}

pub(super) struct PropertyAttribute<'a> {
    pub name: Expanded<'a>,
    pub attribute: &'a Attribute<'a>,
}

/// Attributes are taken out as they are used, so that those with no meaning where they stand are left over.
pub(super) struct Element<'a> {
    pub written: &'a str,
    pub name: Expanded<'a>,
    pub properties: SmallVec<[PropertyAttribute<'a>; 1]>,
    /// The attributes that are syntax, and have not been taken.
    syntax: SmallVec<[(Syntax, &'a str); 3]>,
}

enum Role<'a> {
    Syntax(Syntax),
    Property(Expanded<'a>),
    /// It is meant for XML, and says nothing in RDF.
    None,
}

impl<'a> Element<'a> {
    /// The element that `reader` has just started.
    #[inline]
    pub fn new(name: Name<'a>, reader: &'a Reader<'a>) -> Result<Self> {
        let mut element = Self {
            written: name.written,
            name: expand(name, &reader.namespaces)?,
            properties: SmallVec::new(),
            syntax: SmallVec::new(),
        };
        for attribute in &reader.attributes {
            match role(attribute.name, &reader.namespaces)? {
                Role::Syntax(syntax) if element.has(syntax) => {
                    let name = syntax.name();
                    return Err(Error::syntax(format!("this tag has {name} twice")));
                }
                Role::Syntax(syntax) => element.syntax.push((syntax, &attribute.value)),
                Role::Property(name) => element
                    .properties
                    .push(PropertyAttribute { name, attribute }),
                Role::None => {}
            }
        }
        Ok(element)
    }

    #[inline]
    fn index_of(&self, wanted: Syntax) -> Option<usize> {
        self.syntax
            .iter()
            .position(|(syntax, _)| *syntax as u8 == wanted as u8)
    }

    #[inline]
    pub fn has(&self, syntax: Syntax) -> bool {
        self.index_of(syntax).is_some()
    }

    #[inline]
    pub fn take(&mut self, syntax: Syntax) -> Option<&'a str> {
        let index = self.index_of(syntax)?;
        Some(self.syntax.swap_remove(index).1)
    }

    /// The name of an attribute that has not been taken.
    #[inline]
    pub fn left_over(&self) -> Option<&'a str> {
        match (self.syntax.first(), self.properties.first()) {
            (Some((syntax, _)), _) => Some(syntax.name()),
            (_, Some(property)) => Some(property.attribute.name.written),
            _ => None,
        }
    }
}

#[inline]
pub(super) fn expand<'a>(name: Name<'a>, namespaces: &'a Namespaces<'a>) -> Result<Expanded<'a>> {
    match namespaces.get(name.prefix) {
        Some(namespace) => Ok(Expanded {
            namespace,
            local: name.local,
        }),
        None => Err(no_namespace(name)),
    }
}

#[cold]
fn no_namespace(name: Name<'_>) -> Error {
    let Name {
        written, prefix, ..
    } = name;
    if prefix.is_empty() {
        Error::syntax(format!("{written} has no namespace, and so names no IRI"))
            .with_hint("give it a prefix; XML or HTML as a value needs rdf:parseType=\"Literal\"")
    } else {
        Error::syntax(format!("the prefix {prefix}: is not declared"))
            .with_hint(format!("add xmlns:{prefix}=\"…\" to the root element"))
    }
}

#[inline]
fn role<'a>(name: Name<'a>, namespaces: &'a Namespaces<'a>) -> Result<Role<'a>> {
    if let [b'x' | b'X', b'm' | b'M', b'l' | b'L', ..] = name.written.as_bytes() {
        return Ok(match (namespaces.get(name.prefix), name.local) {
            (Some(XML), "lang") => Role::Syntax(Syntax::Language),
            (Some(XML), "base") => Role::Syntax(Syntax::Base),
            _ => Role::None,
        });
    }
    let expanded = match (name.prefix, name.local) {
        // The syntax of 1999 had these without a prefix.
        ("", local @ ("ID" | "about" | "resource" | "parseType" | "type")) => Expanded {
            namespace: RDF,
            local,
        },
        ("", _) => return Err(no_namespace(name)),
        _ => expand(name, namespaces)?,
    };
    Ok(Role::Syntax(match &*expanded.rdf_name() {
        "about" => Syntax::About,
        "resource" => Syntax::Resource,
        "datatype" => Syntax::Datatype,
        "ID" => Syntax::Id,
        "nodeID" => Syntax::NodeId,
        "parseType" => Syntax::ParseType,
        "type" => Syntax::Type,
        "annotation" => Syntax::Annotation,
        "annotationNodeID" => Syntax::AnnotationNodeId,
        "bagID" => Syntax::BagId,
        "version" => Syntax::Version,
        "RDF" | "Description" | "li" | "aboutEach" | "aboutEachPrefix" => {
            let name = name.written;
            return Err(Error::syntax(format!("{name} cannot be an attribute")));
        }
        _ => match (expanded.namespace, expanded.local) {
            (ITS, "dir") => Syntax::Direction,
            (ITS, "version") => return Ok(Role::None),
            _ => return Ok(Role::Property(expanded)),
        },
    }))
}
