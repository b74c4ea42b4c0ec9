//! Finds the connected groups of blank nodes, wherever in a quad they stand.

use super::sets::Sets;
use crate::term::{Dictionary, Id, Kind, text};
use hashbrown::HashMap;
use smallvec::SmallVec;
use std::fmt::Write;
use std::ops::Range;
use xxhash_rust::xxh3::xxh3_128;

/// The number of a blank node in its [`Groups`]. The nodes of one group have consecutive numbers.
pub(crate) type Node = u32;

/// A quad with blank nodes.
pub(crate) struct Statement {
    pub triple: [Id; 3],
    /// A hash of the quad's text, with its blank nodes numbered from 0 as they occur: `_:0 <p> _:1`, or `_:0 <p> _:0`.
    pub shape: u128,
    /// Its distinct blank nodes, in that order.
    pub nodes: SmallVec<[Node; 4]>,
}

pub(super) struct Group {
    pub nodes: Range<Node>,
    statements: Range<usize>,
    /// The sum of its shapes. Groups that differ in it cannot be copies of each other.
    pub outline: u128,
}

/// The quads of a dataset that have blank nodes, group by group.
pub(crate) struct Groups<'a> {
    /// The text of each node.
    pub labels: Vec<&'a str>,
    pub statements: Vec<Statement>,
    pub(super) groups: Vec<Group>,
}

impl<'a> Groups<'a> {
    /// Takes distinct triples, each with its graph. Those without a blank node are passed over.
    pub fn of(
        terms: &'a Dictionary,
        quads: &mut dyn Iterator<Item = ([Id; 3], Option<Id>)>,
    ) -> Self {
        let mut reader = ShapeReader::default();
        let mut statements = Vec::new();
        for (triple, graph) in quads {
            let texts = triple.into_iter().chain(graph).map(|id| terms.text(id));
            if texts.clone().any(text::has_blank_node) {
                statements.push(Statement {
                    triple,
                    shape: reader.shape(texts),
                    nodes: std::mem::take(&mut reader.nodes),
                });
            }
        }
        Self::connect(&reader.labels, statements)
    }

    /// Puts nodes and statements in the order of their groups.
    fn connect(labels: &[&'a str], mut statements: Vec<Statement>) -> Self {
        let mut sets = Sets::new(labels.len());
        for pair in statements.iter().flat_map(|each| each.nodes.windows(2)) {
            sets.join(pair[0], pair[1]);
        }
        let mut by_root: Vec<[Node; 2]> = (0..labels.len() as Node)
            .map(|node| [sets.root(node), node])
            .collect();
        by_root.sort_unstable();
        let mut new_numbers = vec![0; labels.len()];
        for (number, [_, node]) in (0..).zip(&by_root) {
            new_numbers[*node as usize] = number;
        }
        for node in statements.iter_mut().flat_map(|each| &mut each.nodes) {
            *node = new_numbers[*node as usize];
        }
        statements.sort_by_cached_key(|statement| statement.nodes[0]);

        let mut groups = Vec::new();
        let mut first_node = 0;
        let mut first_statement = 0;
        for members in by_root.chunk_by(|a, b| a[0] == b[0]) {
            let nodes = first_node..first_node + members.len() as Node;
            let own = statements[first_statement..]
                .iter()
                .take_while(|statement| nodes.contains(&statement.nodes[0]));
            let outline = own
                .clone()
                .fold(0, |sum, each| each.shape.wrapping_add(sum));
            let own = first_statement..first_statement + own.count();
            first_node = nodes.end;
            first_statement = own.end;
            groups.push(Group {
                nodes,
                statements: own,
                outline,
            });
        }
        let labels = by_root.iter().map(|[_, node]| labels[*node as usize]);
        Self {
            labels: labels.collect(),
            statements,
            groups,
        }
    }

    /// The sum of all shapes. Datasets that differ in it cannot be copies of each other.
    pub fn outline(&self) -> u128 {
        let outlines = self.groups.iter().map(|group| group.outline);
        outlines.fold(0, u128::wrapping_add)
    }

    pub fn statements_of(&self, group: usize) -> &[Statement] {
        &self.statements[self.groups[group].statements.clone()]
    }
}

/// Works out the shapes of quads, and numbers the blank nodes that it meets.
#[derive(Default)]
struct ShapeReader<'a> {
    labels: Vec<&'a str>,
    numbers: HashMap<&'a str, Node>,
    /// The nodes of the quad in hand.
    nodes: SmallVec<[Node; 4]>,
    line: String,
}

impl<'a> ShapeReader<'a> {
    fn shape(&mut self, terms: impl Iterator<Item = &'a str>) -> u128 {
        self.line.clear();
        for term in terms {
            self.push(term);
        }
        xxh3_128(self.line.as_bytes())
    }

    /// Writes a term and a space.
    fn push(&mut self, term: &'a str) {
        match Kind::of(term) {
            Kind::Iri | Kind::Literal => self.line.push_str(term),
            Kind::Blank => {
                let position = self.position_of(term);
                let _ = write!(self.line, "_:{position}");
            }
            Kind::Triple => {
                self.line.push_str("<<( ");
                for part in text::parts_of(term) {
                    self.push(part);
                }
                self.line.push_str(")>>");
            }
        }
        self.line.push(' ');
    }

    fn position_of(&mut self, label: &'a str) -> usize {
        let node = *self.numbers.entry(label).or_insert_with(|| {
            self.labels.push(label);
            self.labels.len() as Node - 1
        });
        let known = self.nodes.iter().position(|other| *other == node);
        known.unwrap_or_else(|| {
            self.nodes.push(node);
            self.nodes.len() - 1
        })
    }
}
