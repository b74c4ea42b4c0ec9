//! A term's text with its hash, so that a term is hashed once however many tables it is looked up in.

use hashbrown::DefaultHashBuilder;
use std::hash::{BuildHasher, Hasher};
use std::sync::LazyLock;

/// One random seed for all dictionaries, so that a hash made by one thread serves in another's dictionary.
static HASHER: LazyLock<DefaultHashBuilder> = LazyLock::new(DefaultHashBuilder::default);

#[derive(Clone, Copy)]
pub(crate) struct Key<'a> {
    pub(super) text: &'a str,
    pub(super) hash: u32,
}

impl<'a> Key<'a> {
    #[inline]
    pub fn new(text: &'a str) -> Self {
        let mut hasher = HASHER.build_hasher();
        hasher.write(text.as_bytes());
        Self {
            text,
            hash: hasher.finish() as u32,
        }
    }
}

/// A hash table wants 64 bits, and takes its tag from the highest.
#[inline]
pub(super) fn spread(hash: u32) -> u64 {
    u64::from(hash).wrapping_mul(0x9E37_79B9_7F4A_7C15)
}
