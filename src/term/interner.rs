//! Numbers the terms of many batches on all threads, and gives them the ids that one thread would.
//!
//! Batches come in any order. Each new term goes into the *shard* that its hash chooses, under that shard's lock, and
//! gets a *provisional id* from its position there. That id depends on timing. But the shard also notes the earliest
//! batch that has the term, so at the end the terms can be numbered in the order in which the input first has them:
//!
//! ```text
//! batch 1 comes first:  c a      c and a are new, and are noted for batch 1
//! batch 0 comes next:   a b      a is now noted for batch 0, and b is new
//! final order:          a b c    each batch in turn numbers the terms that are still noted for it
//! ```

use super::Id;
use super::dictionary::{Dictionary, too_many_terms};
use super::key::{Key, spread};
use super::pages::{Pages, Span, prefetch, shifted};
use super::sharded::{SHARDS, ShardedTerms, shard_of};
use crate::base::{ColdSort, Control, Result, limits, lock};
use hashbrown::HashTable;
use prefetch_index::prefetch_index;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

/// Fewer new terms than this are copied into the dictionary's own table.
const WORTH_A_LAYER: usize = 1 << 13;

/// So many look-ups are made side by side.
const AT_ONCE: usize = 64;

pub(crate) struct Interner {
    /// The first provisional id. Those below belong to terms that the dictionary knows.
    first: Id,
    shards: Vec<Mutex<Shard>>,
    claims: Mutex<Vec<Claims>>,
}

/// On cache lines of its own, since its neighbours are in use by other threads.
#[derive(Default)]
#[repr(align(128))]
struct Shard {
    pages: Pages,
    entries: Vec<Entry>,
    /// Positions in `entries`.
    index: HashTable<u32>,
}

struct Entry {
    span: Span,
    hash: u32,
    /// The earliest batch that has the term. At the end the term's final id takes its place.
    note: AtomicU32,
}

/// The terms that no earlier batch had brought when this one came, in the order in which it has them.
struct Claims {
    batch: u32,
    terms: Vec<Slot>,
}

/// A position in a shard, and in its low bits that shard.
#[derive(Clone, Copy)]
struct Slot(u32);

impl Slot {
    #[inline]
    fn shard(self) -> usize {
        self.0 as usize % SHARDS
    }

    #[inline]
    fn position(self) -> usize {
        self.0 as usize / SHARDS
    }
}

/// What a shard says of a term of a batch.
#[derive(Clone, Copy, Default)]
struct Answer {
    id: Id,
    is_claimed: bool,
}

/// What all terms of one batch share on their way through the shards.
struct Visit<'a> {
    batch: u32,
    terms: &'a Dictionary,
    known: &'a Dictionary,
    answers: Vec<Answer>,
}

impl Interner {
    /// For terms that are to be added to `known`, which must not change until [`finish`](Self::finish).
    pub fn new(known: &Dictionary) -> Self {
        Self {
            first: known.next_id(),
            shards: (0..SHARDS).map(|_| Mutex::default()).collect(),
            claims: Mutex::default(),
        }
    }

    /// Adds the `terms` of the batch with that number, and returns their provisional ids in the order of their own.
    pub fn add(&self, batch: usize, terms: &Dictionary, known: &Dictionary) -> Result<Vec<Id>> {
        let mut visit = Visit {
            batch: u32::try_from(batch).map_err(|_| too_many_terms())?,
            terms,
            known,
            answers: vec![Answer::default(); terms.hashes().len()],
        };
        let by_shard = ByShard::new(terms.hashes());
        let mut busy = Vec::new();
        // Batches start at different shards, so that their threads do not queue up behind each other.
        for number in (0..SHARDS).map(|step| (step + 23 * batch) % SHARDS) {
            match self.shards[number].try_lock() {
                Ok(mut shard) => shard.answer(number, by_shard.of(number), &mut visit)?,
                Err(_) => busy.push(number),
            }
        }
        for number in busy {
            lock(&self.shards[number]).answer(number, by_shard.of(number), &mut visit)?;
        }
        let claimed = visit.answers.iter().filter(|answer| answer.is_claimed);
        let mut terms: Vec<Slot> = claimed.map(|answer| Slot(answer.id - self.first)).collect();
        terms.shrink_to_fit();
        let batch = visit.batch;
        lock(&self.claims).push(Claims { batch, terms });
        Ok(visit.answers.iter().map(|answer| answer.id).collect())
    }

