//! From loose pairs to sorted runs, in parallel.

use super::run::gallop;
use super::{Fact, Id, Pair, Run, Runs, Store};
use crate::base::Control;
use hashbrown::HashMap;
use std::sync::Arc;

/// Pairs in one task: few enough to sort within a core's own cache.
pub(super) const CHUNK: usize = 1 << 15;

/// One run for each of some predicates, in the order of the predicates.
pub(crate) type Tables = Vec<(Id, Arc<Run>)>;

/// Facts in any order, with repeats.
#[derive(Default)]
pub(crate) struct FactBuffer {
    filling: HashMap<Id, Vec<Pair>>,
    full: Vec<(Id, Vec<Pair>)>,
}

impl FactBuffer {
    pub fn push(&mut self, [subject, predicate, object]: Fact) {
        let pairs = self.filling.entry(predicate).or_default();
        pairs.push(Pair::new(subject, object));
        if pairs.len() == CHUNK {
            self.full.push((
                predicate,
                std::mem::replace(pairs, Vec::with_capacity(CHUNK)),
            ));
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
        let mut all = Self::default();
        for buffer in buffers {
            all.full.extend(buffer.full);
            all.full.extend(buffer.filling);
        }
        let work = all.full.iter().map(|(_, pairs)| pairs.len()).sum();
        control.map(all.full.iter_mut().collect(), work, |(predicate, pairs)| {
            *predicate = renumber(*predicate);
            for pair in pairs {
                *pair = Pair::new(renumber(pair.key()), renumber(pair.value()));
            }
        });
        all.into_tables(control)
    }

    pub fn into_tables(mut self, control: &Control) -> Tables {
        self.full.extend(self.filling);
        let work = self.full.iter().map(|(_, pairs)| pairs.len()).sum();
        let sorted = control.map(self.full, work, |(predicate, mut pairs)| {
            sort(&mut pairs);
            (predicate, pairs)
        });
        gather(sorted, &Store::default(), control)
    }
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

pub(super) fn sort(pairs: &mut Vec<Pair>) {
    pairs.sort_unstable();
    pairs.dedup();
}

/// Removes from sorted `pairs` those that `runs` hold.
pub(super) fn subtract(pairs: &mut Vec<Pair>, runs: &Runs) {
    for run in runs {
        let (Some(first), Some(last)) = (pairs.first(), pairs.last()) else {
            return;
        };
        let mut known = &run.pairs()[run.pairs().partition_point(|pair| pair < first)..];
        known = &known[..gallop(known, |pair| pair <= last)];
        if known.len() > 8 * pairs.len() {
            // Galloping keeps a few pairs cheap against a long run.
            pairs.retain(|pair| {
                known = &known[gallop(known, |other| other < pair)..];
                known.first() != Some(pair)
            });
            continue;
        }
        // A merge without branches, since they could not be predicted.
        let (mut read, mut kept, mut seen) = (0, 0, 0);
        while let (Some(&pair), Some(&other)) = (pairs.get(read), known.get(seen)) {
            pairs[kept] = pair;
            kept += usize::from(pair < other);
            read += usize::from(pair <= other);
            seen += usize::from(other <= pair);
        }
        pairs.drain(kept..read);
    }
}

/// Merges the sorted parts of each predicate into one run, less what `known` holds.
pub(super) fn gather(mut parts: Vec<(Id, Vec<Pair>)>, known: &Store, control: &Control) -> Tables {
    parts.retain(|(_, pairs)| !pairs.is_empty());
    parts.sort_unstable_by_key(|(predicate, _)| *predicate);
    let work = parts.iter().map(|(_, pairs)| pairs.len()).sum();
    let groups: Vec<_> = parts.chunk_by_mut(|a, b| a.0 == b.0).collect();
    let tables = control.map(groups, work, |group| {
        let (predicate, mut pairs) = (group[0].0, Vec::new());
        if let [(_, only)] = group {
            std::mem::swap(&mut pairs, only);
            subtract(&mut pairs, known.runs(predicate));
        } else {
            pairs = merge(
                &group
                    .iter()
                    .map(|(_, pairs)| pairs.as_slice())
                    .collect::<Vec<_>>(),
                known.runs(predicate),
                control,
            );
            group.iter_mut().for_each(|(_, part)| *part = Vec::new());
        }
        if pairs.len() > 64 {
            pairs.shrink_to_fit();
        }
        (!pairs.is_empty()).then(|| (predicate, Arc::new(Run::from_sorted(pairs))))
    });
    tables.into_iter().flatten().collect()
}

/// The union of sorted `parts`, less `known`. The range of pairs is cut into stretches, which are merged side by side.
pub(super) fn merge(parts: &[&[Pair]], known: &Runs, control: &Control) -> Vec<Pair> {
    const SAMPLE_EVERY: usize = 256;
    let total: usize = parts.iter().map(|part| part.len()).sum();
    let merge_stretch = |from: Pair, to: Option<Pair>| {
        let position = |part: &[Pair], bound| part.partition_point(|pair| *pair < bound);
        let mut pairs = Vec::with_capacity(total.min(CHUNK + CHUNK / 4));
        for part in parts {
            pairs.extend_from_slice(
                &part[position(part, from)..to.map_or(part.len(), |to| position(part, to))],
            );
        }
        // The stable sort finds the sorted pieces and merges them.
        pairs.sort();
        pairs.dedup();
        subtract(&mut pairs, known);
        pairs
    };
    if total <= CHUNK {
        return merge_stretch(Pair::default(), None);
    }
    let mut samples: Vec<Pair> = parts
        .iter()
        .flat_map(|part| part.iter().step_by(SAMPLE_EVERY))
        .copied()
        .collect();
    samples.sort_unstable();
    // Each stretch searches every part, so with many parts the stretches must be long.
    let stretch = CHUNK.max(64 * parts.len());
    let bounds: Vec<Pair> = samples
        .into_iter()
        .step_by(stretch / SAMPLE_EVERY)
        .collect();
    let stretches = (0..bounds.len()).collect();
    control
        .map(stretches, total, |index| {
            merge_stretch(bounds[index], bounds.get(index + 1).copied())
        })
        .concat()
}
