//! Gives the constants of the rules their ids.

use crate::base::Result;
use crate::datalog::ListTerms;
use crate::datatype::{DatatypeSet, Value};
use crate::io::read::term_text;
use crate::term::vocabulary::{RDF_FIRST, RDF_NIL, RDF_REST};
use crate::term::{Dictionary, Id, Kind, Literal};
use hashbrown::HashMap;
use oxrdf::TermRef;

pub(super) struct Constants<'a> {
    pub terms: &'a mut Dictionary,
    /// The datatypes whose literals join by value.
    by_value: DatatypeSet,
    first_spellings: HashMap<Value<'static>, Id>,
    /// Set once a rule ranges over a list.
    pub list_terms: Option<ListTerms>,
}

impl<'a> Constants<'a> {
    pub fn new(terms: &'a mut Dictionary, by_value: DatatypeSet) -> Self {
        Self {
            terms,
            by_value,
            first_spellings: HashMap::new(),
            list_terms: None,
        }
    }

    /// For a term that a rule concludes.
    pub fn as_written(&mut self, term: TermRef<'_>) -> Result<Id> {
        let id = self.terms.intern(&term_text(term)?);
        self.first_spelling(id);
        Ok(id)
    }

    /// For a term that a rule looks for. The first spelling of a value has the facts of all the others.
    pub fn as_matched(&mut self, term: TermRef<'_>) -> Result<Id> {
        let id = self.terms.intern(&term_text(term)?);
        Ok(self.first_spelling(id).unwrap_or(id))
    }

    fn first_spelling(&mut self, id: Id) -> Option<Id> {
        let text = Some(self.terms.text(id)).filter(|text| Kind::of(text) == Kind::Literal)?;
        let literal = Literal::of(text);
        let value = Value::of(literal, self.by_value.datatype_of(literal)?)?;
        Some(*self.first_spellings.entry(value.into_owned()).or_insert(id))
    }

    pub fn need_lists(&mut self) {
        self.list_terms = Some(ListTerms {
            first: self.terms.intern(RDF_FIRST),
            rest: self.terms.intern(RDF_REST),
            nil: self.terms.intern(RDF_NIL),
        });
    }
}
