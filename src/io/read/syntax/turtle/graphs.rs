//! Decides whether a `{` opens a graph, when errors are skipped.
//!
//! A wrong yes would move all that follows into a graph, or lose it. A wrong no would move a graph's statements out of
//! it. So where a document has shown no sign of being TriG, the answer waits for the closing brace.

use super::fallback::{Context, Setting};
use super::units::{Unit, UnitKind, unit_at};
use crate::io::Format;
use crate::io::read::buffer::Sight;
use crate::io::read::line_shape::skip_blank_and_marks;

/// The graph that a block starts in.
#[derive(Clone)]
pub(super) struct OpenGraph {
    /// What stands before its `{`, and where in the document.
    pub head: String,
    pub offset: u64,
}

/// The answer lies beyond the text in sight.
pub(super) struct NeedsMore;

/// What the text after a `{` says about it.
#[derive(PartialEq, Eq)]
enum Evidence {
    Graph,
    NoGraph,
    None,
}

/// Whether `start`, which stands outside any graph, opens one. A graph with a bad name counts, and is skipped whole.
pub(super) fn opens_graph(
    start: &Unit,
    sight: Sight<'_>,
    context: Context<'_>,
    has_had_graphs: bool,
) -> Result<bool, NeedsMore> {
    let dialect = context.dialect;
    let head = String::from_utf8_lossy(&sight.bytes[start.range.clone()]);
    let is_good = context.graph_name(&head).is_ok();
    let is_trig = has_had_graphs || dialect.expected == Some(Format::TriG);
    if is_good && is_trig {
        return Ok(true);
    }
    if dialect.is_line_based() && !is_trig {
        return Ok(is_good && evidence(start.next, sight, Some(context))? == Evidence::Graph);
    }
    Ok(match evidence(start.next, sight, None)? {
        Evidence::Graph | Evidence::None => true,
        // TriG that is cut short.
        Evidence::NoGraph => is_good && !head.is_empty() && !dialect.is_surely_turtle(),
    })
}

/// Looks for the closing brace. Among lines, where both braces may be bad lines, the statements between are checked in
/// `context` too: an error says no, and one that starts as no line does says yes.
fn evidence(
    mut at: usize,
    sight: Sight<'_>,
    context: Option<Context<'_>>,
) -> Result<Evidence, NeedsMore> {
    let bytes = sight.bytes;
    loop {
        at = skip_blank_and_marks(bytes, at);
        let Ok(unit) = unit_at(bytes, at) else {
            return Ok(Evidence::NoGraph);
        };
        match unit.kind {
            UnitKind::GraphEnd => return Ok(Evidence::Graph),
            _ if unit.next == bytes.len() && sight.can_grow => return Err(NeedsMore),
            _ if unit.next == bytes.len() && !sight.is_whole => return Ok(Evidence::None),
            _ if unit.next == bytes.len() => return Ok(Evidence::NoGraph),
            UnitKind::GraphStart | UnitKind::Directive => return Ok(Evidence::NoGraph),
            UnitKind::Statement | UnitKind::Broken => at = unit.next,
        }
        let Some(context) = context else { continue };
        let statement = &bytes[unit.range];
        let text = String::from_utf8_lossy(statement);
        if unit.kind == UnitKind::Broken || context.fault_in(&text, Setting::Graph(None)).is_some()
        {
            return Ok(Evidence::NoGraph);
        }
        if !matches!(statement, [b'<' | b'_', ..]) {
            return Ok(Evidence::Graph);
        }
    }
}
