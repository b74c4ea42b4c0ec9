//! Reads an input as often as its schema needs, and writes in each pass what the one before could not know.
//!
//! A file is surveyed for the schema that it states, and then read until a pass finds no more. A pipe gets one pass.
//! What follows from the schema alone is written last, when all of it is known.

use super::pass::{Changes, Cuts, Earlier, Part, Pass};
use super::repeats::RecentLines;
use super::schema::{Found, GrowingSchema};
use super::survey::survey;
use crate::base::{Control, Emit, Error, Phase, Result, lock, pipeline_in_parts};
use crate::closure::{Contradictions, Tally, Unused};
use crate::datalog::Fact;
use crate::io::read::{Scopes, read_in_parts};
use crate::io::write::{OpenOutput, Piece, Renderer, Sink, Spool};
use crate::io::{Graphs, Input, Output, SkolemizeBy};
use crate::materialize::tidy::Tidying;
use crate::report::Summary;
use crate::term::Prefixes;
use std::sync::{Arc, Mutex};
use std::time::Instant;

const SKOLEMIZE_NEEDS_ALL: &str = "--skolemize needs the whole document";

pub(crate) fn run(
    schema: &mut GrowingSchema,
    input: Input<'_>,
    output: Output<'_>,
) -> Result<Summary> {
    let mut writer = Writer::open(schema, output)?;
    match (input.again(), writer.reason_to_survey(schema)) {
        (Ok(_), reason) => {
            if reason.is_some() {
                writer.survey(schema, input.again()?)?;
            }
            writer.pass_until_stable(schema, &input)?;
        }
        (Err(_), None) => drop(writer.pass(schema, input, None, Changes::Refuse)?),
        (Err(only_once), Some(reason)) => {
            let message = format!("{}, so {reason}", only_once.message());
            return Err(Error::unsupported(message).with_hint("or give the input as a file"));
        }
    }
    lock(&writer.unused).tell(&schema.setup.control);
    writer.write_schema(schema)?;
    writer.finish(schema)
}

/// Writes one piece of an input whose schema is known, or with `None` that schema.
pub(crate) fn write_piece(
    schema: &GrowingSchema,
    input: Option<Input<'_>>,
    output: Output<'_>,
) -> Result<Summary> {
    let mut writer = Writer::open(schema, output)?;
    if writer.renderer.skolemizes() {
        return Err(Error::unsupported(SKOLEMIZE_NEEDS_ALL));
    }
    match input {
        Some(input) => drop(writer.pass(schema, input, None, Changes::Refuse)?),
        None => writer.write_schema(schema)?,
    }
    writer.finish(schema)
}

/// The first option of `output` that cannot be streamed.
pub(super) fn option_that_needs_the_whole_graph(output: &OpenOutput<'_>) -> Option<String> {
    let selection = &output.selection;
    let options = [
        (selection.is_inferred_only, "--inferred-only"),
        (selection.inferred_graph.is_some(), "--inferred-graph"),
        (selection.graphs == Graphs::Each, "--graphs each"),
        (
            selection.skolemize_by == SkolemizeBy::Structure,
            "--skolemize-by structure",
        ),
    ];
    if let Some((_, option)) = options.into_iter().find(|(is_set, _)| *is_set) {
        return Some(option.to_owned());
    }
    let format = output.renderer.grouping_format()?;
    Some(format!("{format} output, which is grouped by subject,"))
}

/// What a pass has seen, besides what it has written.
#[derive(Default)]
struct Findings {
    schema: Found,
    cuts: Cuts,
}

struct Writer<'a> {
    renderer: Renderer,
    sink: Sink<'a>,
    keeps_graphs: bool,
    tidying: Tidying,
    recent: RecentLines,
    tally: Option<Tally>,
    unused: Mutex<Unused>,
    /// What the schema's own closure has added to the output.
    from_schema: u64,
    summary: Summary,
}

impl<'a> Writer<'a> {
    fn open(schema: &GrowingSchema, output: Output<'a>) -> Result<Self> {
        let output = output.open(&schema.setup.control)?;
        if let Some(option) = option_that_needs_the_whole_graph(&output) {
            return Err(Error::unsupported(format!(
                "{option} needs the whole graph, which --stream does not keep"
            )));
        }
        Ok(Self {
            renderer: output.renderer,
            sink: output.sink,
            keeps_graphs: output.selection.graphs == Graphs::Union,
            tidying: Tidying::new(&schema.setup, output.selection.is_tidy),
            recent: RecentLines::default(),
            tally: schema.setup.tally(),
            unused: Mutex::new(Unused::of_schema(&schema.setup)),
            from_schema: 0,
            summary: Summary::default(),
        })
    }

