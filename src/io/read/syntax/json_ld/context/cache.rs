//! Remembers what applying a local context to an active one gave.
//!
//! A stream may bring new contexts without end, so now and then the cache drops what has not been asked for since the
//! last time. It never changes a result, only the time that it takes.

use super::active::Context;
use super::local::Mode;
use crate::io::read::syntax::json_ld::json::Outcome;
use hashbrown::HashMap;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, PoisonError, RwLock};

/// How many terms may be added between two sweeps, beyond twice those of the largest context.
const TERMS_BETWEEN_SWEEPS: usize = 30_000;

/// What a context weighs without any term of its own, in terms.
const BARE_WEIGHT: usize = 2;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Key {
    pub active: u64,
    pub local: u128,
    pub mode: Mode,
    pub is_remote: bool,
}

#[derive(Default)]
pub(super) struct Cache(RwLock<Entries>);

#[derive(Default)]
struct Entries {
    results: HashMap<Key, Entry>,
    /// Of what was added since the last sweep.
    weight: usize,
    heaviest: usize,
}

struct Entry {
    result: Outcome<Arc<Context>>,
    was_wanted: AtomicBool,
}

impl Cache {
    pub fn get(&self, key: Key) -> Option<Outcome<Arc<Context>>> {
        let entries = self.0.read().unwrap_or_else(PoisonError::into_inner);
        let entry = entries.results.get(&key)?;
        // Reading first spares the other threads' caches.
        if !entry.was_wanted.load(Relaxed) {
            entry.was_wanted.store(true, Relaxed);
        }
        Some(entry.result.clone())
    }

    /// Keeps a result that holds so many new `terms`. If another thread was quicker, its result is the one to use,
    /// since later keys are made from it.
    pub fn keep(
        &self,
        key: Key,
        result: Outcome<Arc<Context>>,
        terms: usize,
    ) -> Outcome<Arc<Context>> {
        let mut entries = self.0.write().unwrap_or_else(PoisonError::into_inner);
        entries.heaviest = entries.heaviest.max(terms);
        if entries.weight > TERMS_BETWEEN_SWEEPS + 2 * entries.heaviest {
            entries
                .results
                .retain(|_, entry| entry.was_wanted.swap(false, Relaxed));
            entries.weight = 0;
        }
        entries.weight += BARE_WEIGHT + terms;
        let was_wanted = AtomicBool::new(false);
        let entry = entries.results.entry(key);
        entry.or_insert(Entry { result, was_wanted }).result.clone()
    }
}
