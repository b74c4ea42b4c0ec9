//! The terms that the code itself needs, which have the same ids in every dictionary.

use super::Id;

pub(crate) const RDF: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";
pub(crate) const RDFS: &str = "http://www.w3.org/2000/01/rdf-schema#";
pub(crate) const XSD: &str = "http://www.w3.org/2001/XMLSchema#";
pub(crate) const OWL: &str = "http://www.w3.org/2002/07/owl#";
/// The terms by which rule files speak to rdfrog.
pub(crate) const RDFROG: &str = "urn:rdfrog:";

pub(crate) const SAME_VALUE: &str = "<urn:rdfrog:sameValue>";
pub(crate) const XSD_STRING: &str = "<http://www.w3.org/2001/XMLSchema#string>";
pub(crate) const RDF_LANG_STRING: &str = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#langString>";
pub(crate) const RDF_DIR_LANG_STRING: &str =
    "<http://www.w3.org/1999/02/22-rdf-syntax-ns#dirLangString>";
pub(crate) const RDF_TYPE: &str = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>";
pub(crate) const RDF_FIRST: &str = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#first>";
pub(crate) const RDF_REST: &str = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#rest>";
pub(crate) const RDF_NIL: &str = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#nil>";

// The first ids are bookkeeping predicates. No input can spell them, and no variable ranges over them.

/// `[term, IS, kind]` tells the rules what can only be seen in a term's text. The kinds are below.
pub(crate) const IS: Id = 1;
/// `[a, SAME, b]`: the two denote one value, and `b` is to have all facts of `a`.
pub(crate) const SAME: Id = 2;
/// `[triple term, PARTS[n], its nth term]`.
pub(crate) const PARTS: [Id; 3] = [3, 4, 5];
/// `[hash, VALUE, literal]`: the literal is the first spelling of a value with that hash.
pub(crate) const VALUE: Id = 6;
/// The first id that is a real term. The evaluator has some of those below for itself.
const FIRST_TERM: Id = 16;

pub(crate) const TYPE: Id = FIRST_TERM;
pub(crate) const SUB_CLASS_OF: Id = FIRST_TERM + 1;
pub(crate) const FIRST_MEMBER: Id = FIRST_TERM + 2;
/// The kind of `rdf:_1`, `rdf:_2` and so on.
pub(crate) const MEMBERSHIP_PROPERTY: Id = FIRST_TERM + 3;
pub(crate) const TRIPLE_TERM: Id = FIRST_TERM + 4;
/// The kind of a term that is the predicate of a triple term.
pub(crate) const INNER_PREDICATE: Id = FIRST_TERM + 5;
/// The kind of a term that denotes though no fact need mention it: it is inside a triple term, or in a question.
pub(crate) const MENTIONED: Id = FIRST_TERM + 6;
pub(crate) const RECOGNISED_DATATYPE: Id = FIRST_TERM + 7;
/// The kind of a term whose many plain facts, such as the members of a datatype, may bear on others.
pub(crate) const WANTED: Id = FIRST_TERM + 8;
/// The datatypes follow, in the order of their catalogue.
pub(crate) const FIRST_DATATYPE: Id = FIRST_TERM + 9;

/// The texts of the fixed terms, in the order of their ids.
pub(crate) fn fixed_terms<'a>(
    datatypes: impl Iterator<Item = &'a str>,
) -> impl Iterator<Item = String> {
    let bookkeeping = (0..FIRST_TERM).map(|id| format!("<bookkeeping {id}>"));
    let standard = [
        RDF_TYPE.to_owned(),
        format!("<{RDFS}subClassOf>"),
        format!("<{RDF}_1>"),
    ];
    let kinds = [
        "MembershipProperty",
        "TripleTerm",
        "InnerPredicate",
        "Mentioned",
        "RecognisedDatatype",
        "Wanted",
    ];
    let kinds = kinds.map(|kind| format!("<{RDFROG}{kind}>"));
    let datatypes = datatypes.map(|iri| format!("<{iri}>"));
    bookkeeping.chain(standard).chain(kinds).chain(datatypes)
}

/// Whether the term is `rdf:_n` for a positive `n` without leading zeros.
pub(crate) fn is_membership_property(text: &str) -> bool {
    let number = text
        .strip_prefix("<http://www.w3.org/1999/02/22-rdf-syntax-ns#_")
        .and_then(|rest| rest.strip_suffix('>'));
    number.is_some_and(|n| {
        n.starts_with(|c| matches!(c, '1'..='9')) && n.bytes().all(|byte| byte.is_ascii_digit())
    })
}
