//! Reads an input as often as its schema needs, and writes in each pass what the one before could not know.

use super::repeats::RecentLines;
use super::schema::{Closed, GrowingSchema};
use crate::base::{Control, Error, Phase, Result, pipeline};
use crate::closure::Tally;
use crate::datalog::{Fact, Navigator, Store};
use crate::io::read::{Batch, Scopes, read};
use crate::io::write::{Digests, Piece, Renderer, Sink};
use crate::io::{Graphs, Input, Output};
use crate::report::{GeneralizedTriple, Summary};
use crate::term::Prefixes;
use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Instant;

/// Triples for the schema, each with whether the input states it.
type Found = BTreeMap<GeneralizedTriple, bool>;

pub(crate) fn run(
    streamer: &mut GrowingSchema,
    input: Input<'_>,
    output: Output<'_>,
) -> Result<Summary> {
    let mut writer = Writer::open(streamer, output)?;
    let must_survey =
        writer.renderer.skolemizes() || !streamer.setup.has_schema && streamer.watch.is_needed();
    if let Err(once) = input.again() {
        if must_survey {
            let need = if writer.renderer.skolemizes() {
                "--skolemize needs the whole document"
            } else {
                "--stream needs --schema"
            };
            return Err(Error::unsupported(format!("{}, so {need}", once.message()))
                .with_hint("or give the input as a file"));
        }
        writer.pass(streamer, input, None, Changes::Refuse)?;
    } else {
        if must_survey {
            let found = writer.survey(streamer, input.again()?)?;
            streamer.learn(found)?;
        }
        let mut earlier = None;
        loop {
            let found =
                writer.pass(streamer, input.again()?, earlier.as_ref(), Changes::Collect)?;
            if found.is_empty() {
                break;
            }
            earlier = Some(Arc::clone(&streamer.found.facts));
            streamer.learn(found)?;
        }
    }
    writer.schema(streamer)?;
    writer.finish(streamer)
}

/// Writes one piece of an input whose schema is known, or with `None` that schema.
pub(crate) fn write_piece(
    streamer: &GrowingSchema,
    input: Option<Input<'_>>,
    output: Output<'_>,
) -> Result<Summary> {
    let mut writer = Writer::open(streamer, output)?;
    if writer.renderer.skolemizes() {
        return Err(Error::unsupported("--skolemize needs the whole document"));
    }
    match input {
        Some(input) => drop(writer.pass(streamer, input, None, Changes::Refuse)?),
        None => writer.schema(streamer)?,
    }
    writer.finish(streamer)
}

#[derive(Clone, Copy, PartialEq)]
enum Changes {
    Collect,
    Refuse,
}

struct Writer<'a> {
    renderer: Renderer,
    sink: Sink<'a>,
    keeps_graphs: bool,
    recent: RecentLines,
    tally: Option<Tally>,
    /// What the schema's own closure has added to the output.
    from_schema: u64,
    summary: Summary,
}

impl<'a> Writer<'a> {
    fn open(streamer: &GrowingSchema, output: Output<'a>) -> Result<Self> {
        let (selection, renderer, sink) = output.open(&streamer.setup.control)?;
        let refused = [
            selection
                .is_inferred_only
                .then(|| "--inferred-only".to_owned()),
            selection
                .inferred_graph
                .map(|_| "--inferred-graph".to_owned()),
            (selection.graphs == Graphs::Each).then(|| "--graphs each".to_owned()),
            renderer
                .grouping_format()
                .map(|format| format!("{format} output, which is grouped by subject,")),
        ];
        if let Some(option) = refused.into_iter().flatten().next() {
            return Err(Error::unsupported(format!(
                "{option} needs the whole graph, which --stream does not keep"
            )));
        }
        let (keeps_graphs, tally) = (selection.graphs == Graphs::Union, streamer.setup.tally());
        Ok(Self {
            renderer,
            sink,
            keeps_graphs,
            recent: RecentLines::default(),
            tally,
            from_schema: 0,
            summary: Summary::default(),
        })
    }

    /// Starts a pass. Only the first one warns of faults, which are the same in all.
    fn next_pass(&mut self, streamer: &GrowingSchema) -> Control {
        self.summary.passes += 1;
        let control = &streamer.setup.control;
        if self.summary.passes == 1 {
            control.clone()
        } else {
            control.without_warnings()
        }
    }

    /// Finds the schema that the input states, and the digests of its documents, without reasoning or writing.
    fn survey(&mut self, streamer: &GrowingSchema, input: Input<'_>) -> Result<Found> {
        let (control, started, setup) = (self.next_pass(streamer), Instant::now(), &streamer.setup);
        let (mut found, mut digests, skolemizes) =
            (Found::new(), Digests::default(), self.renderer.skolemizes());
        if skolemizes {
            setup
                .schema
                .add_digests(&setup.background.terms, &mut digests, &control);
        }
        let look = |Batch {
                        terms,
                        statements,
                        scope,
                        ..
                    }| {
            // Terms that the rules do not know only need to differ from those that they do.
            let known = &setup.background.terms;
            let id = |own| known.id(terms.text(own)).unwrap_or(known.next_id() + own);
            let mut may_be_schema = hashbrown::HashMap::new();
            let schema = statements.iter().filter(|it| {
                *may_be_schema
                    .entry(it.triple[1])
                    .or_insert_with(|| streamer.watch.may_be_schema(id(it.triple[1])))
                    && streamer.watch.is_schema(it.triple.map(id))
            });
            let schema: Vec<_> = schema
                .map(|it| {
                    (
                        GeneralizedTriple(it.triple.map(|id| terms.text(id).into())),
                        true,
                    )
                })
                .collect();
            Ok((
                schema,
                skolemizes.then(|| Digests::of(&scope, &terms, &statements)),
            ))
        };
        read(
            input,
            &mut Scopes::DATA.clone(),
            &control,
            look,
            |(schema, digest)| {
                found.extend(schema);
                digest.into_iter().for_each(|later| digests.add(later));
                Ok(())
            },
        )?;
        self.renderer.set_digests(&digests);
        self.summary.times.push((Phase::Reading, started.elapsed()));
        Ok(found)
    }

