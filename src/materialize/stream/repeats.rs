//! Remembers recent lines of output, in bounded memory. It keeps the lines themselves, so it never mistakes a new one.

use xxhash_rust::xxh3::xxh3_64;

const BYTES: usize = 16 << 20;
const SLOTS: usize = 1 << 17;

#[derive(Default)]
pub(super) struct RecentLines {
    /// Lines one after another. When it is full they are all forgotten.
    text: String,
    /// Some bits of a line's hash and where it starts, by other bits. The hash has a fixed seed, as output must.
    slots: Vec<(u32, u32)>,
}

impl RecentLines {
    /// Whether the line may be new. It is remembered from now on.
    pub fn admit(&mut self, line: &str) -> bool {
        if self.slots.is_empty() {
            self.slots = vec![(0, 0); SLOTS];
        }
        let hash = xxh3_64(line.as_bytes());
        let (slot, tag) = (&mut self.slots[hash as usize % SLOTS], (hash >> 32) as u32);
        let start = slot.1 as usize;
        let starts_a_line = || start == 0 || self.text.as_bytes().get(start - 1) == Some(&b'\n');
        if slot.0 == tag
            && self.text.get(start..start + line.len()) == Some(line)
            && starts_a_line()
        {
            return false;
        }
        if line.len() <= BYTES / 64 {
            if self.text.len() + line.len() > BYTES {
                self.text.clear();
            }
            *slot = (tag, self.text.len() as u32);
            self.text.push_str(line);
        }
        true
    }
}
