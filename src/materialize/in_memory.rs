//! Reads an input, closes it, and writes it with what follows.
//!
//! The stated quads are written first, and then the inferred ones, each part in the order of its tables. That order
//! depends on the ids of the terms, and so on the input alone.

use super::each::find_schema_graphs;
use super::stream::Advice;
use super::tidy::Tidying;
use super::writer::Writer;
use crate::base::{Control, Error, Phase, Result};
use crate::closure::{Contradictions, Layer, Places, Setup, Stated, Tally, Unused};
use crate::datalog::{Store, Tables, count};
use crate::io::read::{Scopes, term_text};
use crate::io::write::{Digests, OpenOutput, Quad, Renderer, Selection, Skolemizer};
use crate::io::{Graphs, Input, Output, SkolemizeBy};
use crate::report::Summary;
use crate::term::canonical::{Deadline, Groups};
use crate::term::{Dictionary, Id};
use std::borrow::Cow;
use std::sync::Arc;
use std::time::{Duration, Instant};

pub(crate) fn run(setup: &Setup, input: Input<'_>, output: Output<'_>) -> Result<Summary> {
    let output = output.open(&setup.control)?;
    let advice = Advice::new(&input, &output);
    read_and_write(setup, input, output).map_err(|error| advice.add_to(error, setup))
}

fn read_and_write(setup: &Setup, input: Input<'_>, output: OpenOutput<'_>) -> Result<Summary> {
    // The IRIs by document are made from its statements.
    let places =
        if output.renderer.skolemizes() && output.selection.skolemize_by == SkolemizeBy::Document {
            Places::Keep
        } else {
            Places::Forget
        };
    let closed = read_and_close(setup, input, places, output.selection.graphs)?;
    Unused::of(setup, &closed.layer.terms, &closed.stated).tell(&setup.control);
    let mut summary = write(setup, &closed.layer, &closed.stated, closed.tally, output)?;
    summary.times.splice(..0, closed.times);
    Ok(summary)
}

/// The quads that [`run`] would write, as ids.
pub(crate) struct Listing {
    pub terms: Arc<Dictionary>,
    pub stated: Stated,
    pub stated_quads: Vec<Quad>,
    pub inferred_quads: Vec<Quad>,
    /// Gives the IRIs that would be written for blank nodes.
    pub skolemizer: Option<Skolemizer>,
}

pub(crate) fn list(setup: &Setup, input: Input<'_>, selection: &Selection) -> Result<Listing> {
    let mut output = Output::gathering(selection.clone()).open(&setup.control)?;
    let Closed { layer, stated, .. } =
        read_and_close(setup, input, Places::Keep, selection.graphs)?;
    let put = put_quads(setup, &layer, &stated, None, &mut output)?;
    drop(layer);
    let mut inferred_quads = output.sink.into_gathered();
    let stated_quads = inferred_quads.drain(..put.stated_count as usize).collect();
    Ok(Listing {
        terms: put.terms,
        stated,
        stated_quads,
        inferred_quads,
        skolemizer: output.renderer.into_skolemizer(),
    })
}

/// An input that is ready to be written.
struct Closed {
    layer: Layer,
    stated: Stated,
    tally: Option<Tally>,
    times: Vec<(Phase, Duration)>,
}

fn read_and_close(
    setup: &Setup,
    input: Input<'_>,
    places: Places,
    graphs: Graphs,
) -> Result<Closed> {
    let Setup { logic, control, .. } = setup;
    let started = Instant::now();
    let mut terms = Dictionary::over(Arc::clone(&setup.background.terms));
    let mut stated = Stated::new(Scopes::DATA);
    let triples = read(setup, input, places, &mut terms, &mut stated)?;
    let mut times = vec![(Phase::Reading, started.elapsed())];

    let started = Instant::now();
    let mut facts = Store::over(Arc::clone(&setup.background.facts));
    let tally = setup.tally();
    // With `Each`, graphs are closed as they are written.
    if graphs != Graphs::Each {
        logic.close(&terms, &mut facts, triples, tally.as_ref(), control)?;
        times.push((Phase::Reasoning, started.elapsed()));
    }

    let layer = Layer {
        terms: Arc::new(terms),
        facts: Arc::new(facts),
    };
    Ok(Closed {
        layer,
        stated,
        tally,
        times,
    })
}

