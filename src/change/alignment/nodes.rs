//! What is known of each blank node that has no partner yet, as hashes that are equal for equal things on both sides.

use crate::term::canonical::{Groups, Node, Statement};
use crate::term::vocabulary::{RDF_FIRST, RDF_REST};
use crate::term::{Dictionary, Kind};
use hashbrown::HashSet;
use smallvec::SmallVec;
use std::ops::Index;
use xxhash_rust::xxh3::xxh3_64_with_seed;

pub(super) fn mix(first: u64, second: u64) -> u64 {
    xxh3_64_with_seed(&first.to_le_bytes(), second)
}

pub(super) fn sum(hashes: impl Iterator<Item = u64>) -> u64 {
    hashes.fold(0, u64::wrapping_add)
}

/// A statement that joins a node to another. It leads *down* from its first node to each other one, and *up* back.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Link {
    pub is_up: bool,
    /// Of its shape, and of the place in it of the lower node.
    pub label: u64,
    pub to: Node,
}

#[derive(Clone, Default)]
pub(super) struct Profile {
    /// The shapes of the statements in which it is the only blank node.
    pub facts: SmallVec<[u64; 2]>,
    /// Those of them that are about something else, and so tie it to a name.
    pub anchors: SmallVec<[u64; 1]>,
    /// In order, so that those of one label are together.
    pub links: SmallVec<[Link; 2]>,
    /// Of its facts and of all that lies down from it. A cycle, and what is above one, counts in part.
    pub content: u64,
    /// If it is a cell of a list: the hash of its item.
    pub item: Option<u64>,
    pub previous_cell: Option<Node>,
    pub next_cell: Option<Node>,
}

impl Profile {
    pub fn links_down(&self) -> impl Iterator<Item = &Link> {
        self.links.iter().take_while(|link| !link.is_up)
    }

    pub fn is_root(&self) -> bool {
        !self.anchors.is_empty() || self.links.last().is_none_or(|link| !link.is_up)
    }
}

/// The blank nodes of one input.
pub(super) struct Side {
    profiles: Vec<Profile>,
    pub partners: Vec<Option<Node>>,
}

impl Index<Node> for Side {
    type Output = Profile;

    fn index(&self, node: Node) -> &Profile {
        &self.profiles[node as usize]
    }
}

impl Side {
    /// In each group, either all nodes have `partners` or none has.
    pub fn new(terms: &Dictionary, groups: &Groups<'_>, partners: Vec<Option<Node>>) -> Self {
        let open: Vec<&Statement> = groups
            .statements
            .iter()
            .filter(|statement| partners[statement.nodes[0] as usize].is_none())
            .collect();
        let mut side = Self {
            profiles: vec![Profile::default(); partners.len()],
            partners,
        };
        for statement in &open {
            side.add(statement, terms);
        }
        for profile in &mut side.profiles {
            profile.links.sort_unstable();
        }
        side.hash_contents();
        for statement in &open {
            side.add_to_list(statement, terms);
        }
        side
    }

    pub fn is_free(&self, node: Node) -> bool {
        self.partners[node as usize].is_none()
    }

    pub fn free_nodes(&self) -> impl Iterator<Item = Node> {
        (0..self.partners.len() as Node).filter(|node| self.is_free(*node))
    }

    fn add(&mut self, statement: &Statement, terms: &Dictionary) {
        let shape = statement.shape as u64;
        let first = statement.nodes[0];
        if statement.nodes.len() == 1 {
            let profile = &mut self.profiles[first as usize];
            profile.facts.push(shape);
            if terms.kind(statement.triple[0]) != Kind::Blank {
                profile.anchors.push(shape);
            }
        }
        for (position, &other) in (1..).zip(&statement.nodes[1..]) {
            let label = mix(shape, position);
            for (from, to, is_up) in [(first, other, false), (other, first, true)] {
                self.profiles[from as usize]
                    .links
                    .push(Link { is_up, label, to });
            }
        }
    }

    /// Works from the leaves up, without recursion: a list is as deep as it is long.
    fn hash_contents(&mut self) {
        let mut open_links = vec![0; self.profiles.len()];
        let mut ready = Vec::new();
        for (node, profile) in self.profiles.iter_mut().enumerate() {
            let labels = profile.links_down().map(|link| link.label);
            profile.content = sum(profile.facts.iter().copied().chain(labels));
            open_links[node] = profile.links_down().count();
            if open_links[node] == 0 {
                ready.push(node);
            }
        }
        while let Some(node) = ready.pop() {
            let content = self.profiles[node].content;
            for index in 0..self.profiles[node].links.len() {
                let link = self.profiles[node].links[index];
                if link.is_up {
                    let parent = link.to as usize;
                    let total = &mut self.profiles[parent].content;
                    *total = total.wrapping_add(mix(link.label, content));
                    open_links[parent] -= 1;
                    ready.extend((open_links[parent] == 0).then_some(parent));
                }
            }
        }
    }

    fn add_to_list(&mut self, statement: &Statement, terms: &Dictionary) {
        let [subject, predicate, object] = statement.triple;
        if terms.kind(subject) != Kind::Blank {
            return;
        }
        let cell = statement.nodes[0];
        let has_blank_object = terms.kind(object) == Kind::Blank && object != subject;
        let object = has_blank_object.then(|| statement.nodes[1]);
        match (terms.text(predicate), object) {
            (RDF_FIRST, _) => {
                let content = object.map_or(0, |object| self[object].content);
                self.profiles[cell as usize].item = Some(mix(statement.shape as u64, content));
            }
            (RDF_REST, Some(next)) => {
                self.profiles[cell as usize].next_cell = Some(next);
                self.profiles[next as usize].previous_cell = Some(cell);
            }
            _ => {}
        }
    }

    /// For each node, a hash of what lies within 0 links of it, within 1, and so on up to `radius`.
    pub fn surroundings(&self, radius: usize) -> Vec<Vec<u64>> {
        let label = |link: &Link| link.label ^ u64::from(link.is_up);
        let own = |profile: &Profile| {
            sum(profile
                .facts
                .iter()
                .copied()
                .chain(profile.links.iter().map(label)))
        };
        let mut all = vec![self.profiles.iter().map(own).collect::<Vec<u64>>()];
        for round in 0..radius {
            let inner = &all[round];
            let wider = self.profiles.iter().zip(inner).map(|(profile, own)| {
                let neighbours = profile
                    .links
                    .iter()
                    .map(|link| mix(label(link), inner[link.to as usize]));
                own.wrapping_add(sum(neighbours))
            });
            all.push(wider.collect());
        }
        all
    }

    /// The free cells of the list that `cell` is in, as far as they are unbroken in each direction.
    pub fn list_around(&self, cell: Node) -> Vec<Node> {
        let mut seen = HashSet::<Node>::from([cell]);
        let mut walk = |step: fn(&Profile) -> Option<Node>| -> Vec<Node> {
            let cells = std::iter::successors(step(&self[cell]), |cell| step(&self[*cell]));
            cells
                .take_while(|cell| self.is_free(*cell) && seen.insert(*cell))
                .collect()
        };
        let after = walk(|profile| profile.next_cell);
        let before = walk(|profile| profile.previous_cell);
        before
            .into_iter()
            .rev()
            .chain([cell])
            .chain(after)
            .collect()
    }
}
