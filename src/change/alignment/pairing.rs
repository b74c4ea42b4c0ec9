//! Pairs old nodes with new ones, from the surest guesses to the least sure. A pair is never taken back.

use super::nodes::{Link, Side, mix, sum};
use super::sequences::line_up;
use super::similarity::resemblances;
use crate::base::{ColdSort, Control, Result};
use crate::term::Dictionary;
use crate::term::canonical::{Groups, Node};
use hashbrown::HashMap;
use std::collections::VecDeque;

/// How many links around a node are looked at, to tell whether it is unique.
const RADIUS: usize = 3;

/// How often the nodes that lost their favourites to others choose again.
const CHOICES: usize = 3;

/// Links that count when nodes are compared by their neighbours. A hub would be compared too often.
const MOST_NEIGHBOURS: usize = 32;

const OLD: usize = 0;
const NEW: usize = 1;

/// Some old nodes, and some new ones that they might be paired with.
type Candidates = [Vec<Node>; 2];

/// For each side and each radius, a hash of what lies around each node.
type Surroundings = [Vec<Vec<u64>>; 2];

/// For each new node, the old one that it is taken to be. Those of `copies` are paired already, in whole groups.
pub(in crate::change) fn align(
    terms: [&Dictionary; 2],
    groups: [&Groups<'_>; 2],
    copies: &[[Node; 2]],
    control: &Control,
) -> Result<Vec<Option<Node>>> {
    let [mut of_old, mut of_new] = groups.map(|groups| vec![None; groups.labels.len()]);
    for &[old, new] in copies {
        of_old[old as usize] = Some(new);
        of_new[new as usize] = Some(old);
    }
    if copies.len() == of_old.len().min(of_new.len()) {
        return Ok(of_new);
    }
    let mut pairing = Pairing {
        sides: [
            Side::new(terms[OLD], groups[OLD], of_old),
            Side::new(terms[NEW], groups[NEW], of_new),
        ],
        fresh: VecDeque::new(),
        open: VecDeque::new(),
        control,
    };
    let surroundings = (pairing.sides.each_ref()).map(|side| side.surroundings(RADIUS));
    pairing.pair_unique_nodes(&surroundings);
    pairing.pair_roots()?;
    pairing.pair_the_rest(&surroundings)?;
    let [_, new] = pairing.sides;
    Ok(new.partners)
}

struct Pairing<'a> {
    sides: [Side; 2],
    /// The pairs whose neighbours are yet to be looked at.
    fresh: VecDeque<[Node; 2]>,
    /// Several neighbours of a pair under one label. The choice waits until all that is clear has been paired.
    open: VecDeque<Candidates>,
    control: &'a Control,
}

