//! Terms to ids and back.

use super::text::parts_of;
use super::{Id, Kind};
use crate::base::{Control, Error, Result, limits};
use hashbrown::{DefaultHashBuilder, HashTable};
use std::hash::{BuildHasher, Hasher};
use std::ops::Range;
use std::sync::{Arc, LazyLock};

/// One random seed for all dictionaries, so that a hash made by one thread serves in another's dictionary.
static HASHER: LazyLock<DefaultHashBuilder> = LazyLock::new(DefaultHashBuilder::default);

/// The most terms that [`Dictionary::fetch`] takes.
pub(crate) const AHEAD: usize = 128;

/// An arena up to this size stays in a core's own cache.
const CACHED_BYTES: usize = 1 << 19;

/// A term's text with its hash.
#[derive(Clone, Copy)]
pub(crate) struct Key<'a> {
    text: &'a str,
    hash: u32,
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

/// The table wants 64 bits, and takes its tag from the highest.
fn spread(hash: u32) -> u64 {
    u64::from(hash).wrapping_mul(0x9E37_79B9_7F4A_7C15)
}

/// Numbers terms in the order in which they are first seen. An overlay goes on from where its frozen base ends.
#[derive(Clone)]
pub(crate) struct Dictionary {
    base: Option<Arc<Dictionary>>,
    first: Id,
    arena: String,
    /// Where each term starts in the arena, and where the last one ends.
    bounds: Vec<usize>,
    hashes: Vec<u32>,
    /// Positions in `hashes`.
    index: HashTable<u32>,
}

impl Default for Dictionary {
    fn default() -> Self {
        Self::with_capacity(0, 0)
    }
}

impl Dictionary {
    pub fn with_capacity(terms: usize, bytes: usize) -> Self {
        let mut bounds = Vec::with_capacity(terms + 1);
        bounds.push(0);
        let (arena, hashes) = (String::with_capacity(bytes), Vec::with_capacity(terms));
        Self {
            base: None,
            first: 0,
            arena,
            bounds,
            hashes,
            index: HashTable::with_capacity(terms),
        }
    }

    pub fn over(base: Arc<Self>) -> Self {
        Self {
            first: base.next_id(),
            base: Some(base),
            ..Self::default()
        }
    }

    /// The id that the next new term will get.
    pub fn next_id(&self) -> Id {
        self.first + self.hashes.len() as Id
    }

    /// The ids of this layer.
    pub fn own_ids(&self) -> Range<Id> {
        self.first..self.next_id()
    }

    #[inline]
    pub fn text(&self, id: Id) -> &str {
        let mut layer = self;
        while let Some(base) = layer.base.as_deref().filter(|_| id < layer.first) {
            layer = base;
        }
        let position = (id - layer.first) as usize;
        &layer.arena[layer.bounds[position]..layer.bounds[position + 1]]
    }

    pub fn kind(&self, id: Id) -> Kind {
        Kind::of(self.text(id))
    }

    pub fn id(&self, text: &str) -> Option<Id> {
        self.find(Key::new(text))
    }

    #[inline]
    pub fn find(&self, key: Key<'_>) -> Option<Id> {
        let mut layer = self;
        loop {
            let is_key = |&position: &u32| {
                let range = layer.bounds[position as usize]..layer.bounds[position as usize + 1];
                layer.arena.as_bytes()[range] == *key.text.as_bytes()
            };
            if let Some(position) = layer.index.find(spread(key.hash), is_key) {
                return Some(layer.first + position);
            }
            layer = layer.base.as_deref()?;
        }
    }

    /// Adds a term that [`find`](Self::find) did not find.
    #[inline]
    pub fn add(&mut self, key: Key<'_>) -> Id {
        let position = self.hashes.len() as u32;
        self.arena.push_str(key.text);
        self.bounds.push(self.arena.len());
        self.hashes.push(key.hash);
        self.index
            .insert_unique(spread(key.hash), position, |&other| {
                spread(self.hashes[other as usize])
            });
        self.first + position
    }

