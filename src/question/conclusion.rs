//! The graph that a question asks about, and the patterns that it makes over the premise's terms.

use super::model::Model;
use super::premise::Premise;
use crate::base::{Error, Place, Result, limits};
use crate::closure::ClosedInput;
use crate::closure::Setup;
use crate::closure::{Places, Stated};
use crate::datalog::{Arg, Atom, Fact, FactBuffer, Store};
use crate::io::Input;
use crate::io::read::{Scopes, syntax_error, term_text};
use crate::term::vocabulary::PARTS;
use crate::term::{Dictionary, Id, Kind, Prefixes};
use hashbrown::HashMap;
use oxrdf::TermRef;
use std::sync::Arc;

pub(crate) struct Conclusion {
    pub name: Option<String>,
    /// With the parts of all triple terms.
    pub terms: Arc<Dictionary>,
    pub triples: Store,
    pub prefixes: Prefixes,
    /// Whether a blank node with a label that the premise has stands for that node, and not for any.
    pub keeps_labels: bool,
}

/// Triples that are connected by blank nodes, or one that has none.
#[derive(Default)]
pub(super) struct Part {
    /// In the conclusion's ids.
    pub triples: Vec<Fact>,
    /// One for each of the triples, and then those for the parts of triple terms.
    pub atoms: Vec<Atom>,
    /// The blank node or triple term of the conclusion that each variable is.
    pub variables: Vec<Id>,
}

impl Conclusion {
    pub fn read(setup: &Setup, input: Input<'_>) -> Result<Self> {
        let (mut terms, mut stated, name) = (
            Dictionary::over(Arc::clone(&setup.background.terms)),
            Stated::new(Scopes::DATA),
            input.name(),
        );
        stated.add(
            stated.read(input, &mut terms, Places::Forget, &setup.control)?,
            &setup.control,
        );
        terms.intern_parts(terms.own_ids().start, &setup.control)?;
        Ok(Self {
            name,
            terms: Arc::new(terms),
            triples: stated.triples,
            prefixes: stated.prefixes,
            keeps_labels: false,
        })
    }

    /// What the input of a closure states.
    pub fn stated_by(premise: &Premise) -> Result<Self> {
        let closure = premise.closure();
        let (
            terms,
            Stated {
                triples, prefixes, ..
            },
        ) = (Arc::clone(&premise.model()?.layer.terms), &closure.stated);
        Ok(Self {
            name: closure.name.clone(),
            terms,
            triples: triples.clone(),
            prefixes: prefixes.clone(),
            keeps_labels: false,
        })
    }

