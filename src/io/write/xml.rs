//! RDF/XML. What the format cannot say is an error: a serializer that writes it anyway gives a file that reads back
//! as another graph.

use super::syntax::Syntax;
use crate::base::{Error, Result, shorten};
use crate::datatype::{is_name_char, is_name_start};
use crate::term::vocabulary::RDF;
use crate::term::{Kind, Literal, Prefixes, text};
use std::collections::BTreeMap;
use std::fmt::Write;

/// Names that mean something else as a property element.
const RESERVED: [&str; 15] = [
    "RDF",
    "ID",
    "about",
    "parseType",
    "resource",
    "nodeID",
    "datatype",
    "Description",
    "li",
    "bagID",
    "aboutEach",
    "aboutEachPrefix",
    "annotation",
    "annotationNodeID",
    "version",
];
const XMLNS: &str = "http://www.w3.org/2000/xmlns/";
const XML: &str = "http://www.w3.org/XML/1998/namespace";
const ITS: &str = "http://www.w3.org/2005/11/its";
/// Declared on an element whose namespace has no prefix.
const LOCAL_PREFIX: &str = "ns_";

pub(super) struct RdfXml<'a> {
    /// Prefixes by namespace.
    names: BTreeMap<&'a str, &'a str>,
    is_1_2: bool,
}

/// Whether an object is of a kind that RDF 1.2 added.
pub(super) fn needs_1_2(object: &str) -> bool {
    Kind::of(object) == Kind::Triple || object.ends_with("--ltr") || object.ends_with("--rtl")
}

impl<'a> RdfXml<'a> {
    pub fn new(prefixes: &'a Prefixes, is_1_2: bool) -> Self {
        let is_free = |name: &str| {
            !["", "rdf", "its", LOCAL_PREFIX].contains(&name)
                && !name.to_lowercase().starts_with("xml")
        };
        let usable = prefixes
            .iter()
            .filter(|(name, iri)| is_free(name) && ![XML, XMLNS].contains(iri));
        let own = [(RDF, "rdf")]
            .into_iter()
            .chain(is_1_2.then_some((ITS, "its")));
        Self {
            names: usable
                .map(|(name, namespace)| (namespace, name))
                .chain(own)
                .collect(),
            is_1_2,
        }
    }

    fn property(&self, out: &mut String, predicate: &str, object: &str) -> Result<()> {
        let iri = text::iri_of(predicate);
        let (namespace, local) =
            split(&iri).ok_or_else(|| cannot_hold("the predicate", predicate))?;
        let prefix = self.names.get(namespace).copied().unwrap_or(LOCAL_PREFIX);
        out.extend(["    <", prefix, ":", local]);
        if prefix == LOCAL_PREFIX {
            push_attribute(out, &format!("xmlns:{LOCAL_PREFIX}"), namespace, predicate)?;
        }
        match Kind::of(object) {
            Kind::Iri | Kind::Blank => {
                push_node(out, "rdf:resource", object)?;
                out.push_str("/>\n");
                return Ok(());
            }
            Kind::Literal => push_literal(out, object)?,
            Kind::Triple => {
                let [subject, predicate, object] = text::parts_of(object);
                out.push_str(" rdf:parseType=\"Triple\">\n");
                self.start_subject(out, subject, true)?;
                self.property(out, predicate, object)?;
                self.end_subject(out);
            }
        }
        out.extend(["</", prefix, ":", local, ">\n"]);
        Ok(())
    }
}

impl Syntax for RdfXml<'_> {
    fn start(&self, out: &mut String) {
        out.push_str("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<rdf:RDF");
        for (namespace, name) in &self.names {
            out.extend([
                "\n    xmlns:",
                name,
                "=\"",
                &namespace.replace('&', "&amp;"),
                "\"",
            ]);
        }
        out.push_str(if self.is_1_2 {
            "\n    rdf:version=\"1.2\" its:version=\"2.0\">\n"
        } else {
            ">\n"
        });
    }

    fn end(&self, out: &mut String) {
        out.push_str("</rdf:RDF>\n");
    }

    fn start_subject(&self, out: &mut String, subject: &str, _: bool) -> Result<()> {
        out.push_str("  <rdf:Description");
        push_node(out, "rdf:about", subject)?;
        out.push_str(">\n");
        Ok(())
    }

    fn end_subject(&self, out: &mut String) {
        out.push_str("  </rdf:Description>\n");
    }

    fn object(&self, out: &mut String, predicate: &str, object: &str, _: bool) -> Result<()> {
        self.property(out, predicate, object)
    }
}

/// A namespace, and the longest XML name that ends the IRI.
fn split(iri: &str) -> Option<(&str, &str)> {
    let is_start = |c: char| c != ':' && is_name_start(c);
    let is_inner = |c: char| c != ':' && is_name_char(c);
    let tail = iri.trim_end_matches(is_inner).len();
    let (namespace, local) = iri.split_at(tail + iri[tail..].find(is_start)?);
    let is_reserved = namespace == RDF && RESERVED.contains(&local);
    (!is_reserved && !["", XMLNS].contains(&namespace)).then_some((namespace, local))
}

fn push_node(out: &mut String, attribute: &str, term: &str) -> Result<()> {
    let Some(label) = term.strip_prefix("_:") else {
        return push_attribute(out, attribute, &text::iri_of(term), term);
    };
    // A label may start with a digit, and an XML name may not.
    let lead = if label.starts_with(|c: char| c.is_ascii_digit() || c == '_') {
        "_"
    } else {
        ""
    };
    out.extend([" rdf:nodeID=\"", lead, label, "\""]);
    Ok(())
}

fn push_literal(out: &mut String, term: &str) -> Result<()> {
    let literal = Literal::of(term);
    if let Some((language, direction)) = literal.language() {
        out.extend([" xml:lang=\"", language, "\""]);
        if let Some(direction) = direction {
            out.extend([" its:dir=\"", direction, "\""]);
        }
    }
    if let Some(datatype) = literal.explicit_datatype() {
        push_node(out, "rdf:datatype", datatype)?;
    }
    out.push('>');
    push_text(out, &literal.lexical(), &['\r'], term)
}

fn push_attribute(out: &mut String, name: &str, value: &str, term: &str) -> Result<()> {
    out.extend([" ", name, "=\""]);
    push_text(out, value, &['\r', '\n', '\t', '"'], term)?;
    out.push('"');
    Ok(())
}

/// `fragile` are the characters that a reader would change or stop at.
fn push_text(out: &mut String, text: &str, fragile: &[char], term: &str) -> Result<()> {
    for c in text.chars() {
        match c {
            '&' => out.push_str("&amp;"),
            '<' => out.push_str("&lt;"),
            '>' => out.push_str("&gt;"),
            _ if fragile.contains(&c) => _ = write!(out, "&#{};", c as u32),
            '\t' | '\n' => out.push(c),
            ..' ' | '\u{FFFE}' | '\u{FFFF}' => {
                return Err(cannot_hold(
                    &format!("the character U+{:04X} in", c as u32),
                    term,
                ));
            }
            _ => out.push(c),
        }
    }
    Ok(())
}

fn cannot_hold(what: &str, term: &str) -> Error {
    Error::unsupported(format!("RDF/XML cannot hold {what} {}", shorten(term, 200)))
        .with_hint("N-Triples and Turtle can")
}
