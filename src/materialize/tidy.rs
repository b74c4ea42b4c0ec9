//! Leaves out the inferred triples that tell a reader nothing. Stated triples never pass through here.
//!
//! A triple is *trivial* if it would hold of anything:
//! - it follows from the empty graph, as `rdf:type a rdf:Property` does under RDFS;
//! - it relates a term to itself by `owl:sameAs`, `rdfs:subClassOf`, `rdfs:subPropertyOf` or an equivalence;
//! - its class, superclass, domain or range is `owl:Thing` or `rdfs:Resource`;
//! - or it makes `owl:Nothing` a subclass.
//!
//! `--tidy` leaves out those, as the `owl-rl` regime always does, and also the triples that use a blank node as a class or a property.

use crate::closure::Setup;
use crate::datalog::Fact;
use crate::term::vocabulary::{
    FIRST_MEMBER, OWL, RDF, RDFS, SUB_CLASS_OF, TYPE, is_membership_property,
};
use crate::term::{Dictionary, Id, Kind};

/// Which inferred triples a run leaves out.
pub(super) struct Tidying {
    drops_trivial: bool,
    drops_anonymous: bool,
    /// What the axioms say of `rdf:_1`, and so of each `rdf:_n`.
    membership_axioms: Vec<Fact>,
}

impl Tidying {
    pub fn new(setup: &Setup, is_tidy: bool) -> Self {
        let about_first_member = setup.axioms.find([Some(FIRST_MEMBER), None, None]);
        Self {
            drops_trivial: is_tidy || setup.logic.is_owl(),
            drops_anonymous: is_tidy,
            membership_axioms: about_first_member.filter(|_| is_tidy).collect(),
        }
    }

    /// The facts to write of those that follow from the empty graph.
    pub fn axioms<'a>(&self, setup: &'a Setup) -> &'a [Fact] {
        if self.drops_trivial {
            &[]
        } else {
            &setup.written_background
        }
    }

    /// The test for facts over `terms`. It does not know the [`axioms`](Self::axioms), which no layer of data repeats.
    pub fn filter<'a>(&self, terms: &'a Dictionary) -> Filter<'a> {
        Filter {
            trivial: (self.drops_trivial).then(|| Trivial::new(terms, &self.membership_axioms)),
            anonymous: self.drops_anonymous.then(|| Anonymous::new(terms)),
        }
    }
}

/// Tells the inferred facts to write from those to leave out.
pub(super) struct Filter<'a> {
    trivial: Option<Trivial<'a>>,
    anonymous: Option<Anonymous<'a>>,
}

impl Filter<'_> {
    pub fn keeps_all(&self) -> bool {
        self.trivial.is_none() && self.anonymous.is_none()
    }

    pub fn keeps(&self, fact: Fact) -> bool {
        !self.trivial.as_ref().is_some_and(|test| test.holds(fact))
            && !self.anonymous.as_ref().is_some_and(|test| test.holds(fact))
    }
}

/// The ids of those of some names that `terms` has.
fn ids(terms: &Dictionary, names: &[(&str, &[&str])]) -> Vec<Id> {
    let iris = names.iter().flat_map(|(namespace, locals)| {
        locals
            .iter()
            .map(move |local| format!("<{namespace}{local}>"))
    });
    iris.filter_map(|iri| terms.id(&iri)).collect()
}

/// The test for a trivial triple.
struct Trivial<'a> {
    terms: &'a Dictionary,
    membership_axioms: Vec<Fact>,
    reflexive_predicates: Vec<Id>,
    /// The predicates whose object is a class that something lies in.
    class_predicates: Vec<Id>,
    universal_classes: Vec<Id>,
    nothing: Option<Id>,
}

impl<'a> Trivial<'a> {
    fn new(terms: &'a Dictionary, membership_axioms: &[Fact]) -> Self {
        let reflexive: [(&str, &[&str]); 2] = [
            (RDFS, &["subClassOf", "subPropertyOf"]),
            (OWL, &["sameAs", "equivalentClass", "equivalentProperty"]),
        ];
        Self {
            terms,
            membership_axioms: membership_axioms.to_vec(),
            reflexive_predicates: ids(terms, &reflexive),
            class_predicates: ids(
                terms,
                &[(RDF, &["type"]), (RDFS, &["subClassOf", "domain", "range"])],
            ),
            universal_classes: ids(terms, &[(OWL, &["Thing"]), (RDFS, &["Resource"])]),
            nothing: terms.id(&format!("<{OWL}Nothing>")),
        }
    }

    fn holds(&self, fact @ [subject, predicate, object]: Fact) -> bool {
        subject == object && self.reflexive_predicates.contains(&predicate)
            || self.universal_classes.contains(&object)
                && self.class_predicates.contains(&predicate)
            || predicate == SUB_CLASS_OF && Some(subject) == self.nothing
            || self.is_membership_axiom(fact)
    }

    fn is_membership_axiom(&self, [subject, predicate, object]: Fact) -> bool {
        self.membership_axioms
            .contains(&[FIRST_MEMBER, predicate, object])
            && is_membership_property(self.terms.text(subject))
    }
}

/// The test for a triple that uses a blank node as a class or a property.
struct Anonymous<'a> {
    terms: &'a Dictionary,
    /// The predicates with a class or a property at each end.
    schema_predicates: Vec<Id>,
    /// The classes of classes and of properties.
    metaclasses: Vec<Id>,
}

impl<'a> Anonymous<'a> {
    fn new(terms: &'a Dictionary) -> Self {
        const OWL_PREDICATES: &[&str] = &[
            "allValuesFrom",
            "complementOf",
            "disjointWith",
            "equivalentClass",
            "equivalentProperty",
            "inverseOf",
            "onClass",
            "onProperty",
            "propertyDisjointWith",
            "someValuesFrom",
        ];
        const OWL_CLASSES: &[&str] = &[
            "AnnotationProperty",
            "AsymmetricProperty",
            "Class",
            "DatatypeProperty",
            "FunctionalProperty",
            "InverseFunctionalProperty",
            "IrreflexiveProperty",
            "ObjectProperty",
            "ReflexiveProperty",
            "Restriction",
            "SymmetricProperty",
            "TransitiveProperty",
        ];
        const RDFS_PREDICATES: &[&str] = &["subClassOf", "subPropertyOf", "domain", "range"];
        const RDFS_CLASSES: &[&str] = &["Class", "ContainerMembershipProperty", "Datatype"];
        Self {
            terms,
            schema_predicates: ids(terms, &[(RDFS, RDFS_PREDICATES), (OWL, OWL_PREDICATES)]),
            metaclasses: ids(
                terms,
                &[
                    (RDF, &["Property"]),
                    (RDFS, RDFS_CLASSES),
                    (OWL, OWL_CLASSES),
                ],
            ),
        }
    }

    fn holds(&self, [subject, predicate, object]: Fact) -> bool {
        let is_blank = |id| self.terms.kind(id) == Kind::Blank;
        if predicate == TYPE {
            return is_blank(object) || self.metaclasses.contains(&object) && is_blank(subject);
        }
        self.schema_predicates.contains(&predicate) && (is_blank(subject) || is_blank(object))
    }
}
