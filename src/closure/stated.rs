//! What an input states: its triples, their graphs, and where they are.

use super::loader::Loader;
use crate::base::{Control, Emit, Place, Result};
use crate::datalog::{Fact, FactBuffer, Store, Tables};
use crate::io::Input;
use crate::io::read::{Batch, Scopes, Statement, read_in_parts};
use crate::io::write::{Digests, Quad};
use crate::term::{Dictionary, Prefixes};
use hashbrown::HashMap;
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
    scopes: Scopes,
}

/// An input that has been read, and is not yet part of a [`Stated`].
pub(crate) struct Addition {
    pub triples: Tables,
    default_graph: Tables,
    rest: Stated,
}

impl Stated {
    pub fn new(scopes: Scopes) -> Self {
        let (triples, default_graph, named, prefixes, base_iri, skipped, passages) =
            Default::default();
        Self {
            triples,
            default_graph,
            named,
            prefixes,
            base_iri,
            skipped,
            passages,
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
            batch
                .prefixes
                .iter()
                .for_each(|(name, namespace)| rest.prefixes.declare(name, namespace));
            rest.base_iri = rest.base_iri.take().or(batch.base_iri);
            if places == Places::Keep {
                rest.passages.push(Passage {
                    file: batch.file,
                    scope: batch.scope,
                    statements: batch.statements,
                });
            }
            Ok(())
        })?;
        rest.scopes = scopes;
        let loaded = loader.finish(terms, control);
        let kept = rest.passages.iter_mut();
        loaded.renumber(
            kept.map(|passage| &mut passage.statements[..]).collect(),
            control,
        );
        rest.named = loaded.named;
        let default_graph = loaded.default_graph;
        let triples = if rest.named.is_empty() {
            default_graph.clone()
        } else {
            let unnamed = default_graph
                .iter()
                .flat_map(|(predicate, run)| run.facts(*predicate));
            unnamed
                .chain(rest.named.iter().map(|quad| quad.triple))
                .collect::<FactBuffer>()
                .into_tables(control)
        };
        Ok(Addition {
            triples,
            default_graph,
            rest,
        })
    }

    pub fn add(
        &mut self,
        Addition {
            triples,
            default_graph,
            mut rest,
        }: Addition,
        control: &Control,
    ) {
        self.triples.insert(triples, control);
        self.default_graph.insert(default_graph, control);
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

    pub fn has_named_graphs(&self) -> bool {
        !self.named.is_empty()
    }

    /// The quads of the named graphs, in order and each once.
    pub fn named(&self, control: &Control) -> Cow<'_, [Quad]> {
        let mut named = Cow::Borrowed(&self.named[..]);
        if !named.is_sorted_by(|a, b| a < b) {
            control.sort(named.to_mut());
        }
        named
    }

    /// Fills in the places that are still `None` with the first at which their triple is stated.
    pub fn locate(&self, wanted: &mut HashMap<Fact, Option<Place>>) {
        for Passage {
            file, statements, ..
        } in self
            .passages
            .iter()
            .take(if wanted.is_empty() { 0 } else { usize::MAX })
        {
            let Some(file) = file else { continue };
            for Statement { triple, line, .. } in statements {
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
    pub fn statements_by_file(&self) -> impl Iterator<Item = (&Arc<str>, &[Statement])> {
        let passages = self.passages.iter();
        passages.filter_map(|passage| Some((passage.file.as_ref()?, &passage.statements[..])))
    }

    pub fn add_digests(&self, terms: &Dictionary, digests: &mut Digests, control: &Control) {
        let work = self
            .passages
            .iter()
            .map(|passage| passage.statements.len())
            .sum();
        let of_passages = control.map(self.passages.iter().collect(), work, |it| {
            Digests::of(&it.scope, terms, &it.statements)
        });
        of_passages.into_iter().for_each(|later| digests.add(later));
    }
}
