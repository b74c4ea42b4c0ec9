//! The few terms that several constants all lead to, though each leads to many.
//!
//! `[] :area :north ; :year 2020 ; :age :young` is one record, and each of its triples matches thousands. Their sorted
//! lists are intersected by leaping: each list in turn skips to the first term that the others have not ruled out.

use crate::datalog::{Link, Pair, Store};
use crate::question::budget::{Budget, Search};
use crate::term::Id;
use smallvec::SmallVec;

/// The neighbours of one term that are still ahead, in one sorted slice for each run of the table.
struct Cursor<'a>(SmallVec<[&'a [Pair]; 4]>);

impl Cursor<'_> {
    /// Skips to the first neighbour that is not below `least`.
    fn leap_to(&mut self, least: Id) -> Option<Id> {
        for pairs in &mut self.0 {
            // It is most often near, so the range is doubled until it holds it.
            let mut end = 1;
            while end < pairs.len() && pairs[end - 1].value() < least {
                end *= 2;
            }
            let near = &pairs[..end.min(pairs.len())];
            *pairs = &pairs[near.partition_point(|pair| pair.value() < least)..];
        }
        let firsts = self.0.iter().filter_map(|pairs| pairs.first());
        firsts.map(|pair| pair.value()).min()
    }
}

/// A superset, in order, of the terms that each link leads to from its term. `None` if there are more than `most`, or
/// fewer than two links that are not transitive.
pub(super) fn common_neighbours(
    store: &Store,
    links: impl Iterator<Item = (Link, Id)>,
    most: usize,
    budget: &Budget<'_>,
) -> Search<Option<Vec<Id>>> {
    let cursor = |(link, from): (Link, Id)| {
        let runs = store.runs(link.predicate).iter();
        Cursor(runs.map(|run| run.lookup(link.direction, from)).collect())
    };
    let plain = links.filter(|(link, _)| !store.is_transitive(link.predicate));
    let mut cursors: Vec<Cursor<'_>> = plain.map(cursor).collect();
    if cursors.len() < 2 {
        return Ok(None);
    }
    let mut common = Vec::new();
    let mut least = 0;
    while common.len() <= most {
        budget.tick()?;
        let candidate = least;
        for cursor in &mut cursors {
            match cursor.leap_to(least) {
                Some(term) => least = term,
                None => return Ok(Some(common)),
            }
        }
        if least == candidate {
            common.push(least);
            least += 1;
        }
    }
    Ok(None)
}
