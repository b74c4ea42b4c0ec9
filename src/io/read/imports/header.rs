//! What triples say of ontologies: their names, and what they import.

use crate::base::Place;
use crate::io::read::batch::{Batch, Statement};
use crate::term::vocabulary::RDF_TYPE;
use crate::term::{Dictionary, Id, Kind, text};
use hashbrown::HashSet;
use std::sync::Arc;

const OWL_IMPORTS: &str = "<http://www.w3.org/2002/07/owl#imports>";
const OWL_ONTOLOGY: &str = "<http://www.w3.org/2002/07/owl#Ontology>";
const OWL_VERSION_IRI: &str = "<http://www.w3.org/2002/07/owl#versionIRI>";

/// An ontology's IRI is written with and without the `#` of its namespace.
pub(super) fn name_of(iri: &str) -> &str {
    iri.strip_suffix('#').unwrap_or(iri)
}

/// Ontology IRIs, version IRIs, and the IRIs of the places where documents are.
#[derive(Clone, Default)]
pub(crate) struct Names(HashSet<String>);

impl Names {
    pub(super) fn insert(&mut self, iri: &str) {
        self.0.insert(name_of(iri).to_owned());
    }

    pub fn contains(&self, iri: &str) -> bool {
        self.0.contains(name_of(iri))
    }

    pub fn add_all(&mut self, other: &Self) {
        self.0.extend(other.0.iter().cloned());
    }

    pub fn overlaps(&self, other: &Self) -> bool {
        !self.0.is_disjoint(&other.0)
    }
}

/// The object of an `owl:imports`, and where that is stated.
#[derive(Clone)]
pub(crate) struct ImportedIri {
    pub iri: String,
    pub place: Option<Place>,
}

#[derive(Default)]
pub(crate) struct Header {
    pub names: Names,
    pub imports: Vec<ImportedIri>,
}

impl Header {
    pub fn of_batch(batch: &Batch) -> Self {
        let mut header = Self::default();
        if !Self::predicates(&batch.terms).is_empty() {
            let mut statements = batch.statements.iter().copied();
            header.add(&batch.terms, &mut statements, batch.file.as_ref());
        }
        header
    }

    /// The predicates of the only triples over `terms` that [`add`](Self::add) has a use for.
    pub fn predicates(terms: &Dictionary) -> Vec<Id> {
        let typing = terms.id(OWL_ONTOLOGY).and(terms.id(RDF_TYPE));
        let candidates = [terms.id(OWL_IMPORTS), terms.id(OWL_VERSION_IRI), typing];
        candidates.into_iter().flatten().collect()
    }

    pub fn add(
        &mut self,
        terms: &Dictionary,
        statements: &mut dyn Iterator<Item = Statement>,
        file: Option<&Arc<str>>,
    ) {
        let [imports, ontology, version_iri, rdf_type] =
            [OWL_IMPORTS, OWL_ONTOLOGY, OWL_VERSION_IRI, RDF_TYPE].map(|term| terms.id(term));
        let iri = |id: Id| (terms.kind(id) == Kind::Iri).then(|| text::iri_of(terms.text(id)));
        let mut name = |id: Id| {
            if let Some(iri) = iri(id) {
                self.names.insert(&iri);
            }
        };
        for Statement { triple, line, .. } in statements {
            let [subject, predicate, object] = triple;
            if Some(predicate) == imports {
                name(subject);
                // An object of another kind is never found, and the error shows it.
                let iri = iri(object).unwrap_or(terms.text(object).into()).into();
                let place = file.cloned().map(Place::new).map(|place| match line {
                    0 => place,
                    _ => place.at_line(line),
                });
                self.imports.push(ImportedIri { iri, place });
            } else if Some(predicate) == version_iri {
                name(subject);
                name(object);
            } else if Some(predicate) == rdf_type && Some(object) == ontology {
                name(subject);
            }
        }
    }

    pub fn merge(&mut self, mut other: Self) {
        self.names.add_all(&other.names);
        self.imports.append(&mut other.imports);
    }

    /// How many different IRIs are imported that are not among its names.
    pub fn count_missing(&self) -> usize {
        let iris = self.imports.iter().map(|import| name_of(&import.iri));
        let missing: HashSet<&str> = iris.filter(|iri| !self.names.contains(iri)).collect();
        missing.len()
    }
}