    /// Why the whole input must be seen before anything is written, if it must.
    fn reason_to_survey(&self, schema: &GrowingSchema) -> Option<&'static str> {
        if self.renderer.skolemizes() {
            Some(SKOLEMIZE_NEEDS_ALL)
        } else if !schema.setup.has_schema && schema.watch.is_needed() {
            Some("--stream needs --schema")
        } else {
            None
        }
    }

    /// Starts a pass. Only the first one warns of faults, which are the same in all.
    fn next_pass(&mut self, schema: &GrowingSchema) -> Control {
        self.summary.passes += 1;
        let control = &schema.setup.control;
        if self.summary.passes == 1 {
            control.clone()
        } else {
            control.without_warnings()
        }
    }

    fn survey(&mut self, schema: &mut GrowingSchema, input: Input<'_>) -> Result<()> {
        let control = self.next_pass(schema);
        let started = Instant::now();
        let survey = survey(schema, input, self.renderer.skolemizes(), &control)?;
        self.renderer.set_digests(&survey.digests);
        self.summary.times.push((Phase::Reading, started.elapsed()));
        schema.learn(survey.found)
    }

    fn pass_until_stable(&mut self, schema: &mut GrowingSchema, input: &Input<'_>) -> Result<()> {
        let mut earlier = None;
        loop {
            let findings = self.pass(schema, input.again()?, earlier.as_ref(), Changes::Collect)?;
            if findings.schema.is_empty() {
                return Ok(());
            }
            earlier = Some(Earlier {
                schema: Arc::clone(&schema.found.facts),
                cuts: findings.cuts,
            });
            schema.learn(findings.schema)?;
        }
    }

    /// Writes what each batch gives, less what it gave in the `earlier` pass.
    fn pass(
        &mut self,
        schema: &GrowingSchema,
        input: Input<'_>,
        earlier: Option<&Earlier>,
        changes: Changes,
    ) -> Result<Findings> {
        let control = self.next_pass(schema);
        let started = Instant::now();
        let contradictions = Contradictions::new(&schema.setup.logic);
        contradictions.add(&schema.found.terms, &schema.found.facts);
        let pass = Pass {
            contradictions: &contradictions,
            schema,
            earlier,
            changes,
            renderer: &self.renderer,
            keeps_graphs: self.keeps_graphs,
            tidying: &self.tidying,
            tally: self.tally.as_ref().filter(|_| earlier.is_none()),
            control: control.for_subtask(),
        };
        let mut findings = Findings::default();
        let receive = |part| {
            match part {
                Part::Stated(piece) => {
                    self.summary.read += piece.count();
                    self.sink.put(piece)?;
                }
                Part::Inferred(mut piece) => {
                    piece.retain(|line| self.recent.admit(line));
                    self.sink.put(piece)?;
                }
                Part::Schema(found) => {
                    for (triple, is_stated) in found {
                        *findings.schema.entry(triple).or_default() |= is_stated;
                    }
                }
                Part::Cuts { batch, cuts } => drop(findings.cuts.insert(batch, cuts)),
            }
            Ok(())
        };
        let mut scopes = Scopes::DATA;
        let skipped = read_in_parts(
            input,
            &mut scopes,
            &control,
            |number, batch, emit| {
                if earlier.is_none() {
                    let unused = Unused::of_batch(&schema.setup, &batch);
                    lock(&self.unused).merge(unused);
                }
                pass.work(number, batch, emit)
            },
            receive,
        )?;
        // Only the last pass knows all of the schema, and so meets them all.
        if findings.schema.is_empty() {
            contradictions.warn(&schema.setup.control);
        }
        self.summary.skipped = skipped + schema.setup.schema.skipped;
        self.summary.times.push((Phase::Reading, started.elapsed()));
        Ok(findings)
    }

    /// Writes what follows from the schema that was found, and from the axioms.
    fn write_schema(&mut self, schema: &GrowingSchema) -> Result<()> {
        let started = Instant::now();
        let before = self.sink.written();
        let filter = self.tidying.filter(&schema.found.terms);
        let render = |facts: &mut dyn Iterator<Item = Fact>, emit: Emit<'_, Piece>| {
            let facts = facts.filter(|fact| filter.keeps(*fact));
            let mut spool = Spool::new(emit);
            self.renderer
                .render(&schema.found.terms, facts, None, &mut spool)?;
            spool.flush()
        };
        let mut portions = schema.found.facts.gains(Some(&schema.stated));
        pipeline_in_parts(
            &schema.setup.control,
            || Ok(portions.next()),
            |portion, emit| render(&mut portion.facts(), emit),
            |piece| self.sink.put(piece),
        )?;
        let axioms = self.tidying.axioms(&schema.setup).iter().copied();
        let mut axioms = axioms.filter(|fact| !schema.stated.has_edge(*fact));
        render(&mut axioms, &mut |piece, _| self.sink.put(piece))?;
        self.from_schema = self.sink.written() - before;
        self.summary.times.push((Phase::Writing, started.elapsed()));
        Ok(())
    }

    fn finish(self, schema: &GrowingSchema) -> Result<Summary> {
        let GrowingSchema { setup, found, .. } = schema;
        let written = self.sink.written();
        let prefixes = Prefixes::default();
        self.sink
            .finish(&self.renderer, &found.terms, &prefixes, &setup.control)?;
        let mut rules = self
            .tally
            .map(|tally| tally.by_name(&setup.logic.ruleset, 0))
            .unwrap_or_default();
        if setup.keeps_stats && self.from_schema > 0 {
            rules.push(("schema alone".to_owned(), self.from_schema));
        }
        Ok(Summary {
            written,
            inferred: written - self.summary.read,
            rules,
            ..self.summary
        })
    }
}