    /// Writes what each batch gives, less what it gave over the `earlier` schema.
    fn pass(
        &mut self,
        streamer: &GrowingSchema,
        input: Input<'_>,
        earlier: Option<&Arc<Store>>,
        changes: Changes,
    ) -> Result<Found> {
        let (control, started, mut found) =
            (self.next_pass(streamer), Instant::now(), Found::new());
        let Self {
            renderer,
            sink,
            keeps_graphs,
            recent,
            tally,
            summary,
            ..
        } = self;
        let subtask = control.for_subtask();
        let work = |batch| {
            let closed = streamer.close(
                batch,
                tally.as_ref().filter(|_| earlier.is_none()),
                &subtask,
            )?;
            let changed = streamer.changes(&closed, &subtask)?;
            if changes == Changes::Refuse && !changed.is_empty() {
                return Err(streamer.refusal(&closed, &subtask)?);
            }
            let changed: Vec<_> = changed
                .into_iter()
                .map(|fact| (closed.triple(fact), closed.stated.has_edge(fact)))
                .collect();
            let [mut stated, mut inferred] = [Piece::default(), Piece::default()];
            let gains = closed
                .facts
                .gains(Some(&closed.stated))
                .flat_map(|portion| portion.facts());
            if let Some(earlier) = earlier {
                let written = close_over(streamer, earlier, &closed, &subtask)?;
                let mut written = Navigator::new(&written);
                renderer.render(
                    &closed.terms,
                    gains.filter(|fact| !written.holds(*fact)),
                    None,
                    &mut inferred,
                )?;
            } else {
                for statements in closed.statements.chunk_by(|a, b| a.graph() == b.graph()) {
                    let graph = statements[0].graph().filter(|_| *keeps_graphs);
                    renderer.render(
                        &closed.terms,
                        statements.iter().map(|it| it.triple),
                        graph,
                        &mut stated,
                    )?;
                }
                renderer.render(&closed.terms, gains, None, &mut inferred)?;
            }
            Ok((stated, inferred, changed))
        };
        let skipped = read(
            input,
            &mut Scopes::DATA.clone(),
            &control,
            work,
            |(stated, mut inferred, changed): (Piece, Piece, Vec<_>)| {
                changed
                    .into_iter()
                    .for_each(|(triple, is_stated)| *found.entry(triple).or_default() |= is_stated);
                inferred.retain(|line| recent.admit(line));
                summary.read += stated.count();
                sink.put(stated).and_then(|()| sink.put(inferred))
            },
        )?;
        summary.skipped = skipped + streamer.setup.schema.skipped;
        summary.times.push((Phase::Reading, started.elapsed()));
        Ok(found)
    }

    /// Writes what follows from the schema that was found, and from the axioms.
    fn schema(&mut self, streamer: &GrowingSchema) -> Result<()> {
        let (
            GrowingSchema {
                setup,
                found,
                stated,
                ..
            },
            started,
            before,
        ) = (streamer, Instant::now(), self.sink.written());
        let render = |facts: &mut dyn Iterator<Item = Fact>| {
            let mut piece = Piece::default();
            self.renderer
                .render(&found.terms, facts, None, &mut piece)
                .map(|()| piece)
        };
        let mut portions = found.facts.gains(Some(stated));
        pipeline(
            &setup.control,
            || Ok(portions.next()),
            |portion| render(&mut portion.facts()),
            |piece| self.sink.put(piece),
        )?;
        self.sink.put(render(
            &mut setup
                .written_background
                .iter()
                .copied()
                .filter(|fact| !stated.has_edge(*fact)),
        )?)?;
        self.from_schema = self.sink.written() - before;
        self.summary.times.push((Phase::Writing, started.elapsed()));
        Ok(())
    }

    fn finish(self, GrowingSchema { setup, found, .. }: &GrowingSchema) -> Result<Summary> {
        let written = self.sink.written();
        self.sink.finish(
            &self.renderer,
            &found.terms,
            &Prefixes::default(),
            &setup.control,
        )?;
        let mut rules = self
            .tally
            .map(|tally| tally.by_name(&setup.logic.ruleset, 0))
            .unwrap_or_default();
        rules.extend(
            (setup.keeps_stats && self.from_schema > 0)
                .then(|| ("schema alone".to_owned(), self.from_schema)),
        );
        Ok(Summary {
            written,
            inferred: written - self.summary.read,
            rules,
            ..self.summary
        })
    }
}

/// The closure of a batch over an earlier schema, whose terms have the same ids.
fn close_over(
    streamer: &GrowingSchema,
    schema: &Arc<Store>,
    closed: &Closed,
    control: &Control,
) -> Result<Store> {
    let mut facts = Store::over(Arc::clone(schema));
    streamer.setup.logic.close(
        &closed.terms,
        &mut facts,
        closed.stated.to_tables(control),
        None,
        control,
    )?;
    Ok(facts)
}
