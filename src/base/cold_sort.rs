//! A stable sort for *cold* code, in which little time is spent.
//!
//! The standard sorts are compiled anew for each type and key, which made up a seventh of the library's code. This one
//! sorts positions, so one copy serves all. It takes about three times as long.

use std::cmp::Ordering;

pub(crate) trait ColdSort<T> {
    fn cold_sort_by(&mut self, compare: impl Fn(&T, &T) -> Ordering);

    fn cold_sort_by_key<K: Ord>(&mut self, key: impl Fn(&T) -> K) {
        self.cold_sort_by(|one, other| key(one).cmp(&key(other)));
    }

    fn cold_sort(&mut self)
    where
        T: Ord,
    {
        self.cold_sort_by(T::cmp);
    }
}

impl<T> ColdSort<T> for [T] {
    fn cold_sort_by(&mut self, compare: impl Fn(&T, &T) -> Ordering) {
        let order = sorted_positions(self.len(), &|one, other| compare(&self[one], &self[other]));
        rearrange(order, &mut |one, other| self.swap(one, other));
    }
}

/// Empty if the items are in order already.
#[inline(never)]
fn sorted_positions(count: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    if (1..count).all(|next| compare(next - 1, next).is_le()) {
        return Vec::new();
    }
    let mut positions: Vec<usize> = (0..count).collect();
    positions.sort_by(|one, other| compare(*one, *other));
    positions
}

/// Brings the item at `sources[place]` to each `place`, one cycle of the permutation at a time.
#[inline(never)]
fn rearrange(mut sources: Vec<usize>, swap: &mut dyn FnMut(usize, usize)) {
    for start in 0..sources.len() {
        let mut place = start;
        loop {
            let source = std::mem::replace(&mut sources[place], place);
            if source == start {
                break;
            }
            swap(place, source);
            place = source;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::ColdSort;

    #[test]
    fn it_agrees_with_the_standard_stable_sort() {
        for count in 0..60 {
            for step in 1..12 {
                let mut ours: Vec<(usize, usize)> =
                    (0..count).map(|n| (n * step % 13, n)).collect();
                let mut standard = ours.clone();
                ours.cold_sort_by_key(|(key, _)| *key);
                standard.sort_by_key(|(key, _)| *key);
                assert_eq!(ours, standard);
            }
        }
    }
}
