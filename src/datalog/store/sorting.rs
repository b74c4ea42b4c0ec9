//! From loose pairs to sorted runs, in parallel.

use super::pair::{Pair, gallop};
use super::run::{Run, Runs};
use crate::base::{ColdSort, Control};
use crate::datalog::fact::{Fact, Id};
use hashbrown::HashMap;
use std::sync::Arc;

/// Pairs in one task: few enough to sort within a core's own cache.
pub(crate) const CHUNK: usize = 1 << 15;

/// One run for each of some predicates, in the order of the predicates.
pub(crate) type Tables = Vec<(Id, Arc<Run>)>;

/// Facts in any order, with repeats.
#[derive(Default)]
pub(crate) struct FactBuffer {
    filling: HashMap<Id, Vec<Pair>>,
    full: Vec<(Id, Vec<Pair>)>,
}

impl FactBuffer {
    #[inline]
    pub fn push(&mut self, [subject, predicate, object]: Fact) {
        let pairs = self.filling.entry(predicate).or_default();
        pairs.push(Pair::new(subject, object));
        if pairs.len() == CHUNK {
            let full = std::mem::replace(pairs, Vec::with_capacity(CHUNK));
            self.full.push((predicate, full));
        }
    }

    pub fn is_empty(&self) -> bool {
        self.filling.is_empty()
    }

    /// The facts of all `buffers`, with each id replaced by the one that `renumber` gives.
    pub fn renumbered_tables(
        buffers: Vec<Self>,
        renumber: impl Fn(Id) -> Id + Sync,
        control: &Control,
    ) -> Tables {
        let chunks = buffers.into_iter().flat_map(Self::into_chunks).collect();
        let renumber_chunk = |predicate, pairs: &mut [Pair]| {
            for pair in pairs {
                *pair = Pair::new(renumber(pair.key()), renumber(pair.value()));
            }
            renumber(predicate)
        };
        tables_of(chunks, &renumber_chunk, control)
    }

    pub fn into_tables(self, control: &Control) -> Tables {
        tables_of(self.into_chunks(), &|predicate, _| predicate, control)
    }

    fn into_chunks(mut self) -> Vec<(Id, Vec<Pair>)> {
        self.full.extend(self.filling);
        self.full
    }
}

/// `prepare` may change a chunk just before it is sorted, while it is in the cache. It returns the chunk's predicate.
fn tables_of(
    chunks: Vec<(Id, Vec<Pair>)>,
    prepare: &(dyn Fn(Id, &mut [Pair]) -> Id + Sync),
    control: &Control,
) -> Tables {
    let work = chunks.iter().map(|(_, pairs)| pairs.len()).sum();
    let sorted = control.map(chunks, work, |(predicate, mut pairs)| {
        let predicate = prepare(predicate, &mut pairs);
        sort(&mut pairs);
        (predicate, pairs)
    });
    gather(sorted, &|_, _| {}, control)
}

impl Extend<Fact> for FactBuffer {
    fn extend<I: IntoIterator<Item = Fact>>(&mut self, facts: I) {
        facts.into_iter().for_each(|fact| self.push(fact));
    }
}

impl FromIterator<Fact> for FactBuffer {
    fn from_iter<I: IntoIterator<Item = Fact>>(facts: I) -> Self {
        let mut buffer = Self::default();
        buffer.extend(facts);
        buffer
    }
}

pub(crate) fn sort(pairs: &mut Vec<Pair>) {
    pairs.sort_unstable();
    pairs.dedup();
}

/// Removes from sorted `pairs` those that `runs` hold.
pub(super) fn subtract(pairs: &mut Vec<Pair>, runs: &Runs) {
    for run in runs {
        if run.has_holes() {
            pairs.retain(|pair| !run.contains(*pair));
        } else {
            subtract_sorted(pairs, run.pairs());
        }
    }
}

