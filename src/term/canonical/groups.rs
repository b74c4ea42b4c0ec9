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
        let mut reader = ShapeReader::new(terms);
        let mut statements = Vec::new();
        for (triple, graph) in quads {
            let ids = triple.into_iter().chain(graph);
            if ids.clone().any(|id| text::has_blank_node(terms.text(id))) {
                statements.push(Statement {
                    triple,
                    shape: reader.shape(ids),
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
        statements.sort_unstable_by_key(|statement| statement.nodes[0]);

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

    /// The number of groups.
    pub fn count(&self) -> usize {
        self.groups.len()
    }

    pub fn statements_of(&self, group: usize) -> &[Statement] {
        &self.statements[self.groups[group].statements.clone()]
    }
}

/// Works out the shapes of quads, and numbers the blank nodes that it meets.
struct ShapeReader<'a> {
    terms: &'a Dictionary,
    labels: Vec<&'a str>,
    /// For each id, one more than the number of its node. 0 until that is met.
    by_id: Vec<Node>,
    /// The same for the nodes that occur in triple terms alone, and have no id.
    by_label: HashMap<&'a str, Node>,
    /// The nodes of the quad in hand.
    nodes: SmallVec<[Node; 4]>,
    line: String,
}

impl<'a> ShapeReader<'a> {
    fn new(terms: &'a Dictionary) -> Self {
        Self {
            terms,
            labels: Vec::new(),
            by_id: Vec::new(),
            by_label: HashMap::new(),
            nodes: SmallVec::new(),
            line: String::new(),
        }
    }

    fn shape(&mut self, ids: impl Iterator<Item = Id>) -> u128 {
        self.line.clear();
        for id in ids {
            self.push(self.terms.text(id), Some(id));
        }
        xxh3_128(self.line.as_bytes())
    }

    /// Writes a term and a space. Its id saves a look-up, where it is at hand.
    fn push(&mut self, term: &'a str, id: Option<Id>) {
        match Kind::of(term) {
            Kind::Iri | Kind::Literal => self.line.push_str(term),
            Kind::Blank => {
                let position = self.position_of(term, id);
                let _ = write!(self.line, "_:{position}");
            }
            Kind::Triple => {
                self.line.push_str("<<( ");
                for part in text::parts_of(term) {
                    self.push(part, None);
                }
                self.line.push_str(")>>");
            }
        }
        self.line.push(' ');
    }

    fn position_of(&mut self, label: &'a str, id: Option<Id>) -> usize {
        // Made on first use, since most graphs have many terms and no blank node.
        if self.by_id.is_empty() {
            self.by_id = vec![0; self.terms.next_id() as usize];
        }
        let slot = match id.or_else(|| self.terms.id(label)) {
            Some(id) => &mut self.by_id[id as usize],
            None => self.by_label.entry(label).or_default(),
        };
        if *slot == 0 {
            self.labels.push(label);
            *slot = self.labels.len() as Node;
        }
        let node = *slot - 1;
        let known = self.nodes.iter().position(|other| *other == node);
        known.unwrap_or_else(|| {
            self.nodes.push(node);
            self.nodes.len() - 1
        })
    }
}
