//! Fetches `http(s)` IRIs, with content negotiation, redirects and time limits.

use super::stream::{Meter, Reader, Stream};
use crate::base::{Control, Error, Place, Result};
use crate::io::read::input::ReadOptions;
use std::io::Read;
use std::sync::Arc;

const ACCEPT_RDF: &str = "application/n-quads, application/trig, application/n-triples, text/turtle, \
    application/rdf+xml;q=0.9, application/ld+json;q=0.8, text/html;q=0.3, application/xhtml+xml;q=0.3, */*;q=0.1";
const ACCEPT_CONTEXT: &str = "application/ld+json, application/json;q=0.9, */*;q=0.1";
const MOST_CONTEXT_BYTES: u64 = 64 << 20;

struct Response {
    body: Reader<'static>,
    /// The URL after redirects.
    url: String,
    media_type: Option<String>,
    /// The `Link` header.
    links: Option<String>,
}

pub(crate) fn open<'a>(
    iri: &str,
    options: Arc<ReadOptions>,
    progress: &Meter,
    control: &Control,
) -> Result<Stream<'a>> {
    let response = get(iri, ACCEPT_RDF, &options, Some(control.clone()))
        .map_err(|error| error.at(Place::new(iri)))?;
    let stream = Stream::new(
        without_fragment(iri).to_owned(),
        progress.count(response.body),
        options,
    );
    Ok(Stream {
        url: Some(response.url),
        media_type: response.media_type,
        ..stream
    })
}

pub(crate) struct Fetched {
    pub bytes: Vec<u8>,
    /// The address after redirects.
    pub url: String,
}

pub(crate) fn fetch_context(iri: &str, options: &ReadOptions) -> Result<Fetched> {
    let mut response = get(iri, ACCEPT_CONTEXT, options, None)?;
    if let Some(alternate) = alternate_context(&response) {
        response = get(&alternate, ACCEPT_CONTEXT, options, None)?;
    }
    let mut context = Vec::new();
    let read = response
        .body
        .take(MOST_CONTEXT_BYTES)
        .read_to_end(&mut context);
    if read.map_err(|error| Error::io(&format!("cannot fetch <{iri}>"), error))? as u64
        == MOST_CONTEXT_BYTES
    {
        return Err(Error::limit(format!(
            "the context <{iri}> exceeds the limit of {} MiB",
            MOST_CONTEXT_BYTES >> 20
        )));
    }
    Ok(Fetched {
        bytes: context,
        url: response.url,
    })
}

/// Where a server that answers with a page says its JSON-LD context is, as schema.org does.
fn alternate_context(response: &Response) -> Option<String> {
    let links = response.links.as_ref().filter(|_| {
        !response
            .media_type
            .as_ref()
            .is_some_and(|it| it.contains("json"))
    })?;
    let link = links
        .split(',')
        .find(|link| link.contains("alternate") && link.contains("application/ld+json"))?;
    let target = link.split_once('<')?.1.split_once('>')?.0;
    Some(
        oxiri::Iri::parse(response.url.as_str())
            .ok()?
            .resolve(target)
            .ok()?
            .into_inner(),
    )
}

fn without_fragment(iri: &str) -> &str {
    iri.split_once('#').map_or(iri, |(document, _)| document)
}

#[cfg(not(feature = "http"))]
fn get(iri: &str, _: &str, _: &ReadOptions, _: Option<Control>) -> Result<Response> {
    Err(Error::unsupported(format!(
        "fetching <{iri}> needs rdfrog's http feature"
    )))
}

#[cfg(feature = "http")]
use client::get;

#[cfg(feature = "http")]
mod client;
