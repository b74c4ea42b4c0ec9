//! Draws a proof as a tree, from each goal down to what is stated. It neither recurses nor grows with the proof.

use super::page::{Ink, Page, note};
use super::{Proof, STATED};
use crate::base::{counted, thousands};
use hashbrown::HashSet;
use std::collections::VecDeque;

/// Steps that are drawn before the rest are only counted.
const MOST_STEPS: usize = 90;
/// Deeper steps start a tree of their own, so that there is room left for the triples.
const MOST_DEPTH: usize = 8;
/// A rule that is applied this often in a row is drawn as one step with all its premises.
const LONG_CHAIN: usize = 4;
/// Of more premises than twice this, the middle ones are left out.
const ENDS: usize = 10;

enum Item {
    Step(usize),
    Omitted(usize),
}

pub(super) fn draw(proof: &Proof, indent: &str, page: &mut Page<'_>) {
    let mut roots: VecDeque<usize> = proof.goals.iter().copied().collect();
    let (mut expanded, mut drawn) = (HashSet::new(), 0);
    while let Some(root) = roots.pop_front() {
        let mut pending = vec![(Item::Step(root), indent.to_owned(), indent.to_owned(), 0)];
        while let Some((item, lead, below, depth)) = pending.pop() {
            if drawn == MOST_STEPS {
                let rest = format!(
                    "… and more: --json and --dot have all {} steps",
                    thousands(proof.steps.len())
                );
                return page.sentence(indent, Ink::Faint, &rest);
            }
            drawn += 1;
            let index = match item {
                Item::Step(index) => index,
                Item::Omitted(count) => {
                    page.line(
                        &lead,
                        &below,
                        [(
                            Ink::Faint,
                            format!("… {}", counted(count, "more step", "more steps")),
                        )],
                    );
                    continue;
                }
            };
            let (step, mut children) = (&proof.steps[index], Vec::new());
            let mut remark = note(step);
            if step.premises.is_empty() {
            } else if expanded.contains(&index) {
                remark += ", see above";
            } else if depth == MOST_DEPTH {
                remark += ", see below";
                roots.push_front(index);
            } else {
                expanded.insert(index);
                let times;
                (times, children) = premises(proof, index);
                remark.extend((times > 1).then(|| format!(", {} times", thousands(times))));
            }
            let remark = if &*step.rule == STATED {
                (Ink::Faint, remark)
            } else {
                (Ink::Rule, format!("[{remark}]"))
            };
            let margin = format!("{below}{}", if children.is_empty() { "  " } else { "│ " });
            page.triple(&lead, &margin, &step.triple, Some(remark));
            for (from_end, child) in children.into_iter().rev().enumerate() {
                let (branch, stem) = if from_end == 0 {
                    ("└─ ", "   ")
                } else {
                    ("├─ ", "│  ")
                };
                pending.push((
                    child,
                    format!("{below}{branch}"),
                    format!("{below}{stem}"),
                    depth + 1,
                ));
            }
        }
    }
}

/// How often the step's rule is applied in a row, if that is often, and the premises of all those applications.
fn premises(proof: &Proof, index: usize) -> (usize, Vec<Item>) {
    let (mut step, mut times, mut all) = (&proof.steps[index], 1, Vec::<usize>::new());
    while let Some(&inner) = step
        .premises
        .iter()
        .rev()
        .find(|it| proof.steps[**it].rule == step.rule)
    {
        all.extend(step.premises.iter().filter(|it| **it != inner));
        (step, times) = (&proof.steps[inner], times + 1);
    }
    all.extend(&step.premises);
    // A chain reads best from the bottom of its hierarchy up.
    let climbs_inward =
        all.len() > 1 && proof.steps[all[0]].triple.0[0] == proof.steps[all[1]].triple.0[2];
    if climbs_inward {
        all.reverse();
    }
    if times < LONG_CHAIN {
        (times, all) = (1, proof.steps[index].premises.clone());
    }
    let steps = |indexes: &[usize]| indexes.iter().copied().map(Item::Step).collect::<Vec<_>>();
    match all.len().checked_sub(2 * ENDS) {
        Some(omitted @ 2..) => {
            let (first, last) = (steps(&all[..ENDS]), steps(&all[ENDS + omitted..]));
            (
                times,
                first
                    .into_iter()
                    .chain([Item::Omitted(omitted)])
                    .chain(last)
                    .collect(),
            )
        }
        _ => (times, steps(&all)),
    }
}