    pub fn intern(&mut self, text: &str) -> Id {
        let key = Key::new(text);
        self.find(key).unwrap_or_else(|| self.add(key))
    }

    /// Interns all terms of `other`, which has no base, and returns their ids here in the order of their ids there.
    pub fn absorb(&mut self, other: &Self) -> Result<Vec<Id>> {
        if self.next_id() as usize + other.hashes.len() > limits::TERMS {
            return Err(Error::limit(format!(
                "the limit of {} distinct terms was reached",
                limits::TERMS
            ))
            .with_hint("materialize --stream has no such limit"));
        }
        let mut ids = Vec::with_capacity(other.hashes.len());
        for hashes in other.hashes.chunks(AHEAD) {
            let likely = |hash: &u32| {
                self.index
                    .find(spread(*hash), |_| true)
                    .map_or(0, |position| self.first + position)
            };
            self.fetch(hashes.iter().map(likely));
            for &hash in hashes {
                let key = Key {
                    text: &other.arena[other.bounds[ids.len()]..other.bounds[ids.len() + 1]],
                    hash,
                };
                ids.push(self.find(key).unwrap_or_else(|| self.add(key)));
            }
        }
        Ok(ids)
    }

    /// Brings the texts of some terms into the cache. Nothing here waits for what it loads, so the processor fetches
    /// them side by side, where their users would wait for each in turn.
    #[inline]
    pub fn fetch(&self, ids: impl Iterator<Item = Id>) {
        let (arena, last) = (self.arena.as_bytes(), self.bounds.len() - 1);
        if arena.len() <= CACHED_BYTES {
            return;
        }
        let (mut starts, mut index) = ([0; AHEAD], 0);
        ids.for_each(|id| {
            starts[index % AHEAD] = (id.saturating_sub(self.first) as usize).min(last);
            index += 1;
        });
        starts
            .iter_mut()
            .for_each(|start| *start = self.bounds[*start]);
        let byte = |at: usize| arena.get(at).copied().unwrap_or(0);
        std::hint::black_box(
            starts
                .iter()
                .fold(0, |sum, start| sum ^ byte(*start) ^ byte(start + 56)),
        );
    }

    /// Interns the parts of the triple terms from `first` on, and theirs in turn.
    pub fn intern_parts(&mut self, first: Id, control: &Control) -> Result<()> {
        let mut id = first;
        while id < self.next_id() {
            if self.kind(id) == Kind::Triple {
                control.check()?;
                let whole = self.text(id).to_owned();
                parts_of(&whole)
                    .into_iter()
                    .for_each(|part| _ = self.intern(part));
            }
            id += 1;
        }
        Ok(())
    }

    /// The parts of a triple term, once they are interned.
    pub fn parts(&self, id: Id) -> Option<[Id; 3]> {
        let text = Some(self.text(id)).filter(|text| Kind::of(text) == Kind::Triple)?;
        let [subject, predicate, object] = parts_of(text).map(|part| self.id(part));
        Some([subject?, predicate?, object?])
    }

    /// Whether RDF allows the triple: a generalized one may have any term anywhere.
    #[inline]
    pub fn is_legal(&self, [subject, predicate, _]: [Id; 3]) -> bool {
        self.kind(subject).can_be_subject() && self.kind(predicate) == Kind::Iri
    }

    /// Forgets the terms from `next_id` on.
    pub fn truncate(&mut self, next_id: Id) {
        let kept = (next_id - self.first) as usize;
        for (position, hash) in self.hashes.drain(kept..).enumerate() {
            if let Ok(entry) = self
                .index
                .find_entry(spread(hash), |&other| other as usize == kept + position)
            {
                entry.remove();
            }
        }
        self.bounds.truncate(kept + 1);
        self.arena.truncate(self.bounds[kept]);
    }
}
