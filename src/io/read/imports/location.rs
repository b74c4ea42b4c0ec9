//! Files and web addresses as IRIs.

use crate::io::read::source::file_url::file_url;
use percent_encoding::percent_decode_str;
use std::path::{Path, PathBuf};

/// One IRI for all paths to a file, through links too.
pub(super) fn identity(file: &Path) -> Option<String> {
    file_url(&file.canonicalize().ok()?)
}

pub(super) fn is_web_address(iri: &str) -> bool {
    has_scheme(iri, "http:") || has_scheme(iri, "https:")
}

fn has_scheme(iri: &str, scheme: &str) -> bool {
    iri.get(..scheme.len())
        .is_some_and(|start| start.eq_ignore_ascii_case(scheme))
}

/// The path that a `file:` IRI names on this machine: `file:/a`, `file:///a` or `file://localhost/a`.
pub(super) fn path_of(iri: &str) -> Option<PathBuf> {
    let rest = has_scheme(iri, "file:").then(|| &iri["file:".len()..])?;
    let rest = rest.split('#').next()?;
    let path = match rest.strip_prefix("//") {
        Some(with_host) => with_host.strip_prefix("localhost").unwrap_or(with_host),
        None => rest,
    };
    let is_local = path.starts_with('/') && !path.starts_with("//");
    is_local.then(|| from_bytes(percent_decode_str(path).collect()))
}

#[cfg(unix)]
fn from_bytes(path: Vec<u8>) -> PathBuf {
    use std::os::unix::ffi::OsStringExt;
    std::ffi::OsString::from_vec(path).into()
}

/// Here the path starts with its drive, and not with a slash.
#[cfg(not(unix))]
fn from_bytes(path: Vec<u8>) -> PathBuf {
    String::from_utf8_lossy(&path[1..]).into_owned().into()
}
