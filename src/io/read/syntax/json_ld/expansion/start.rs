//! Starts a walk, on a stack that is large enough for it.

use super::expander::{Expander, Gaps};
use super::quads::Quads;
use super::slot::{Frame, Slot, Target, Unlinked};
use crate::base::Error;
use crate::io::read::syntax::json_ld::context::Contexts;
use crate::io::read::syntax::json_ld::json::{Fault, Outcome, Passage, Tape};
use std::thread;

/// The walk recurses. JSON that is nested deeper than this gets a thread of its own, as the caller's stack may be small.
const SHALLOW: usize = 32;

/// Enough for the nesting limit, in an unoptimised build too.
const STACK_BYTES: usize = 16 << 20;

/// What the text of a walk is.
pub(crate) enum Start {
    Document,
    /// An item of the array that is a document.
    Item,
    /// An array of the items that were cut out of this frame.
    Run(Box<Frame>),
}

/// Makes the quads of `tape`, which was parsed from `passage`.
pub(crate) fn expand(
    tape: &Tape<'_>,
    passage: Passage<'_>,
    start: Start,
    contexts: &Contexts,
    quads: &mut Quads<'_>,
    gaps: &mut Gaps,
) -> Outcome<()> {
    let mut expander = Expander {
        quads,
        contexts,
        passage,
        gaps,
    };
    let walk = move || {
        let root = tape.root();
        let top = Slot::new(contexts.initial(), Target::Unlinked(Unlinked::Graph), None);
        let outcome = match start {
            Start::Run(frame) => {
                let slot = frame.slot();
                return root
                    .items()
                    .try_for_each(|item| expander.element(slot, item));
            }
            Start::Document if root.is_object() => expander.object(top, root, true),
            Start::Document if !root.is_array() => {
                Err(root.fault("a JSON-LD document is an object or an array"))
            }
            Start::Document | Start::Item => return expander.element(top, root),
        };
        outcome.or_else(|fault| expander.recover(fault))
    };
    if tape.depth() <= SHALLOW {
        return walk();
    }
    thread::scope(|scope| {
        thread::Builder::new()
            .stack_size(STACK_BYTES)
            .spawn_scoped(scope, walk)
            .map_err(|error| Fault::new(Error::io("cannot start a thread", error), 0))?
            .join()
            .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}
