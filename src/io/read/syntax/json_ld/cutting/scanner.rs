//! Finds the end of a JSON value and the runs within it, from quotes, brackets and commas alone.
//!
//! This is the one step that is not done side by side, so it leaves the rest of the grammar to the parser. It only
//! stops at faults that would make it lose its way, and never makes runs of faulty text that would parse when apart.

use crate::base::limits;
use crate::io::read::syntax::json_ld::json::{Mark, next_special, string_value};
use std::ops::Range;

/// A run ends with the first item that makes it this long.
const RUN_BYTES: u64 = 1 << 19;

/// Follows the line and the column through a file.
#[derive(Clone, Copy)]
pub(super) struct Cursor {
    pub offset: u64,
    pub line: u64,
    /// The offset of the line, plus the bytes since then that only continue a character.
    column_origin: u64,
    /// The offset after the last carriage return. A line feed there ends no second line.
    after_return: Option<u64>,
}

impl Cursor {
    pub const START: Self = Self {
        offset: 0,
        line: 1,
        column_origin: 0,
        after_return: None,
    };

    pub fn mark(&self) -> Mark {
        Mark {
            line: self.line,
            column: 1 + self.offset - self.column_origin,
        }
    }

    #[inline]
    pub fn pass_byte(&mut self, byte: u8) {
        if matches!(byte, b'\n' | b'\r') {
            self.line += u64::from(byte == b'\r' || self.after_return != Some(self.offset));
            self.column_origin = self.offset + 1;
            self.after_return = (byte == b'\r').then_some(self.offset + 1);
        }
        self.offset += 1;
    }

    /// Passes text that holds no line end.
    #[inline]
    pub fn pass_text(&mut self, text: &[u8]) {
        self.offset += text.len() as u64;
        if !text.is_ascii() {
            self.column_origin += text.iter().filter(|byte| **byte & 0xC0 == 0x80).count() as u64;
        }
    }
}

/// Whole items of one array, with the commas between them.
#[derive(Clone)]
pub(super) struct Run {
    pub offsets: Range<u64>,
    pub start: Mark,
    pub end: Mark,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Ending {
    Whole,
    /// The text so far is no JSON, and the parser will say why.
    Broken,
    /// The value goes on in bytes that have not been given yet.
    Unfinished,
}

pub(super) struct Scanner {
    pub cursor: Cursor,
    /// In the order in which they ended.
    pub runs: Vec<Run>,
    open: Vec<Bracket>,
    open_arrays: Vec<Array>,
    /// The last byte that was no white space.
    previous: u8,
    /// Whether the last string was `@context`. A context is needed whole, so nothing under it is cut.
    was_context: bool,
}

#[derive(Clone, Copy)]
struct Bracket {
    closer: u8,
    is_in_context: bool,
}

struct Array {
    /// The start of the items that are in no run yet.
    run_start: Cursor,
    /// The comma or the bracket before the current item.
    separator: Cursor,
    runs_before: usize,
    runs_before_item: usize,
}

impl Scanner {
    pub fn new(cursor: Cursor) -> Self {
        Self {
            cursor,
            runs: Vec::new(),
            open: Vec::new(),
            open_arrays: Vec::new(),
            previous: b',',
            was_context: false,
        }
    }

    /// Gets ready for a value that starts at `cursor`.
    pub fn restart(&mut self, cursor: Cursor) {
        self.cursor = cursor;
        self.runs.clear();
        self.open.clear();
        self.open_arrays.clear();
        self.previous = b',';
    }

    /// Goes on in `bytes`, which start at the cursor, and moves the cursor over what belongs to the value.
    pub fn scan(&mut self, bytes: &[u8], is_last: bool) -> Ending {
        let start = self.cursor.offset;
        loop {
            let rest = &bytes[(self.cursor.offset - start) as usize..];
            let ending = match rest.first() {
                None => Ending::Unfinished,
                Some(&space @ (b' ' | b'\t' | b'\n' | b'\r')) => {
                    self.cursor.pass_byte(space);
                    continue;
                }
                Some(b'"') => self.string(rest),
                Some(&mark @ (b'{' | b'[' | b'}' | b']' | b',' | b':')) => self.punctuation(mark),
                Some(_) => self.word(rest, is_last),
            };
            match ending {
                Ending::Whole if !self.open.is_empty() => {}
                Ending::Unfinished if !is_last => return ending,
                Ending::Whole => return ending,
                Ending::Broken | Ending::Unfinished => {
                    self.pass_fault(rest, ending);
                    return Ending::Broken;
                }
            }
        }
    }