    /// Adds the new terms to the dictionary, in the order in which the batches first have them.
    pub fn finish(self, dictionary: &mut Dictionary, control: &Control) -> FinalIds {
        let shards: Vec<Shard> = self.shards.into_iter().map(unlocked).collect();
        let count = shards.iter().map(|shard| shard.entries.len()).sum();
        let mut claims = unlocked(self.claims);
        claims.cold_sort_by_key(|claims| claims.batch);
        let new_terms = control.map(claims, count, |Claims { batch, mut terms }| {
            terms.retain(|slot| entry(&shards, *slot).note.load(Relaxed) == batch);
            terms
        });
        // A layer is at least as large as what it lies over, so that there are few to look through.
        let by_shard = if count >= WORTH_A_LAYER.max(dictionary.own_ids().len()) {
            add_as_layer(shards, &new_terms, dictionary, control)
        } else {
            add_one_by_one(&shards, &new_terms, dictionary)
        };
        FinalIds {
            first: self.first,
            by_shard,
        }
    }
}

fn unlocked<T>(mutex: Mutex<T>) -> T {
    mutex.into_inner().unwrap_or_else(PoisonError::into_inner)
}

#[inline]
fn entry(shards: &[Shard], slot: Slot) -> &Entry {
    &shards[slot.shard()].entries[slot.position()]
}

/// Returns the final ids of each shard's terms.
fn add_one_by_one(
    shards: &[Shard],
    new_terms: &[Vec<Slot>],
    dictionary: &mut Dictionary,
) -> Vec<Vec<Id>> {
    for &slot in new_terms.iter().flatten() {
        let Entry { span, hash, note } = entry(shards, slot);
        let text = shards[slot.shard()].pages.text(*span);
        note.store(dictionary.add(Key { text, hash: *hash }), Relaxed);
    }
    shards.iter().map(Shard::final_ids).collect()
}

/// Hands the shards' texts and tables to the dictionary as they are. Returns the final ids of each shard's terms.
fn add_as_layer(
    shards: Vec<Shard>,
    new_terms: &[Vec<Slot>],
    dictionary: &mut Dictionary,
    control: &Control,
) -> Vec<Vec<Id>> {
    let first = dictionary.next_id();
    let spans = number_in_order(&shards, new_terms, first, control);
    let finished = control.map(shards, spans.len(), |mut shard| {
        let ids = shard.final_ids();
        shard.entries = Vec::new();
        for position in &mut shard.index {
            *position = ids[*position as usize];
        }
        (shard, ids)
    });
    let mut layer = ShardedTerms {
        first,
        pages: Pages::default(),
        spans,
        indexes: Vec::new(),
    };
    let mut by_shard = Vec::new();
    for (shard, ids) in finished {
        layer.pages.append(shard.pages);
        layer.indexes.push(shard.index);
        by_shard.push(ids);
    }
    dictionary.add_sharded(layer);
    by_shard
}

/// Notes each term's final id. Returns the spans in the order of the ids, for the pages of all shards in a row.
fn number_in_order(
    shards: &[Shard],
    new_terms: &[Vec<Slot>],
    first: Id,
    control: &Control,
) -> Vec<Span> {
    let mut pages_before = [0; SHARDS];
    for number in 1..SHARDS {
        pages_before[number] = pages_before[number - 1] + shards[number - 1].pages.count();
    }
    let count = new_terms.iter().map(Vec::len).sum();
    let mut spans = vec![0; count];
    let mut unassigned = spans.as_mut_slice();
    let mut next_id = first;
    let mut tasks = Vec::new();
    for slots in new_terms {
        let (own, rest) = unassigned.split_at_mut(slots.len());
        tasks.push((next_id, slots, own));
        unassigned = rest;
        next_id += slots.len() as Id;
    }
    control.map(tasks, count, |(first, slots, spans)| {
        for ((id, slot), span) in (first..).zip(slots).zip(spans) {
            let entry = entry(shards, *slot);
            entry.note.store(id, Relaxed);
            *span = shifted(entry.span, pages_before[slot.shard()]);
        }
    });
    spans
}

