//! Cuts all documents of an input into blocks that can be parsed apart.

use super::batch::Batch;
use super::blank_nodes::{Scope, Scopes};
use super::buffer::Buffer;
use super::document::Document;
use super::encoder::Encoder;
use super::input::{Content, Input, ReadOptions, Source};
use super::repair::repair;
use super::source::detect::{Family, detect};
use super::source::folder::{expand, total_bytes};
use super::source::stream::{Meter, Stream};
use super::source::unpacker::Unpacker;
use super::source::{http, kept};
use super::syntax::{html, json_ld, turtle, xml};
use crate::base::{Control, Error, MemoryGuard, Phase, Place, Result};
use oxrdf::{GraphNameRef, Quad, QuadRef};
use std::borrow::Cow;
use std::io::Cursor;
use std::sync::Arc;

/// Quads from memory in one block.
const BLOCK_QUADS: usize = 4096;

pub(super) struct Block {
    document: Arc<Document>,
    content: BlockContent,
}

enum BlockContent {
    Turtle(turtle::Block),
    Xml(xml::Block),
    JsonLd(json_ld::Block),
    Html(html::Page),
    Quads(Vec<Quad>),
}

impl Block {
    pub fn parse(self) -> Result<Batch> {
        let mut batch = self.content.parse(&self.document)?;
        if self.document.options.repairs {
            repair(&mut batch, &self.document)?;
        }
        Ok(batch)
    }
}

impl BlockContent {
    fn parse(self, document: &Document) -> Result<Batch> {
        match self {
            BlockContent::Turtle(block) => block.parse(document),
            BlockContent::Xml(block) => block.parse(document),
            BlockContent::JsonLd(block) => block.parse(document),
            BlockContent::Html(page) => page.parse(document),
            BlockContent::Quads(quads) => {
                let mut encoder = Encoder::new(document, "", 0);
                quads
                    .iter()
                    .try_for_each(|quad| encoder.lone_quad(quad.as_ref()))?;
                Ok(encoder.batch)
            }
        }
    }
}

/// A document that is being cut.
enum Splitter<'a> {
    Turtle(turtle::Splitter<'a>),
    Xml(xml::Splitter<'a>),
    JsonLd(Box<json_ld::Splitter<'a>>),
    Html(Option<html::Page>),
    Quads(Box<dyn Iterator<Item = Quad> + Send + 'a>),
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
        sources.sort_by_key(|it| {
            !matches!(
                it.content,
                Content::Graph(_) | Content::Dataset(_) | Content::Quads(_)
            )
        });
        let (sources, progress) = (sources.into_iter(), Meter::default());
        Ok(Self {
            sources,
            unpacker: Unpacker::default(),
            current: None,
            scopes,
            progress,
            total_bytes,
            control,
        })
    }

    pub fn next(&mut self) -> Result<Option<Block>> {
        loop {
            if let Some((document, splitter)) = &mut self.current {
                let content = match splitter {
                    Splitter::Turtle(splitter) => {
                        splitter.next(document)?.map(BlockContent::Turtle)
                    }
                    Splitter::Xml(splitter) => splitter.next(document)?.map(BlockContent::Xml),
                    Splitter::JsonLd(splitter) => {
                        splitter.next(document)?.map(BlockContent::JsonLd)
                    }
                    Splitter::Html(page) => page.take().map(BlockContent::Html),
                    Splitter::Quads(quads) => {
                        let quads: Vec<Quad> = quads.take(BLOCK_QUADS).collect();
                        self.scopes.avoid(&quads);
                        (!quads.is_empty()).then_some(BlockContent::Quads(quads))
                    }
                };
                if let Some(content) = content {
                    self.control
                        .progress(Phase::Reading, self.progress.bytes(), self.total_bytes);
                    return Ok(Some(Block {
                        document: Arc::clone(document),
                        content,
                    }));
                }
                self.current = None;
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

    fn open(
        &mut self,
        Source {
            name,
            content,
            options,
        }: Source<'a>,
    ) -> Result<()> {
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
        buffer.fill()?;
        if buffer.bytes().is_empty() {
            self.control
                .warn(Error::syntax("this input is empty").at(Place::new(&*name)));
        }
        let head = &buffer.bytes()[..buffer.bytes().len().min(1 << 16)];
        let family = match options.format {
            Some(format) => Family::of(format),
            None => detect(head, hint).map_err(|error| error.at(Place::new(&*name)))?,
        };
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
            Family::Turtle => Splitter::Turtle(turtle::Splitter::new(buffer, &document)),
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
}

struct SharedBytes<'a>(Arc<Cow<'a, [u8]>>);

impl AsRef<[u8]> for SharedBytes<'_> {
    fn as_ref(&self) -> &[u8] {
        &self.0
    }
}