/// Reads `input` into `terms` and `stated`, and returns its triples for the rules.
fn read(
    setup: &Setup,
    input: Input<'_>,
    places: Places,
    terms: &mut Dictionary,
    stated: &mut Stated,
) -> Result<Tables> {
    let first = terms.next_id();
    let addition = stated.read(input, terms, places, &setup.control)?;
    setup.logic.prepare_terms(terms, first, &setup.control)?;
    let triples = addition.triples.clone();
    stated.add(addition, &setup.control);
    Ok(triples)
}

/// Writes a closure that was made earlier.
pub(crate) fn write_kept(
    setup: &Setup,
    layer: &Layer,
    stated: &Stated,
    output: Output<'_>,
) -> Result<Summary> {
    let Setup { logic, control, .. } = setup;
    let output = output.open(control)?;
    let tally = setup.tally();
    if tally.is_some() && output.selection.graphs != Graphs::Each {
        // A kept closure does not know which rule derived what, so the rules are run again.
        let mut facts = Store::over(Arc::clone(&setup.background.facts));
        let triples = stated.triples.to_tables(control);
        logic.close(&layer.terms, &mut facts, triples, tally.as_ref(), control)?;
    }
    write(setup, layer, stated, tally, output)
}

fn write(
    setup: &Setup,
    layer: &Layer,
    stated: &Stated,
    tally: Option<Tally>,
    mut output: OpenOutput<'_>,
) -> Result<Summary> {
    let control = &setup.control;
    let started = Instant::now();
    let put = put_quads(setup, layer, stated, tally.as_ref(), &mut output)?;
    if put.has_detached_blank_nodes {
        let warning = Error::unsupported(
            "the inferred triples have blank nodes, which lose their identity in a file of their own",
        );
        control.warn(warning.with_hint("write the input too, or give them IRIs with --skolemize"));
    }

    let OpenOutput { renderer, sink, .. } = output;
    let written = sink.written();
    let mut prefixes = stated.prefixes.clone();
    prefixes.declare_all(&setup.schema.prefixes);
    sink.finish(&renderer, &put.terms, &prefixes, control)?;
    Ok(Summary {
        read: put.read,
        inferred: written - put.stated_count,
        written,
        skipped: stated.skipped + setup.schema.skipped,
        passes: 0,
        rules: tally
            .map(|tally| tally.by_name(&setup.logic.ruleset, put.axiom_count))
            .unwrap_or_default(),
        times: vec![(Phase::Writing, started.elapsed())],
    })
}

/// What a sink was given.
struct Written {
    /// Those of the closure, and the name of the graph for inferred triples.
    terms: Arc<Dictionary>,
    /// The distinct quads of the input.
    read: u64,
    /// How many of the first quads are stated ones.
    stated_count: u64,
    axiom_count: u64,
    has_detached_blank_nodes: bool,
}

