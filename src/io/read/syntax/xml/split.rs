//! Cuts an RDF/XML document into blocks: runs of whole children of `rdf:RDF`.
//!
//! Anonymous nodes are named after the offset of their block, and skolem IRIs after those names. So the cuts are fixed:
//! the first block starts after the root's start tag, and each ends with the last child that ends in the buffer.

use super::block::Block;
use super::children::{Children, Stop};
use super::doctype::DocumentType;
use super::frame::{Frame, Opening, Root, not_xml};
use super::tokens::{Token, token_at};
use crate::base::{Error, Result};
use crate::io::read::buffer::Buffer;
use crate::io::read::document::Document;
use crate::io::read::text::not_utf8;
use std::sync::Arc;

pub(crate) struct Splitter<'a> {
    buffer: Buffer<'a>,
    state: State,
    /// Waits for the first block.
    opening: Opening,
}

#[derive(Clone)]
enum State {
    BeforeRoot,
    InRoot(Arc<Frame>),
    AfterRoot(Arc<Frame>),
    Done,
}

impl<'a> Splitter<'a> {
    pub fn new(buffer: Buffer<'a>) -> Self {
        Self {
            buffer,
            state: State::BeforeRoot,
            opening: Opening::default(),
        }
    }

    pub fn next(&mut self, document: &Document) -> Result<Option<Block>> {
        self.buffer.fill()?;
        loop {
            match self.state.clone() {
                State::BeforeRoot if self.read_prolog(document)? => continue,
                State::BeforeRoot if self.buffer.is_last() => return Err(self.cut_short()),
                State::BeforeRoot => {}
                State::InRoot(frame) => {
                    if let Some(block) = self.cut(frame, document)? {
                        return Ok(Some(block));
                    }
                }
                State::AfterRoot(frame) => return self.read_trailer(frame),
                State::Done => return Ok(None),
            }
            self.buffer.grow()?;
        }
    }

    /// Reads up to the content of `rdf:RDF`, or up to a root that is a node element. False if the buffer ends first.
    fn read_prolog(&mut self, document: &Document) -> Result<bool> {
        let bytes = self.buffer.bytes();
        let mut doctype = DocumentType::default();
        let mut start = 0;
        while let Some((token, end)) = token_at(bytes, start) {
            let here = |error: Error| self.buffer.locate(error, start);
            let text = || {
                str::from_utf8(&bytes[start..end])
                    .map_err(|error| self.buffer.locate(not_utf8(), start + error.valid_up_to()))
            };
            match token {
                Token::Aside => {}
                Token::Text if bytes[start..end].trim_ascii().is_empty() => {}
                Token::Declaration => doctype = DocumentType::read(text()?).map_err(here)?,
                Token::StartTag | Token::EmptyTag => {
                    let (frame, mut opening) =
                        Frame::new(doctype, text()?, document).map_err(here)?;
                    opening.fault = opening.fault.map(here);
                    if let Some(fault) = opening.fault.take_if(|_| document.options.is_strict) {
                        return Err(fault);
                    }
                    let has_frame = matches!(frame.root, Root::Rdf { .. });
                    self.buffer.take(if has_frame { end } else { start });
                    self.opening = opening;
                    self.state = match token {
                        Token::EmptyTag if has_frame => State::AfterRoot(frame.into()),
                        _ => State::InRoot(frame.into()),
                    };
                    return Ok(true);
                }
                _ => return Err(here(not_xml())),
            }
            start = end;
        }
        Ok(false)
    }

    /// The children that end in the buffer, if any does or the text ends.
    fn cut(&mut self, frame: Arc<Frame>, document: &Document) -> Result<Option<Block>> {
        let bytes = self.buffer.bytes();
        let root = match &frame.root {
            Root::Rdf { name } => Some(name.as_str()),
            Root::Node { .. } => None,
        };
        let mut children = Children::new(bytes);
        let skips_errors = document.options.skips_errors;
        let mut stop = children.find(root, skips_errors);
        let has_seen_all = self.buffer.is_last() || matches!(stop, Stop::Closed(_));
        if skips_errors
            && has_seen_all
            && root.is_some()
            && let Some(again) = children.second_search()
        {
            children = again;
            stop = children.find(root, skips_errors);
        }
        let mut ends = children.ends;
        let mut length = ends.last().copied().unwrap_or(0);
        let mut fault = None;
        match stop {
            Stop::OutOfBytes if !self.buffer.is_last() && ends.is_empty() => return Ok(None),
            Stop::OutOfBytes if !self.buffer.is_last() => {}
            Stop::OutOfBytes => {
                // The parser says what is wrong with a child that does not end.
                if is_trailer(&bytes[length..]) {
                    fault = Some(self.cut_short());
                } else {
                    length = bytes.trim_ascii_end().len();
                    ends.push(length);
                }
                self.state = State::Done;
            }
            Stop::Closed(end) => {
                length = end;
                self.state = State::AfterRoot(Arc::clone(&frame));
            }
            Stop::Fault => {
                // The parser fails in the last child. Should it not, the rest must not be lost in silence.
                let error = Error::limit("the tags do not match, or exceed the nesting limit");
                fault = Some(self.buffer.locate(error, length));
                self.state = State::Done;
            }
        }
        frame
            .check_is_rdf(bytes)
            .map_err(|error| self.buffer.locate(error, 0))?;
        Ok(Some(self.block(frame, length, ends, fault)))
    }

    /// A block for what is still to be reported, if anything is.
    fn read_trailer(&mut self, frame: Arc<Frame>) -> Result<Option<Block>> {
        self.state = State::Done;
        let mut length = trailer_length(self.buffer.bytes());
        while !self.buffer.is_last() && token_at(self.buffer.bytes(), length).is_none() {
            self.buffer.grow()?;
            length = trailer_length(self.buffer.bytes());
        }
        let fault = (length < self.buffer.bytes().len()).then(|| {
            let error = Error::syntax("there is more after the root element")
                .with_hint("XML documents cannot be joined: give each as a file of its own");
            self.buffer.locate(error, length)
        });
        let has_news = fault.is_some() || self.opening.fault.is_some();
        Ok(has_news.then(|| self.block(frame, 0, Vec::new(), fault)))
    }

    fn block(
        &mut self,
        frame: Arc<Frame>,
        length: usize,
        ends: Vec<usize>,
        fault: Option<Error>,
    ) -> Block {
        Block {
            text: self.buffer.take(length),
            frame,
            ends,
            opening: std::mem::take(&mut self.opening),
            fault,
        }
    }

    fn cut_short(&self) -> Error {
        let error = Error::syntax("the XML is cut short: its root element does not end");
        let end = self.buffer.bytes().trim_ascii_end().len();
        self.buffer.locate(error, end)
    }
}

fn is_trailer(bytes: &[u8]) -> bool {
    trailer_length(bytes) == bytes.len()
}

/// How far `bytes` hold only white space, comments and processing instructions.
fn trailer_length(bytes: &[u8]) -> usize {
    let mut length = 0;
    loop {
        length = bytes.len() - bytes[length..].trim_ascii_start().len();
        match token_at(bytes, length) {
            Some((Token::Aside, end)) => length = end,
            _ => return length,
        }
    }
}
