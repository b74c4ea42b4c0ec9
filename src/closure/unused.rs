//! Counts the OWL axioms of an input that the rules in force do not use, for one short note. The note also counts
//! the imports that were not followed.
//!
//! An axiom or a class expression is known by one triple, such as that with `owl:disjointWith`. It is *used* if some
//! rule mentions that term. An input without OWL costs a few dozen look-ups in the dictionary, and nothing else.

use super::logic::Logic;
use super::setup::Setup;
use super::stated::Stated;
use crate::base::{ColdSort, Control, counted, thousands};
use crate::datalog::{Fact, Store};
use crate::io::read::imports::Header;
use crate::io::read::{Batch, Statement};
use crate::ruleset::Regime;
use crate::term::vocabulary::{OWL, RDF_TYPE};
use crate::term::{Dictionary, Id, Kind, Literal};
use std::cmp::Reverse;
use std::collections::BTreeMap;

/// The properties of OWL that make an axiom or a class expression, and that the rules of OWL 2 RL use.
const RL_PROPERTIES: [&str; 19] = [
    "allValuesFrom",
    "complementOf",
    "differentFrom",
    "disjointWith",
    "equivalentClass",
    "equivalentProperty",
    "hasKey",
    "hasValue",
    "intersectionOf",
    "inverseOf",
    "maxCardinality",
    "maxQualifiedCardinality",
    "oneOf",
    "propertyChainAxiom",
    "propertyDisjointWith",
    "sameAs",
    "someValuesFrom",
    "sourceIndividual",
    "unionOf",
];
const OTHER_PROPERTIES: [&str; 9] = [
    "cardinality",
    "datatypeComplementOf",
    "disjointUnionOf",
    "hasSelf",
    "minCardinality",
    "minQualifiedCardinality",
    "onProperties",
    "qualifiedCardinality",
    "withRestrictions",
];
/// The classes of OWL that make an axiom of `rdf:type`, and that the rules of OWL 2 RL use.
const RL_CLASSES: [&str; 10] = [
    "AllDifferent",
    "AllDisjointClasses",
    "AllDisjointProperties",
    "AsymmetricProperty",
    "FunctionalProperty",
    "InverseFunctionalProperty",
    "IrreflexiveProperty",
    "Nothing",
    "SymmetricProperty",
    "TransitiveProperty",
];
const OTHER_CLASSES: [&str; 1] = ["ReflexiveProperty"];

/// Constructs that a note names.
const NAMED: usize = 3;

#[derive(Default)]
pub(crate) struct Unused {
    /// By the local name of each construct.
    counts: BTreeMap<&'static str, usize>,
    /// How many of them `--regime owl-rl` would use.
    in_owl_rl: usize,
    /// What is imported, and the ontologies that are there.
    header: Header,
}

/// A construct whose term a dictionary has.
struct Construct {
    name: &'static str,
    id: Id,
    is_class: bool,
    is_in_owl_rl: bool,
    is_mentioned_by_rules: bool,
}

impl Construct {
    fn all_in(terms: &Dictionary, setup: &Setup) -> Vec<Self> {
        let properties = RL_PROPERTIES.into_iter().chain(OTHER_PROPERTIES);
        let names = properties.chain(RL_CLASSES).chain(OTHER_CLASSES);
        let construct = |name: &'static str| {
            let iri = format!("<{OWL}{name}>");
            let id = terms.id(&iri)?;
            let in_setup = setup.background.terms.id(&iri);
            Some(Self {
                name,
                id,
                is_class: name.starts_with(char::is_uppercase),
                is_in_owl_rl: RL_PROPERTIES.contains(&name) || RL_CLASSES.contains(&name),
                is_mentioned_by_rules: in_setup.is_some_and(|id| setup.logic.ruleset.mentions(id)),
            })
        };
        let mut all: Vec<Self> = names.filter_map(construct).collect();
        all.retain(|construct| !construct.is_mentioned_by_rules || construct.is_maximum());
        all
    }

    fn is_maximum(&self) -> bool {
        self.name.starts_with("max")
    }
}

impl Unused {
    /// Those of the schema alone.
    pub fn of_schema(setup: &Setup) -> Self {
        let mut unused = Self::default();
        unused.header.names.add_all(&setup.followed_imports);
        unused.add_triples(setup, &setup.background.terms, &setup.schema.triples);
        unused
    }

    /// Those of the schema and of one input.
    pub fn of(setup: &Setup, terms: &Dictionary, stated: &Stated) -> Self {
        let mut unused = Self::of_schema(setup);
        unused.add_triples(setup, terms, &stated.triples);
        unused
    }

