//! Reads an HTML page as RDFa.

mod rdfa;

use crate::base::{Error, Result, limits};
use crate::io::read::batch::Batch;
use crate::io::read::document::Document;
use crate::io::read::encoder::Encoder;
use crate::io::read::text::{Text, utf8};
use oxrdf::GraphNameRef;

pub(crate) fn parse(text: &Text, document: &Document) -> Result<Batch> {
    let html = utf8(&text.bytes, document.place(), 1)?;
    let page =
        rdfa::parse(html, document.base_iri.as_deref(), limits::NESTING).map_err(|refusal| {
            Error::limit(refusal.message).at(document.place().at_line(refusal.line))
        })?;
    // Error and download pages carry a little RDFa for link previews, which is not the data that was meant.
    let is_expected = document.options.format.is_some() || document.hint.is_some();
    let has_data = page.has_rdfa
        && (is_expected
            || page
                .triples
                .iter()
                .any(|(triple, _)| !is_about_page(triple, document)));
    if !has_data && document.options.format.is_none() && (!is_expected || page.triples.is_empty()) {
        return Err(Error::syntax("this is a web page (HTML) without RDFa data")
            .with_hint("it may have been saved in place of the data: download the raw file, or use --from html")
            .at(document.place()));
    }
    let mut encoder = Encoder::new(document, html, 0);
    for (triple, line) in &page.triples {
        encoder.line = *line;
        encoder.lone_quad(triple.as_ref().in_graph(GraphNameRef::DefaultGraph))?;
    }
    encoder.batch.prefixes = page.prefixes;
    Ok(encoder.batch)
}

fn is_about_page(triple: &oxrdf::Triple, document: &Document) -> bool {
    let page = document.base_iri.as_deref().unwrap_or_default();
    triple
        .predicate
        .as_str()
        .starts_with("http://www.w3.org/1999/xhtml/vocab#")
        || matches!(&triple.subject, oxrdf::NamedOrBlankNode::NamedNode(subject) if subject.as_str() == page)
}
