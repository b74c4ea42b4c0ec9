//! What all blocks of a document are read inside: its document type, and the start tag of `rdf:RDF`.
//!
//! This is also where XML of other kinds is refused. Much of it would pass the grammar and give nonsense.

use super::doctype::DocumentType;
use super::element::{Element, expand};
use super::inherited::Inherited;
use super::namespaces::Bindings;
use super::reader::{Event, Name, Reader};
use crate::base::{Error, Result};
use crate::io::read::document::Document;
use crate::term::vocabulary::{OWL, RDF};
use memchr::memmem;

/// Enough of the RDF namespace to know it by, even if an entity gives its start.
const RDF_ENDING: &str = "22-rdf-syntax-ns#";

pub(super) struct Frame {
    pub doctype: DocumentType,
    pub bindings: Bindings,
    pub inherited: Inherited,
    pub root: Root,
}

pub(super) enum Root {
    Rdf {
        /// As it is written.
        name: String,
    },
    /// `rdf:RDF` may be left out around a lone node element, which then is the one block.
    Node {
        /// Whether that is RDF/XML is settled, since the user says so or the namespace is declared.
        is_known_as_rdf: bool,
    },
}

/// What the start tag of `rdf:RDF` adds to the first batch.
#[derive(Default)]
pub(super) struct Opening {
    pub prefixes: Vec<(String, String)>,
    /// A fault that is tolerated.
    pub fault: Option<Error>,
}

impl Frame {
    /// The frame of a document whose root has the start tag `tag`.
    pub fn new(doctype: DocumentType, tag: &str, document: &Document) -> Result<(Self, Opening)> {
        let mut inherited = Inherited::new(document.base_iri.as_deref());
        let no_bindings = Bindings::new();
        let mut reader = Reader::new(&doctype, &no_bindings, tag.len());
        reader.load(tag, 0);
        let Event::Start(name) = reader.next()? else {
            return Err(not_xml());
        };
        let prefixes = std::mem::take(&mut reader.namespaces.first_bindings);
        let is_rdf = expand(name, &reader.namespaces).is_ok_and(|name| name.rdf_name() == "RDF");
        let mut bindings = Bindings::new();
        let mut opening = Opening::default();
        let root = if is_rdf {
            let mut element = Element::new(name, &reader)?;
            inherited.enter(&mut element, 0)?;
            bindings.extend(prefixes.iter().cloned());
            opening.prefixes = prefixes;
            opening.fault = element.left_over().map(|attribute| {
                Error::syntax(format!("{attribute} has no meaning on <{}>", name.written))
            });
            Root::Rdf {
                name: name.written.to_owned(),
            }
        } else {
            let is_named = document.options.format.is_some();
            refuse_other_xml(name, &reader, is_named)?;
            Root::Node {
                is_known_as_rdf: is_named
                    || prefixes.iter().any(|(_, namespace)| namespace == RDF)
                    || doctype.has_value_ending_in(RDF_ENDING),
            }
        };
        drop(reader);
        let frame = Self {
            doctype,
            bindings,
            inherited,
            root,
        };
        Ok((frame, opening))
    }

    /// Fails if `content`, all that is in the frame, never names the RDF namespace and nothing else does.
    pub fn check_is_rdf(&self, content: &[u8]) -> Result<()> {
        let is_value = |at: usize| matches!(content.get(at + RDF_ENDING.len()), Some(b'"' | b'\''));
        match self.root {
            Root::Node {
                is_known_as_rdf: false,
            } if !memmem::find_iter(content, RDF_ENDING).any(is_value) => Err(Error::syntax(
                "this XML is not RDF/XML: it never names the RDF namespace",
            )
            .with_hint("--from rdf reads it as RDF/XML all the same")),
            _ => Ok(()),
        }
    }
}

pub(super) fn not_xml() -> Error {
    Error::syntax("this is not XML: an element should start here")
}

/// Names the formats that are often given in place of RDF/XML. `is_named` says that the user asked for RDF/XML.
fn refuse_other_xml(root: Name<'_>, reader: &Reader<'_>, is_named: bool) -> Result<()> {
    const CONVERT: &str = "convert it to one of RDF's standard syntaxes first";
    let has = |local: &str| {
        let mut attributes = reader.attributes.iter();
        attributes.any(|attribute| attribute.name.local == local)
    };
    let namespace = reader.namespaces.get(root.prefix).unwrap_or_default();
    let (thing, hint) = match (namespace, root.local) {
        (OWL, "Ontology") if has("ontologyIRI") || !(is_named || has("about")) => (
            "OWL/XML",
            "convert it to Turtle or RDF/XML first, with Protégé or `robot convert`",
        ),
        ("http://www.w3.org/2004/03/trix/trix-1/", _) | ("", "TriX" | "trix") => {
            ("TriX", "convert it to TriG or N-Quads first, with `riot`")
        }
        ("http://www.w3.org/2005/sparql-results#", _) => (
            "the result of a SPARQL SELECT or ASK",
            "a CONSTRUCT query gives RDF",
        ),
        _ if is_named => return Ok(()),
        (_, "RDF") => {
            let message = format!("<{}> is not in the RDF namespace", root.written);
            return Err(Error::syntax(message).with_hint(format!("that is {RDF}")));
        }
        ("http://www.w3.org/2005/Atom", "feed") => ("an Atom feed", CONVERT),
        ("", "rss") => ("an RSS 2 feed", CONVERT),
        ("http://www.w3.org/2000/svg", "svg") => ("an SVG picture", CONVERT),
        ("http://www.w3.org/2001/XMLSchema", "schema") => ("an XML Schema", CONVERT),
        ("http://www.w3.org/1999/XSL/Transform", _) => ("an XSLT stylesheet", CONVERT),
        _ => return Ok(()),
    };
    Err(Error::syntax(format!("this is {thing}, not RDF/XML")).with_hint(hint))
}
