//! Gives the anonymous nodes of all blocks the numbers that they would have if the file were read in one piece.
//!
//! Skolem IRIs are made from these numbers, so they must not depend on where a file is cut. A block first numbers its
//! nodes from 0. Once it is parsed it waits for its *turn*, which comes when all earlier blocks have had theirs, and
//! takes the next numbers of the file. Those blocks were started before it, so the wait is short and always ends.

use crate::base::{Result, lock};
use crate::io::read::document::Document;
use crate::io::read::syntax::json_ld::expansion::FirstUse;
use crate::term::Dictionary;
use std::collections::BTreeSet;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};

/// Hands out the turns of one file.
#[derive(Default)]
pub(super) struct Turns {
    shared: Arc<Shared>,
    issued: u64,
}

impl Turns {
    pub fn issue(&mut self) -> Turn {
        self.issued += 1;
        Turn {
            shared: Arc::clone(&self.shared),
            place: self.issued - 1,
        }
    }
}

#[derive(Default)]
struct Shared {
    state: Mutex<State>,
    has_moved: Condvar,
}

#[derive(Default)]
pub(super) struct State {
    current: u64,
    /// The later turns that were given up.
    passed: BTreeSet<u64>,
    next_number: u64,
    /// The numbers of the current skeleton's nodes, by their serial numbers.
    skeleton: Vec<Option<u64>>,
}

impl State {
    /// The number of a node that a quad now uses. A node of the skeleton may have one already.
    pub fn number(&mut self, serial: Option<usize>) -> u64 {
        let mut take_next = || {
            self.next_number += 1;
            self.next_number - 1
        };
        let Some(serial) = serial else {
            return take_next();
        };
        if self.skeleton.len() <= serial {
            self.skeleton.resize(serial + 1, None);
        }
        *self.skeleton[serial].get_or_insert_with(take_next)
    }

    pub fn end_skeleton(&mut self) {
        self.skeleton = Vec::new();
    }
}

/// A block's place in the order. Dropping it lets the next block go, whether it was used or not.
pub(super) struct Turn {
    shared: Arc<Shared>,
    place: u64,
}

impl Turn {
    pub fn wait(&self) -> MutexGuard<'_, State> {
        let state = lock(&self.shared.state);
        self.shared
            .has_moved
            .wait_while(state, |state| state.current < self.place)
            .unwrap_or_else(PoisonError::into_inner)
    }
}

impl Drop for Turn {
    fn drop(&mut self) {
        let state = &mut *lock(&self.shared.state);
        state.passed.insert(self.place);
        while state.passed.remove(&state.current) {
            state.current += 1;
        }
        self.shared.has_moved.notify_all();
    }
}

/// Gives `nodes`, which are numbered from 0 in `terms`, their `numbers`. Every term keeps its id.
pub(super) fn renumber(
    terms: &mut Dictionary,
    nodes: &[FirstUse],
    numbers: &[u64],
    document: &Document,
) -> Result<()> {
    if numbers.iter().copied().eq(0..numbers.len() as u64) {
        return Ok(());
    }
    let bytes: usize = terms.own_ids().map(|id| terms.text(id).len()).sum();
    document.memory.clone().grow(2 * bytes)?;
    let mut renumbered = Dictionary::with_capacity(terms.own_ids().len(), bytes);
    let mut nodes = nodes.iter().zip(numbers).peekable();
    let mut label = String::new();
    for id in terms.own_ids() {
        if let Some((_, number)) = nodes.next_if(|(node, _)| node.id == id) {
            label.clear();
            document.scope.push_anonymous(&mut label, 0, *number);
            renumbered.intern(&label);
        } else {
            renumbered.intern(terms.text(id));
        }
    }
    *terms = renumbered;
    Ok(())
}
