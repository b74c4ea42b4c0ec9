//! Asks for RDF or for a JSON-LD context, by content negotiation.

use super::address::{without_credentials, without_fragment};
#[cfg(feature = "http")]
use super::client::get;
use super::response::Response;
use crate::base::{Control, Error, Place, Result};
use crate::io::read::input::ReadOptions;
use crate::io::read::source::stream::{Meter, Stream};
use std::io::Read;
use std::sync::Arc;

const ACCEPT_RDF: &str = "application/n-quads, application/trig, application/n-triples, text/turtle, \
    application/rdf+xml;q=0.9, application/ld+json;q=0.8, text/html;q=0.3, application/xhtml+xml;q=0.3, */*;q=0.1";
const ACCEPT_CONTEXT: &str = "application/ld+json, application/json;q=0.9, */*;q=0.1";
const MOST_CONTEXT_BYTES: usize = 64 << 20;

pub(crate) struct Fetched {
    pub bytes: Vec<u8>,
    /// The address after redirects, which is the base of what the context names.
    pub url: String,
}

pub(crate) fn open<'a>(
    iri: &str,
    options: Arc<ReadOptions>,
    progress: &Meter,
    control: &Control,
) -> Result<Stream<'a>> {
    let shown = without_credentials(iri);
    let response = get(iri, ACCEPT_RDF, &options, Some(control.clone()))
        .map_err(|error| error.at(Place::new(&*shown)))?;
    let name = without_fragment(&shown).to_owned();
    Ok(Stream {
        url: Some(response.url),
        media_type: response.media_type,
        ..Stream::new(name, progress.count(response.body), options)
    })
}

pub(crate) fn fetch_context(iri: &str, options: &ReadOptions) -> Result<Fetched> {
    let mut response = get(iri, ACCEPT_CONTEXT, options, None)?;
    if let Some(alternate) = alternate_context(&response) {
        response = get(&alternate, ACCEPT_CONTEXT, options, None)?;
    }
    let Response { body, url, .. } = response;
    let mut bytes = Vec::new();
    body.take(MOST_CONTEXT_BYTES as u64)
        .read_to_end(&mut bytes)
        .map_err(|error| Error::io(&format!("cannot fetch <{url}>"), error))?;
    if bytes.len() == MOST_CONTEXT_BYTES {
        return Err(Error::limit(format!(
            "the context <{url}> exceeds the limit of {} MiB",
            MOST_CONTEXT_BYTES >> 20
        )));
    }
    Ok(Fetched { bytes, url })
}

/// Where a server that answers with a page says its JSON-LD context is, as schema.org does.
fn alternate_context(response: &Response) -> Option<String> {
    let media_type = response.media_type.as_deref().unwrap_or_default();
    if media_type.contains("json") {
        return None;
    }
    let link = response
        .links
        .split('<')
        .find(|link| link.contains("alternate") && link.contains("application/ld+json"))?;
    let (target, _) = link.split_once('>')?;
    let base = oxiri::Iri::parse(response.url.as_str()).ok()?;
    Some(base.resolve(target).ok()?.into_inner())
}

#[cfg(not(feature = "http"))]
fn get(iri: &str, _: &str, _: &ReadOptions, _: Option<Control>) -> Result<Response> {
    Err(Error::unsupported(format!(
        "fetching <{}> needs rdfrog's http feature",
        without_credentials(iri)
    )))
}