fn put_quads(
    setup: &Setup,
    layer: &Layer,
    stated: &Stated,
    tally: Option<&Tally>,
    output: &mut OpenOutput<'_>,
) -> Result<Written> {
    if output.selection.graphs != Graphs::Each {
        let contradictions = Contradictions::new(&setup.logic);
        contradictions.add(&layer.terms, &layer.facts);
        contradictions.warn(&setup.control);
    }
    let OpenOutput {
        selection,
        renderer,
        sink,
    } = output;
    let mut terms = Arc::clone(&layer.terms);
    let inferred_graph = number_inferred_graph(selection, &mut terms)?;
    let graphs = StatedGraphs::new(stated, selection.graphs, &setup.control);
    graphs.check_format(selection, renderer, &terms)?;
    let schema_graphs = find_schema_graphs(&selection.schema_graphs, &terms, &graphs.named)?;
    let tidying = Tidying::new(setup, selection.is_tidy);
    if let Some(skolemizer) = renderer.skolemizer_mut() {
        name_blank_nodes(skolemizer, setup, stated, &terms, selection)?;
    }

    let mut writer = Writer::new(setup, &terms, renderer, selection, &tidying);
    if !selection.is_inferred_only {
        writer.stated(graphs.unnamed, &graphs.named, sink)?;
    }
    let stated_count = sink.written();
    if selection.graphs == Graphs::Each {
        writer.each(graphs.unnamed, &graphs.named, &schema_graphs, tally, sink)?;
    } else {
        writer.inferred(&layer.facts, &stated.triples, inferred_graph, sink)?;
    }
    Ok(Written {
        terms: Arc::clone(&terms),
        read: graphs.count() as u64,
        stated_count,
        axiom_count: writer.axioms(),
        has_detached_blank_nodes: writer.has_detached_blank_nodes(),
    })
}

/// The schema comes first, so that the IRIs of its nodes do not depend on the input.
fn name_blank_nodes(
    skolemizer: &mut Skolemizer,
    setup: &Setup,
    stated: &Stated,
    terms: &Dictionary,
    selection: &Selection,
) -> Result<()> {
    let control = &setup.control;
    let sources = [&setup.schema, stated];
    if selection.skolemize_by == SkolemizeBy::Structure {
        let groups = sources
            .map(|source| StatedGraphs::new(source, selection.graphs, control).groups(terms));
        return skolemizer.set_structure(&groups, Deadline::after(setup.timeout, control));
    }
    let mut digests = Digests::default();
    for source in sources {
        source.add_digests(terms, &mut digests, control);
    }
    skolemizer.set_digests(&digests);
    Ok(())
}

/// The id of the graph for inferred triples, if there is one. It goes into an overlay, since `terms` may be shared.
fn number_inferred_graph(selection: &Selection, terms: &mut Arc<Dictionary>) -> Result<Option<Id>> {
    let Some(iri) = &selection.inferred_graph else {
        return Ok(None);
    };
    let mut overlay = Dictionary::over(Arc::clone(terms));
    let id = overlay.intern(&term_text(iri.into())?);
    *terms = Arc::new(overlay);
    Ok(Some(id))
}

/// The stated quads, in the graphs that they are written to.
struct StatedGraphs<'a> {
    unnamed: &'a Store,
    named: Cow<'a, [Quad]>,
}

impl<'a> StatedGraphs<'a> {
    fn new(stated: &'a Stated, graphs: Graphs, control: &Control) -> Self {
        match graphs {
            Graphs::Merge => Self {
                unnamed: &stated.triples,
                named: Cow::default(),
            },
            _ => Self {
                unnamed: &stated.default_graph,
                named: stated.named(control),
            },
        }
    }

    /// Fails before anything is written if the format cannot hold a graph that will be.
    fn check_format(
        &self,
        selection: &Selection,
        renderer: &Renderer,
        terms: &Dictionary,
    ) -> Result<()> {
        let writes_named = !selection.is_inferred_only || selection.graphs == Graphs::Each;
        match self.named.first().and_then(|quad| quad.graph()) {
            Some(graph) if writes_named => renderer.check_holds(terms.text(graph)),
            _ => Ok(()),
        }
    }

    /// The groups of blank nodes.
    fn groups<'t>(&self, terms: &'t Dictionary) -> Groups<'t> {
        let unnamed = self.unnamed.find([None; 3]).map(|triple| (triple, None));
        let named = self.named.iter().map(|quad| (quad.triple, quad.graph()));
        Groups::of(terms, &mut unnamed.chain(named))
    }

    fn count(&self) -> usize {
        let predicates = self.unnamed.predicates().into_iter();
        let sizes = predicates.map(|predicate| count(self.unnamed.runs(predicate)));
        sizes.sum::<usize>() + self.named.len()
    }
}