impl Pairing<'_> {
    /// Pairs the nodes whose surroundings occur once on each side. The cells of a list shift, and wait for their list.
    fn pair_unique_nodes(&mut self, surroundings: &Surroundings) {
        for radius in (0..=RADIUS).rev() {
            let candidates = self.free_nodes(|side, node| side[node].item.is_none());
            let key = |side: usize, node: Node| surroundings[side][radius][node as usize];
            for [old, new] in by_key(&candidates, &key) {
                if let ([old], [new]) = (&old[..], &new[..]) {
                    self.pair([*old, *new]);
                }
            }
        }
    }

    /// Pairs the nodes that nests of blank nodes start at, and all that hangs from them.
    fn pair_roots(&mut self) -> Result<()> {
        let mut roots = self.free_nodes(|side, node| side[node].is_root());
        self.pair_equals(&mut roots);
        self.pair_lookalikes(&mut roots, true)?;
        self.spread()
    }

    /// What is left has no root, or has moved. Each guess is followed through before the next is made.
    fn pair_the_rest(&mut self, surroundings: &Surroundings) -> Result<()> {
        let mut rest = self.free_nodes(|side, node| {
            side[node]
                .previous_cell
                .is_none_or(|cell| !side.is_free(cell))
        });
        let key = |side: usize, node: Node| surroundings[side][RADIUS][node as usize];
        let mut alike = by_key(&rest, &key);
        alike.cold_sort_by_key(|[old, _]| old.len());
        for [old, new] in alike {
            let mut new = new.into_iter();
            for old in old {
                if self.sides[OLD].is_free(old)
                    && let Some(new) = new.find(|node| self.sides[NEW].is_free(*node))
                {
                    self.propose([old, new]);
                    self.spread()?;
                }
            }
        }
        self.keep_free(&mut rest);
        let likely = resemblances(&self.sides, &rest);
        for guess in likely.into_iter().filter(|guess| guess.is_convincing) {
            self.propose(guess.nodes);
            self.spread()?;
        }
        Ok(())
    }

    fn free_nodes(&self, is_wanted: fn(&Side, Node) -> bool) -> Candidates {
        let of_side = |side: &Side| {
            side.free_nodes()
                .filter(|node| is_wanted(side, *node))
                .collect()
        };
        self.sides.each_ref().map(of_side)
    }

    /// Pairs the neighbours of the fresh pairs, and theirs in turn.
    fn spread(&mut self) -> Result<()> {
        loop {
            if let Some(pair) = self.fresh.pop_front() {
                for [old, new] in self.neighbours(pair) {
                    match (&old[..], &new[..]) {
                        ([old], [new]) => self.propose([*old, *new]),
                        _ => self.open.push_back([old, new]),
                    }
                }
            } else if let Some(mut candidates) = self.open.pop_front() {
                self.pair_equals(&mut candidates);
                self.pair_lookalikes(&mut candidates, false)?;
                // These have at least their link in common.
                self.propose_in_order(&candidates);
            } else {
                return Ok(());
            }
        }
    }

    /// The free neighbours of a pair, for each label under which both have some.
    fn neighbours(&self, [old, new]: [Node; 2]) -> Vec<Candidates> {
        let kind = |link: &Link| (link.is_up, link.label);
        let free = |side: usize, links: &[Link]| -> Vec<Node> {
            let nodes = links.iter().map(|link| link.to);
            nodes
                .filter(|node| self.sides[side].is_free(*node))
                .collect()
        };
        let new_links = &self.sides[NEW][new].links;
        let by_label = self.sides[OLD][old]
            .links
            .chunk_by(|a, b| kind(a) == kind(b));
        let candidates = by_label.map(|old_links| {
            let start = new_links.partition_point(|link| kind(link) < kind(&old_links[0]));
            let end = new_links.partition_point(|link| kind(link) <= kind(&old_links[0]));
            [free(OLD, old_links), free(NEW, &new_links[start..end])]
        });
        candidates
            .filter(|nodes| !nodes.iter().any(Vec::is_empty))
            .collect()
    }

    /// Pairs the candidates that have the same content, first those whose paired neighbours are the same too.
    fn pair_equals(&mut self, candidates: &mut Candidates) {
        for heeds_neighbours in [true, false] {
            self.keep_free(candidates);
            let key = |side: usize, node: Node| {
                let neighbours = heeds_neighbours.then(|| self.paired_neighbours(side, node));
                mix(self.sides[side][node].content, neighbours.unwrap_or(0))
            };
            for equals in by_key(candidates, &key) {
                self.propose_in_order(&equals);
            }
        }
    }

    /// A hash of a node's links to nodes that have partners. Each is called by the old node of its pair.
    fn paired_neighbours(&self, side: usize, node: Node) -> u64 {
        let links = self.sides[side][node].links.iter().take(MOST_NEIGHBOURS);
        sum(links.filter_map(|link| {
            let partner = self.sides[side].partners[link.to as usize]?;
            let old = if side == OLD { link.to } else { partner };
            Some(mix(link.label, u64::from(old) << 1 | u64::from(link.is_up)))
        }))
    }

    /// Pairs the most alike candidates, and leaves the others in `candidates`.
    fn pair_lookalikes(&mut self, candidates: &mut Candidates, must_convince: bool) -> Result<()> {
        self.keep_free(candidates);
        for _ in 0..CHOICES {
            let before = candidates[OLD].len();
            if candidates.iter().any(Vec::is_empty) {
                break;
            }
            self.control.check()?;
            for guess in resemblances(&self.sides, candidates) {
                if guess.is_convincing || !must_convince {
                    self.propose(guess.nodes);
                }
            }
            self.keep_free(candidates);
            if candidates[OLD].len() == before {
                break;
            }
        }
        Ok(())
    }

    fn keep_free(&self, candidates: &mut Candidates) {
        for (nodes, side) in candidates.iter_mut().zip(&self.sides) {
            nodes.retain(|node| side.is_free(*node));
        }
    }

    fn propose_in_order(&mut self, [old, new]: &Candidates) {
        for (old, new) in old.iter().zip(new) {
            self.propose([*old, *new]);
        }
    }

    /// Pairs two nodes if both are free. If they are cells, it is their lists that correspond.
    fn propose(&mut self, nodes @ [old, new]: [Node; 2]) {
        let [old_side, new_side] = &self.sides;
        if !old_side.is_free(old) || !new_side.is_free(new) {
            return;
        }
        if old_side[old].item.is_none() || new_side[new].item.is_none() {
            return self.pair(nodes);
        }
        let cells = [old_side.list_around(old), new_side.list_around(new)];
        let [old_items, new_items] = [OLD, NEW].map(|side| {
            let items = cells[side]
                .iter()
                .map(|cell| self.sides[side][*cell].item.unwrap_or(0));
            items.collect::<Vec<u64>>()
        });
        for [in_old, in_new] in line_up(&old_items, &new_items) {
            self.pair([cells[OLD][in_old], cells[NEW][in_new]]);
        }
    }

    fn pair(&mut self, nodes @ [old, new]: [Node; 2]) {
        self.sides[OLD].partners[old as usize] = Some(new);
        self.sides[NEW].partners[new as usize] = Some(old);
        self.fresh.push_back(nodes);
    }
}

/// The old and the new candidates of each key that an old one has, in the order of the old ones.
fn by_key(candidates: &Candidates, key: &dyn Fn(usize, Node) -> u64) -> Vec<Candidates> {
    let mut numbers = HashMap::new();
    let mut alike: Vec<Candidates> = Vec::new();
    for &node in &candidates[OLD] {
        let number = *numbers.entry(key(OLD, node)).or_insert(alike.len());
        if number == alike.len() {
            alike.push(Candidates::default());
        }
        alike[number][OLD].push(node);
    }
    for &node in &candidates[NEW] {
        if let Some(&number) = numbers.get(&key(NEW, node)) {
            alike[number][NEW].push(node);
        }
    }
    alike
}