    /// Turtle with the prefixes and the base of a closure's input.
    pub fn parse(closure: &ClosedInput, turtle: &str) -> Result<Self> {
        const NAME: &str = "--triple";
        let (prefixes, control) = (closure.prefixes(None), &closure.setup.control);
        if turtle.matches("<<").count() > limits::RECURSIVE_NESTING {
            return Err(Error::limit(format!(
                "more than {} triple terms",
                limits::RECURSIVE_NESTING
            ))
            .at(Place::new(NAME)));
        }
        let parser = oxttl::TurtleParser::new().lenient();
        let parser = closure
            .stated
            .base_iri
            .as_ref()
            .and_then(|it| parser.clone().with_base_iri(it).ok())
            .unwrap_or(parser);
        let parser = prefixes
            .iter()
            .try_fold(parser, |parser, (name, namespace)| {
                parser.with_prefix(name, namespace)
            });
        let parser = parser.map_err(|error| Error::syntax(error.to_string()))?;
        let parse = |text: &str| {
            parser
                .clone()
                .for_slice(text)
                .collect::<Result<Vec<_>, _>>()
        };
        let triples = parse(&format!("{turtle}\n."))
            .or_else(|error| parse(turtle).map_err(|_| error))
            .map_err(|error| {
                let known: Vec<String> = prefixes
                    .iter()
                    .take(30)
                    .map(|(name, _)| format!("{name}:"))
                    .collect();
                let hint = match error.message().starts_with("The prefix") {
                    true => format!("write the IRI as <…>, or use one of {}", known.join(" ")),
                    false => {
                        "write subject, predicate and object in Turtle, such as ':rex a :Animal'"
                            .to_owned()
                    }
                };
                syntax_error(
                    Error::syntax(error.message()).with_hint(hint),
                    NAME,
                    turtle,
                    error.location().start.offset as usize,
                )
            })?;
        if triples.is_empty() {
            return Err(Error::syntax("there is no triple to explain").at(Place::new(NAME)));
        }
        let (mut terms, mut facts) = (
            Dictionary::over(Arc::clone(&closure.setup.background.terms)),
            FactBuffer::default(),
        );
        let mut anonymous = HashMap::new();
        for triple in &triples {
            let [subject, predicate, object] = [
                triple.subject.as_ref().into(),
                triple.predicate.as_ref().into(),
                triple.object.as_ref(),
            ]
            .map(|term| {
                let next = anonymous.len();
                match term {
                    // The parser gives an anonymous node a random label.
                    TermRef::BlankNode(node) if !turtle.contains(node.as_str()) => {
                        Ok(format!("_:s0-any{}", anonymous.entry(node).or_insert(next)))
                    }
                    _ => term_text(term),
                }
            });
            facts.push([subject?, predicate?, object?].map(|text| terms.intern(&text)));
        }
        terms.intern_parts(terms.own_ids().start, control)?;
        let mut triples = Store::default();
        triples.insert(facts.into_tables(control), control);
        Ok(Self {
            name: None,
            terms: Arc::new(terms),
            triples,
            prefixes: Prefixes::default(),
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
            // One that the premise spells differently, or lacks, is matched by its parts.
            Kind::Triple => {
                premise.id(self.terms.text(id)).is_some()
                    && self.terms.parts(id).is_some_and(|parts| {
                        parts.iter().all(|part| self.is_constant(*part, premise))
                    })
            }
        }
    }
}

/// The triples of a conclusion, over the terms of a model that knows them all.
pub(super) struct Patterns {
    pub model: Arc<Model>,
    /// Those without variables: as the conclusion has them, and as the model does.
    pub ground: Vec<(Fact, Fact)>,
    pub parts: Vec<Part>,
}

impl Patterns {
    pub fn new(conclusion: &Conclusion, premise: &Arc<Model>) -> Result<Self> {
        let (mut model, mut args) = (premise.overlay(), HashMap::new());
        let mut translate = |id: Id| {
            *args.entry(id).or_insert_with(|| {
                if !conclusion.is_constant(id, &premise.layer.terms) {
                    return Arg::Variable(id);
                }
                let text = conclusion.terms.text(id);
                let constant = model.terms_mut().intern(text);
                if !model.is_ill_typed(text) {
                    model.mention(constant);
                }
                Arg::Constant(constant)
            })
        };
        let (mut ground, mut open) = (Vec::new(), Vec::new());
        for triple in conclusion.facts() {
            let atom = Atom::new(triple.map(&mut translate));
            match atom.fact() {
                Some(fact) => ground.push((triple, fact)),
                None => open.push((Some(triple), atom)),
            }
        }
        let (mut next, mut unfolded) = (0, hashbrown::HashSet::new());
        while let Some((_, Atom { object, .. })) = open.get(next).copied() {
            if let Arg::Variable(id) = object
                && let Some(parts) = conclusion.terms.parts(id).filter(|_| unfolded.insert(id))
            {
                let atoms = PARTS
                    .into_iter()
                    .zip(parts)
                    .map(|(at, part)| Atom::new([object, Arg::Constant(at), translate(part)]));
                open.extend(atoms.map(|atom| (None, atom)));
            }
            next += 1;
        }
        model.settle()?;
        Ok(Self {
            model: Arc::new(model),
            ground,
            parts: connected_parts(open),
        })
    }
}

/// Groups atoms that share variables, and numbers the variables of each group from 0. The smallest group comes first.
fn connected_parts(atoms: Vec<(Option<Fact>, Atom)>) -> Vec<Part> {
    let variables = |atom: Atom| {
        atom.args().into_iter().filter_map(|arg| {
            if let Arg::Variable(id) = arg {
                Some(id)
            } else {
                None
            }
        })
    };
    let mut occurrences: HashMap<Id, Vec<usize>> = HashMap::new();
    for (index, (_, atom)) in atoms.iter().enumerate() {
        variables(*atom).for_each(|id| occurrences.entry(id).or_default().push(index));
    }
    let (mut parts, mut is_taken, mut numbers) =
        (Vec::new(), vec![false; atoms.len()], HashMap::new());
    for first in 0..atoms.len() {
        let (mut part, mut members, mut waiting) = (Part::default(), Vec::new(), vec![first]);
        while let Some(index) = waiting.pop() {
            if std::mem::replace(&mut is_taken[index], true) {
                continue;
            }
            members.push(index);
            for (id, others) in
                variables(atoms[index].1).filter_map(|id| occurrences.remove_entry(&id))
            {
                numbers.insert(id, part.variables.len() as u32);
                part.variables.push(id);
                waiting.extend(others);
            }
        }
        members.sort_unstable();
        let renumber = |arg| {
            if let Arg::Variable(id) = arg {
                Arg::Variable(numbers[&id])
            } else {
                arg
            }
        };
        part.triples = members.iter().filter_map(|index| atoms[*index].0).collect();
        part.atoms = members
            .iter()
            .map(|index| Atom::new(atoms[*index].1.args().map(renumber)))
            .collect();
        parts.extend((!members.is_empty()).then_some(part));
    }
    parts.sort_by_key(|part| part.atoms.len());
    parts
}
