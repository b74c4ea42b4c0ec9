//! Cuts an RDF/XML document into runs of whole children of `rdf:RDF`.

use super::entities::Entities;
use super::flatten::Flat;
use super::tokens::{Token, tag_name, token_at};
use super::{Block, Frame};
use crate::base::{Error, Result, limits};
use crate::io::read::buffer::Buffer;
use crate::io::read::encoder::too_deep;
use crate::io::read::text::not_utf8;
use std::sync::Arc;

pub(crate) struct Splitter<'a> {
    buffer: Buffer<'a>,
    /// `None` until the root element is found.
    frame: Option<Arc<Frame>>,
    is_root_closed: bool,
}

impl<'a> Splitter<'a> {
    pub fn new(buffer: Buffer<'a>) -> Self {
        Self {
            buffer,
            frame: None,
            is_root_closed: false,
        }
    }

    pub fn next(&mut self) -> Result<Option<Block>> {
        self.buffer.fill()?;
        loop {
            if self.is_root_closed {
                return self.check_trailer().map(|()| None);
            }
            if self.frame.is_none() {
                self.frame = self.read_prolog()?.map(Arc::new);
            }
            if let Some(frame) = self.frame.clone()
                && let Some(block) = self.children(frame)?
            {
                return Ok(Some(block));
            }
            if self.buffer.is_last() {
                let end = self.buffer.bytes().trim_ascii_end().len();
                let error = Error::syntax(
                    "unexpected end of the text: the XML is cut short, or an element is not closed",
                );
                return Err(self.buffer.locate(error, end));
            }
            self.buffer.grow()?;
        }
    }

    /// Reads up to the root's content, or up to the root itself if that is a lone node element.
    fn read_prolog(&mut self) -> Result<Option<Frame>> {
        let (bytes, mut frame, mut start) = (self.buffer.bytes(), Frame::default(), 0);
        while let Some((token, end)) = token_at(bytes, start) {
            let text = str::from_utf8(&bytes[start..end]);
            let text =
                text.map_err(|error| self.buffer.locate(not_utf8(), start + error.valid_up_to()));
            match token {
                Token::Aside => {}
                Token::Text if bytes[start..end].trim_ascii().is_empty() => {}
                Token::Declaration => frame.entities = Entities::declared_in(text?),
                Token::StartTag if tag_name(text.clone()?).rsplit(':').next() == Some("RDF") => {
                    let tag = text?;
                    let mut flat = Flat::new(&frame.entities, "", tag.len());
                    flat.add(tag, 0..tag.len())
                        .map_err(|(error, _)| self.buffer.locate(error, start))?;
                    (frame.start_tag, frame.end_tag) = (flat.text, format!("</{}>", tag_name(tag)));
                    self.buffer.take(end);
                    return Ok(Some(frame));
                }
                Token::StartTag | Token::EmptyTag => {
                    self.buffer.take(start);
                    return Ok(Some(frame));
                }
                _ => {
                    return Err(self.buffer.locate(
                        Error::syntax("this is not XML: an element should start here"),
                        start,
                    ));
                }
            }
            start = end;
        }
        Ok(None)
    }

    fn children(&mut self, frame: Arc<Frame>) -> Result<Option<Block>> {
        let (bytes, mut ends, mut open, mut start) = (self.buffer.bytes(), Vec::new(), 0_usize, 0);
        while let Some((token, end)) = token_at(bytes, start).filter(|_| !self.is_root_closed) {
            match token {
                Token::StartTag if open == limits::NESTING => {
                    return Err(self
                        .buffer
                        .locate(too_deep("elements", limits::NESTING), start));
                }
                Token::StartTag => open += 1,
                Token::EndTag if open == 0 => {
                    if tag_name(&String::from_utf8_lossy(&bytes[start..end]))
                        != tag_name(&frame.end_tag)
                    {
                        return Err(self
                            .buffer
                            .locate(Error::syntax("this end tag has no start tag"), start));
                    }
                    ends.push(start);
                    self.is_root_closed = true;
                    return Ok(Some(Block {
                        text: self.buffer.take(end),
                        frame,
                        ends,
                    }));
                }
                Token::EndTag => open -= 1,
                _ => {}
            }
            if open == 0 && matches!(token, Token::EndTag | Token::EmptyTag) {
                ends.push(end);
                self.is_root_closed = frame.end_tag.is_empty();
            }
            start = end;
        }
        // At the end of the text, an element that is left open is handed on too: the parser can say which one it is.
        if self.buffer.is_last()
            && open > 0
            && bytes.trim_ascii_end().ends_with(frame.end_tag.as_bytes())
        {
            ends.push(start);
        }
        Ok(ends.last().copied().map(|length| Block {
            text: self.buffer.take(length),
            frame,
            ends,
        }))
    }

    fn check_trailer(&mut self) -> Result<()> {
        self.buffer.fill_to_end()?;
        let (bytes, mut start) = (self.buffer.bytes(), 0);
        loop {
            start = bytes.len() - bytes[start..].trim_ascii_start().len();
            match token_at(bytes, start) {
                Some((Token::Aside, end)) => start = end,
                None if start == bytes.len() => return Ok(()),
                _ => {
                    return Err(self
                        .buffer
                        .locate(Error::syntax("there is more after the root element"), start));
                }
            }
        }
    }
}
