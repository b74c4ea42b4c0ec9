//! Ranks the pairs of an old and a new node by how much of what lies down from them is the same.
//!
//! Each node gets a bag of *features*, which are hashes of the statements near it. It is compared only with a few nodes
//! that share its rarest features, so the cost is linear in the number of nodes.

use super::nodes::{Profile, Side, mix, sum};
use crate::base::ColdSort;
use crate::term::canonical::Node;
use hashbrown::{HashMap, HashSet};
use std::cmp::{Ordering, Reverse};
use std::collections::VecDeque;

/// A bag is closed once it has this many features.
const MOST_FEATURES: usize = 200;

/// The new nodes that each old one is compared with.
const MOST_RIVALS: usize = 12;

/// Scores are thousandths.
const EQUAL: usize = 1000;

/// An old and a new node that have something in common.
pub(super) struct Resemblance {
    pub nodes: [Node; 2],
    /// Whether it is enough to take one for the other, where nothing else ties them together.
    pub is_convincing: bool,
    score: usize,
}

/// Pairs of the given old and new nodes, the most alike first.
pub(super) fn resemblances(sides: &[Side; 2], nodes: &[Vec<Node>; 2]) -> Vec<Resemblance> {
    let [old_bags, new_bags] = [0, 1].map(|side| {
        let bags = nodes[side].iter().map(|node| features(&sides[side], *node));
        bags.collect::<Vec<_>>()
    });
    let mut index = Index::new(&old_bags, &new_bags);
    let mut found = Vec::new();
    for (&old, old_bag) in nodes[0].iter().zip(&old_bags) {
        for rival in index.rivals(old_bag) {
            let new = nodes[1][rival];
            let profiles = [&sides[0][old], &sides[1][new]];
            found.push(judge(
                [old, new],
                profiles,
                overlap(old_bag, &new_bags[rival]),
            ));
        }
    }
    found.cold_sort_by_key(|pair| Reverse(pair.score));
    found
}

fn judge(nodes: [Node; 2], [old, new]: [&Profile; 2], overlap: usize) -> Resemblance {
    let mut some_anchors = old.anchors.iter().take(MOST_RIVALS);
    let shares_anchor = some_anchors.any(|anchor| new.anchors.contains(anchor));
    let enough = match [old, new].map(|profile| profile.anchors.is_empty()) {
        _ if shares_anchor => 0,
        // Two restrictions on different classes have much in common, and are still two.
        [false, false] => EQUAL * 2 / 3,
        _ => EQUAL / 3,
    };
    Resemblance {
        nodes,
        is_convincing: overlap >= enough,
        score: overlap + usize::from(shares_anchor) * EQUAL / 2,
    }
}

/// The facts and links down from a node, nearest first. A link also counts with all that lies below it and with all
/// that lies above, so that a list is known by its end and by its start.
fn features(side: &Side, root: Node) -> Vec<u64> {
    let mut bag = Vec::new();
    let mut seen = HashSet::<Node>::from([root]);
    let mut waiting = VecDeque::from([(root, 0)]);
    while let Some((node, above)) = waiting.pop_front().filter(|_| bag.len() < MOST_FEATURES) {
        let facts = side[node].facts.iter().copied().take(MOST_FEATURES);
        bag.extend(facts.clone());
        let above = mix(above, sum(facts));
        for link in side[node].links_down().take(MOST_FEATURES / 4) {
            bag.extend([
                link.label,
                mix(link.label, side[link.to].content),
                mix(above, link.label),
            ]);
            if seen.insert(link.to) {
                waiting.push_back((link.to, above));
            }
        }
    }
    bag.sort_unstable();
    bag
}

/// The share of two bags that both have.
fn overlap(mut first: &[u64], mut second: &[u64]) -> usize {
    let size = first.len() + second.len();
    let mut shared = 0;
    while let ([a, after_a @ ..], [b, after_b @ ..]) = (first, second) {
        match a.cmp(b) {
            Ordering::Less => first = after_a,
            Ordering::Greater => second = after_b,
            Ordering::Equal => {
                shared += 2;
                first = after_a;
                second = after_b;
            }
        }
    }
    EQUAL * shared / size.max(1)
}

/// The new bags that have a feature.
#[derive(Default)]
struct Holders {
    bags: Vec<usize>,
    /// How many old bags have asked. Each starts one further on, so that they do not all want the same few.
    asked: usize,
}

struct Index {
    holders: HashMap<u64, Holders>,
}

impl Index {
    fn new(old_bags: &[Vec<u64>], new_bags: &[Vec<u64>]) -> Self {
        let in_old: HashSet<u64> = old_bags.iter().flatten().copied().collect();
        let mut holders: HashMap<u64, Holders> = HashMap::new();
        for (number, bag) in new_bags.iter().enumerate() {
            let shared = bag
                .iter()
                .copied()
                .filter(|feature| in_old.contains(feature));
            for feature in shared.clone().chain(combined(shared)) {
                let bags = &mut holders.entry(feature).or_default().bags;
                if bags.last() != Some(&number) {
                    bags.push(number);
                }
            }
        }
        Self { holders }
    }

    fn rivals(&mut self, old_bag: &[u64]) -> Vec<usize> {
        let is_shared = |feature: &u64| self.holders.contains_key(feature);
        let shared = old_bag.iter().copied().filter(is_shared);
        let all = shared.clone().chain(combined(shared).filter(is_shared));
        let mut by_rarity: Vec<_> = all
            .map(|feature| (self.holders[&feature].bags.len(), feature))
            .collect();
        by_rarity.cold_sort();
        by_rarity.dedup();
        let mut rivals = Vec::new();
        for (count, feature) in by_rarity {
            let holders = self.holders.entry(feature).or_default();
            for turn in 0..count.min(MOST_RIVALS - rivals.len()) {
                let bag = holders.bags[(holders.asked + turn) % count];
                if !rivals.contains(&bag) {
                    rivals.push(bag);
                }
            }
            holders.asked += 1;
            if rivals.len() == MOST_RIVALS {
                break;
            }
        }
        rivals
    }
}

/// One feature for all of a bag's features that both sides have. It finds a record whose every field is common, after
/// all records have gained or lost a field.
fn combined(shared: impl Iterator<Item = u64>) -> Option<u64> {
    shared.reduce(u64::wrapping_add).map(|total| mix(total, 0))
}
