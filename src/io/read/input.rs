//! What to read, and how.

use super::source::http::without_credentials;
use crate::base::{Error, Result};
use crate::io::Format;
use oxrdf::{Dataset, Graph, GraphName, Quad, Triple};
use std::borrow::Cow;
use std::collections::HashMap;
use std::fmt;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

/// RDF to be read: files, folders, IRIs, readers, text or `oxrdf` data, in any number.
///
/// Documents are *merged*: their blank nodes are kept apart even where the labels are equal. Blank nodes of `oxrdf`
/// data keep their identity. Format, compression and encoding are detected unless they are given.
///
/// ```
/// use rdfrog::{Format, Input};
///
/// let dump = Input::path("dump.nt.gz").skip_errors();
/// let patch = Input::text("patch", "<s> a <C> .").with_format(Format::Turtle).with_base_iri("http://example.org/");
/// let both: Input = [dump, patch].into_iter().collect();
/// ```
#[derive(Default)]
#[must_use]
pub struct Input<'a> {
    pub(crate) sources: Vec<Source<'a>>,
}

pub(crate) struct Source<'a> {
    pub name: String,
    pub content: Content<'a>,
    pub options: Arc<ReadOptions>,
}

pub(crate) enum Content<'a> {
    Path(PathBuf),
    Url(String),
    Bytes(Arc<Cow<'a, [u8]>>),
    Reader(Box<dyn Read + Send + 'a>),
    Kept(Kept),
    Graph(&'a Graph),
    Dataset(&'a Dataset),
    Quads(Box<dyn Iterator<Item = Quad> + Send + 'a>),
}

/// What a pipe, a reader or a server gave, to be read more than once.
#[derive(Clone)]
pub(crate) struct Kept {
    pub bytes: Arc<Vec<u8>>,
    pub name: String,
    pub url: Option<String>,
    pub media_type: Option<String>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct ReadOptions {
    pub format: Option<Format>,
    pub base_iri: Option<String>,
    pub encoding: Option<String>,
    pub is_strict: bool,
    pub skips_errors: bool,
    pub repairs: bool,
    pub contexts: HashMap<String, PathBuf>,
    pub fetches_contexts: bool,
    pub fetch_timeout: Option<Duration>,
    pub blank_node_scope: Option<u64>,
    /// Whether the file was found in a folder or an archive, and not named by the user.
    pub is_found: bool,
}

impl ReadOptions {
    pub fn for_found_files(&self) -> Arc<Self> {
        Arc::new(Self {
            is_found: true,
            ..self.clone()
        })
    }
}

impl<'a> Input<'a> {
    fn of(name: impl Into<String>, content: Content<'a>) -> Self {
        Self {
            sources: vec![Source {
                name: name.into(),
                content,
                options: Arc::default(),
            }],
        }
    }

    /// A file, or the RDF files under a folder.
    pub fn path(path: impl AsRef<Path>) -> Self {
        Self::of(
            path.as_ref().to_string_lossy(),
            Content::Path(path.as_ref().into()),
        )
    }

    /// An `http` or `https` IRI to fetch. Reading it fails without the `http` feature.
    ///
    /// A user and password in it are sent to that server, and appear in no message or IRI.
    pub fn url(url: impl Into<String>) -> Self {
        let url = url.into();
        Self::of(without_credentials(&url), Content::Url(url))
    }

    /// A document in memory. Errors and proofs call it `name`, whose extension is a hint of the format.
    pub fn text(name: impl Into<String>, text: impl Into<Cow<'a, str>>) -> Self {
        let bytes = match text.into() {
            Cow::Borrowed(text) => text.as_bytes().into(),
            Cow::Owned(text) => text.into_bytes().into(),
        };
        Self::of(name, Content::Bytes(Arc::new(bytes)))
    }

    /// A document that can be read once. Errors and proofs call it `name`, whose extension is a hint of the format.
    pub fn reader(name: impl Into<String>, reader: impl Read + Send + 'a) -> Self {
        Self::of(name, Content::Reader(Box::new(reader)))
    }

    /// Triples, taken from the iterator as they are needed.
    pub fn triples(triples: impl IntoIterator<Item = Triple, IntoIter: Send + 'a>) -> Self {
        Self::quads(
            triples
                .into_iter()
                .map(|triple| triple.in_graph(GraphName::DefaultGraph)),
        )
    }

    /// Quads, taken from the iterator as they are needed.
    pub fn quads(quads: impl IntoIterator<Item = Quad, IntoIter: Send + 'a>) -> Self {
        Self::of("", Content::Quads(Box::new(quads.into_iter())))
    }

    fn set(mut self, change: impl Fn(&mut ReadOptions)) -> Self {
        self.sources
            .iter_mut()
            .for_each(|source| change(Arc::make_mut(&mut source.options)));
        self
    }

    /// Reads this format, whatever the name and the content suggest.
    pub fn with_format(self, format: Format) -> Self {
        self.set(|options| options.format = Some(format))
    }

    /// Resolves relative IRIs against this, and not against the document's own URL.
    pub fn with_base_iri(self, base_iri: impl AsRef<str>) -> Self {
        self.set(|options| options.base_iri = Some(base_iri.as_ref().to_owned()))
    }

    /// Decodes text from this encoding, such as `latin1` or `shift_jis`.
    ///
    /// A document with a byte-order mark is left alone. So is one in good UTF-8, unless this is UTF-16 or ISO-2022-JP.
    pub fn with_encoding(self, label: impl AsRef<str>) -> Self {
        self.set(|options| options.encoding = Some(label.as_ref().to_owned()))
    }

    /// Refuses what the W3C syntax suites refuse, such as malformed IRIs, which otherwise get a warning.
    pub fn strict(self) -> Self {
        self.set(|options| options.is_strict = true)
    }

    /// Goes on at the next statement after a syntax error, with a warning.
    pub fn skip_errors(self) -> Self {
        self.set(|options| options.skips_errors = true)
    }

    /// Trims and percent-encodes malformed IRIs, and drops the statements with a term that cannot be mended, so that
    /// all that is read is legal RDF. Warnings count both. [`strict`](Self::strict) refuses such terms all the same.
    pub fn repair(self) -> Self {
        self.set(|options| options.repairs = true)
    }

    /// Reads the JSON-LD context that documents call `iri` from a file.
    pub fn with_context(self, iri: impl AsRef<str>, file: impl AsRef<Path>) -> Self {
        self.set(|options| {
            drop(
                options
                    .contexts
                    .insert(iri.as_ref().to_owned(), file.as_ref().to_owned()),
            )
        })
    }

    /// Fetches the `http` and `https` JSON-LD contexts that documents name. Nothing is fetched otherwise.
    pub fn fetch_contexts(self) -> Self {
        self.set(|options| options.fetches_contexts = true)
    }

    /// Limits the time for fetching each IRI as a whole. Without it, a server may take 6 hours, and be silent for 30 s.
    pub fn with_fetch_timeout(self, timeout: Duration) -> Self {
        self.set(|options| options.fetch_timeout = Some(timeout))
    }

    /// Reads this as lines of the N-Triples or N-Quads document with the given number.
    ///
    /// Pieces with one number share their blank nodes, even in different processes. Number all inputs or none.
    pub fn with_document_number(self, number: u64) -> Self {
        self.set(|options| options.blank_node_scope = Some(number))
    }

    /// What a report calls the input, if it has a short name.
    pub(crate) fn name(&self) -> Option<String> {
        match &self.sources[..] {
            [only] if !only.name.is_empty() => Some(only.name.clone()),
            _ => None,
        }
    }

    /// The same input once more. Fails for a source that can only be read once.
    pub(crate) fn again(&self) -> Result<Self> {
        let sources = self.sources.iter().map(Source::again);
        Ok(Self {
            sources: sources.collect::<Result<_>>()?,
        })
    }
}

impl Source<'_> {
    fn again(&self) -> Result<Self> {
        let name = self.name.clone();
        let content = match &self.content {
            Content::Path(path) if path.is_file() || path.is_dir() || !path.exists() => {
                Content::Path(path.clone())
            }
            Content::Bytes(bytes) => Content::Bytes(Arc::clone(bytes)),
            Content::Kept(kept) => Content::Kept(kept.clone()),
            Content::Graph(graph) => Content::Graph(graph),
            Content::Dataset(dataset) => Content::Dataset(dataset),
            _ if name.is_empty() => {
                return Err(Error::unsupported("an iterator can only be read once"));
            }
            _ => return Err(Error::unsupported(format!("{name} can only be read once"))),
        };
        Ok(Self {
            name,
            content,
            options: Arc::clone(&self.options),
        })
    }
}

impl fmt::Debug for Input<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Input")
            .field(
                &self
                    .sources
                    .iter()
                    .map(|source| &source.name)
                    .collect::<Vec<_>>(),
            )
            .finish()
    }
}

impl<'a, T: Into<Input<'a>>> FromIterator<T> for Input<'a> {
    fn from_iter<I: IntoIterator<Item = T>>(inputs: I) -> Self {
        Self {
            sources: inputs
                .into_iter()
                .flat_map(|input| input.into().sources)
                .collect(),
        }
    }
}

impl<'a> From<&'a Graph> for Input<'a> {
    fn from(graph: &'a Graph) -> Self {
        Self::of("", Content::Graph(graph))
    }
}

impl<'a> From<&'a Dataset> for Input<'a> {
    fn from(dataset: &'a Dataset) -> Self {
        Self::of("", Content::Dataset(dataset))
    }
}

impl From<&Path> for Input<'_> {
    fn from(path: &Path) -> Self {
        Self::path(path)
    }
}

impl From<PathBuf> for Input<'_> {
    fn from(path: PathBuf) -> Self {
        Self::path(path)
    }
}

impl From<&PathBuf> for Input<'_> {
    fn from(path: &PathBuf) -> Self {
        Self::path(path)
    }
}