    pub fn add_triples(&mut self, setup: &Setup, terms: &Dictionary, triples: &Store) {
        let constructs = Construct::all_in(terms, setup);
        let is_about_class = |construct: &Construct| construct.is_class;
        let properties = constructs.iter().filter(|construct| !construct.is_class);
        let mut predicates: Vec<Id> = properties.map(|construct| construct.id).collect();
        if constructs.iter().any(is_about_class) {
            predicates.extend(terms.id(RDF_TYPE));
        }
        let mut facts = predicates
            .into_iter()
            .flat_map(|predicate| triples.edges(predicate, None, None));
        self.add_facts(&setup.logic, terms, &constructs, &mut facts);
        if setup.logic.regime != Regime::Simple {
            self.add_header(terms, triples);
        }
    }

    fn add_header(&mut self, terms: &Dictionary, triples: &Store) {
        let mut statements = Header::predicates(terms)
            .into_iter()
            .flat_map(|predicate| triples.edges(predicate, None, None))
            .map(|fact| Statement::new(fact, None, 0));
        self.header.add(terms, &mut statements, None);
    }

    /// Those of one batch of a stream.
    pub fn of_batch(setup: &Setup, batch: &Batch) -> Self {
        let mut unused = Self::default();
        if setup.logic.regime != Regime::Simple {
            unused.header = Header::of_batch(batch);
        }
        let constructs = Construct::all_in(&batch.terms, setup);
        if !constructs.is_empty() {
            let mut facts = batch.statements.iter().map(|statement| statement.triple);
            unused.add_facts(&setup.logic, &batch.terms, &constructs, &mut facts);
        }
        unused
    }

    fn add_facts(
        &mut self,
        logic: &Logic,
        terms: &Dictionary,
        constructs: &[Construct],
        facts: &mut dyn Iterator<Item = Fact>,
    ) {
        if logic.regime == Regime::Simple {
            return;
        }
        let rdf_type = terms.id(RDF_TYPE);
        for [_, predicate, object] in facts {
            let is_typing = Some(predicate) == rdf_type;
            let term = if is_typing { object } else { predicate };
            let is_it =
                |construct: &&Construct| construct.id == term && construct.is_class == is_typing;
            let Some(construct) = constructs.iter().find(is_it) else {
                continue;
            };
            let is_too_large = construct.is_maximum() && !is_zero_or_one(terms.text(object));
            if !construct.is_mentioned_by_rules || is_too_large {
                *self.counts.entry(construct.name).or_default() += 1;
                self.in_owl_rl += usize::from(construct.is_in_owl_rl && !is_too_large);
            }
        }
    }

    pub fn merge(&mut self, other: Self) {
        for (name, count) in other.counts {
            *self.counts.entry(name).or_default() += count;
        }
        self.in_owl_rl += other.in_owl_rl;
        self.header.merge(other.header);
    }

    /// How many there are and of what kinds, such as "2 OWL axioms (owl:hasSelf)". `None` if there are none.
    pub fn phrase(&self) -> Option<String> {
        let total = self.total();
        let mut commonest: Vec<_> = self.counts.iter().collect();
        commonest.cold_sort_by_key(|(_, count)| Reverse(**count));
        let names = commonest.iter().map(|(name, _)| format!("owl:{name}"));
        let mut names: Vec<String> = names.take(NAMED).collect();
        names.extend((commonest.len() > NAMED).then(|| "…".to_owned()));
        let axioms = counted(total, "OWL axiom", "OWL axioms");
        (total > 0).then(|| format!("{axioms} ({})", names.join(", ")))
    }

    fn total(&self) -> usize {
        self.counts.values().sum()
    }

    /// What is not used, and the option that would use it. `None` if all is used.
    pub fn sentence(&self) -> Option<String> {
        let clauses = [self.about_axioms(), self.about_imports()];
        let clauses: Vec<String> = clauses.into_iter().flatten().collect();
        (!clauses.is_empty()).then(|| clauses.join("; and "))
    }

    /// How many ontologies are imported, and are neither among the inputs nor followed.
    fn unfollowed_imports(&self) -> usize {
        self.header.count_missing()
    }

    fn about_imports(&self) -> Option<String> {
        let (imports, them) = match self.unfollowed_imports() {
            0 => return None,
            1 => ("1 owl:imports names".to_owned(), "it"),
            many => (format!("{} owl:imports name", thousands(many)), "them"),
        };
        Some(format!("{imports} no input; --imports would follow {them}"))
    }

    fn about_axioms(&self) -> Option<String> {
        let remedy = match self.in_owl_rl {
            0 => ", which OWL 2 RL has no rule for".to_owned(),
            some if some < self.total() => {
                format!("; --regime owl-rl would use {}", thousands(some))
            }
            _ => "; --regime owl-rl would".to_owned(),
        };
        Some(format!("the rules do not use {}{remedy}", self.phrase()?))
    }

    /// Sends the note, if there is anything to say.
    pub fn tell(&self, control: &Control) {
        if let Some(sentence) = self.sentence() {
            control.note(sentence);
        }
    }
}

/// Whether a cardinality is one of the two that OWL 2 RL has rules for.
fn is_zero_or_one(text: &str) -> bool {
    Kind::of(text) == Kind::Literal
        && matches!(Literal::of(text).lexical().parse::<f64>(), Ok(0.0 | 1.0))
}
