//! Writes JSON-LD in expanded form, which needs no context: an array with one object for each subject.
//!
//! ```text
//! [{"@id": "a:s", "a:p": [{"@id": "a:o"}, {"@value": "chat", "@language": "fr"}]}]
//! ```
//!
//! Other readers drop a statement with a malformed term, and JSON-LD has no triple terms, so both are refused here.

use super::syntax::Syntax;
use crate::base::{Error, Result, shorten};
use crate::io::read::iri_fault;
use crate::term::{Kind, Literal, text};

pub(super) struct JsonLd;

impl Syntax for JsonLd {
    fn start(&self, out: &mut String) {
        out.push('[');
    }

    fn end(&self, out: &mut String) {
        out.push_str("\n]\n");
    }

    fn start_graph(&self, out: &mut String, name: &str, is_first: bool) -> Result<()> {
        self.start_subject(out, name, is_first)?;
        out.push_str(", \"@graph\": [");
        Ok(())
    }

    fn end_graph(&self, out: &mut String) {
        out.push_str("\n]}");
    }

    fn start_subject(&self, out: &mut String, subject: &str, is_first: bool) -> Result<()> {
        out.push_str(if is_first {
            "\n{\"@id\": "
        } else {
            ",\n{\"@id\": "
        });
        push_node(out, subject)
    }

    fn end_subject(&self, out: &mut String) {
        out.push_str("]}");
    }

    fn start_predicate(&self, out: &mut String, predicate: &str, is_first: bool) -> Result<()> {
        out.push_str(if is_first { ",\n  " } else { "],\n  " });
        push_node(out, predicate)?;
        out.push_str(": [");
        Ok(())
    }

    fn object(&self, out: &mut String, _: &str, object: &str, is_first: bool) -> Result<()> {
        out.push_str(if is_first { "{" } else { ", {" });
        if Kind::of(object) == Kind::Literal {
            push_literal(out, object)?;
        } else {
            out.push_str("\"@id\": ");
            push_node(out, object)?;
        }
        out.push('}');
        Ok(())
    }
}

fn push_literal(out: &mut String, term: &str) -> Result<()> {
    let literal = Literal::of(term);
    out.push_str("\"@value\": ");
    push_string(out, &literal.lexical());
    if let Some((language, direction)) = literal.language() {
        if oxilangtag::LanguageTag::parse(language).is_err() {
            return Err(cannot_hold("the malformed language tag of", term));
        }
        out.extend([", \"@language\": \"", language, "\""]);
        if let Some(direction) = direction {
            out.extend([", \"@direction\": \"", direction, "\""]);
        }
    }
    if let Some(datatype) = literal.explicit_datatype() {
        out.push_str(", \"@type\": ");
        push_node(out, datatype)?;
    }
    Ok(())
}

fn push_node(out: &mut String, term: &str) -> Result<()> {
    match Kind::of(term) {
        Kind::Triple => return Err(cannot_hold("the triple term", term)),
        Kind::Iri if iri_fault(&text::iri_of(term)).is_some() => {
            return Err(cannot_hold("the malformed IRI", term));
        }
        Kind::Iri => push_string(out, &text::iri_of(term)),
        _ => push_string(out, term),
    }
    Ok(())
}

fn push_string(out: &mut String, text: &str) {
    out.push_str(&serde_json::Value::from(text).to_string());
}

fn cannot_hold(what: &str, term: &str) -> Error {
    Error::unsupported(format!("JSON-LD cannot hold {what} {}", shorten(term, 200)))
        .with_hint("N-Quads and TriG can")
}
