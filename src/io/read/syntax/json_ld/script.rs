//! Reads the JSON-LD scripts of a web page. Together they are one document, so they share their labelled nodes.
//!
//! Several scripts are the items of one array. So only a page's one script can hold the default graph in a `@graph`.

use super::context::Contexts;
use super::expansion::{Gaps, Quads, Start, expand};
use super::json::{Mark, Origin, Passage};
use crate::base::Result;
use crate::io::read::encoder::Encoder;

pub(crate) struct Scripts<'a> {
    quads: Quads<'a>,
    contexts: Contexts,
    are_several: bool,
}

impl<'a> Scripts<'a> {
    /// The scripts add to the batch of `encoder`. `base` is that of the page.
    pub fn new(encoder: Encoder<'a>, base: Option<&str>, are_several: bool) -> Self {
        let contexts = Contexts::new(base, encoder.document);
        let mut quads = Quads::new(encoder);
        // The page's RDFa has the labels of document 0.
        quads.document = 1;
        Self {
            quads,
            contexts,
            are_several,
        }
    }

    /// Reads the script whose text starts at this line and column of the page: all of it, or after an error none.
    pub fn read(&mut self, text: &str, line: u64, column: u64) -> Result<()> {
        let passage = Passage {
            bytes: text.as_bytes(),
            origins: &[Origin::of_start(Mark { line, column })],
        };
        let checkpoint = self.quads.encoder.checkpoint();
        let outcome = passage.parse(&mut self.quads.memory).and_then(|tape| {
            let quads = &mut self.quads;
            let gaps = &mut Gaps::default();
            let is_item = self.are_several && tape.root().is_object();
            let start = if is_item {
                Start::Item
            } else {
                Start::Document
            };
            expand(&tape, passage, start, &self.contexts, quads, gaps)
        });
        outcome.map_err(|fault| {
            self.quads.encoder.roll_back(&checkpoint);
            passage.locate(fault, self.quads.encoder.document.place())
        })
    }

    pub fn encoder(&mut self) -> &mut Encoder<'a> {
        &mut self.quads.encoder
    }

    pub fn finish(self) -> Encoder<'a> {
        self.quads.encoder
    }
}
