//! Has the system's allocator keep a little of the memory that is freed.
//!
//! Blocks, batches and chunks of pairs come and go all the time, and each is under a megabyte. glibc hands freed memory
//! back to the system beyond twice the largest allocation that was ever freed, and the system must then clear each page
//! again. That can take a fifth of a run. Freeing one larger allocation raises the limit. Other allocators ignore it.

use std::sync::Once;

const BYTES: usize = 2 << 20;

pub(super) fn keep_some() {
    static ONCE: Once = Once::new();
    // It is never written to, and so costs no page.
    ONCE.call_once(|| drop(std::hint::black_box(Vec::<u8>::with_capacity(BYTES))));
}
