//! Whether a triple that the rules of OWL 2 RL do not derive is thereby known not to follow.
//!
//! By Theorem PR1 of OWL 2 Profiles, the rules find every *plain assertion* that follows from an ontology within the
//! profile. They may miss any other triple, and any triple at all if the ontology has something that they ignore.
//!
//! Some class expressions are only understood on one side of `rdfs:subClassOf`. The rules put the members of `:A` into
//! `:A or :B`, but draw nothing from a member of `:A or :B`. So a union may be a subclass, and not a superclass.

use crate::closure::{ClosedInput, Unused};
use crate::datalog::Store;
use crate::report::{Answer, Doubt, GeneralizedTriple, Verdict};
use crate::term::vocabulary::{OWL, RDF, RDF_TYPE, RDFS, XSD};
use crate::term::{Dictionary, Id, Kind};
use hashbrown::HashSet;
use std::collections::BTreeSet;

const RESTS_ON_RULES: &str = "This rests on the rules of OWL 2 RL, which are not all of OWL.";

/// Turns a no to an entailment into unknown, unless the rules are complete for some triple that is missing.
pub(super) fn weigh_no(closure: &ClosedInput, verdict: &mut Verdict) {
    if !closure.setup.logic.is_owl() {
        return;
    }
    let reason = if verdict.missing.iter().any(is_plain_assertion) {
        ignored_construct(closure).as_deref().map(ignoring)
    } else {
        let reason = "the rules are only complete for plain assertions: a named class, a property of your own or \
                      owl:sameAs, between names or literals";
        Some(reason.to_owned())
    };
    match reason {
        Some(reason) => doubt(verdict, reason),
        None => verdict.notes.push(RESTS_ON_RULES.to_owned()),
    }
}

/// Says how far a "consistent" reaches.
pub(super) fn qualify_consistent(closure: &ClosedInput, verdict: &mut Verdict) {
    if closure.setup.logic.is_owl() {
        if let Some(equality) = refused_equality(closure) {
            return doubt(verdict, ignoring(&equality));
        }
        verdict.notes.push(RESTS_ON_RULES.to_owned());
        if let Some(construct) = Ontology::of(closure).ignored_construct() {
            verdict.notes.push(format!("And {}.", ignoring(&construct)));
        }
    }
    let unused = Unused::of(&closure.setup, &closure.layer.terms, &closure.stated);
    if let Some(sentence) = unused.sentence() {
        verdict.notes.push(format!("But {sentence}."));
    }
}

fn doubt(verdict: &mut Verdict, reason: String) {
    verdict.answer = Answer::Unknown;
    verdict.doubt = Doubt::BeyondRules(reason);
}

fn ignoring(construct: &str) -> String {
    format!("the input has {construct}, which the rules ignore")
}

fn is_plain_assertion(triple: &GeneralizedTriple) -> bool {
    let [subject, predicate, object] = triple.terms();
    let is_own_name = |term: &str| Kind::of(term) == Kind::Iri && !is_built_in(term);
    let is_name_or_literal = matches!(Kind::of(object), Kind::Iri | Kind::Literal);
    if Kind::of(subject) != Kind::Iri || !is_name_or_literal {
        return false;
    }
    if predicate == RDF_TYPE {
        return is_own_name(object);
    }
    is_own_name(predicate) || predicate == format!("<{OWL}sameAs>")
}

fn is_built_in(iri: &str) -> bool {
    let mut namespaces = [RDF, RDFS, OWL, XSD].into_iter();
    namespaces.any(|namespace| iri[1..].starts_with(namespace))
}

/// Something in the premise that the rules draw no conclusions from, in a few words.
fn ignored_construct(closure: &ClosedInput) -> Option<String> {
    let unused = Unused::of(&closure.setup, &closure.layer.terms, &closure.stated);
    unused
        .phrase()
        .or_else(|| Ontology::of(closure).ignored_construct())
        .or_else(|| refused_equality(closure))
}

/// An equality of two literals that is no clash, since their values are not known, and that rewrites no triple either.
fn refused_equality(closure: &ClosedInput) -> Option<String> {
    let refusals = closure.setup.logic.refusals(&closure.layer.facts);
    (!refusals.is_empty())
        .then(|| "an equality between literals whose values are not known".to_owned())
}

