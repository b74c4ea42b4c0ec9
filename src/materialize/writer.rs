//! Cuts the quads of a closure into jobs, which threads render side by side and the sink takes in order.

use super::each::{Closer, quads_in};
use super::tidy::{Filter, Tidying};
use crate::base::{Emit, Phase, Result, pipeline_in_parts};
use crate::closure::{Setup, Tally, has_spellings, is_respelled};
use crate::datalog::{Fact, FactBuffer, Portion, Store};
use crate::io::write::{Piece, Quad, Renderer, Selection, Sink, Spool};
use crate::term::text::has_blank_node;
use crate::term::{Dictionary, Id};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

/// Quads in one job.
const JOB_QUADS: usize = 2048;

/// A graph with more quads is worth all threads by itself.
const LARGE_GRAPH: usize = 4 * JOB_QUADS;

enum Job<'a> {
    Stated(Vec<Portion<'a>>),
    /// Portions of the closure `facts`.
    Inferred {
        portions: Vec<Portion<'a>>,
        facts: &'a Store,
        graph: Option<Id>,
    },
    Quads(&'a [Quad]),
    /// What follows from the axioms alone, less what is `stated`.
    Background {
        stated: &'a Store,
        graph: Option<Id>,
    },
    /// Whole graphs, to be closed one by one.
    SmallGraphs(&'a [Quad], &'a Closer<'a>),
}

pub(super) struct Writer<'a> {
    setup: &'a Setup,
    terms: &'a Arc<Dictionary>,
    renderer: &'a Renderer,
    filter: Filter<'a>,
    /// What follows from the axioms alone, and is to be written with each graph.
    background: &'a [Fact],
    axioms: AtomicU64,
    /// Whether a blank node would be written apart from the triples that describe it.
    detaches_blank_nodes: bool,
    has_detached_blank_nodes: AtomicBool,
}

impl<'a> Writer<'a> {
    pub fn new(
        setup: &'a Setup,
        terms: &'a Arc<Dictionary>,
        renderer: &'a Renderer,
        selection: &Selection,
        tidying: &'a Tidying,
    ) -> Self {
        Self {
            setup,
            terms,
            renderer,
            filter: tidying.filter(terms),
            background: tidying.axioms(setup),
            axioms: AtomicU64::new(0),
            detaches_blank_nodes: selection.is_inferred_only && renderer.writes_labels(),
            has_detached_blank_nodes: AtomicBool::new(false),
        }
    }

    /// How many of the quads so far follow from the axioms alone.
    pub fn axioms(&self) -> u64 {
        self.axioms.load(Relaxed)
    }

    pub fn has_detached_blank_nodes(&self) -> bool {
        self.has_detached_blank_nodes.load(Relaxed)
    }

    pub fn stated(&self, unnamed: &Store, named: &[Quad], sink: &mut Sink<'_>) -> Result<()> {
        let unnamed = Portion::bundles(unnamed.gains(None)).map(Job::Stated);
        let named = named.chunks(JOB_QUADS).map(Job::Quads);
        self.run(&mut unnamed.chain(named), sink)
    }

    /// Writes what `facts` holds beyond the schema and `stated`.
    pub fn inferred(
        &self,
        facts: &Store,
        stated: &Store,
        graph: Option<Id>,
        sink: &mut Sink<'_>,
    ) -> Result<()> {
        let bundles = Portion::bundles(facts.gains(Some(stated)));
        let jobs = bundles.map(|portions| Job::Inferred {
            portions,
            facts,
            graph,
        });
        self.run(&mut jobs.chain([Job::Background { stated, graph }]), sink)
    }

    /// Writes what follows from each graph. The schema graphs come first. Then large graphs are closed in turn on all
    /// threads, and small ones side by side.
    pub fn each(
        &mut self,
        unnamed: &Store,
        named: &[Quad],
        schema_graphs: &[Option<Id>],
        tally: Option<&Tally>,
        sink: &mut Sink<'_>,
    ) -> Result<()> {
        let control = &self.setup.control;
        let tables_of = |graph: Option<Id>| match graph {
            None => unnamed.to_tables(control),
            Some(graph) => {
                FactBuffer::from_iter(triples(quads_in(named, graph))).into_tables(control)
            }
        };
        let mut closer = Closer::new(self.setup, self.terms, tally);
        for &graph in schema_graphs {
            let closed = closer.close(tables_of(graph), control)?;
            self.inferred(&closed.facts, &closed.stated, graph, sink)?;
            // From here on it adds nothing, to itself either. Nor do the axioms.
            closer.share(closed);
            self.background = &[];
        }
        let has_default_graph = named.is_empty() || !unnamed.predicates().is_empty();
        let large = by_graph(named).filter(|quads| quads.len() > LARGE_GRAPH);
        let in_turn = has_default_graph.then_some(None).into_iter();
        for graph in in_turn.chain(large.map(|quads| quads[0].graph())) {
            let closed = closer.close(tables_of(graph), control)?;
            self.inferred(&closed.facts, &closed.stated, graph, sink)?;
        }
        let groups = groups_of_small_graphs(named).into_iter();
        self.run(
            &mut groups.map(|quads| Job::SmallGraphs(quads, &closer)),
            sink,
        )?;
        closer.warn();
        Ok(())
    }

    fn run<'j>(
        &self,
        jobs: &mut (dyn Iterator<Item = Job<'j>> + Send),
        sink: &mut Sink<'_>,
    ) -> Result<()> {
        let control = &self.setup.control;
        let put = |piece| {
            sink.put(piece)?;
            control.progress(Phase::Writing, sink.written(), None);
            Ok(())
        };
        let render = |job, emit: Emit<'_, Piece>| self.render(job, emit);
        pipeline_in_parts(control, || Ok(jobs.next()), render, put)
    }

    fn render(&self, job: Job<'_>, emit: Emit<'_, Piece>) -> Result<()> {
        let spool = &mut Spool::new(emit);
        match job {
            Job::Stated(portions) => {
                for portion in portions {
                    self.add(portion.facts(), None, spool)?;
                }
            }
            Job::Inferred {
                portions,
                facts,
                graph,
            } if has_spellings(facts) => {
                let all = portions.iter().flat_map(Portion::facts);
                let own = all.filter(|fact| !is_respelled(facts, *fact));
                self.add_inferred(Vec::from_iter(own).into_iter(), graph, spool)?;
            }
            Job::Inferred {
                portions, graph, ..
            } => {
                for portion in portions {
                    self.add_inferred(portion.facts(), graph, spool)?;
                }
            }
            Job::Background { stated, graph } => {
                self.add_background(&|fact| stated.has_edge(fact), graph, spool)?;
            }
            Job::Quads(quads) => {
                for quads in by_graph(quads) {
                    self.add(triples(quads), quads[0].graph(), spool)?;
                }
            }
            Job::SmallGraphs(quads, closer) => {
                closer.learn(triples(quads))?;
                for quads in by_graph(quads) {
                    let graph = quads[0].graph();
                    let stated: Vec<Fact> = triples(quads).collect();
                    self.add_inferred(closer.infer(&stated)?.into_iter(), graph, spool)?;
                    let is_stated = |fact| stated.binary_search(&fact).is_ok();
                    self.add_background(&is_stated, graph, spool)?;
                }
            }
        }
        spool.flush()
    }

    fn add_background(
        &self,
        is_stated: &dyn Fn(Fact) -> bool,
        graph: Option<Id>,
        spool: &mut Spool<'_>,
    ) -> Result<()> {
        let before = spool.count();
        let background = self.background.iter().copied();
        self.add(background.filter(|fact| !is_stated(*fact)), graph, spool)?;
        self.axioms.fetch_add(spool.count() - before, Relaxed);
        Ok(())
    }

    fn add_inferred(
        &self,
        triples: impl Iterator<Item = Fact>,
        graph: Option<Id>,
        spool: &mut Spool<'_>,
    ) -> Result<()> {
        if self.filter.keeps_all() {
            return self.add(triples, graph, spool);
        }
        let kept: Vec<Fact> = triples.filter(|fact| self.filter.keeps(*fact)).collect();
        self.add(kept.into_iter(), graph, spool)
    }

    fn add(
        &self,
        triples: impl Iterator<Item = Fact>,
        graph: Option<Id>,
        spool: &mut Spool<'_>,
    ) -> Result<()> {
        if !self.detaches_blank_nodes || self.has_detached_blank_nodes() {
            return self.renderer.render(self.terms, triples, graph, spool);
        }
        let watched = triples.inspect(|fact| {
            let is_blank = |id: &Id| has_blank_node(self.terms.text(*id));
            if self.terms.is_legal(*fact) && fact.iter().any(is_blank) {
                self.has_detached_blank_nodes.store(true, Relaxed);
            }
        });
        self.renderer.render(self.terms, watched, graph, spool)
    }
}

/// Runs of consecutive small graphs, each about a job's worth.
fn groups_of_small_graphs(named: &[Quad]) -> Vec<&[Quad]> {
    let mut groups = Vec::new();
    let mut start = 0;
    let mut end = 0;
    for graph in by_graph(named) {
        if graph.len() > LARGE_GRAPH {
            groups.push(&named[start..end]);
            start = end + graph.len();
        }
        end += graph.len();
        if end - start >= JOB_QUADS / 2 || end == named.len() {
            groups.push(&named[start..end]);
            start = end;
        }
    }
    groups.retain(|group| !group.is_empty());
    groups
}

fn by_graph(quads: &[Quad]) -> impl Iterator<Item = &[Quad]> {
    quads.chunk_by(|a, b| a.graph() == b.graph())
}

fn triples(quads: &[Quad]) -> impl Iterator<Item = Fact> {
    quads.iter().map(|quad| quad.triple)
}
