//! Checks text against the JSON grammar (RFC 8259) and turns it into a [`Tape`], without recursion.

use super::fault::{Fault, Outcome, announce};
use super::strings::{escape, next_special};
use super::tape::{Tape, Token, Unescaped};
use crate::base::{Error, MemoryGuard, limits};
use crate::io::read::encoder::too_deep;
use std::borrow::Cow;

/// What stands in the text where items of an array were cut out.
pub(crate) const GAP: &str = "…";

/// Parses one value. `gaps` are the positions, in order, at which a [`GAP`] ends.
pub(crate) fn parse<'a>(
    text: Cow<'a, str>,
    gaps: &[usize],
    memory: &mut MemoryGuard,
) -> Outcome<Tape<'a>> {
    if text.len() > limits::STATEMENT_BYTES {
        let limit = limits::STATEMENT_BYTES >> 20;
        let message = format!("a JSON value exceeds the size limit of {limit} MiB");
        return Err(Fault::new(Error::limit(message), 0));
    }
    let mut parser = Parser {
        text: &text,
        at: 0,
        lines: 0,
        gaps,
        next_gap: 0,
        open: Vec::new(),
        depth: 0,
        tokens: Vec::with_capacity(text.len().min(1 << 20) / 12),
        unescaped: Unescaped::default(),
        memory,
    };
    parser.run()?;
    Ok(Tape {
        tokens: parser.tokens,
        unescaped: parser.unescaped,
        depth: parser.depth,
        text,
    })
}

struct Parser<'a> {
    text: &'a str,
    at: usize,
    lines: u32,
    gaps: &'a [usize],
    next_gap: usize,
    open: Vec<Open>,
    depth: usize,
    tokens: Vec<Token>,
    unescaped: Unescaped,
    memory: &'a mut MemoryGuard,
}

/// An object or array that has not ended yet.
#[derive(Clone, Copy)]
struct Open {
    token: usize,
    closer: u8,
}

