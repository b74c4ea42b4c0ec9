//! Remembers recent lines of output, in bounded memory, so that few are written twice.
//!
//! It keeps the lines themselves and not only their hashes. So it may forget a line, but never mistakes a new one.

use xxhash_rust::xxh3::xxh3_64;

const BYTES: usize = 16 << 20;
const SLOTS: usize = 1 << 17;

/// A longer line would push out too many others.
const LONGEST_LINE: usize = BYTES / 64;

#[derive(Default)]
pub(super) struct RecentLines {
    /// Lines one after another. When it is full they are all forgotten.
    text: Vec<u8>,
    /// The last line for each value of the low bits of the hash. The hash has a fixed seed, as output must.
    slots: Vec<Slot>,
}

#[derive(Clone, Copy, Default)]
struct Slot {
    /// The high bits of the hash, which rule out most lines without a look at the text.
    tag: u32,
    start: u32,
}

impl RecentLines {
    /// Whether the line may be new. It is remembered from now on.
    pub fn admit(&mut self, line: &[u8]) -> bool {
        if self.slots.is_empty() {
            self.slots = vec![Slot::default(); SLOTS];
        }
        let hash = xxh3_64(line);
        let position = hash as usize % SLOTS;
        let tag = (hash >> 32) as u32;
        let slot = self.slots[position];
        if slot.tag == tag && self.has_line_at(slot.start as usize, line) {
            return false;
        }
        if line.len() <= LONGEST_LINE {
            if self.text.len() + line.len() > BYTES {
                self.text.clear();
            }
            let start = self.text.len() as u32;
            self.slots[position] = Slot { tag, start };
            self.text.extend_from_slice(line);
        }
        true
    }

    /// A slot may be older than the text, and point into the middle of a line.
    fn has_line_at(&self, start: usize, line: &[u8]) -> bool {
        self.text.get(start..start + line.len()) == Some(line)
            && (start == 0 || self.text[start - 1] == b'\n')
    }
}
