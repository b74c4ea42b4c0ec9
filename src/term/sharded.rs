//! The frozen terms of one large input, as the [`Interner`](super::Interner) leaves them.

use super::Id;
use super::key::{Key, spread};
use super::pages::{Pages, Span};
use hashbrown::HashTable;
use prefetch_index::prefetch_index;

/// Terms are spread over this many tables by their hash, so that threads seldom want the same one.
pub(super) const SHARDS: usize = 64;

/// The high bits choose the shard, since the low ones choose the place in its table.
#[inline]
pub(super) fn shard_of(hash: u32) -> usize {
    (hash >> (u32::BITS - SHARDS.ilog2())) as usize
}

/// Terms with consecutive ids.
pub(super) struct ShardedTerms {
    pub first: Id,
    pub pages: Pages,
    /// Where the text of each term is, in the order of the ids.
    pub spans: Vec<Span>,
    /// The ids of the terms of each shard.
    pub indexes: Vec<HashTable<Id>>,
}

impl ShardedTerms {
    #[inline]
    pub fn text(&self, id: Id) -> &str {
        self.pages.text(self.spans[(id - self.first) as usize])
    }

    pub fn find(&self, key: Key<'_>) -> Option<Id> {
        let index = &self.indexes[shard_of(key.hash)];
        let is_key = |id: &Id| self.text(*id) == key.text;
        index.find(spread(key.hash), is_key).copied()
    }
}

/// Brings the texts of a large input's terms into the cache before they are needed.
///
/// Finding a text takes two reads from memory, the second of which depends on the first. So a loop asks for the
/// [`place`](Self::place) of a term that is far ahead, and for the [`text`](Self::text) of one that is nearer.
#[derive(Clone, Copy)]
pub(crate) struct Prefetcher<'a>(pub(super) &'a ShardedTerms);

impl Prefetcher<'_> {
    #[inline]
    pub fn place(self, id: Id) {
        prefetch_index(&self.0.spans, id.saturating_sub(self.0.first) as usize);
    }

    #[inline]
    pub fn text(self, id: Id) {
        if let Some(span) = self.0.spans.get(id.wrapping_sub(self.0.first) as usize) {
            self.0.pages.prefetch(*span);
        }
    }
}
