//! RDF/XML.
//!
//! `split` cuts a document between the children of its root. `flatten` then does the work of an XML processor that
//! oxrdfxml leaves undone or unbounded, such as expanding entities, and oxrdfxml reads the result.

mod entities;
mod flatten;
mod split;
mod tokens;

pub(crate) use split::Splitter;
pub(crate) use tokens::first_tag;

use crate::base::{Error, Result};
use crate::io::read::batch::Batch;
use crate::io::read::document::Document;
use crate::io::read::encoder::Encoder;
use crate::io::read::text::{LineCounter, Text, utf8};
use entities::Entities;
use flatten::Flat;
use oxrdf::GraphNameRef;
use oxrdfxml::RdfXmlParser;
use std::ops::Range;
use std::sync::Arc;

/// What every block of a document is read inside.
#[derive(Default)]
struct Frame {
    entities: Entities,
    /// The flattened start tag and the end tag of `rdf:RDF`, if that is the root.
    start_tag: String,
    end_tag: String,
}

pub(crate) struct Block {
    text: Text,
    frame: Arc<Frame>,
    /// Where each child of the root ends. The last is the end of the content.
    ends: Vec<usize>,
}

impl Block {
    pub fn parse(self, document: &Document) -> Result<Batch> {
        let Text {
            bytes,
            offset,
            first_line,
        } = &self.text;
        let text = utf8(bytes, document.place(), *first_line)?;
        let (mut encoder, mut lines) = (
            Encoder::new(document, text, *offset),
            LineCounter::new(bytes, *first_line),
        );
        let all = self.ends.last().copied().into_iter().collect::<Vec<_>>();
        let mut start = 0;
        // The children are read one by one only if one of them may have to be skipped.
        for &end in if document.options.skips_errors {
            &self.ends
        } else {
            &all
        } {
            let checkpoint = encoder.checkpoint();
            if let Err(error) = self.read(text, start..end, &mut encoder, &mut lines) {
                encoder.roll_back(&checkpoint);
                encoder.skip_or_fail(error)?;
            }
            start = end;
        }
        Ok(encoder.batch)
    }

    fn read(
        &self,
        text: &str,
        range: Range<usize>,
        encoder: &mut Encoder<'_>,
        lines: &mut LineCounter<'_>,
    ) -> Result<()> {
        let document = encoder.document;
        let mut flat = Flat::new(&self.frame.entities, &self.frame.start_tag, range.len());
        flat.add(text, range)
            .map_err(|(error, position)| lines.locate(error, document.place(), position))?;
        flat.text.push_str(&self.frame.end_tag);
        let mut parser = if document.options.is_strict {
            RdfXmlParser::new()
        } else {
            RdfXmlParser::new().lenient()
        };
        if let Some(base_iri) = &document.base_iri {
            parser = parser.clone().with_base_iri(base_iri).unwrap_or(parser);
        }
        let mut triples = parser.for_slice(&flat.text);
        while let Some(triple) = triples.next() {
            let position = flat.source_of(triples.buffer_position() as usize);
            let triple = triple.map_err(|error| {
                lines.locate(Error::syntax(error.to_string()), document.place(), position)
            })?;
            encoder.line = lines.line_at(position);
            encoder.quad(triple.as_ref().in_graph(GraphNameRef::DefaultGraph), None)?;
            if encoder.batch.prefixes.is_empty() {
                let prefixes = triples
                    .prefixes()
                    .map(|(name, iri)| (name.to_owned(), iri.to_owned()));
                encoder.batch.prefixes.extend(prefixes);
            }
        }
        Ok(())
    }
}
