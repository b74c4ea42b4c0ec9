//! The work that any thread can do on an input, apart from the rest of it.

use super::batch::Batch;
use super::document::Document;
use super::encoder::Encoder;
use super::repair::repair;
use super::syntax::{html, json_ld, turtle, xml};
use crate::base::Result;
use oxrdf::Quad;
use std::sync::Arc;

pub(super) enum Job<'a> {
    /// Parse a block.
    Block(Arc<Document>, Block),
    /// Cut and parse the end of a document, which has been read. So a folder of small files is cut side by side.
    Rest(Arc<Document>, Box<turtle::Splitter<'a>>),
    /// Read and scan bytes that a later block will be made of.
    ReadAhead(Arc<turtle::Errand>),
}

/// A part of a document that can be parsed without the others.
pub(super) enum Block {
    Turtle(turtle::Block),
    Xml(xml::Block),
    JsonLd(json_ld::Block),
    Html(html::Page),
    Quads(Vec<Quad>),
}

impl Job<'_> {
    pub fn most_batches(&self) -> usize {
        match self {
            Self::Block(..) => 1,
            Self::Rest(..) => turtle::Splitter::MOST_LAST_BLOCKS,
            Self::ReadAhead(_) => 0,
        }
    }

    /// Calls `visit` with each batch that the job gives.
    pub fn run(self, visit: &mut dyn FnMut(Batch) -> Result<()>) -> Result<()> {
        match self {
            Self::Block(document, block) => visit(block.parse(&document)?)?,
            Self::Rest(document, mut splitter) => {
                while let Some(block) = splitter.next(&document)? {
                    visit(Block::Turtle(block).parse(&document)?)?;
                }
            }
            Self::ReadAhead(errand) => errand.run(),
        }
        Ok(())
    }
}

impl Block {
    fn parse(self, document: &Document) -> Result<Batch> {
        let mut batch = match self {
            Self::Turtle(block) => block.parse(document),
            Self::Xml(block) => block.parse(document),
            Self::JsonLd(block) => block.parse(document),
            Self::Html(page) => page.parse(document),
            Self::Quads(quads) => encode(&quads, document),
        }?;
        if document.options.repairs {
            repair(&mut batch, document)?;
        }
        Ok(batch)
    }
}

fn encode(quads: &[Quad], document: &Document) -> Result<Batch> {
    let mut encoder = Encoder::new(document, "", 0);
    for quad in quads {
        encoder.lone_quad(quad.as_ref())?;
    }
    Ok(encoder.batch)
}