impl Shard {
    /// Looks up or adds the terms of a batch that have these `ids` in it. This is the shard with that `number`.
    fn answer(&mut self, number: usize, ids: &[Id], visit: &mut Visit<'_>) -> Result<()> {
        let first = visit.known.next_id() as usize;
        if first + (self.entries.len() + ids.len()) * SHARDS > limits::TERMS {
            return Err(too_many_terms());
        }
        let provisional = |position: usize| (first + position * SHARDS + number) as Id;
        for ids in ids.chunks(AT_ONCE) {
            let candidates = self.candidates(ids, visit.terms.hashes());
            for (&id, candidate) in ids.iter().zip(candidates) {
                let key = visit.terms.key(id);
                // The terms of a batch differ, so one without a candidate is not among those added since.
                let found = candidate.and_then(|candidate| self.find(key, candidate));
                visit.answers[id as usize] = if let Some(position) = found {
                    let earliest = self.entries[position].note.get_mut();
                    let is_claimed = visit.batch < *earliest;
                    if is_claimed {
                        *earliest = visit.batch;
                    }
                    let id = provisional(position);
                    Answer { id, is_claimed }
                } else if let Some(id) = visit.known.find(key) {
                    let is_claimed = false;
                    Answer { id, is_claimed }
                } else {
                    let id = provisional(self.add(key, visit.batch));
                    let is_claimed = true;
                    Answer { id, is_claimed }
                };
            }
        }
        Ok(())
    }

    /// For each of some terms, the entry that it most likely is, or `None` if it is surely not here.
    ///
    /// A look-up reads the index, an entry and a text, each from memory and each after the last. Taking one step for
    /// all terms before the next lets those reads overlap.
    #[inline]
    fn candidates(&self, ids: &[Id], hashes: &[u32]) -> [Option<u32>; AT_ONCE] {
        let mut candidates = [None; AT_ONCE];
        for (candidate, id) in candidates.iter_mut().zip(ids) {
            let hash = spread(hashes[*id as usize]);
            *candidate = self.index.find(hash, |_| true).copied();
            prefetch_index(&self.entries, candidate.unwrap_or(0) as usize);
        }
        for position in candidates[..ids.len()].iter().flatten() {
            prefetch(self.pages.bytes(self.entries[*position as usize].span));
        }
        candidates
    }

    #[inline]
    fn find(&self, key: Key<'_>, candidate: u32) -> Option<usize> {
        let is_key = |position: &u32| {
            let entry = &self.entries[*position as usize];
            entry.hash == key.hash && self.pages.bytes(entry.span) == key.text.as_bytes()
        };
        if is_key(&candidate) {
            return Some(candidate as usize);
        }
        let position = self.index.find(spread(key.hash), is_key)?;
        Some(*position as usize)
    }

    #[inline]
    fn add(&mut self, key: Key<'_>, batch: u32) -> usize {
        let position = self.entries.len();
        self.entries.push(Entry {
            span: self.pages.push(key.text),
            hash: key.hash,
            note: AtomicU32::new(batch),
        });
        let hash_of = |position: &u32| spread(self.entries[*position as usize].hash);
        self.index
            .insert_unique(spread(key.hash), position as u32, hash_of);
        position
    }

    fn final_ids(&self) -> Vec<Id> {
        let notes = self.entries.iter().map(|entry| entry.note.load(Relaxed));
        notes.collect()
    }
}

