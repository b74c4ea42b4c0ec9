//! Reads an input, closes it, and writes it with what follows.

use super::each::Closer;
use crate::base::{Error, Phase, Result, pipeline};
use crate::closure::Tally;
use crate::closure::{Layer, Setup};
use crate::closure::{Places, Stated};
use crate::datalog::{Fact, FactBuffer, Portion, Store, count};
use crate::io::read::{Scopes, term_text};
use crate::io::write::{Digests, Piece, Quad, Renderer, Selection, Sink};
use crate::io::{Graphs, Input, Output};
use crate::report::Summary;
use crate::term::{Dictionary, Id, Kind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::Instant;

/// Quads in one job of the writer.
const JOB_QUADS: usize = 2048;

pub(crate) fn run(setup: &Setup, input: Input<'_>, output: Output<'_>) -> Result<Summary> {
    let (logic, control, started) = (&setup.logic, &setup.control, Instant::now());
    let (selection, renderer, sink) = output.open(control)?;
    let (mut terms, mut stated) = (
        Dictionary::over(Arc::clone(&setup.background.terms)),
        Stated::new(Scopes::DATA),
    );
    let first = terms.next_id();
    let addition = stated.read(
        input,
        &mut terms,
        if renderer.skolemizes() {
            Places::Keep
        } else {
            Places::Forget
        },
        control,
    )?;
    logic.prepare_terms(&mut terms, first, control)?;
    let triples = addition.triples.clone();
    stated.add(addition, control);
    let mut times = vec![(Phase::Reading, started.elapsed())];

    let (mut facts, tally, started) = (
        Store::over(Arc::clone(&setup.background.facts)),
        setup.tally(),
        Instant::now(),
    );
    if selection.graphs != Graphs::Each {
        logic.close(&terms, &mut facts, triples, tally.as_ref(), control)?;
        times.push((Phase::Reasoning, started.elapsed()));
    }
    let layer = Layer {
        terms: Arc::new(terms),
        facts: Arc::new(facts),
    };
    let mut summary = write(setup, &layer, &stated, tally, (selection, renderer, sink))?;
    summary.times.splice(..0, times);
    Ok(summary)
}

pub(crate) fn write_kept(
    setup: &Setup,
    layer: &Layer,
    stated: &Stated,
    output: Output<'_>,
) -> Result<Summary> {
    let (opened, tally) = (output.open(&setup.control)?, setup.tally());
    if tally.is_some() && opened.0.graphs != Graphs::Each {
        // A kept closure does not know which rule derived what, so the rules are run again.
        let mut facts = Store::over(Arc::clone(&setup.background.facts));
        setup.logic.close(
            &layer.terms,
            &mut facts,
            stated.triples.to_tables(&setup.control),
            tally.as_ref(),
            &setup.control,
        )?;
    }
    write(setup, layer, stated, tally, opened)
}

fn write(
    setup: &Setup,
    layer: &Layer,
    stated: &Stated,
    tally: Option<Tally>,
    (selection, mut renderer, mut sink): (Selection, Renderer, Sink<'_>),
) -> Result<Summary> {
    let (control, started, mut terms) = (&setup.control, Instant::now(), Arc::clone(&layer.terms));
    let inferred_graph = selection
        .inferred_graph
        .as_ref()
        .map(|iri| term_text(iri.into()))
        .transpose()?
        .map(|name| {
            terms = Arc::new(Dictionary::over(Arc::clone(&terms)));
            Arc::make_mut(&mut terms).intern(&name)
        });
    if renderer.skolemizes() {
        let mut digests = Digests::default();
        [&setup.schema, stated]
            .into_iter()
            .for_each(|stated| stated.add_digests(&terms, &mut digests, control));
        renderer.set_digests(&digests);
    }
    let (unnamed, named) = match selection.graphs {
        Graphs::Merge => (&stated.triples, Vec::new().into()),
        _ => (&stated.default_graph, stated.named(control)),
    };
    if let Some(graph) = named.first().and_then(|quad| quad.graph())
        && (!selection.is_inferred_only || selection.graphs == Graphs::Each)
    {
        renderer.check_holds(terms.text(graph))?;
    }
    let (axioms, wrote_blank_node) = Default::default();
    let warns_of_blank_nodes = selection.is_inferred_only && renderer.writes_labels();
    let writer = Writer {
        setup,
        terms: &terms,
        renderer: &renderer,
        axioms,
        warns_of_blank_nodes,
        wrote_blank_node,
    };

    if !selection.is_inferred_only {
        let portions = unnamed
            .gains(None)
            .map(|portion| Job::Portion(portion, None));
        writer.run(
            portions.chain(named.chunks(JOB_QUADS).map(Job::Quads)),
            &mut sink,
        )?;
    }
    let repeated = sink.written();
    if selection.graphs == Graphs::Each {
        writer.each(unnamed, &named, tally.as_ref(), &mut sink)?;
    } else {
        writer.inferred(&layer.facts, &stated.triples, inferred_graph, &mut sink)?;
    }
    if writer.wrote_blank_node.load(Relaxed) {
        let warning = Error::unsupported(
            "the inferred triples have blank nodes, which lose their identity in a file of their own",
        );
        control.warn(warning.with_hint("write the input too, or give them IRIs with --skolemize"));
    }
    let (written, axioms) = (sink.written(), writer.axioms.load(Relaxed));
    let mut prefixes = stated.prefixes.clone();
    prefixes.declare_all(&setup.schema.prefixes);
    sink.finish(&renderer, &terms, &prefixes, control)?;
    Ok(Summary {
        read: (unnamed
            .predicates()
            .into_iter()
            .map(|it| count(unnamed.runs(it)))
            .sum::<usize>()
            + named.len()) as u64,
        inferred: written - repeated,
        written,
        skipped: stated.skipped + setup.schema.skipped,
        passes: 0,
        rules: tally
            .map(|tally| tally.by_name(&setup.logic.ruleset, axioms))
            .unwrap_or_default(),
        times: vec![(Phase::Writing, started.elapsed())],
    })
}

enum Job<'a> {
    Portion(Portion<'a>, Option<Id>),
    Quads(&'a [Quad]),
    /// What follows from the axioms alone, less what the store states.
    Background(&'a Store, Option<Id>),
    /// Whole graphs, to be closed one by one.
    SmallGraphs(&'a [Quad], &'a Closer<'a>),
}

struct Writer<'a> {
    setup: &'a Setup,
    terms: &'a Dictionary,
    renderer: &'a Renderer,
    axioms: AtomicU64,
    warns_of_blank_nodes: bool,
    wrote_blank_node: AtomicBool,
}

impl Writer<'_> {
    /// Writes what `facts` holds beyond the schema and `stated`.
    fn inferred(
        &self,
        facts: &Store,
        stated: &Store,
        graph: Option<Id>,
        sink: &mut Sink<'_>,
    ) -> Result<()> {
        let portions = facts
            .gains(Some(stated))
            .map(|portion| Job::Portion(portion, graph));
        self.run(portions.chain([Job::Background(stated, graph)]), sink)
    }

    /// Large graphs are closed in turn on all threads, and small ones side by side.
    fn each(
        &self,
        unnamed: &Store,
        named: &[Quad],
        tally: Option<&Tally>,
        sink: &mut Sink<'_>,
    ) -> Result<()> {
        let (control, closer) = (
            &self.setup.control,
            Closer::new(self.setup, self.terms, tally),
        );
        if named.is_empty() || !unnamed.predicates().is_empty() {
            let (facts, stated) = closer.close(unnamed.to_tables(control), control)?;
            self.inferred(&facts, &stated, None, sink)?;
        }
        let (mut small, mut start, mut end) = (Vec::new(), 0, 0);
        for graph in by_graph(named) {
            let is_large = graph.len() > 4 * JOB_QUADS;
            end += if is_large { 0 } else { graph.len() };
            if is_large || end - start >= JOB_QUADS / 2 || end == named.len() {
                small.push(Job::SmallGraphs(&named[start..end], &closer));
                start = end;
            }
            if is_large {
                let tables = triples(graph).collect::<FactBuffer>().into_tables(control);
                let (facts, stated) = closer.close(tables, control)?;
                self.inferred(&facts, &stated, graph[0].graph(), sink)?;
                (start, end) = (end + graph.len(), end + graph.len());
            }
        }
        self.run(small.into_iter(), sink)
    }

    fn run<'j>(
        &self,
        mut jobs: impl Iterator<Item = Job<'j>> + Send,
        sink: &mut Sink<'_>,
    ) -> Result<()> {
        let control = &self.setup.control;
        pipeline(
            control,
            || Ok(jobs.next()),
            |job| self.render(job),
            |piece| {
                sink.put(piece)?;
                control.progress(Phase::Writing, sink.written(), None);
                Ok(())
            },
        )
    }

    fn render(&self, job: Job<'_>) -> Result<Piece> {
        let mut piece = Piece::default();
        match job {
            Job::Portion(portion, graph) => self.add(portion.facts(), graph, &mut piece)?,
            Job::Background(stated, graph) => {
                self.add_background(|fact| stated.has_edge(fact), graph, &mut piece)?
            }
            Job::Quads(quads) => {
                for quads in by_graph(quads) {
                    self.add(triples(quads), quads[0].graph(), &mut piece)?;
                }
            }
            Job::SmallGraphs(quads, closer) => {
                closer.learn(triples(quads))?;
                for quads in by_graph(quads) {
                    let (stated, graph): (Vec<Fact>, _) =
                        (triples(quads).collect(), quads[0].graph());
                    self.add(closer.infer(&stated)?.into_iter(), graph, &mut piece)?;
                    self.add_background(
                        |fact| stated.binary_search(&fact).is_ok(),
                        graph,
                        &mut piece,
                    )?;
                }
            }
        }
        Ok(piece)
    }

    fn add_background(
        &self,
        is_stated: impl Fn(Fact) -> bool,
        graph: Option<Id>,
        piece: &mut Piece,
    ) -> Result<()> {
        let before = piece.count();
        self.add(
            self.setup
                .written_background
                .iter()
                .copied()
                .filter(|fact| !is_stated(*fact)),
            graph,
            piece,
        )?;
        self.axioms.fetch_add(piece.count() - before, Relaxed);
        Ok(())
    }

    fn add(
        &self,
        triples: impl Iterator<Item = Fact>,
        graph: Option<Id>,
        piece: &mut Piece,
    ) -> Result<()> {
        if !self.warns_of_blank_nodes || self.wrote_blank_node.load(Relaxed) {
            return self.renderer.render(self.terms, triples, graph, piece);
        }
        let watched = triples.inspect(|fact| {
            if self.terms.is_legal(*fact)
                && fact.iter().any(|id| has_blank_node(self.terms.text(*id)))
            {
                self.wrote_blank_node.store(true, Relaxed);
            }
        });
        self.renderer.render(self.terms, watched, graph, piece)
    }
}

fn by_graph(quads: &[Quad]) -> impl Iterator<Item = &[Quad]> {
    quads.chunk_by(|a, b| a.graph() == b.graph())
}

fn triples(quads: &[Quad]) -> impl Iterator<Item = Fact> {
    quads.iter().map(|quad| quad.triple)
}

fn has_blank_node(term: &str) -> bool {
    match Kind::of(term) {
        Kind::Triple => crate::term::text::parts_of(term)
            .into_iter()
            .any(has_blank_node),
        kind => kind == Kind::Blank,
    }
}
