//! Remembers what applying a local context to an active one gave.
//!
//! A stream may bring new contexts without end, so the cache is emptied when it grows large. It never changes a
//! result, only the time that it takes.

use super::active::Context;
use super::local::Mode;
use crate::io::read::syntax::json_ld::json::Outcome;
use hashbrown::HashMap;
use std::sync::{Arc, PoisonError, RwLock};

/// About how many terms are kept, beyond a few times those of the largest context.
const KEPT_TERMS: usize = 50_000;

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
    results: HashMap<Key, Outcome<Arc<Context>>>,
    weight: usize,
    heaviest: usize,
}

impl Cache {
    pub fn get(&self, key: Key) -> Option<Outcome<Arc<Context>>> {
        let entries = self.0.read().unwrap_or_else(PoisonError::into_inner);
        entries.results.get(&key).cloned()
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
        if entries.weight > KEPT_TERMS + 4 * entries.heaviest {
            entries.results.clear();
            entries.weight = 0;
        }
        entries.weight += BARE_WEIGHT + terms;
        entries.results.entry(key).or_insert(result).clone()
    }
}