fn subtract_sorted(pairs: &mut Vec<Pair>, mut known: &[Pair]) {
    let (Some(first), Some(last)) = (pairs.first(), pairs.last()) else {
        return;
    };
    known = &known[known.partition_point(|pair| pair < first)..];
    known = &known[..gallop(known, |pair| pair <= last)];
    if known.len() > 8 * pairs.len() {
        // Galloping keeps a few pairs cheap against a long run.
        pairs.retain(|pair| {
            known = &known[gallop(known, |other| other < pair)..];
            known.first() != Some(pair)
        });
        return;
    }
    // A merge without branches, since they could not be predicted.
    let mut read = 0;
    let mut kept = 0;
    let mut seen = 0;
    while let (Some(&pair), Some(&other)) = (pairs.get(read), known.get(seen)) {
        pairs[kept] = pair;
        kept += usize::from(pair < other);
        read += usize::from(pair <= other);
        seen += usize::from(other <= pair);
    }
    pairs.drain(kept..read);
}

/// Merges the sorted parts of each predicate into one run. `sift` may take pairs out of each sorted stretch of it.
pub(crate) fn gather(
    mut parts: Vec<(Id, Vec<Pair>)>,
    sift: &(dyn Fn(Id, &mut Vec<Pair>) + Sync),
    control: &Control,
) -> Tables {
    parts.retain(|(_, pairs)| !pairs.is_empty());
    parts.cold_sort_by_key(|(predicate, _)| *predicate);
    let work = parts.iter().map(|(_, pairs)| pairs.len()).sum();
    let groups: Vec<_> = parts.chunk_by_mut(|a, b| a.0 == b.0).collect();
    let tables = control.map(groups, work, |group| {
        let predicate = group[0].0;
        let mut pairs;
        if let [(_, only)] = group {
            pairs = std::mem::take(only);
            sift(predicate, &mut pairs);
        } else {
            let parts: Vec<&[Pair]> = group.iter().map(|(_, part)| part.as_slice()).collect();
            pairs = merge(&parts, &|stretch| sift(predicate, stretch), control);
            group.iter_mut().for_each(|(_, part)| *part = Vec::new());
        }
        if pairs.len() > 64 {
            pairs.shrink_to_fit();
        }
        (!pairs.is_empty()).then(|| (predicate, Run::from_sorted(pairs)))
    });
    tables.into_iter().flatten().collect()
}

/// All pairs of `runs`, as one run.
pub(super) fn unite(runs: &Runs, control: &Control) -> Arc<Run> {
    if let [only] = runs {
        return Arc::clone(only);
    }
    let parts: Vec<&[Pair]> = runs.iter().map(|run| run.pairs()).collect();
    Run::from_sorted(merge(&parts, &|_| {}, control))
}

/// The union of sorted `parts`. The range of pairs is cut into stretches, which are merged and sifted side by side.
fn merge(
    parts: &[&[Pair]],
    sift: &(dyn Fn(&mut Vec<Pair>) + Sync),
    control: &Control,
) -> Vec<Pair> {
    const SAMPLE_EVERY: usize = 256;
    let total: usize = parts.iter().map(|part| part.len()).sum();
    let merge_stretch = |from: Pair, to: Option<Pair>| {
        let mut pairs = Vec::with_capacity(total.min(CHUNK + CHUNK / 4));
        for part in parts {
            let position = |bound| part.partition_point(|pair| *pair < bound);
            pairs.extend_from_slice(&part[position(from)..to.map_or(part.len(), position)]);
        }
        // The stable sort finds the sorted pieces and merges them.
        pairs.sort();
        pairs.dedup();
        sift(&mut pairs);
        pairs
    };
    if total <= CHUNK {
        return merge_stretch(Pair::default(), None);
    }
    let sampled = parts
        .iter()
        .flat_map(|part| part.iter().step_by(SAMPLE_EVERY));
    let mut samples: Vec<Pair> = sampled.copied().collect();
    samples.sort_unstable();
    // Each stretch searches every part, so with many parts the stretches must be long.
    let samples_in_a_stretch = CHUNK.max(64 * parts.len()) / SAMPLE_EVERY;
    let bounds: Vec<Pair> = samples.into_iter().step_by(samples_in_a_stretch).collect();
    let stretches = control.map((0..bounds.len()).collect(), total, |index| {
        merge_stretch(bounds[index], bounds.get(index + 1).copied())
    });
    stretches.concat()
}