/// The side of `rdfs:subClassOf` on which a class stands, or might as well.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Side {
    /// The rules must find its members.
    Subclass,
    /// The rules must draw conclusions about its members.
    Superclass,
}

impl Side {
    fn opposite(self) -> Self {
        match self {
            Self::Subclass => Self::Superclass,
            Self::Superclass => Self::Subclass,
        }
    }
}

/// The properties that make a class expression, each with the side on which the rules do not understand it.
const CONSTRUCTORS: [(&str, Option<Side>); 9] = [
    ("intersectionOf", None),
    ("hasValue", None),
    ("unionOf", Some(Side::Superclass)),
    ("oneOf", Some(Side::Superclass)),
    ("someValuesFrom", Some(Side::Superclass)),
    ("allValuesFrom", Some(Side::Subclass)),
    ("complementOf", Some(Side::Subclass)),
    ("maxCardinality", Some(Side::Subclass)),
    ("maxQualifiedCardinality", Some(Side::Subclass)),
];

/// A class at a place where an axiom or another class has it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Use {
    class: Id,
    side: Side,
}

struct Ontology<'a> {
    terms: &'a Dictionary,
    /// The input and the schema.
    stated: [&'a Store; 2],
}

impl<'a> Ontology<'a> {
    fn of(closure: &'a ClosedInput) -> Self {
        Self {
            terms: &closure.layer.terms,
            stated: [&closure.stated.triples, &closure.setup.schema.triples],
        }
    }

    /// What the rules ignore in this place or with these terms, though they know its vocabulary.
    fn ignored_construct(&self) -> Option<String> {
        self.misplaced_expression()
            .or_else(|| self.built_in_property())
            .or_else(|| self.data_range())
    }

    /// No rule counts the values of a datatype, or knows the values of OWL's own two.
    fn data_range(&self) -> Option<String> {
        if self.pairs(OWL, "onDataRange", None).next().is_some() {
            return Some("owl:onDataRange".to_owned());
        }
        let places = [
            (OWL, "someValuesFrom"),
            (OWL, "allValuesFrom"),
            (RDFS, "range"),
        ];
        let is_used = |name: &&str| {
            self.id(OWL, name).is_some_and(|datatype| {
                let mut uses = places
                    .iter()
                    .flat_map(|(namespace, place)| self.pairs(namespace, place, None));
                uses.any(|[_, object]| object == datatype)
            })
        };
        let name = ["real", "rational"].into_iter().find(is_used)?;
        Some(format!("owl:{name}"))
    }

    fn id(&self, namespace: &str, name: &str) -> Option<Id> {
        self.terms.id(&format!("<{namespace}{name}>"))
    }

    /// The subject and object of each stated triple with a predicate, and with `subject` if that is given.
    fn pairs(
        &self,
        namespace: &str,
        name: &str,
        subject: Option<Id>,
    ) -> impl Iterator<Item = [Id; 2]> {
        let predicate = self.id(namespace, name);
        let stores = self.stated.into_iter();
        let tables = stores.filter_map(move |store| Some(store.edges(predicate?, subject, None)));
        tables
            .flatten()
            .map(|[subject, _, object]| [subject, object])
    }

    fn objects(&self, namespace: &str, name: &str, subject: Id) -> impl Iterator<Item = Id> {
        self.pairs(namespace, name, Some(subject))
            .map(|[_, object]| object)
    }

    fn members(&self, list: Id) -> Vec<Id> {
        let mut members = Vec::new();
        let mut seen = HashSet::new();
        let mut cells = vec![list];
        while let Some(cell) = cells.pop() {
            if seen.insert(cell) {
                members.extend(self.objects(RDF, "first", cell));
                cells.extend(self.objects(RDF, "rest", cell));
            }
        }
        members
    }

    /// Follows each class from the axioms into the expressions that it is made of.
    fn misplaced_expression(&self) -> Option<String> {
        let thing = self.id(OWL, "Thing");
        let mut waiting = Vec::from_iter(self.uses_in_axioms());
        let mut seen = HashSet::new();
        while let Some(used) = waiting.pop() {
            if Some(used.class) == thing && used.side == Side::Subclass {
                return Some("owl:Thing as a subclass".to_owned());
            }
            if !seen.insert(used) {
                continue;
            }
            for (name, wrong_side) in CONSTRUCTORS {
                for operand in self.objects(OWL, name, used.class) {
                    match wrong_side.filter(|side| *side == used.side) {
                        Some(Side::Subclass) => return Some(format!("owl:{name} in a subclass")),
                        Some(Side::Superclass) => {
                            return Some(format!("owl:{name} in a superclass"));
                        }
                        None => waiting.extend(self.uses_in_expression(used, name, operand)),
                    }
                }
            }
        }
        None
    }