/// The ids of a batch's terms, sorted by shard.
struct ByShard {
    ids: Vec<Id>,
    starts: [usize; SHARDS + 1],
}

impl ByShard {
    fn new(hashes: &[u32]) -> Self {
        let mut starts = [0; SHARDS + 1];
        for hash in hashes {
            starts[shard_of(*hash) + 1] += 1;
        }
        for shard in 1..=SHARDS {
            starts[shard] += starts[shard - 1];
        }
        let mut next = starts;
        let mut ids = vec![0; hashes.len()];
        for (id, hash) in (0..).zip(hashes) {
            let next = &mut next[shard_of(*hash)];
            ids[*next] = id;
            *next += 1;
        }
        Self { ids, starts }
    }

    fn of(&self, shard: usize) -> &[Id] {
        &self.ids[self.starts[shard]..self.starts[shard + 1]]
    }
}

/// Turns provisional ids into those of the dictionary.
pub(crate) struct FinalIds {
    first: Id,
    by_shard: Vec<Vec<Id>>,
}

impl FinalIds {
    #[inline]
    pub fn of(&self, provisional: Id) -> Id {
        match provisional.checked_sub(self.first).map(Slot) {
            Some(slot) => self.by_shard[slot.shard()][slot.position()],
            None => provisional,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::CancellationToken;
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    /// Some terms are too long to share a page, or for their length to fit a span.
    fn term(number: u32) -> String {
        let padding = match number % 2000 {
            0 => 70_000,
            1 => 4090,
            other => other as usize % 50,
        };
        format!("\"é{number}{}\"", "-".repeat(padding))
    }

    /// Numbered batches, in the order in which they come, each given by its first term, its step and its length.
    fn input() -> impl Strategy<Value = Vec<(usize, (u32, usize, usize))>> {
        prop::collection::vec((0..30_000_u32, 1..5_usize, 0..5000_usize), 0..8)
            .prop_map(|batches| Vec::from_iter(batches.into_iter().enumerate()))
            .prop_shuffle()
    }

    fn batch((first, step, length): (u32, usize, usize)) -> Dictionary {
        let mut terms = Dictionary::default();
        for number in (first..).step_by(step).take(length) {
            terms.intern(&term(number));
        }
        terms
    }

    fn assert_same(dictionary: &Dictionary, model: &Dictionary) {
        assert_eq!(dictionary.own_ids(), model.own_ids());
        for id in model.own_ids() {
            assert_eq!(dictionary.text(id), model.text(id));
            assert_eq!(dictionary.id(model.text(id)), Some(id));
        }
    }

    proptest! {
        #![proptest_config(Config {
            cases: 8,
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            ..Config::default()
        })]

        #[test]
        fn batches_in_any_order_get_the_ids_of_one_after_the_other(
            inputs in [input(), input()],
            kept in 0.0..1.0,
        ) {
            let control = Control::new(3, None, CancellationToken::new(), None);
            let mut dictionary = batch((0, 7, 100));
            let mut model = dictionary.clone();
            for input in inputs {
                let interner = Interner::new(&dictionary);
                let mut added = control.map(input, usize::MAX, |(number, shape)| {
                    let terms = batch(shape);
                    (number, interner.add(number, &terms, &dictionary).unwrap(), terms)
                });
                let final_ids = interner.finish(&mut dictionary, &control);
                added.sort_by_key(|(number, ..)| *number);
                for (_, provisional, terms) in added {
                    let ids = Vec::from_iter(provisional.into_iter().map(|id| final_ids.of(id)));
                    prop_assert_eq!(ids, model.absorb(&terms).unwrap());
                }
                assert_same(&dictionary, &model);
            }
            let kept = (kept * f64::from(model.next_id())) as Id;
            let forgotten = model.text(model.next_id() - 1).to_owned();
            dictionary.truncate(kept);
            model.truncate(kept);
            prop_assert_eq!(dictionary.intern(&forgotten), model.intern(&forgotten));
            assert_same(&dictionary, &model);
        }
    }
}
