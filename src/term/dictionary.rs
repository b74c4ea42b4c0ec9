//! Terms to ids and back.
//!
//! A dictionary is a stack of *layers*, each with the ids that follow those of the one below. Only the top one grows,
//! so many dictionaries can share a schema's terms, and a batch or a question can add its own and throw them away.

use super::key::{Key, spread};
use super::sharded::ShardedTerms;
use super::text::parts_of;
use super::{Id, Kind};
use crate::base::{Control, Error, Result, limits};
use hashbrown::HashTable;
use std::ops::Range;
use std::sync::Arc;

/// Numbers terms in the order in which they are first seen.
#[derive(Clone)]
pub(crate) struct Dictionary {
    base: Option<Arc<Dictionary>>,
    /// The first id that was not in the base when this dictionary was made.
    first_own: Id,
    /// The terms of a large input. Their ids lie between those of the base and `first`.
    sharded: Option<Arc<ShardedTerms>>,
    /// The id of the first term in the arena.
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
        Self {
            base: None,
            first_own: 0,
            sharded: None,
            first: 0,
            arena: String::with_capacity(bytes),
            bounds,
            hashes: Vec::with_capacity(terms),
            index: HashTable::with_capacity(terms),
        }
    }

    /// A dictionary with the terms of `base`, which it shares.
    pub fn over(base: Arc<Self>) -> Self {
        Self {
            first_own: base.next_id(),
            first: base.next_id(),
            base: Some(base),
            ..Self::default()
        }
    }

    /// The id that the next new term will get.
    #[inline]
    pub fn next_id(&self) -> Id {
        self.first + self.hashes.len() as Id
    }

    /// The ids that this dictionary has added to the one that it was made over.
    pub fn own_ids(&self) -> Range<Id> {
        self.first_own..self.next_id()
    }

    #[inline(always)]
    pub fn text(&self, id: Id) -> &str {
        let mut layer = self;
        while id < layer.first {
            match (&layer.sharded, &layer.base) {
                (Some(sharded), _) if id >= sharded.first => return sharded.text(id),
                (_, Some(base)) => layer = base,
                (_, None) => unreachable!("the lowest layer starts at 0"),
            }
        }
        let position = (id - layer.first) as usize;
        &layer.arena[layer.bounds[position]..layer.bounds[position + 1]]
    }

    #[inline]
    pub fn kind(&self, id: Id) -> Kind {
        Kind::of(self.text(id))
    }

    #[inline]
    pub fn id(&self, text: &str) -> Option<Id> {
        self.find(Key::new(text))
    }

    #[inline]
    pub fn find(&self, key: Key<'_>) -> Option<Id> {
        match self.find_in_arena(key) {
            None if self.first > 0 => self.find_below(key),
            found => found,
        }
    }

    #[inline]
    fn find_in_arena(&self, key: Key<'_>) -> Option<Id> {
        let is_key = |&position: &u32| {
            let range = self.bounds[position as usize]..self.bounds[position as usize + 1];
            self.arena.as_bytes()[range] == *key.text.as_bytes()
        };
        Some(self.first + self.index.find(spread(key.hash), is_key)?)
    }

    fn find_below(&self, key: Key<'_>) -> Option<Id> {
        let sharded = self.sharded.as_ref().and_then(|sharded| sharded.find(key));
        sharded.or_else(|| self.base.as_ref()?.find(key))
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

    #[inline]
    pub fn intern(&mut self, text: &str) -> Id {
        let key = Key::new(text);
        self.find(key).unwrap_or_else(|| self.add(key))
    }

    /// Interns all terms of `other`, which has no base, and returns their ids here in the order of their ids there.
    pub fn absorb(&mut self, other: &Self) -> Result<Vec<Id>> {
        if self.next_id() as usize + other.hashes.len() > limits::TERMS {
            return Err(too_many_terms());
        }
        let keys = other.own_ids().map(|id| other.key(id));
        let ids = keys.map(|key| self.find(key).unwrap_or_else(|| self.add(key)));
        Ok(ids.collect())
    }

    /// The hashes of all terms of a batch's dictionary, which is a single layer.
    #[inline]
    pub(super) fn hashes(&self) -> &[u32] {
        debug_assert_eq!(self.first, 0);
        &self.hashes
    }

    /// A term of a batch's dictionary.
    #[inline]
    pub(super) fn key(&self, id: Id) -> Key<'_> {
        let position = id as usize;
        Key {
            text: &self.arena[self.bounds[position]..self.bounds[position + 1]],
            hash: self.hashes()[position],
        }
    }

    /// Adds new terms, whose ids start at [`next_id`](Self::next_id).
    pub(super) fn add_sharded(&mut self, terms: ShardedTerms) {
        if !self.hashes.is_empty() || self.sharded.is_some() {
            *self = Self {
                first_own: self.first_own,
                ..Self::over(Arc::new(std::mem::take(self)))
            };
        }
        self.first += terms.spans.len() as Id;
        self.sharded = Some(Arc::new(terms));
    }

    /// The terms of the last large input.
    pub(super) fn last_sharded(&self) -> Option<&ShardedTerms> {
        let mut layers = std::iter::successors(Some(self), |layer| layer.base.as_deref());
        layers.find_map(|layer| layer.sharded.as_deref())
    }

    /// Interns the parts of the triple terms from `first` on, and theirs in turn.
    pub fn intern_parts(&mut self, first: Id, control: &Control) -> Result<()> {
        let mut id = first;
        while id < self.next_id() {
            if self.kind(id) == Kind::Triple {
                control.check()?;
                let whole = self.text(id).to_owned();
                for part in parts_of(&whole) {
                    self.intern(part);
                }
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

    /// About how much memory the terms take that were added one by one.
    #[inline]
    pub fn growing_bytes(&self) -> usize {
        const BYTES_BESIDE_A_TEXT: usize = 20;
        self.arena.len() + self.hashes.len() * BYTES_BESIDE_A_TEXT
    }

    /// Whether RDF allows the triple: a generalized one may have any term anywhere.
    #[inline]
    pub fn is_legal(&self, [subject, predicate, _]: [Id; 3]) -> bool {
        self.kind(subject).can_be_subject() && self.kind(predicate) == Kind::Iri
    }

    /// Forgets the terms from `next_id` on, which must be its own.
    pub fn truncate(&mut self, next_id: Id) {
        assert!(next_id >= self.first_own, "the terms of a base are shared");
        while next_id < self.first {
            self.drop_down_to(next_id);
        }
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

    /// Undoes one [`add_sharded`](Self::add_sharded), but for its terms below `next_id`.
    fn drop_down_to(&mut self, next_id: Id) {
        let top = std::mem::take(self);
        *self = match top.base {
            Some(base) if base.next_id() > top.first_own => Arc::unwrap_or_clone(base),
            Some(base) => Self::over(base),
            None => Self::default(),
        };
        let Some(sharded) = top.sharded else { return };
        for id in sharded.first..next_id {
            self.intern(sharded.text(id));
        }
    }
}

impl<Text: AsRef<str>> FromIterator<Text> for Dictionary {
    fn from_iter<I: IntoIterator<Item = Text>>(texts: I) -> Self {
        let mut terms = Self::default();
        for text in texts {
            terms.intern(text.as_ref());
        }
        terms
    }
}

pub(super) fn too_many_terms() -> Error {
    let message = format!("the limit of {} distinct terms was reached", limits::TERMS);
    Error::limit(message).with_hint("materialize --stream has no such limit")
}
