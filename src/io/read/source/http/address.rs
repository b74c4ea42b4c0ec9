//! The parts of an address that are not to be passed on: the fragment to a server, and the password to anyone else.

use std::ops::Range;

pub(super) fn without_fragment(iri: &str) -> &str {
    iri.split_once('#').map_or(iri, |(document, _)| document)
}

/// The address as messages show it, and as relative IRIs are resolved against it.
pub(crate) fn without_credentials(iri: &str) -> String {
    match credentials(iri) {
        Some(range) => [&iri[..range.start], &iri[range.end + 1..]].concat(),
        None => iri.to_owned(),
    }
}

/// Where `user:password` stands in `http://user:password@host/`.
pub(super) fn credentials(iri: &str) -> Option<Range<usize>> {
    let start = iri.find("://")? + 3;
    let authority = iri[start..].split(['/', '?', '#']).next()?;
    Some(start..start + authority.rfind('@')?)
}