    fn uses_in_axioms(&self) -> BTreeSet<Use> {
        let mut uses = BTreeSet::new();
        let mut add = |class: Id, sides: &[Side]| {
            // Only `owl:Thing` and class expressions matter. One that has a name is added below.
            let text = self.terms.text(class);
            if Kind::of(text) == Kind::Blank || text.ends_with("#Thing>") {
                uses.extend(sides.iter().map(|&side| Use { class, side }));
            }
        };
        let both = [Side::Subclass, Side::Superclass];
        for [subclass, superclass] in self.pairs(RDFS, "subClassOf", None) {
            add(subclass, &[Side::Subclass]);
            add(superclass, &[Side::Superclass]);
        }
        for (namespace, name) in [(RDFS, "domain"), (RDFS, "range"), (RDF, "type")] {
            for [_, class] in self.pairs(namespace, name, None) {
                add(class, &[Side::Superclass]);
            }
        }
        for class in self.pairs(OWL, "equivalentClass", None).flatten() {
            add(class, &both);
        }
        let disjoint = self.pairs(OWL, "disjointWith", None).flatten();
        let with_keys = self.pairs(OWL, "hasKey", None).map(|[class, _]| class);
        let listed = self
            .pairs(OWL, "members", None)
            .flat_map(|[_, list]| self.members(list));
        for class in disjoint.chain(with_keys).chain(listed) {
            add(class, &[Side::Subclass]);
        }
        // An expression with a name is equivalent to that name.
        for (name, _) in CONSTRUCTORS {
            let classes = self.pairs(OWL, name, None).map(|[class, _]| class);
            for class in classes.filter(|class| self.terms.kind(*class) == Kind::Iri) {
                uses.extend(both.map(|side| Use { class, side }));
            }
        }
        uses
    }

    /// The classes inside an expression that is made by `constructor`.
    fn uses_in_expression(&self, whole: Use, constructor: &str, operand: Id) -> Vec<Use> {
        let mut side = whole.side;
        let mut classes = match constructor {
            "intersectionOf" | "unionOf" => self.members(operand),
            "someValuesFrom" | "allValuesFrom" | "complementOf" => vec![operand],
            "maxQualifiedCardinality" => self.objects(OWL, "onClass", whole.class).collect(),
            _ => Vec::new(),
        };
        if matches!(constructor, "complementOf" | "maxQualifiedCardinality") {
            side = side.opposite();
        }
        // These two have rules of their own for `owl:Thing`.
        if matches!(constructor, "someValuesFrom" | "maxQualifiedCardinality") {
            classes.retain(|class| Some(*class) != self.id(OWL, "Thing"));
        }
        classes
            .into_iter()
            .map(|class| Use { class, side })
            .collect()
    }

    /// No rule knows that the top properties relate everything, and the bottom ones nothing. To put a property under
    /// the top one, as editors do, says nothing, and is no loss.
    fn built_in_property(&self) -> Option<String> {
        let is_subject = |id: Id| {
            let mut axioms = ["subPropertyOf", "domain", "range"].into_iter();
            axioms.any(|name| self.objects(RDFS, name, id).next().is_some())
        };
        let is_object_of = |id: Id, namespace, name| {
            self.pairs(namespace, name, None)
                .any(|[_, object]| object == id)
        };
        let matters = |name: &&str| {
            self.id(OWL, name).is_some_and(|id| {
                let is_bottom = name.starts_with("bottom");
                let is_predicate = self.pairs(OWL, name, None).next().is_some();
                is_object_of(id, OWL, "onProperty")
                    || !is_bottom && is_subject(id)
                    || is_bottom && (is_predicate || is_object_of(id, RDFS, "subPropertyOf"))
            })
        };
        let names = [
            "topObjectProperty",
            "topDataProperty",
            "bottomObjectProperty",
            "bottomDataProperty",
        ];
        names
            .into_iter()
            .find(matters)
            .map(|name| format!("owl:{name}"))
    }
}
