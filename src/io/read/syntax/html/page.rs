//! Reads a page into a batch, and decides whether it is the data that the user meant.
//!
//! A download that fails often leaves a web page under the name of the data. So a page without data is an error, and
//! one with data draws a warning if its name or media type promised another format.

use super::limits::{Budget, Refusal};
use super::rdfa::{self, Rdfa};
use super::scripts::scripts;
use super::tree::{self, Dom};
use crate::base::{Error, ErrorKind, Result};
use crate::io::Format;
use crate::io::read::batch::Batch;
use crate::io::read::document::Document;
use crate::io::read::encoder::Encoder;
use crate::io::read::syntax::json_ld::Scripts;
use crate::io::read::text::{Text, utf8};
use oxrdf::{GraphNameRef, NamedOrBlankNode, Term, Triple};

const DOWNLOAD: &str =
    "it may have been saved in place of the data: download the raw file, or use --from html";

pub(crate) struct Page {
    pub text: Text,
    /// The format other than HTML that its name or its media type suggests.
    pub promised: Option<Format>,
}

/// The format other than HTML, if any, among the `hint` from a server and the one that the `name` gives.
pub(crate) fn promised_format(hint: Option<Format>, name: &str) -> Option<Format> {
    let mut formats = hint.into_iter().chain(Format::of_file(name));
    formats.find(|format| *format != Format::Rdfa)
}

/// What came of the scripts of a page.
#[derive(Default)]
struct ScriptOutcome {
    has_data: bool,
    first_failure: Option<Error>,
}

impl Page {
    pub fn parse(self, document: &Document) -> Result<Batch> {
        let located = |refusal: Refusal| refusal.error.at(document.place_of(refusal.line));
        let budget = Budget::for_page(self.text.bytes.len(), document.memory.clone());
        let html = utf8(&self.text.bytes, document.place(), 1)?;
        let dom = tree::build(html, &budget).map_err(located)?;
        drop(self.text);
        let mut rdfa = rdfa::read(&dom, document.base_iri.as_deref(), &budget).map_err(located)?;
        let has_rdfa = has_data(&rdfa, document);
        let is_meant =
            document.options.format.is_some() || document.hint.is_some() && rdfa.is_marked_up;
        let base = rdfa.base.take();

        let mut encoder = Encoder::new(document, "", 0);
        if let Some(format) = self.promised.filter(|_| document.options.format.is_none()) {
            warn_of_promise(format, &mut encoder)?;
        }
        encode(rdfa, &mut encoder)?;
        let (mut encoder, outcome) = read_scripts(&dom, base.as_deref(), encoder)?;
        if !has_rdfa && !outcome.has_data {
            if !is_meant {
                return Err(refusal(outcome.first_failure, document));
            }
            encoder.batch.malformed.add(|| without_data(document));
        }
        Ok(encoder.batch)
    }
}

/// Error and download pages carry a little RDFa for link previews, which counts only where a page was expected.
fn has_data(rdfa: &Rdfa, document: &Document) -> bool {
    if document.options.format.is_some() || document.hint.is_some() {
        return !rdfa.triples.is_empty();
    }
    let mut triples = rdfa.triples.iter();
    rdfa.is_marked_up && triples.any(|(triple, _)| !is_about_page(triple, document))
}

fn is_about_page(triple: &Triple, document: &Document) -> bool {
    let page = document.base_iri.as_deref().unwrap_or_default();
    let predicate = triple.predicate.as_str();
    predicate.starts_with("http://www.w3.org/1999/xhtml/vocab#")
        || matches!(&triple.subject, NamedOrBlankNode::NamedNode(subject) if subject.as_str() == page)
}

fn warn_of_promise(format: Format, encoder: &mut Encoder<'_>) -> Result<()> {
    let message = format!("this is a web page (HTML), though its name or media type says {format}");
    let document = encoder.document;
    let error = Error::syntax(message)
        .with_hint(DOWNLOAD)
        .at(document.place());
    if document.options.is_strict {
        return Err(error);
    }
    encoder.batch.malformed.add(|| error);
    Ok(())
}

fn encode(rdfa: Rdfa, encoder: &mut Encoder<'_>) -> Result<()> {
    let mut memory = encoder.document.memory.clone();
    for (triple, line) in rdfa.triples {
        if let Term::Literal(literal) = &triple.object {
            memory.grow(2 * literal.value().len())?;
        }
        encoder.line = line;
        encoder.lone_quad(triple.as_ref().in_graph(GraphNameRef::DefaultGraph))?;
    }
    encoder.batch.prefixes = rdfa.prefixes;
    Ok(())
}

/// A script that cannot be read is skipped, unless reading is strict.
fn read_scripts<'a>(
    dom: &Dom,
    base: Option<&str>,
    encoder: Encoder<'a>,
) -> Result<(Encoder<'a>, ScriptOutcome)> {
    let options = &encoder.document.options;
    let may_skip = !options.is_strict || options.skips_errors;
    let statements = encoder.batch.statements.len();
    let mut outcome = ScriptOutcome::default();
    let mut reader = Scripts::new(encoder, base, scripts(dom).nth(1).is_some());
    for script in scripts(dom) {
        let Err(error) = reader.read(script.text, script.line, script.column) else {
            continue;
        };
        if !may_skip || matches!(error.kind(), ErrorKind::Limit | ErrorKind::Cancelled) {
            return Err(error);
        }
        let warning = || noted(&error, "this script was skipped");
        reader.encoder().batch.skipped.add(warning);
        outcome.first_failure.get_or_insert(error);
    }
    let encoder = reader.finish();
    outcome.has_data = encoder.batch.statements.len() > statements;
    Ok((encoder, outcome))
}

fn without_data(document: &Document) -> Error {
    Error::syntax("this is a web page (HTML) without RDFa data or JSON-LD data")
        .at(document.place())
}

/// The error for a page with no data, which is that of its first script if one was skipped.
fn refusal(script_failure: Option<Error>, document: &Document) -> Error {
    match script_failure {
        Some(failure) => noted(&failure, "without this script the web page has no data"),
        None => without_data(document).with_hint(DOWNLOAD),
    }
}

/// The error, with `note` before its hint.
fn noted(error: &Error, note: &str) -> Error {
    match error.hint() {
        Some(hint) => error.clone().with_hint(format!("{note}; {hint}")),
        None => error.clone().with_hint(note),
    }
}
