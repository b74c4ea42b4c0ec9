//! Finds where the children of the root end, by the names in their tags alone.
//!
//! Tags that do not match must cost the one child that they are in, when errors are skipped. So an end tag also closes
//! the elements that were left open inside its own, and one that fits nothing closes the innermost.
//!
//! A child that never ends would take all later ones with it. Once that is known, a second search ends it at the next
//! line that starts a tag and is indented no further.

use super::tokens::{Token, ends_name, token_at};
use crate::base::limits;
use memchr::memchr;

/// How many open elements an end tag is tried against, besides the outermost.
const NEAREST: usize = 32;

/// Why the search stopped.
pub(super) enum Stop {
    /// At the end of the bytes, or at a token that goes on beyond them.
    OutOfBytes,
    /// At the end of the root, which lies here.
    Closed(usize),
    /// At an end tag that does not match, or at an element that is nested too deep. The last child ends after it.
    Fault,
}

pub(super) struct Children<'a> {
    pub ends: Vec<usize>,
    bytes: &'a [u8],
    /// Where the name of each open element starts.
    open: Vec<usize>,
    /// How many children had ended before the one with the last mismatch, which may in truth go on.
    before_mismatch: Option<usize>,
    /// Where the names of the elements start that an earlier search left open, in order.
    never_closed: Vec<usize>,
    /// That of the line which the open child starts, if it is never closed.
    indentation: Option<usize>,
}

impl<'a> Children<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self {
            ends: Vec::new(),
            bytes,
            open: Vec::new(),
            before_mismatch: None,
            never_closed: Vec::new(),
            indentation: None,
        }
    }

    /// A new search that knows which elements this one left open. `None` if it left none.
    pub fn second_search(&self) -> Option<Self> {
        (!self.open.is_empty()).then(|| Self {
            never_closed: self.open.clone(),
            ..Self::new(self.bytes)
        })
    }

    /// Looks through the content of the element named `root`. Without one, the first element is all there is.
    pub fn find(&mut self, root: Option<&str>, skips_errors: bool) -> Stop {
        let mut start = 0;
        while let Some((token, end)) = token_at(self.bytes, start) {
            if !self.never_closed.is_empty() && matches!(token, Token::StartTag | Token::EmptyTag) {
                self.heed_layout(start, end);
            }
            match token {
                Token::StartTag if self.open.len() == limits::NESTING => return self.fault(end),
                Token::StartTag => self.open.push(start + 1),
                Token::EndTag => {
                    let name = self.bytes[start + 2..end - 1].trim_ascii_end();
                    if !self.close(name) {
                        let is_root = root.is_some_and(|root| root.as_bytes() == name);
                        if is_root && (self.open.is_empty() || skips_errors) {
                            self.ends.push(start);
                            return Stop::Closed(end);
                        }
                        if !skips_errors {
                            return self.fault(end);
                        }
                        self.recover(name);
                    }
                }
                _ => {}
            }
            if self.open.is_empty() && matches!(token, Token::EndTag | Token::EmptyTag) {
                self.ends.push(end);
                if root.is_none() {
                    return Stop::Closed(end);
                }
            }
            start = end;
        }
        Stop::OutOfBytes
    }

    /// Ends a child that is never closed, if the tag from `start` to `end` stands where the next child would.
    #[cold]
    fn heed_layout(&mut self, start: usize, end: usize) {
        let indentation = indentation_at(self.bytes, start);
        let is_outdented = self
            .indentation
            .zip(indentation)
            .is_some_and(|(child, own)| own <= child);
        if is_outdented && !self.open.is_empty() {
            self.ends.push(start);
            self.open.clear();
        }
        if self.open.is_empty() {
            let is_never_closed = self.never_closed.binary_search(&(start + 1)).is_ok();
            // If its own properties are not indented, the layout cannot tell them from the next child.
            let has_layout = |own: &usize| {
                let next_tag = memchr(b'<', &self.bytes[end..]).map(|length| end + length);
                let next = next_tag.and_then(|tag| indentation_at(self.bytes, tag));
                next.is_none_or(|next| next > *own)
            };
            self.indentation = indentation.filter(|own| is_never_closed && has_layout(own));
        }
    }

    /// Closes the innermost open element, if it has this name.
    #[inline]
    fn close(&mut self, name: &[u8]) -> bool {
        let closed = self.open.pop_if(|at| has_name(self.bytes, *at, name));
        closed.is_some()
    }

    fn fault(&mut self, end: usize) -> Stop {
        self.ends.push(end);
        Stop::Fault
    }

    /// Deals with an end tag that does not match the innermost open element.
    #[cold]
    fn recover(&mut self, name: &[u8]) {
        let Some(innermost) = self.open.len().checked_sub(1) else {
            // What seemed to be children since the mismatch were parts of the one that ends here.
            self.ends
                .truncate(self.before_mismatch.unwrap_or(usize::MAX));
            return;
        };
        let mut candidates = (0..innermost).rev().take(NEAREST).chain([0]);
        let closed = candidates.find(|depth| has_name(self.bytes, self.open[*depth], name));
        self.open.truncate(closed.unwrap_or(innermost));
        self.before_mismatch = Some(self.ends.len());
    }
}

/// Whether the name that starts at `start` is `name`.
#[inline]
fn has_name(bytes: &[u8], start: usize, name: &[u8]) -> bool {
    let after = bytes[start..].strip_prefix(name);
    after
        .and_then(<[u8]>::first)
        .copied()
        .is_some_and(ends_name)
}

/// The blanks before `position`, if nothing else stands before it in its line.
fn indentation_at(bytes: &[u8], position: usize) -> Option<usize> {
    let before = bytes[..position].iter().rev();
    let blanks = before
        .clone()
        .take_while(|byte| matches!(byte, b' ' | b'\t'))
        .count();
    matches!(before.copied().nth(blanks)?, b'\n' | b'\r').then_some(blanks)
}
