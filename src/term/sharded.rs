//! The frozen terms of one large input, as the [`Interner`](super::Interner) leaves them.

use super::Id;
use super::key::{Key, spread};
use super::pages::{Pages, Span};
use hashbrown::HashTable;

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
