//! Lines up the items of two versions of a list.
//!
//! It walks both lists in step. Where they differ it looks a short way ahead for the nearest point at which they agree
//! again. That is linear, and finds the shortest edit where the edits lie apart.

/// Items that are skipped at most, in looking for agreement.
const LOOK_AHEAD: usize = 12;

/// Equal items in a row that count as agreement. Fewer happen by chance in a list of digits.
const AGREEMENT: usize = 3;

/// The places in `old` and in `new` of the items that correspond, changed or not.
pub(super) fn line_up(old: &[u64], new: &[u64]) -> Vec<[usize; 2]> {
    let start = old.iter().zip(new).take_while(|(a, b)| a == b).count();
    let tails = old[start..].iter().rev().zip(new[start..].iter().rev());
    let end = tails.take_while(|(a, b)| a == b).count();
    let old_end = old.len() - end;
    let new_end = new.len() - end;

    let mut pairs = Vec::new();
    let mut pair_from = |in_old: usize, in_new: usize, count: usize| {
        pairs.extend((0..count).map(|offset| [in_old + offset, in_new + offset]));
    };
    pair_from(0, 0, start);
    let mut in_old = start;
    let mut in_new = start;
    while in_old < old_end && in_new < new_end {
        let [old_step, new_step] = next_step(&old[in_old..old_end], &new[in_new..new_end]);
        pair_from(in_old, in_new, old_step.min(new_step));
        in_old += old_step;
        in_new += new_step;
    }
    pair_from(old_end, new_end, end);
    pairs
}

/// How many items to pass in each list. Neither list is empty, and at least one item is passed.
fn next_step(old: &[u64], new: &[u64]) -> [usize; 2] {
    if old[0] == new[0] {
        return [1, 1];
    }
    let agrees = |[in_old, in_new]: &[usize; 2]| match (old.get(*in_old..), new.get(*in_new..)) {
        (Some(old), Some(new)) => old.iter().take(AGREEMENT).eq(new.iter().take(AGREEMENT)),
        _ => false,
    };
    // An item that is changed in its place comes first, since that keeps the links.
    let near = (1..=LOOK_AHEAD).flat_map(|far| {
        let uneven = (0..far).flat_map(move |near| [[far, near], [near, far]]);
        [[far, far]].into_iter().chain(uneven)
    });
    // One long insertion or deletion leaves what follows it equally long.
    let shorter = old.len().min(new.len());
    let evened = [old.len() - shorter, new.len() - shorter];
    near.chain([evened]).find(agrees).unwrap_or([1, 1])
}
