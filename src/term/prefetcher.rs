//! Brings the texts of terms into the cache before a loop needs them.
//!
//! Finding a text of a large input takes two reads from memory, the second of which depends on the first. So a loop
//! announces the terms that are far ahead, and asks for the texts of those that are nearer. Neither waits for a text.

use super::Id;
use super::dictionary::Dictionary;
use super::pages::prefetch;
use super::sharded::ShardedTerms;
use prefetch_index::prefetch_index;

#[derive(Clone, Copy)]
pub(crate) struct Prefetcher<'a> {
    terms: &'a Dictionary,
    /// The other terms are few enough to stay in the cache.
    large_input: Option<&'a ShardedTerms>,
}

impl<'a> Prefetcher<'a> {
    pub fn new(terms: &'a Dictionary) -> Self {
        Self {
            terms,
            large_input: terms.last_sharded(),
        }
    }

    /// Starts to fetch where the text of a term is.
    #[inline(always)]
    pub fn announce(self, id: Id) {
        if let Some(sharded) = self.large_input {
            prefetch_index(&sharded.spans, id.saturating_sub(sharded.first) as usize);
        }
    }

    /// The text of a term, which is then on its way into the cache.
    #[inline(always)]
    pub fn text(self, id: Id) -> &'a [u8] {
        if let Some(sharded) = self.large_input
            && let Some(span) = sharded.spans.get(id.wrapping_sub(sharded.first) as usize)
        {
            let text = sharded.pages.bytes(*span);
            prefetch(text);
            return text;
        }
        self.terms.text(id).as_bytes()
    }
}
