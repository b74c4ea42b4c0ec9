//! RDFa in HTML: the processing sequence of RDFa Core 1.1 with the additions of HTML+RDFa 1.1.
//!
//! [`html`] builds a [`dom`], [`processor`] walks it, and [`copying`] expands patterns in the result. Nothing is
//! fetched and nothing recurses. IRIs and language tags come out as the page spells them, for the caller to validate.

mod attributes;
mod copying;
mod dom;
mod html;
mod initial_context;
mod limits;
mod markup;
mod output;
mod prefixes;
mod processor;
mod resolver;
mod temporal;
#[cfg(test)]
mod tests;
mod tree_sink;
mod value;

use oxrdf::Triple;

/// What a page states.
#[derive(Debug)]
pub(crate) struct Page {
    /// Each triple with the 1-based line on which the start tag that states it ends. Triples may repeat.
    pub triples: Vec<(Triple, u64)>,
    /// The first declaration of each prefix that the page declares, in the page's order.
    pub prefixes: Vec<(String, String)>,
    /// Whether any element has an attribute that only RDFa gives a meaning.
    pub has_rdfa: bool,
}

/// A page ran into a limit. HTML has no syntax errors, so nothing else can fail.
#[derive(Debug)]
pub(crate) struct Refusal {
    pub line: u64,
    pub message: String,
}

/// Reads the RDFa in `html`. With neither `base` nor a `<base>` element, relative IRIs stay relative.
pub(crate) fn parse(html: &str, base: Option<&str>, max_depth: usize) -> Result<Page, Refusal> {
    let dom = html::parse(html, max_depth)?;
    let budget = limits::Budget::for_page(html.len());
    let mut page = processor::process(&dom, base, max_depth, &budget)?;
    copying::expand_patterns(&mut page.triples, &budget)?;
    Ok(page)
}
