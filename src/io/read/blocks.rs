//! Cuts all documents of an input into blocks that can be parsed apart.
//!
//! This is the serial stage of reading, so it does as little as it can, and hands the rest out as [`Job`]s. The blocks
//! depend on the bytes alone: not on the threads, nor on whether the bytes come from a file or a pipe.

use super::blank_nodes::{Scope, Scopes};
use super::buffer::Buffer;
use super::document::Document;
use super::input::{Content, Input, ReadOptions, Source};
use super::job::{Block, Job};
use super::source::detect::{Family, detect};
use super::source::folder::{expand, total_bytes};
use super::source::plain_file::PlainFile;
use super::source::stream::{Meter, Stream};
use super::source::unpacker::Unpacker;
use super::source::{http, kept};
use super::syntax::{html, json_ld, turtle, xml};
use crate::base::{ColdSort, Control, Error, MemoryGuard, Phase, Place, Result};
use crate::io::Format;
use oxrdf::{GraphNameRef, Quad, QuadRef};
use std::borrow::Cow;
use std::io::Cursor;
use std::sync::Arc;

/// Quads from memory in one block.
const BLOCK_QUADS: usize = 4096;

/// The format is told from so many bytes.
const DETECTION_BYTES: usize = 1 << 16;

/// A document that is being cut.
enum Splitter<'a> {
    Turtle(Box<turtle::Splitter<'a>>),
    Xml(xml::Splitter<'a>),
    JsonLd(Box<json_ld::Splitter<'a>>),
    Html(Option<html::Page>),
    Quads(Box<dyn Iterator<Item = Quad> + Send + 'a>),
}

impl Splitter<'_> {
    fn next(&mut self, document: &Document, scopes: &mut Scopes) -> Result<Option<Block>> {
        Ok(match self {
            Self::Turtle(splitter) => splitter.next(document)?.map(Block::Turtle),
            Self::Xml(splitter) => splitter.next(document)?.map(Block::Xml),
            Self::JsonLd(splitter) => splitter.next(document)?.map(Block::JsonLd),
            Self::Html(page) => page.take().map(Block::Html),
            Self::Quads(quads) => {
                let quads: Vec<Quad> = quads.take(BLOCK_QUADS).collect();
                scopes.avoid(&quads);
                (!quads.is_empty()).then_some(Block::Quads(quads))
            }
        })
    }
}

pub(super) struct Blocks<'a, 'b> {
    sources: std::vec::IntoIter<Source<'a>>,
    unpacker: Unpacker<'a>,
    current: Option<(Arc<Document>, Splitter<'a>)>,
    scopes: &'b mut Scopes,
    progress: Meter,
    total_bytes: Option<u64>,
    control: &'b Control,
}

impl<'a, 'b> Blocks<'a, 'b> {
    pub fn new(input: Input<'a>, scopes: &'b mut Scopes, control: &'b Control) -> Result<Self> {
        let mut sources = expand(input.sources, control)?;
        let total_bytes = total_bytes(&sources)?;
        // What is in memory goes first, so that the documents' blank nodes can avoid its labels.
        sources.cold_sort_by_key(|source| !is_in_memory(&source.content));
        Ok(Self {
            sources: sources.into_iter(),
            unpacker: Unpacker::default(),
            current: None,
            scopes,
            progress: Meter::default(),
            total_bytes,
            control,
        })
    }

    pub fn next(&mut self) -> Result<Option<Job<'a>>> {
        loop {
            if let Some(job) = self.cut()? {
                let done = self.progress.bytes();
                self.control
                    .progress(Phase::Reading, done, self.total_bytes);
                return Ok(Some(job));
            } else if let Some(stream) = self.unpacker.next(&self.progress, self.control)? {
                self.start(stream)?;
            } else if let Some(source) = self.sources.next() {
                self.open(source)?;
            } else {
                self.unpacker.finish()?;
                return Ok(None);
            }
        }
    }

    /// The next job of the current document, which is dropped once it has none.
    fn cut(&mut self) -> Result<Option<Job<'a>>> {
        let (document, mut splitter) = match self.current.take() {
            None => return Ok(None),
            Some((document, Splitter::Turtle(splitter))) if splitter.has_read_all() => {
                return Ok(Some(Job::Rest(document, splitter)));
            }
            Some(current) => current,
        };
        let job = if let Splitter::Turtle(splitter) = &mut splitter
            && let Some(errand) = splitter.errand()
        {
            Job::ReadAhead(errand)
        } else if let Some(block) = splitter.next(&document, self.scopes)? {
            Job::Block(Arc::clone(&document), block)
        } else {
            return Ok(None);
        };
        self.current = Some((document, splitter));
        Ok(Some(job))
    }

    fn open(&mut self, source: Source<'a>) -> Result<()> {
        let Source {
            name,
            content,
            options,
        } = source;
        let stream = match content {
            Content::Path(path) => Stream::open_file(name, path, options, &self.progress)?,
            Content::Url(url) => http::open(&url, options, &self.progress, self.control)?,
            Content::Bytes(bytes) => Stream::new(
                name,
                self.progress.count(Cursor::new(SharedBytes(bytes))),
                options,
            ),
            Content::Reader(reader) => Stream::new(name, self.progress.count(reader), options),
            Content::Kept(bytes) => kept::reopen(bytes, options, &self.progress),
            Content::Graph(graph) => {
                let quads = graph
                    .iter()
                    .map(|triple| triple.in_graph(GraphNameRef::DefaultGraph).into_owned());
                return self.start_quads(quads, options);
            }
            Content::Dataset(dataset) => {
                return self.start_quads(dataset.iter().map(QuadRef::into_owned), options);
            }
            Content::Quads(quads) => return self.start_quads(quads, options),
        };
        self.unpacker.push(stream);
        Ok(())
    }

    fn start_quads(
        &mut self,
        quads: impl Iterator<Item = Quad> + Send + 'a,
        options: Arc<ReadOptions>,
    ) -> Result<()> {
        let document = Document {
            name: None,
            base_iri: None,
            scope: Scope::Memory,
            hint: None,
            options,
            memory: MemoryGuard::new(self.control),
        };
        self.current = Some((Arc::new(document), Splitter::Quads(Box::new(quads.fuse()))));
        Ok(())
    }

    fn start(&mut self, stream: Stream<'a>) -> Result<()> {
        let hint = stream.format_hint();
        let plain_file = PlainFile::of(&stream, &self.progress);
        let Stream {
            name,
            reader,
            options,
            url,
            file,
            ..
        } = stream;
        let promised = html::promised_format(hint, &name);
        let base_iri = options.base_iri.clone().or(url);
        if let Some(Err(fault)) = options.base_iri.as_deref().map(oxiri::Iri::parse) {
            return Err(Error::unsupported(format!(
                "the base IRI is not valid: {fault}"
            )));
        }
        let mut buffer = Buffer::new(name.clone(), reader, self.control);
        let family = self.family(&mut buffer, &name, options.format, hint)?;
        let hint = hint.filter(|hint| Family::of(*hint) == family);
        let scope = self.scopes.next(options.blank_node_scope);
        let document = Document {
            name: Some(name.into()),
            base_iri,
            scope,
            hint,
            options,
            memory: MemoryGuard::new(self.control),
        };
        let splitter = match family {
            Family::Turtle => {
                let splitter = turtle::Splitter::new(buffer, &document);
                let splitter = splitter.reading_ahead(plain_file, self.control.threads());
                Splitter::Turtle(Box::new(splitter))
            }
            Family::Xml => Splitter::Xml(xml::Splitter::new(buffer)),
            Family::Json => {
                Splitter::JsonLd(Box::new(json_ld::Splitter::new(buffer, file, &document)))
            }
            Family::Html => {
                buffer.fill_to_end()?;
                let text = buffer.take(buffer.bytes().len());
                Splitter::Html(Some(html::Page { text, promised }))
            }
        };
        self.current = Some((Arc::new(document), splitter));
        Ok(())
    }

    /// Reads the start of a document, and finds its syntax unless the user has `given` one.
    fn family(
        &self,
        buffer: &mut Buffer<'_>,
        name: &str,
        given: Option<Format>,
        hint: Option<Format>,
    ) -> Result<Family> {
        buffer.fill()?;
        let bytes = buffer.bytes();
        if bytes.is_empty() {
            let warning = Error::syntax("this input is empty").at(Place::new(name));
            self.control.warn(warning);
        }
        let head = &bytes[..bytes.len().min(DETECTION_BYTES)];
        match given {
            Some(format) => Ok(Family::of(format)),
            None => detect(head, hint).map_err(|error| error.at(Place::new(name))),
        }
    }
}

fn is_in_memory(content: &Content<'_>) -> bool {
    matches!(
        content,
        Content::Graph(_) | Content::Dataset(_) | Content::Quads(_)
    )
}

struct SharedBytes<'a>(Arc<Cow<'a, [u8]>>);

impl AsRef<[u8]> for SharedBytes<'_> {
    fn as_ref(&self) -> &[u8] {
        &self.0
    }
}
