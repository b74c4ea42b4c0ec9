//! The formats and compressions, and the names that they go by.

use crate::base::{Error, Result};
use std::fmt;
use std::str::FromStr;

/// An RDF syntax. It parses from a file extension, a media type, or the name that it displays as.
///
/// ```
/// use rdfrog::Format;
///
/// assert_eq!("ttl".parse::<Format>()?, Format::Turtle);
/// assert_eq!("application/ld+json".parse::<Format>()?, Format::JsonLd);
/// # Ok::<_, rdfrog::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// N-Triples.
    NTriples,
    /// N-Quads.
    NQuads,
    /// Turtle.
    Turtle,
    /// TriG.
    TriG,
    /// RDF/XML.
    RdfXml,
    /// JSON-LD.
    JsonLd,
    /// RDFa in HTML, which is read but not written.
    Rdfa,
}

impl Format {
    fn named(name: &str) -> Option<Self> {
        // A media type may have parameters, and an extension its dot.
        let bare = name.split(';').next()?.trim().trim_start_matches('.');
        Some(match bare.to_ascii_lowercase().as_str() {
            "nt" | "ntriples" | "n-triples" | "application/n-triples" => Self::NTriples,
            "nq" | "nquads" | "n-quads" | "application/n-quads" | "text/x-nquads" => Self::NQuads,
            "ttl" | "turtle" | "n3" | "text/turtle" | "application/x-turtle" | "text/n3" => {
                Self::Turtle
            }
            "trig" | "application/trig" | "application/x-trig" => Self::TriG,
            "rdf"
            | "owl"
            | "rdfs"
            | "xml"
            | "rdfxml"
            | "rdf/xml"
            | "application/rdf+xml"
            | "application/xml"
            | "text/xml" => Self::RdfXml,
            "jsonld" | "json-ld" | "json" | "application/ld+json" | "application/json" => {
                Self::JsonLd
            }
            "html" | "htm" | "xhtml" | "rdfa" | "text/html" | "application/xhtml+xml" => Self::Rdfa,
            _ => return None,
        })
    }

    /// The format that a file's name suggests.
    pub(crate) fn of_file(name: &str) -> Option<Self> {
        Self::named(&extension(name)?)
    }

    pub(crate) fn holds_named_graphs(self) -> bool {
        matches!(self, Self::NQuads | Self::TriG | Self::JsonLd)
    }
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        Self::named(name).ok_or_else(|| {
            Error::unsupported(format!(
                "unknown format '{name}': use nt, nq, ttl, trig, rdf, jsonld, html or a media type"
            ))
        })
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::NTriples => "N-Triples",
            Self::NQuads => "N-Quads",
            Self::Turtle => "Turtle",
            Self::TriG => "TriG",
            Self::RdfXml => "RDF/XML",
            Self::JsonLd => "JSON-LD",
            Self::Rdfa => "RDFa",
        })
    }
}

/// A compression that can be written. It parses from its name or its extension.
///
/// Input needs none: it is decompressed whatever it is called.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Compression {
    /// gzip.
    Gzip,
    /// Zstandard.
    Zstd,
}

impl Compression {
    /// The compression that a file's name asks for.
    pub(crate) fn of_file(name: &str) -> Result<Option<Self>> {
        let last_extension = name.rsplit_once('.').map(|(_, last)| last);
        match last_extension.map(str::to_ascii_lowercase).as_deref() {
            Some("gz" | "gzip") => Ok(Some(Self::Gzip)),
            Some("zst" | "zstd") => Ok(Some(Self::Zstd)),
            Some(other) if COMPRESSED.contains(&other) => Err(Error::unsupported(format!(
                ".{other} files cannot be written: use .gz or .zst"
            ))),
            _ => Ok(None),
        }
    }
}

impl FromStr for Compression {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        Self::of_file(&format!(".{name}"))?.ok_or_else(|| {
            Error::unsupported(format!("unknown compression '{name}': use gzip or zstd"))
        })
    }
}

impl fmt::Display for Compression {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Gzip => "gzip",
            Self::Zstd => "zstd",
        })
    }
}

const COMPRESSED: [&str; 8] = ["gz", "gzip", "zst", "zstd", "bz2", "bzip2", "xz", "zip"];

/// A file's extension in lower case, under those of its compression: `nt` for `dump.NT.gz`.
pub(crate) fn extension(name: &str) -> Option<String> {
    let file = name.rsplit(['/', '\\']).next()?;
    let (_stem, extensions) = file.split_once('.')?;
    let mut extensions = extensions.rsplit('.').map(str::to_ascii_lowercase);
    extensions.find(|extension| !COMPRESSED.contains(&extension.as_str()))
}
