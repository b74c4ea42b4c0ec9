//! Finds where to go on after a bad unit, when errors are skipped.
//!
//! A unit runs to the next full stop, so one that has lost its own takes the next statement in:
//!
//! ```text
//! :a :name "Ann"
//! :b :name "Bob" .
//! ```
//!
//! A line that looks like the start of a statement is a *fresh start*. A unit that has an error is cut at each of
//! them, in one pass. A valid unit is never cut.

use super::fallback::{Context, Setting};
use super::units::{Unit, UnitKind, directive_end, ends_statement, skip_token, token_end};
use crate::io::read::buffer::LOOK_AHEAD_BYTES;
use crate::io::read::line_shape::{filled_lines, shape_of};
use crate::io::read::text::line_end;
use memchr::{memchr2, memchr2_iter, memrchr2};

/// A unit in the text around it.
pub(super) struct Suspect<'a> {
    pub bytes: &'a [u8],
    pub unit: &'a Unit,
    /// Whether more of the unit may be yet to come.
    pub is_partial: bool,
    pub setting: Setting,
    pub context: Context<'a>,
}

#[derive(Default)]
struct FreshStarts {
    positions: Vec<usize>,
    /// Where the first long string starts that is taken to be unclosed.
    open_string: Option<usize>,
}

impl FreshStarts {
    fn is_past_open_string(&self) -> bool {
        self.open_string.is_some() && self.positions.last() > self.open_string.as_ref()
    }
}

