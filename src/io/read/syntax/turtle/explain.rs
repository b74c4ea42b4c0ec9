//! A syntax error as a parser found it, and as the user is told of it.

use crate::base::Error;
use crate::term::vocabulary::{OWL, RDF, RDFS, XSD};
use oxttl::TurtleSyntaxError;

pub(super) struct Fault {
    message: String,
    /// Counted from the start of the statement or directive.
    pub position: usize,
}

impl Fault {
    pub fn new(message: impl Into<String>, position: usize) -> Self {
        Self {
            message: message.into(),
            position,
        }
    }

    /// The error of a parser that was given `prelude` bytes before the text.
    pub fn of_oxttl(error: &TurtleSyntaxError, prelude: usize) -> Self {
        let offset = error.location().start.offset as usize;
        Self::new(error.message(), offset.saturating_sub(prelude))
    }

    /// Whether all that is wrong with the text may be that it stops too soon.
    pub fn is_early_end(&self) -> bool {
        self.message.starts_with("Unexpected end")
    }

    /// Puts oxttl's message in the user's terms, and suggests the fix where one is known.
    pub fn explain(&self, is_at_end_of_text: bool) -> Error {
        let undeclared = self.message.strip_prefix("The prefix ");
        if let Some((prefix, _)) = undeclared.and_then(|rest| rest.split_once(':')) {
            let namespace = usual_namespace(prefix).unwrap_or("…");
            let hint = format!("add this line above: @prefix {prefix}: <{namespace}> .");
            return Error::syntax(format!("the prefix {prefix}: is not declared")).with_hint(hint);
        }
        Error::syntax(if is_at_end_of_text {
            "unexpected end of the text: the statement is cut short, or lacks its full stop"
        } else if self.message == "Unexpected end of file" {
            "unexpected end of the statement: a string or an IRI is not closed"
        } else if self.is_early_end() {
            "the statement is cut short, or lacks its full stop"
        } else {
            &self.message
        })
    }
}

fn usual_namespace(prefix: &str) -> Option<&'static str> {
    Some(match prefix {
        "rdf" => RDF,
        "rdfs" => RDFS,
        "xsd" => XSD,
        "owl" => OWL,
        "dc" => "http://purl.org/dc/elements/1.1/",
        "dct" | "dcterms" => "http://purl.org/dc/terms/",
        "foaf" => "http://xmlns.com/foaf/0.1/",
        "prov" => "http://www.w3.org/ns/prov#",
        "schema" => "https://schema.org/",
        "sh" => "http://www.w3.org/ns/shacl#",
        "skos" => "http://www.w3.org/2004/02/skos/core#",
        _ => return None,
    })
}
