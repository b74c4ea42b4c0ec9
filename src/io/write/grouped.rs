//! Sorts quads by graph and subject, and walks a syntax through them.
//!
//! What is written for a quad depends only on it and the one before, so threads can write stretches side by side.

use super::json_ld::JsonLd;
use super::piece::Quad;
use super::renderer::Renderer;
use super::syntax::Syntax;
use super::turtle::Turtle;
use super::xml::{RdfXml, needs_1_2};
use crate::base::{Control, Result, pipeline};
use crate::io::Format;
use crate::term::{Dictionary, Id, Prefixes};
use std::borrow::Cow;

/// Quads in one job.
const CHUNK: usize = 4096;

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
    let mut at_top = Cow::Borrowed(&quads[..]);
    let syntax: Box<dyn Syntax> = match renderer.format {
        Format::RdfXml => {
            let mut objects = quads.iter().map(|quad| terms.text(quad.triple[2]));
            Box::new(RdfXml::new(prefixes, objects.any(needs_1_2)))
        }
        Format::JsonLd => Box::new(JsonLd),
        _ => {
            let turtle = Turtle::new(&quads, renderer, terms, prefixes);
            if !quads.iter().all(|quad| turtle.is_at_top(*quad)) {
                at_top.to_mut().retain(|quad| turtle.is_at_top(*quad));
            }
            Box::new(turtle)
        }
    };
    // One step more than there are quads, to close the last.
    let steps = at_top.len() + 1;
    let mut starts = (0..steps).step_by(CHUNK);
    let text = |id| renderer.text(terms, id);
    let render = |start: usize| {
        let mut out = String::new();
        for index in start..steps.min(start + CHUNK) {
            let previous = at_top[..index].last().copied();
            let next = at_top.get(index).copied();
            step(&*syntax, &mut out, previous, next, text)?;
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
