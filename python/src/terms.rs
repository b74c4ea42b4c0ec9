//! Terms as they cross from Python, in parts, and to Python, in N-Triples form.

use crate::errors::Outcome;
use pyo3::prelude::*;
use rdfrog::GeneralizedTriple;
use rdfrog::oxrdf::vocab::xsd;
use rdfrog::oxrdf::{BlankNode, Literal, NamedNode, NamedNodeRef, Term, TermRef};
use std::fmt::Write;

/// The kind of a term, its text, and a literal's datatype and language: `Parts` in `_requests.py`.
#[derive(FromPyObject)]
pub struct Parts(String, String, Option<String>, Option<String>);

impl Parts {
    /// `None` is the default graph. IRIs and language tags are judged later, where they are read.
    pub fn into_term(self) -> Outcome<Option<Term>> {
        let Self(kind, text, datatype, language) = self;
        Ok(Some(match (kind.as_str(), datatype, language) {
            ("default graph", ..) => return Ok(None),
            ("written", ..) => parse(&text)?,
            ("iri", ..) => NamedNode::new_unchecked(text).into(),
            ("blank", ..) => BlankNode::new_unchecked(text).into(),
            (_, _, Some(language)) => {
                Literal::new_language_tagged_literal_unchecked(text, language).into()
            }
            (_, Some(datatype), _) => {
                Literal::new_typed_literal(text, NamedNode::new_unchecked(datatype)).into()
            }
            _ => Literal::new_simple_literal(text).into(),
        }))
    }
}

fn parse(written: &str) -> rdfrog::Result<Term> {
    // Most terms are valid IRIs, which have no escape. Starting a parser for one takes far longer than checking it.
    let between_brackets = written
        .strip_prefix('<')
        .and_then(|rest| rest.strip_suffix('>'));
    if let Some(Ok(iri)) = between_brackets.map(NamedNode::new) {
        return Ok(iri.into());
    }
    Ok(GeneralizedTriple::from_terms(["_:s", "_:p", written])?.object())
}

/// Whether N-Triples can write a blank node with this label.
#[pyfunction]
pub fn is_label(label: &str) -> bool {
    !label.contains(':') && BlankNode::new(label).is_ok()
}

/// The term in N-Triples form. Unlike oxrdf's, it is one term even if an IRI in it is malformed.
pub fn written(term: TermRef<'_>) -> String {
    match term {
        TermRef::NamedNode(iri) => written_iri(iri),
        TermRef::Literal(literal)
            if literal.language().is_none() && literal.datatype() != xsd::STRING =>
        {
            let quoted = Literal::new_simple_literal(literal.value());
            format!("{quoted}^^{}", written_iri(literal.datatype()))
        }
        TermRef::Triple(triple) => format!(
            "<<( {} {} {} )>>",
            written(triple.subject.as_ref().into()),
            written_iri(triple.predicate.as_ref()),
            written(triple.object.as_ref())
        ),
        _ => term.to_string(),
    }
}

fn written_iri(iri: NamedNodeRef<'_>) -> String {
    let mut text = String::with_capacity(iri.as_str().len() + 2);
    text.push('<');
    for character in iri.as_str().chars() {
        match character {
            ..=' ' | '<' | '>' | '"' | '{' | '}' | '|' | '^' | '`' | '\\' => {
                let _ = write!(text, "\\u{:04X}", u32::from(character));
            }
            _ => text.push(character),
        }
    }
    text.push('>');
    text
}
