//! The graph that a question asks about. It has a dictionary of its own, and is not closed.

use super::premise::Premise;
use crate::base::{Error, Place, Result, limits};
use crate::closure::{ClosedInput, Places, Setup, Stated};
use crate::datalog::{Fact, FactBuffer, Store};
use crate::io::Input;
use crate::io::read::{Scopes, syntax_error, term_text};
use crate::term::{Dictionary, Id, Kind, Prefixes};
use hashbrown::HashMap;
use oxrdf::{BlankNodeRef, TermRef, Triple};
use oxttl::{TurtleParser, TurtleSyntaxError};
use std::sync::Arc;

/// What errors call the text of a triple to explain.
const TRIPLE_OPTION: &str = "--triple";

#[derive(Clone)]
pub(crate) struct Conclusion {
    pub name: Option<String>,
    /// With the parts of all triple terms.
    pub terms: Arc<Dictionary>,
    pub triples: Store,
    pub prefixes: Prefixes,
    /// The statements with errors that were passed over.
    pub skipped: u64,
    pub has_named_graphs: bool,
    /// Whether a blank node with a label that the premise has stands for that node, and not for any.
    pub keeps_labels: bool,
}

impl Conclusion {
    pub fn read(setup: &Setup, input: Input<'_>) -> Result<Self> {
        let control = &setup.control;
        let name = input.name();
        let mut terms = Dictionary::over(Arc::clone(&setup.background.terms));
        let mut stated = Stated::new(Scopes::DATA);
        let addition = stated.read(input, &mut terms, Places::Forget, control)?;
        stated.add(addition, control);
        terms.intern_parts(terms.own_ids().start, control)?;
        Ok(Self::of(name, Arc::new(terms), &stated))
    }

    /// What the input of a closure states.
    pub fn stated_by(premise: &Premise) -> Result<Self> {
        let closure = premise.closure();
        let mut terms = Dictionary::over(Arc::clone(&closure.layer.terms));
        terms.intern_parts(0, &closure.setup.control)?;
        Ok(Self::of(
            closure.name.clone(),
            Arc::new(terms),
            &closure.stated,
        ))
    }

    fn of(name: Option<String>, terms: Arc<Dictionary>, stated: &Stated) -> Self {
        Self {
            name,
            terms,
            triples: stated.triples.clone(),
            prefixes: stated.prefixes.clone(),
            skipped: stated.skipped,
            has_named_graphs: stated.has_named_graphs(),
            keeps_labels: false,
        }
    }

    /// Turtle with the prefixes and the base of a closure's input.
    pub fn parse(closure: &ClosedInput, turtle: &str) -> Result<Self> {
        let control = &closure.setup.control;
        let parsed = parse_triples(closure, turtle)?;
        let mut terms = Dictionary::over(Arc::clone(&closure.setup.background.terms));
        let mut facts = FactBuffer::default();
        let mut anonymous = HashMap::new();
        for triple in &parsed {
            let mut intern = |term| -> Result<Id> {
                Ok(terms.intern(&stable_text(term, turtle, &mut anonymous)?))
            };
            facts.push([
                intern(triple.subject.as_ref().into())?,
                intern(triple.predicate.as_ref().into())?,
                intern(triple.object.as_ref())?,
            ]);
        }
        terms.intern_parts(terms.own_ids().start, control)?;
        let mut triples = Store::default();
        triples.insert(facts.into_tables(control), control);
        Ok(Self {
            name: None,
            terms: Arc::new(terms),
            triples,
            prefixes: Prefixes::default(),
            skipped: 0,
            has_named_graphs: false,
            keeps_labels: true,
        })
    }

    pub fn facts(&self) -> impl Iterator<Item = Fact> {
        self.triples.find([None; 3])
    }

    /// Whether a term of the conclusion can only be itself, given the terms of the premise.
    pub fn is_constant(&self, id: Id, premise: &Dictionary) -> bool {
        match self.terms.kind(id) {
            Kind::Iri | Kind::Literal => true,
            Kind::Blank => self.keeps_labels && premise.id(self.terms.text(id)).is_some(),
            Kind::Triple => self
                .terms
                .parts(id)
                .is_some_and(|parts| parts.iter().all(|part| self.is_constant(*part, premise))),
        }
    }
}

/// The triples of `turtle`, which may lack its last full stop. There is at least one.
fn parse_triples(closure: &ClosedInput, turtle: &str) -> Result<Vec<Triple>> {
    if turtle.matches("<<").count() > limits::RECURSIVE_NESTING {
        let message = format!("more than {} triple terms", limits::RECURSIVE_NESTING);
        return Err(Error::limit(message).at(Place::new(TRIPLE_OPTION)));
    }
    let prefixes = closure.prefixes(None);
    let parser = parser_for(closure.stated.base_iri.as_deref(), &prefixes)?;
    let parse = |text: &str| -> Result<Vec<Triple>, _> { parser.clone().for_slice(text).collect() };
    let triples = parse(&format!("{turtle}\n."))
        .or_else(|error| parse(turtle).map_err(|_| with_help(&error, turtle, &prefixes)))?;
    if triples.is_empty() {
        return Err(Error::syntax("there is no triple to explain").at(Place::new(TRIPLE_OPTION)));
    }
    Ok(triples)
}

fn parser_for(base_iri: Option<&str>, prefixes: &Prefixes) -> Result<TurtleParser> {
    let mut parser = TurtleParser::new().lenient();
    if let Some(Ok(with_base)) = base_iri.map(|iri| parser.clone().with_base_iri(iri)) {
        parser = with_base;
    }
    for (name, namespace) in prefixes.iter() {
        parser = parser
            .with_prefix(name, namespace)
            .map_err(|error| Error::syntax(error.to_string()))?;
    }
    Ok(parser)
}

fn with_help(error: &TurtleSyntaxError, turtle: &str, prefixes: &Prefixes) -> Error {
    const LISTED_PREFIXES: usize = 30;
    let hint = if error.message().starts_with("The prefix") {
        let names = prefixes.iter().map(|(name, _)| format!("{name}:"));
        let names: Vec<String> = names.take(LISTED_PREFIXES).collect();
        format!("write the IRI as <…>, or use one of {}", names.join(" "))
    } else {
        "write subject, predicate and object in Turtle, such as ':rex a :Animal'".to_owned()
    };
    let offset = error.location().start.offset as usize;
    let error = Error::syntax(error.message()).with_hint(hint);
    syntax_error(error, TRIPLE_OPTION, turtle, offset)
}

/// The text of a term. The parser gives an anonymous node a random label, which is replaced by its number.
fn stable_text<'a>(
    term: TermRef<'a>,
    turtle: &str,
    anonymous: &mut HashMap<BlankNodeRef<'a>, usize>,
) -> Result<String> {
    match term {
        TermRef::BlankNode(node) if !turtle.contains(node.as_str()) => {
            let next = anonymous.len();
            Ok(format!("_:s0-any{}", anonymous.entry(node).or_insert(next)))
        }
        _ => term_text(term),
    }
}