impl Parser<'_> {
    fn run(&mut self) -> Outcome<()> {
        loop {
            let tokens = self.tokens.len();
            self.descend()?;
            let added = self.tokens.len() - tokens;
            announce(self.memory, added * size_of::<Token>(), self.at)?;
            if !self.find_next_value()? {
                return Ok(());
            }
        }
    }

    /// Reads opening brackets and keys up to and including a scalar, or up to the end of an empty bracket.
    fn descend(&mut self) -> Outcome<()> {
        loop {
            let closer = match self.peek() {
                Some(b'{') => b'}',
                Some(b'[') => b']',
                Some(b'"') => return self.string(),
                Some(b'-' | b'0'..=b'9') => return self.number(),
                _ => return self.word(),
            };
            if self.open.len() == limits::RECURSIVE_NESTING {
                let error = too_deep("JSON objects and arrays", limits::RECURSIVE_NESTING);
                return Err(Fault::new(error, self.at));
            }
            let token = self.tokens.len();
            self.open.push(Open { token, closer });
            self.depth = self.depth.max(self.open.len());
            self.push(self.at + 1, 0);
            if self.peek() == Some(closer) {
                return Ok(());
            }
            if closer == b'}' {
                self.key()?;
            }
        }
    }

    /// Reads closing brackets, and then a comma and a key. Says whether another value comes.
    fn find_next_value(&mut self) -> Outcome<bool> {
        while let Some(&Open { token, closer }) = self.open.last() {
            match self.peek() {
                Some(b',') => {
                    self.at += 1;
                    if closer == b'}' {
                        self.key()?;
                    }
                    return Ok(true);
                }
                Some(byte) if byte == closer => {
                    self.at += 1;
                    self.open.pop();
                    self.tokens[token].end = self.at as u32;
                    self.tokens[token].link = self.tokens.len() as u32;
                }
                _ => return Err(self.expected(&format!("',' or '{}'", char::from(closer)))),
            }
        }
        match self.peek() {
            None => Ok(false),
            Some(_) => Err(self.expected("the end of the JSON")),
        }
    }

    /// The next byte that is not white space.
    #[inline]
    fn peek(&mut self) -> Option<u8> {
        let bytes = self.text.as_bytes();
        loop {
            match *bytes.get(self.at)? {
                b' ' | b'\t' => {}
                b'\r' if bytes.get(self.at + 1) == Some(&b'\n') => {}
                b'\n' | b'\r' => self.lines += 1,
                byte => return Some(byte),
            }
            self.at += 1;
        }
    }

    #[inline]
    fn push(&mut self, end: usize, link: usize) {
        self.tokens.push(Token {
            start: self.at as u32,
            end: end as u32,
            lines: self.lines,
            link: link as u32,
        });
        self.at = end;
    }

    fn key(&mut self) -> Outcome<()> {
        if self.peek() != Some(b'"') {
            return Err(self.expected("a key in double quotes"));
        }
        self.string()?;
        if self.peek() != Some(b':') {
            return Err(self.expected("':'"));
        }
        self.at += 1;
        Ok(())
    }

    #[inline]
    fn string(&mut self) -> Outcome<()> {
        let special = next_special(self.text.as_bytes(), self.at + 1);
        if self.text.as_bytes().get(special) != Some(&b'"') {
            return self.string_with_escapes();
        }
        self.push(special + 1, 0);
        Ok(())
    }

    fn string_with_escapes(&mut self) -> Outcome<()> {
        let bytes = self.text.as_bytes();
        let mut from = self.at + 1;
        loop {
            let special = next_special(bytes, from);
            announce(self.memory, special - from + 1, from)?;
            self.unescaped.text.push_str(&self.text[from..special]);
            let problem = match bytes.get(special) {
                Some(b'"') => {
                    self.unescaped.ends.push(self.unescaped.text.len() as u32);
                    self.push(special + 1, self.unescaped.ends.len());
                    return Ok(());
                }
                Some(b'\\') => match escape(&bytes[special..]) {
                    Some((character, length)) => {
                        self.unescaped.text.push(character);
                        from = special + length;
                        continue;
                    }
                    None => "this escape stands for no character",
                },
                Some(b'\n' | b'\r') => "the string does not end on its line",
                Some(_) => "a control character in a string must be written as an escape",
                None => "the JSON is cut short inside a string",
            };
            return Err(Fault::syntax(problem, special));
        }
    }

    fn number(&mut self) -> Outcome<()> {
        let length = number_length(&self.text.as_bytes()[self.at..])
            .ok_or_else(|| Fault::syntax("this is not a JSON number", self.at))?;
        self.push(self.at + length, 0);
        Ok(())
    }

    fn word(&mut self) -> Outcome<()> {
        let gap_end = self.at + GAP.len();
        if self.gaps.get(self.next_gap) == Some(&gap_end) {
            self.push(gap_end, self.next_gap);
            self.next_gap += 1;
            self.lines = 0;
            return Ok(());
        }
        let rest = &self.text[self.at..];
        let word = ["true", "false", "null"]
            .into_iter()
            .find(|word| rest.starts_with(word))
            .ok_or_else(|| self.expected("a JSON value"))?;
        self.push(self.at + word.len(), 0);
        Ok(())
    }

    fn expected(&self, what: &str) -> Fault {
        let message = match self.text[self.at..].chars().next() {
            Some(found) => format!("expected {what}, and found '{found}'"),
            None => format!("the JSON is cut short: expected {what}"),
        };
        Fault::syntax(message, self.at)
    }
}

/// The length of the number that `bytes` start with, if it is well formed.
fn number_length(bytes: &[u8]) -> Option<usize> {
    let after_digits = |from: usize| {
        let digits = bytes[from..]
            .iter()
            .take_while(|byte| byte.is_ascii_digit())
            .count();
        (digits > 0).then_some(from + digits)
    };
    let start = usize::from(bytes[0] == b'-');
    let mut end = after_digits(start)?;
    if bytes[start] == b'0' && end > start + 1 {
        return None;
    }
    if bytes.get(end) == Some(&b'.') {
        end = after_digits(end + 1)?;
    }
    if matches!(bytes.get(end), Some(b'e' | b'E')) {
        let has_sign = matches!(bytes.get(end + 1), Some(b'+' | b'-'));
        end = after_digits(end + 1 + usize::from(has_sign))?;
    }
    Some(end)
}
