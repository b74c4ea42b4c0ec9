//! Finds where a document that has been N-Triples or N-Quads so far turns into Turtle or TriG.
//!
//! Only what is *valid* counts: a directive, a graph, or a statement over several lines. Anything else is a bad line,
//! and costs that line alone. Turtle that fits on a line needs no change, since the fallback reads it there.

use super::fallback::{Context, Setting};
use super::graphs::{NeedsMore, opens_graph};
use super::recovery::whole_lines;
use super::units::{Unit, UnitKind, directive_end, unit_at};
use crate::io::read::buffer::Sight;
use crate::io::read::line_shape::{filled_lines, shape_of, skip_blank};
use memchr::{memchr2_iter, memmem};
use std::ops::Range;

/// What a quick look at some whole lines shows.
pub(super) struct Survey {
    pub line_ends: u64,
    /// Whether a line may be something other than a statement of N-Triples or N-Quads.
    pub has_odd_line: bool,
}

/// Looks only at how each line starts and ends, but for the first block and the last line.
pub(super) fn survey(bytes: &[u8], is_first_block: bool) -> Survey {
    let mut line_ends = 0;
    let mut has_odd_line = false;
    let mut start = 0;
    let mut last_line = 0;
    for end in memchr2_iter(b'\n', b'\r', bytes).chain([bytes.len()]) {
        match bytes[start..end] {
            [b'<' | b'_', .., b'.'] => last_line = start,
            [] => {}
            _ => has_odd_line |= is_odd(&bytes[start..end]),
        }
        line_ends += u64::from(end < bytes.len() && !bytes[end..].starts_with(b"\r\n"));
        start = end + 1;
    }
    // These can hide in a line that starts and ends well. Elsewhere, the lines after them give them away.
    let searched = &bytes[if is_first_block { 0 } else { last_line }..];
    let is_hidden = |mark: &&str| memmem::find(searched, mark.as_bytes()).is_some();
    Survey {
        line_ends,
        has_odd_line: has_odd_line || ["\"\"\"", "'''", "@base"].iter().any(is_hidden),
    }
}

fn is_odd(line: &[u8]) -> bool {
    !matches!(line.trim_ascii(), [] | [b'#', ..] | [b'<' | b'_', .., b'.'])
}

/// The position from which the first `length` bytes are to be read as Turtle, if any. That is their start, unless bad
/// lines come first.
pub(super) fn first_turtle(
    sight: Sight<'_>,
    length: usize,
    context: Context<'_>,
) -> Result<Option<usize>, NeedsMore> {
    let mut search = Search {
        sight,
        context,
        has_met_bad_line: false,
        bad_until: 0,
        next_good_line: 0,
    };
    for line in filled_lines(&sight.bytes[..length], 0) {
        if shape_of(&sight.bytes[line.clone()]).is_some() {
            continue;
        }
        match search.examine(line.clone())? {
            Line::Whole => {}
            Line::Bad => search.has_met_bad_line = true,
            Line::Turtle if search.has_met_bad_line => return Ok(Some(line.start)),
            Line::Turtle => return Ok(Some(0)),
        }
    }
    Ok(None)
}

enum Line {
    /// It holds whole statements, good or bad.
    Whole,
    Bad,
    Turtle,
}

struct Search<'a> {
    sight: Sight<'a>,
    context: Context<'a>,
    has_met_bad_line: bool,
    /// The end of the last unit that proved bad. No line before it is followed to that end again.
    bad_until: usize,
    next_good_line: usize,
}

impl Search<'_> {
    fn examine(&mut self, line: Range<usize>) -> Result<Line, NeedsMore> {
        let bytes = &self.sight.bytes[..self.horizon(line.end)];
        if line.start < self.bad_until && directive_end(bytes, line.start).is_none() {
            return Ok(Line::Bad);
        }
        let mut at = line.start;
        while at < line.end {
            let Ok(unit) = unit_at(bytes, at) else {
                // Whoever reads the line reports the limit, unless it takes several lines to reach it.
                self.bad_until = bytes.len();
                return Ok(self.bad_or_misspelt(&line));
            };
            if unit.kind == UnitKind::Statement && unit.next <= line.end {
                at = skip_blank(&bytes[..line.end], unit.next);
            } else if self.is_valid(&unit)? {
                return Ok(Line::Turtle);
            } else {
                self.bad_until = self.bad_until.max(unit.next);
                return Ok(self.bad_or_misspelt(&line));
            }
        }
        Ok(Line::Whole)
    }

    fn skips_lines(&self) -> bool {
        self.context.document.options.skips_errors && self.context.dialect.is_line_based()
    }

    /// How far a unit may reach. Among bad lines it never takes a good one in, even where that would be valid Turtle.
    fn horizon(&mut self, from: usize) -> usize {
        let bytes = self.sight.bytes;
        if !self.skips_lines() && !self.has_met_bad_line {
            return bytes.len();
        }
        if self.next_good_line < from {
            let good =
                filled_lines(bytes, from).find(|line| shape_of(&bytes[line.clone()]).is_some());
            self.next_good_line = good.map_or(bytes.len(), |line| line.start);
        }
        self.next_good_line
    }

    fn is_valid(&self, unit: &Unit) -> Result<bool, NeedsMore> {
        let Sight { bytes, .. } = self.sight;
        let context = self.context;
        if unit.next == bytes.len() && !self.sight.is_whole {
            let so_far = String::from_utf8_lossy(whole_lines(&bytes[unit.range.start..]));
            return match context.fault_in(&so_far, Setting::Document) {
                Some(fault) if !fault.is_early_end() => Ok(false),
                _ if self.sight.can_grow => Err(NeedsMore),
                _ => Ok(true),
            };
        }
        let text = String::from_utf8_lossy(&bytes[unit.range.clone()]);
        Ok(match unit.kind {
            UnitKind::Directive => {
                // A stray `PREFIX a:` must not take its IRI from the next line.
                let is_slip = self.skips_lines() && text.contains(['\n', '\r']);
                !is_slip && context.environment.declaration(&text).is_ok()
            }
            UnitKind::Statement => context.fault_in(&text, Setting::Document).is_none(),
            UnitKind::GraphStart if context.document.options.skips_errors => {
                opens_graph(unit, self.sight, context, false)?
            }
            UnitKind::GraphStart => context.graph_name(&text).is_ok(),
            UnitKind::Broken | UnitKind::GraphEnd => false,
        })
    }

    /// If the error ends the run, all that is at stake is where it is shown. In Turtle that may be lines further on.
    fn bad_or_misspelt(&self, line: &Range<usize>) -> Line {
        let bytes = self.sight.bytes;
        let is_at_stake = !self.context.document.options.skips_errors && !self.has_met_bad_line;
        let next = filled_lines(bytes, line.end).next();
        let goes_on = bytes[line.clone()].trim_ascii_end().ends_with(b";")
            || !self.context.dialect.is_line_based();
        if is_at_stake && goes_on && next.is_none_or(|next| shape_of(&bytes[next]).is_none()) {
            Line::Turtle
        } else {
            Line::Bad
        }
    }
}
