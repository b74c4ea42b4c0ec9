//! Reads an input, closes it, and writes it with what follows.
//!
//! The stated quads are written first, and then the inferred ones, each part in the order of its tables. That order
//! depends on the ids of the terms, and so on the input alone.

use super::each::find_schema_graphs;
use super::tidy::Tidying;
use super::writer::Writer;
use crate::base::{Control, Error, Phase, Result};
use crate::closure::{Layer, Places, Setup, Stated, Tally};
use crate::datalog::{Store, Tables, count};
use crate::io::read::{Scopes, term_text};
use crate::io::write::{Digests, OpenOutput, Quad, Renderer, Selection};
use crate::io::{Graphs, Input, Output};
use crate::report::Summary;
use crate::term::{Dictionary, Id};
use std::borrow::Cow;
use std::sync::Arc;
use std::time::Instant;

pub(crate) fn run(setup: &Setup, input: Input<'_>, output: Output<'_>) -> Result<Summary> {
    let Setup { logic, control, .. } = setup;
    let started = Instant::now();
    let output = output.open(control)?;
    let mut terms = Dictionary::over(Arc::clone(&setup.background.terms));
    let mut stated = Stated::new(Scopes::DATA);
    let triples = read(setup, input, &output.renderer, &mut terms, &mut stated)?;
    let mut times = vec![(Phase::Reading, started.elapsed())];

    let started = Instant::now();
    let mut facts = Store::over(Arc::clone(&setup.background.facts));
    let tally = setup.tally();
    // With `Each`, graphs are closed as they are written.
    if output.selection.graphs != Graphs::Each {
        logic.close(&terms, &mut facts, triples, tally.as_ref(), control)?;
        times.push((Phase::Reasoning, started.elapsed()));
    }

    let layer = Layer {
        terms: Arc::new(terms),
        facts: Arc::new(facts),
    };
    let mut summary = write(setup, &layer, &stated, tally, output)?;
    summary.times.splice(..0, times);
    Ok(summary)
}

/// Reads `input` into `terms` and `stated`, and returns its triples for the rules.
fn read(
    setup: &Setup,
    input: Input<'_>,
    renderer: &Renderer,
    terms: &mut Dictionary,
    stated: &mut Stated,
) -> Result<Tables> {
    // Skolem IRIs are made from the statements of each document.
    let places = if renderer.skolemizes() {
        Places::Keep
    } else {
        Places::Forget
    };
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
    output: OpenOutput<'_>,
) -> Result<Summary> {
    let OpenOutput {
        selection,
        mut renderer,
        mut sink,
    } = output;
    let control = &setup.control;
    let started = Instant::now();
    let mut terms = Arc::clone(&layer.terms);
    let inferred_graph = number_inferred_graph(&selection, &mut terms)?;
    if renderer.skolemizes() {
        let mut digests = Digests::default();
        setup.schema.add_digests(&terms, &mut digests, control);
        stated.add_digests(&terms, &mut digests, control);
        renderer.set_digests(&digests);
    }
    let graphs = StatedGraphs::new(stated, selection.graphs, control);
    graphs.check_format(&selection, &renderer, &terms)?;
    let schema_graphs = find_schema_graphs(&selection.schema_graphs, &terms, &graphs.named)?;
    let tidying = Tidying::new(setup, selection.is_tidy)?;

    let mut writer = Writer::new(setup, &terms, &renderer, &selection, &tidying);
    if !selection.is_inferred_only {
        writer.stated(graphs.unnamed, &graphs.named, &mut sink)?;
    }
    let restated = sink.written();
    if selection.graphs == Graphs::Each {
        writer.each(
            graphs.unnamed,
            &graphs.named,
            &schema_graphs,
            tally.as_ref(),
            &mut sink,
        )?;
    } else {
        writer.inferred(&layer.facts, &stated.triples, inferred_graph, &mut sink)?;
    }
    if writer.has_parted_blank_nodes() {
        let warning = Error::unsupported(
            "the inferred triples have blank nodes, which lose their identity in a file of their own",
        );
        control.warn(warning.with_hint("write the input too, or give them IRIs with --skolemize"));
    }

    let written = sink.written();
    let mut prefixes = stated.prefixes.clone();
    prefixes.declare_all(&setup.schema.prefixes);
    sink.finish(&renderer, &terms, &prefixes, control)?;
    Ok(Summary {
        read: graphs.count() as u64,
        inferred: written - restated,
        written,
        skipped: stated.skipped + setup.schema.skipped,
        passes: 0,
        rules: tally
            .map(|tally| tally.by_name(&setup.logic.ruleset, writer.axioms()))
            .unwrap_or_default(),
        times: vec![(Phase::Writing, started.elapsed())],
    })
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

    fn count(&self) -> usize {
        let predicates = self.unnamed.predicates().into_iter();
        let sizes = predicates.map(|predicate| count(self.unnamed.runs(predicate)));
        sizes.sum::<usize>() + self.named.len()
    }
}