impl Suspect<'_> {
    /// The starts of the lines at which to cut the unit, in order.
    pub fn cuts(&self) -> Vec<usize> {
        if !self.has_outdented_line() && !self.context.dialect.is_line_based() {
            return Vec::new();
        }
        let starts = self.fresh_starts();
        if !starts.positions.is_empty() && self.is_bad(&starts) {
            starts.positions
        } else {
            Vec::new()
        }
    }

    /// A quick test that lets nearly all well laid out Turtle pass.
    fn has_outdented_line(&self) -> bool {
        let bytes = &self.bytes[self.unit.range.start..self.unit.next];
        let own = self.indentation();
        memchr2_iter(b'\n', b'\r', bytes).any(|at| {
            let indentation = indentation(&bytes[at + 1..]);
            indentation <= own
                && bytes
                    .get(at + 1 + indentation)
                    .is_some_and(|first| *first > b' ')
        })
    }

    fn indentation(&self) -> usize {
        let before = self.bytes[..self.unit.range.start].iter().rev();
        let blanks = before.clone().take_while(|byte| is_blank(**byte)).count();
        match before.copied().nth(blanks) {
            None | Some(b'\n' | b'\r') => blanks,
            Some(_) => 0,
        }
    }

    fn fresh_starts(&self) -> FreshStarts {
        let bytes = &self.bytes[..self.unit.next];
        let own_indentation = self.indentation();
        let mut starts = FreshStarts::default();
        let mut at = self.unit.range.start;
        // The last byte of the last token.
        let mut last = b' ';
        while at < bytes.len() {
            match bytes[at] {
                b'\n' | b'\r' => {
                    let line = at + 1;
                    let indentation = indentation(&bytes[line..]);
                    at = line + indentation;
                    if at < bytes.len() && self.is_fresh(at, indentation <= own_indentation, last) {
                        starts.positions.push(line);
                    }
                }
                // The unit took this to be inside a string. What follows has yet to be cut into units.
                b'.' | b'{' | b'}' if starts.is_past_open_string() && self.ends_unit(at) => break,
                b' ' | b'\t' | b'#' => at = skip_token(bytes, at),
                b'"' | b'\'' if self.is_unclosed_long_string(at) => {
                    starts.open_string.get_or_insert(at);
                    at = line_end(bytes, at);
                    last = b'"';
                }
                _ => {
                    at = skip_token(bytes, at);
                    last = bytes[at - 1];
                }
            }
        }
        starts
    }

    /// Whether the line whose text starts at `first` looks like a new statement, after a token that ends in `last`.
    fn is_fresh(&self, first: usize, is_outdented: bool, last: u8) -> bool {
        let byte = self.bytes[first];
        let starts_subject =
            byte.is_ascii_alphabetic() || !byte.is_ascii() || b"<_:[(".contains(&byte);
        let is_continued = b";,[(".contains(&last);
        if is_outdented && starts_subject && !is_continued {
            return true;
        }
        let may_be_line = is_outdented || self.context.dialect.is_line_based();
        may_be_line && (self.is_good_line(first) || directive_end(self.bytes, first).is_some())
    }

    fn is_good_line(&self, start: usize) -> bool {
        let line = &self.bytes[start..line_end(self.bytes, start)];
        shape_of(line.trim_ascii_start()).is_some()
    }

    fn ends_unit(&self, mark: usize) -> bool {
        self.bytes[mark] != b'.' || ends_statement(self.bytes, self.unit.range.start, mark)
    }

    /// Whether a long string starts at `start` that looks as if its closing quotes were forgotten.
    fn is_unclosed_long_string(&self, start: usize) -> bool {
        let bytes = self.bytes;
        if !bytes[start..].starts_with(&[bytes[start]; 3]) {
            return false;
        }
        let Ok(end) = token_end(bytes, start) else {
            return true;
        };
        let Some(second_line) = memchr2(b'\n', b'\r', &bytes[start..end]) else {
            return false;
        };
        // Quotes with a word right after them open the next string.
        let opens_another = bytes
            .get(end)
            .is_some_and(|next| next.is_ascii_alphanumeric() || !next.is_ascii());
        // Turtle often quotes statements as examples, and N-Triples has no long strings.
        let may_quote_lines = self.context.dialect.is_surely_turtle();
        let mut lines = filled_lines(&bytes[..end], start + second_line);
        opens_another || !may_quote_lines && lines.any(|line| self.is_good_line(line.start))
    }

    fn is_bad(&self, starts: &FreshStarts) -> bool {
        let Self {
            bytes,
            unit,
            context,
            ..
        } = *self;
        if self.is_partial {
            let so_far = whole_lines(&bytes[unit.range.start..]);
            // The rest of a large dump is not held in memory in the hope of closing quotes.
            if starts.is_past_open_string()
                && so_far.len() > LOOK_AHEAD_BYTES
                && context.dialect.is_line_based()
            {
                return true;
            }
            let fault = context.fault_in(&String::from_utf8_lossy(so_far), Setting::Document);
            return fault.is_some_and(|fault| !fault.is_early_end());
        }
        let text = String::from_utf8_lossy(&bytes[unit.range.clone()]);
        match unit.kind {
            UnitKind::Statement => context.fault_in(&text, self.setting).is_some(),
            UnitKind::Directive => {
                let takes_a_line = starts
                    .positions
                    .iter()
                    .any(|first| self.is_good_line(*first));
                takes_a_line || context.environment.declaration(&text).is_err()
            }
            UnitKind::GraphStart => context.graph_name(&text).is_err(),
            UnitKind::Broken | UnitKind::GraphEnd => true,
        }
    }
}

/// The bytes up to their last line end, so that no token but a long string is cut in two.
pub(super) fn whole_lines(bytes: &[u8]) -> &[u8] {
    &bytes[..memrchr2(b'\n', b'\r', bytes).map_or(0, |at| at + 1)]
}

/// Whether a unit starts with the word `PREFIX` or `BASE`, as no statement can.
pub(super) fn has_keyword_of_directive(unit: &[u8]) -> bool {
    let unit = unit.strip_prefix(b"@").unwrap_or(unit);
    let starts_with = |keyword: &[u8]| {
        unit.get(keyword.len()).is_some_and(|next| is_blank(*next))
            && unit[..keyword.len()].eq_ignore_ascii_case(keyword)
    };
    starts_with(b"prefix") || starts_with(b"base")
}

fn is_blank(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t')
}

fn indentation(line: &[u8]) -> usize {
    line.iter().take_while(|byte| is_blank(**byte)).count()
}
