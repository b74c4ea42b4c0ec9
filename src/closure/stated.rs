//! What an input states: its triples, their graphs, and where they are.
//!
//! A retracted triple leaves the two stores at once. Its quads and statements are only marked as void, since finding
//! them would take a sweep, and are dropped when the whole is [renumbered](Stated::renumbered).

use super::loader::Loader;
use crate::base::{Control, Emit, Place, Result};
use crate::datalog::{Fact, FactBuffer, Store, Tables};
use crate::io::Input;
use crate::io::read::{Batch, Scopes, Statement, read_in_parts};
use crate::io::write::{Digests, Quad};
use crate::term::{Dictionary, Id, Prefixes};
use hashbrown::{HashMap, HashSet};
use std::borrow::Cow;
use std::sync::Arc;

/// The statements of one batch, in the order of their document.
#[derive(Clone)]
struct Passage {
    file: Option<Arc<str>>,
    scope: String,
    statements: Vec<Statement>,
}

/// Whether to remember where each statement is. Plain materialising does not, and so pays nothing for proofs.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Places {
    Keep,
    Forget,
}

/// How much had been read when a triple was retracted. Up to there, its quads and statements are void.
#[derive(Clone, Copy)]
struct Retracted {
    passages: usize,
    named: usize,
}

#[derive(Clone)]
pub(crate) struct Stated {
    /// The triples of all graphs.
    pub triples: Store,
    pub default_graph: Store,
    named: Vec<Quad>,
    pub prefixes: Prefixes,
    /// That of the first document that has one.
    pub base_iri: Option<String>,
    pub skipped: u64,
    passages: Vec<Passage>,
    retracted: HashMap<Fact, Retracted>,
    scopes: Scopes,
}

/// An input that has been read, and is not yet part of a [`Stated`].
pub(crate) struct Addition {
    pub triples: Tables,
    default_graph: Tables,
    /// All but those triples: the named graphs, the prefixes and the places.
    rest: Stated,
}

impl Stated {
    pub fn new(scopes: Scopes) -> Self {
        Self {
            triples: Store::default(),
            default_graph: Store::default(),
            named: Vec::new(),
            prefixes: Prefixes::default(),
            base_iri: None,
            skipped: 0,
            passages: Vec::new(),
            retracted: HashMap::new(),
            scopes,
        }
    }