    #[inline]
    fn string(&mut self, rest: &[u8]) -> Ending {
        let mut at = next_special(rest, 1);
        let mut has_escape = false;
        while rest.get(at) == Some(&b'\\') {
            has_escape = true;
            at = next_special(rest, at + 2);
        }
        match rest.get(at) {
            Some(b'"') => {}
            Some(_) => return Ending::Broken,
            None => return Ending::Unfinished,
        }
        let quoted = &rest[..=at];
        self.was_context = quoted == br#""@context""# || has_escape && spells_context(quoted);
        self.previous = b'"';
        self.cursor.pass_text(quoted);
        Ending::Whole
    }

    /// A number, a constant, or anything else that the parser is to judge.
    fn word(&mut self, rest: &[u8], is_last: bool) -> Ending {
        let length = match rest
            .iter()
            .position(|byte| b"\"{}[],: \t\n\r".contains(byte))
        {
            Some(length) => length,
            None if is_last => rest.len(),
            None => return Ending::Unfinished,
        };
        self.previous = b'0';
        self.cursor.pass_text(&rest[..length]);
        Ending::Whole
    }

    #[inline]
    fn punctuation(&mut self, mark: u8) -> Ending {
        let awaits_value = matches!(self.previous, b',' | b':' | b'[');
        let closer = self.open.last().map(|bracket| bracket.closer);
        match mark {
            b'{' | b'[' if awaits_value && self.open.len() < limits::RECURSIVE_NESTING => {
                self.enter(mark);
            }
            b']' if self.previous == b'[' => self.leave(mark),
            _ if awaits_value => return Ending::Broken,
            b'}' | b']' if closer == Some(mark) => self.leave(mark),
            b',' if closer == Some(b']') => self.end_item(false),
            b',' | b':' if closer == Some(b'}') => {}
            _ => return Ending::Broken,
        }
        self.previous = mark;
        self.cursor.offset += 1;
        Ending::Whole
    }

    fn enter(&mut self, opener: u8) {
        let is_in_context = self.previous == b':' && self.was_context
            || self.open.last().is_some_and(|outer| outer.is_in_context);
        let closer = if opener == b'{' { b'}' } else { b']' };
        self.open.push(Bracket {
            closer,
            is_in_context,
        });
        if opener == b'[' {
            self.open_arrays.push(Array {
                run_start: after(self.cursor),
                separator: self.cursor,
                runs_before: self.runs.len(),
                runs_before_item: self.runs.len(),
            });
        }
    }

    fn leave(&mut self, closer: u8) {
        if closer == b']' {
            self.end_item(true);
            self.open_arrays.pop();
        }
        self.open.pop();
    }

    /// At the comma or the bracket after an item of an array: ends the run if it is time to.
    fn end_item(&mut self, is_last: bool) {
        let (Some(array), Some(bracket)) = (self.open_arrays.last_mut(), self.open.last()) else {
            return;
        };
        let start = array.run_start;
        // An item with runs of its own stays in the skeleton.
        let stays = self.runs.len() > array.runs_before_item;
        let is_long = self.cursor.offset - start.offset >= RUN_BYTES;
        let is_rest = is_last && self.runs.len() > array.runs_before;
        if (stays || is_long || is_rest) && !bracket.is_in_context {
            let end = if stays { array.separator } else { self.cursor };
            if start.offset < end.offset {
                self.runs.push(Run {
                    offsets: start.offset..end.offset,
                    start: start.mark(),
                    end: end.mark(),
                });
            }
            array.run_start = after(self.cursor);
        }
        array.separator = self.cursor;
        array.runs_before_item = self.runs.len();
    }

    /// Passes the faulty token that `rest` starts with, and some of its line for the error to show.
    fn pass_fault(&mut self, rest: &[u8], ending: Ending) {
        const SHOWN_BYTES: usize = 80;
        let line = memchr::memchr2(b'\n', b'\r', rest).map_or(rest.len(), |end| end + 1);
        let length = if ending == Ending::Unfinished || rest.starts_with(b"\"") {
            line
        } else {
            let shown = rest[..line].iter().take(SHOWN_BYTES);
            shown.take_while(|byte| byte.is_ascii()).count()
        };
        self.cursor.offset += length as u64;
    }
}

fn after(mut separator: Cursor) -> Cursor {
    separator.offset += 1;
    separator
}

#[cold]
fn spells_context(quoted: &[u8]) -> bool {
    let starts_well = quoted.starts_with(b"\"@") || quoted.starts_with(br#""\u0040"#);
    starts_well && string_value(quoted).is_some_and(|key| key == "@context")
}
