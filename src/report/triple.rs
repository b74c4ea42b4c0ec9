//! Triples as the rules see them.

use crate::base::{Error, Printable, Result, limits, shorten};
use crate::io::read::term_text;
use crate::term::{Kind, text};
use oxrdf::{Term, Triple};
use std::fmt;
use std::sync::Arc;

/// A triple with any term in any position: a literal may be a subject, and a blank node a predicate.
///
/// Proofs pass through such triples. It displays as a line of N-Triples without the full stop.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct GeneralizedTriple(pub(crate) [Arc<str>; 3]);

impl GeneralizedTriple {
    /// The triple of three terms in N-Triples form, as [`terms`](Self::terms) gives them.
    ///
    /// # Errors
    /// If one of them is not a term.
    pub fn from_terms(terms: [&str; 3]) -> Result<Self> {
        let [subject, predicate, object] = terms.map(canonical);
        Ok(Self([subject?.into(), predicate?.into(), object?.into()]))
    }

    /// Subject, predicate and object in N-Triples form.
    pub fn terms(&self) -> [&str; 3] {
        self.0.each_ref().map(|term| &**term)
    }

    /// The subject.
    pub fn subject(&self) -> Term {
        text::to_term(&self.0[0])
    }

    /// The predicate.
    pub fn predicate(&self) -> Term {
        text::to_term(&self.0[1])
    }

    /// The object.
    pub fn object(&self) -> Term {
        text::to_term(&self.0[2])
    }

    /// The same triple, if it is legal RDF.
    pub fn to_triple(&self) -> Option<Triple> {
        (Kind::of(&self.0[0]).can_be_subject() && Kind::of(&self.0[1]) == Kind::Iri)
            .then(|| text::to_triple(self.terms()))
    }
}

fn canonical(term: &str) -> Result<String> {
    let refusal = || {
        Error::syntax(format!(
            "{} is not a term in N-Triples form",
            shorten(term, 120)
        ))
    };
    let before_any_literal = term.split('"').next().unwrap_or_default();
    if before_any_literal.matches("<<(").count() > limits::RECURSIVE_NESTING {
        return Err(refusal());
    }
    let line = format!("<a:s> <a:p> {term} .\n");
    let mut triples = oxttl::NTriplesParser::new().lenient().for_slice(&line);
    match (triples.next(), triples.next()) {
        (Some(Ok(triple)), None) => term_text(triple.object.as_ref()),
        _ => Err(refusal()),
    }
}

impl fmt::Display for GeneralizedTriple {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [subject, predicate, object] = self.terms().map(Printable);
        write!(f, "{subject} {predicate} {object}")
    }
}