    /// Reads documents that come after those read so far.
    pub fn read(
        &self,
        input: Input<'_>,
        terms: &mut Dictionary,
        places: Places,
        control: &Control,
    ) -> Result<Addition> {
        let mut rest = Self::new(Scopes::DATA);
        let mut scopes = self.scopes.clone();
        let loader = Loader::new(terms);
        let load = |number, mut batch: Batch, emit: Emit<'_, Batch>| {
            loader.add(number, &mut batch, terms)?;
            match places {
                Places::Keep => batch.statements.shrink_to_fit(),
                Places::Forget => batch.statements = Vec::new(),
            }
            emit(batch, 0)
        };
        rest.skipped = read_in_parts(input, &mut scopes, control, load, |batch| {
            rest.note(batch, places);
            Ok(())
        })?;
        rest.scopes = scopes;
        let loaded = loader.finish(terms, control);
        let kept = rest.passages.iter_mut();
        let statements = kept.map(|passage| &mut passage.statements[..]);
        loaded.renumber(statements.collect(), control);
        rest.named = loaded.named;
        Ok(Addition::new(loaded.default_graph, rest, control))
    }

    /// Keeps what a batch has beside its triples.
    fn note(&mut self, batch: Batch, places: Places) {
        for (name, namespace) in &batch.prefixes {
            self.prefixes.declare(name, namespace);
        }
        self.base_iri = self.base_iri.take().or(batch.base_iri);
        if places == Places::Keep && !batch.statements.is_empty() {
            self.passages.push(Passage {
                file: batch.file,
                scope: batch.scope,
                statements: batch.statements,
            });
        }
    }

    pub fn add(&mut self, addition: Addition, control: &Control) {
        let mut rest = addition.rest;
        self.triples.insert(addition.triples, control);
        self.default_graph.insert(addition.default_graph, control);
        if self.named.is_empty() {
            std::mem::swap(&mut self.named, &mut rest.named);
        }
        self.named.append(&mut rest.named);
        self.prefixes.declare_all(&rest.prefixes);
        self.base_iri = self.base_iri.take().or(rest.base_iri);
        self.skipped += rest.skipped;
        self.passages.append(&mut rest.passages);
        self.scopes = rest.scopes;
    }

    /// Takes triples out of all graphs.
    pub fn retract(&mut self, triples: &Tables) {
        self.triples.remove(triples);
        self.default_graph.remove(triples);
        let now = Retracted {
            passages: self.passages.len(),
            named: self.named.len(),
        };
        for (predicate, run) in triples {
            self.retracted
                .extend(run.facts(*predicate).map(|fact| (fact, now)));
        }
    }

    /// The same without what is void or repeated, and with each id replaced by the one that `renumber` gives.
    pub fn renumbered(&self, renumber: &dyn Fn(Id) -> Id, control: &Control) -> Self {
        let mut rest = Self {
            prefixes: self.prefixes.clone(),
            base_iri: self.base_iri.clone(),
            skipped: self.skipped,
            ..Self::new(self.scopes.clone())
        };
        let quad = |quad: &Quad| Quad::new(quad.triple.map(renumber), quad.graph().map(renumber));
        rest.named = self.named(control).iter().map(quad).collect();
        let mut seen_without_file = HashSet::new();
        for (number, passage) in self.passages.iter().enumerate() {
            let mut statements = self.statements_in(number).into_owned();
            if passage.file.is_none() {
                statements.retain(|said| seen_without_file.insert((said.triple, said.graph())));
            }
            for said in &mut statements {
                let graph = said.graph().map(renumber);
                *said = Statement::new(said.triple.map(renumber), graph, said.line);
            }
            match rest.passages.last_mut() {
                Some(last) if last.file == passage.file && last.scope == passage.scope => {
                    last.statements.append(&mut statements);
                }
                _ if statements.is_empty() => {}
                _ => rest.passages.push(Passage {
                    file: passage.file.clone(),
                    scope: passage.scope.clone(),
                    statements,
                }),
            }
        }
        let unnamed = self.default_graph.find([None; 3]);
        let unnamed: FactBuffer = unnamed.map(|fact| fact.map(renumber)).collect();
        let mut stated = Self::new(Scopes::DATA);
        stated.add(
            Addition::new(unnamed.into_tables(control), rest, control),
            control,
        );
        stated
    }

    pub fn has_named_graphs(&self) -> bool {
        self.live_named().next().is_some()
    }

    fn live_named(&self) -> impl Iterator<Item = &Quad> {
        let is_live = |(number, quad): &(usize, &Quad)| {
            let retracted = self.retracted.get(&quad.triple);
            retracted.is_none_or(|retracted| *number >= retracted.named)
        };
        self.named
            .iter()
            .enumerate()
            .filter(is_live)
            .map(|(_, quad)| quad)
    }

    /// The quads of the named graphs, in order and each once.
    pub fn named(&self, control: &Control) -> Cow<'_, [Quad]> {
        let mut named = Cow::Borrowed(&self.named[..]);
        if !self.retracted.is_empty() {
            named = self.live_named().copied().collect();
        }
        if !named.is_sorted_by(|a, b| a < b) {
            control.sort(named.to_mut());
        }
        named
    }

    /// The statements of a passage that are not void.
    fn statements_in(&self, passage: usize) -> Cow<'_, [Statement]> {
        let statements = &self.passages[passage].statements;
        if self.retracted.is_empty() {
            return statements.into();
        }
        let is_live = |statement: &&Statement| {
            let retracted = self.retracted.get(&statement.triple);
            retracted.is_none_or(|retracted| passage >= retracted.passages)
        };
        statements.iter().filter(is_live).copied().collect()
    }

    /// Fills in the places that are still `None` with the first at which their triple is stated.
    pub fn locate(&self, wanted: &mut HashMap<Fact, Option<Place>>) {
        if wanted.is_empty() {
            return;
        }
        for (file, statements) in self.statements_by_file() {
            for Statement { triple, line, .. } in statements.iter() {
                if let Some(place @ None) = wanted.get_mut(triple) {
                    let file = Place::new(Arc::clone(file));
                    *place = Some(if *line == 0 {
                        file
                    } else {
                        file.at_line(*line)
                    });
                }
            }
        }
    }

    /// The statements that came from files, in stretches and in the order of the input. Empty unless places are kept.
    pub fn statements_by_file(&self) -> impl Iterator<Item = (&Arc<str>, Cow<'_, [Statement]>)> {
        let passages = self.passages.iter().enumerate();
        passages.filter_map(|(number, passage)| {
            Some((passage.file.as_ref()?, self.statements_in(number)))
        })
    }

    pub fn add_digests(&self, terms: &Dictionary, digests: &mut Digests, control: &Control) {
        let sizes = self.passages.iter().map(|passage| passage.statements.len());
        let numbers = (0..self.passages.len()).collect();
        let of_passages = control.map(numbers, sizes.sum(), |number| {
            Digests::of(
                &self.passages[number].scope,
                terms,
                &self.statements_in(number),
            )
        });
        of_passages.into_iter().for_each(|later| digests.add(later));
    }
}

impl Addition {
    fn new(default_graph: Tables, rest: Stated, control: &Control) -> Self {
        let mut triples = default_graph.clone();
        if !rest.named.is_empty() {
            let unnamed = default_graph
                .iter()
                .flat_map(|(predicate, run)| run.facts(*predicate));
            let named = rest.named.iter().map(|quad| quad.triple);
            triples = FactBuffer::from_iter(unnamed.chain(named)).into_tables(control);
        }
        Self {
            triples,
            default_graph,
            rest,
        }
    }

    /// The number of statements, repeats included.
    pub fn statements(&self) -> usize {
        let passages = self.rest.passages.iter();
        passages.map(|passage| passage.statements.len()).sum()
    }
}
