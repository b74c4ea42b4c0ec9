//! Sorts quads by graph and subject, and walks a syntax through them.

use super::json_ld::JsonLd;
use super::turtle::Turtle;
use super::xml::RdfXml;
use super::{Quad, Renderer};
use crate::base::{Control, Result, pipeline};
use crate::io::Format;
use crate::term::{Dictionary, Id, Prefixes};
use std::borrow::Cow;

/// Quads in one job.
const CHUNK: usize = 4096;

/// A syntax that nests objects in predicates, in subjects, in graphs. Terms come as N-Triples text.
///
/// `is_first` says that nothing of the kind came before within the enclosing part.
pub(super) trait Syntax: Sync {
    fn start(&self, out: &mut String);
    fn end(&self, out: &mut String);
    fn start_graph(&self, _out: &mut String, _name: &str, _is_first: bool) -> Result<()> {
        Ok(())
    }
    fn end_graph(&self, _out: &mut String) {}
    fn start_subject(&self, out: &mut String, subject: &str, is_first: bool) -> Result<()>;
    fn end_subject(&self, out: &mut String);
    fn start_predicate(&self, _out: &mut String, _predicate: &str, _is_first: bool) -> Result<()> {
        Ok(())
    }
    fn object(&self, out: &mut String, predicate: &str, object: &str, is_first: bool)
    -> Result<()>;
}

pub(super) fn write(
    mut quads: Vec<Quad>,
    renderer: &Renderer,
    terms: &Dictionary,
    prefixes: &Prefixes,
    control: &Control,
    mut put: impl FnMut(String) -> Result<()> + Send,
) -> Result<()> {
    // rdf:type has the lowest id, and so comes first for each subject.
    control.sort(&mut quads);
    let syntax: Box<dyn Syntax> = match renderer.format {
        Format::RdfXml => Box::new(RdfXml::new(
            prefixes,
            quads
                .iter()
                .any(|it| super::xml::needs_1_2(terms.text(it.triple[2]))),
        )),
        Format::JsonLd => Box::new(JsonLd),
        _ => Box::new(Turtle { prefixes }),
    };
    // One step more than there are quads, to close the last.
    let mut starts = (0..=quads.len()).step_by(CHUNK);
    let render = |start: usize| {
        let mut out = String::new();
        for index in start..(start + CHUNK).min(quads.len() + 1) {
            let previous = index.checked_sub(1).map(|index| quads[index]);
            step(
                &*syntax,
                &mut out,
                previous,
                quads.get(index).copied(),
                |id| renderer.text(terms, id),
            )?;
        }
        Ok(out)
    };
    pipeline(control, || Ok(starts.next()), render, &mut put)
}

/// Closes what `next` does not share with `previous`, and writes `next`.
fn step<'a>(
    syntax: &dyn Syntax,
    out: &mut String,
    previous: Option<Quad>,
    next: Option<Quad>,
    text: impl Fn(Id) -> Cow<'a, str>,
) -> Result<()> {
    let both = previous.zip(next);
    let same_graph = both.is_some_and(|(a, b)| a.graph() == b.graph());
    let same_subject = same_graph && both.is_some_and(|(a, b)| a.triple[0] == b.triple[0]);
    let same_predicate = same_subject && both.is_some_and(|(a, b)| a.triple[1] == b.triple[1]);
    match previous {
        None => syntax.start(out),
        Some(_) if same_subject => {}
        Some(previous) => {
            syntax.end_subject(out);
            if !same_graph && previous.graph().is_some() {
                syntax.end_graph(out);
            }
        }
    }
    let Some(next) = next else {
        syntax.end(out);
        return Ok(());
    };
    let [subject, predicate, object] = next.triple.map(&text);
    if let Some(graph) = next.graph().filter(|_| !same_graph) {
        syntax.start_graph(out, &text(graph), previous.is_none())?;
    }
    if !same_subject {
        syntax.start_subject(out, &subject, !same_graph)?;
    }
    if !same_predicate {
        syntax.start_predicate(out, &predicate, !same_subject)?;
    }
    syntax.object(out, &predicate, &object, !same_predicate)
}
