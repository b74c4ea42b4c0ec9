//! Decides which blank nodes Turtle writes without a label: as `[ … ]` or `( … )`.
//!
//! Such a node had no label in the input, is the object of at most one triple, stays in one graph, and is neither a
//! graph's name nor part of a triple term. Each is written inside its *parent*, the subject of that one triple. So the
//! parents must form trees: one node of each cycle keeps its label, and so does a node that would lie too deep.

use super::piece::Quad;
use crate::base::limits;
use crate::io::read::split_label;
use crate::term::vocabulary::{RDF_FIRST, RDF_NIL, RDF_REST};
use crate::term::{Dictionary, Id, Kind, text};
use hashbrown::HashMap;
use std::ops::Range;

/// Leaves room within our own limit for a graph's braces and a triple term.
const DEEPEST: usize = limits::NESTING - limits::RECURSIVE_NESTING - 2;

/// A list whose cells have more than `rdf:first` and `rdf:rest` nests once for each. Readers that recurse would fail on
/// a long one, although they read the input.
const DEEPEST_TAIL: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Form {
    Label,
    /// `[ … ]` as an object.
    Nest,
    /// `( … )` as an object, or the rest of that.
    List,
    /// `[]` as a subject, being the object of nothing.
    Subject,
    /// `( … )` as a subject.
    ListSubject,
}

/// The `rdf:first` and the `rdf:rest` of a node that has one of each.
#[derive(Clone, Copy)]
pub(super) struct Cell {
    pub first: Id,
    pub rest: Id,
}

struct Node {
    form: Form,
    graph: Option<Id>,
    parent: Option<Id>,
    is_rest_of_parent: bool,
    /// Where the quads are that have it as their subject.
    quads: Range<usize>,
    /// How many brackets are open inside it.
    depth: usize,
    visit: Visit,
}

#[derive(Clone, Copy, PartialEq)]
enum Visit {
    NotYet,
    Underway,
    Done,
}

pub(super) struct Nests<'a> {
    quads: &'a [Quad],
    /// The blank nodes that had no label.
    nodes: HashMap<Id, Node>,
    first: Option<Id>,
    rest: Option<Id>,
    nil: Option<Id>,
}

impl<'a> Nests<'a> {
    /// Every node keeps its label.
    pub fn none(quads: &'a [Quad], terms: &Dictionary) -> Self {
        Self {
            quads,
            nodes: HashMap::new(),
            first: terms.id(RDF_FIRST),
            rest: terms.id(RDF_REST),
            nil: terms.id(RDF_NIL),
        }
    }

    /// The nests of sorted `quads`.
    pub fn find(quads: &'a [Quad], terms: &Dictionary) -> Self {
        let mut nests = Self::none(quads, terms);
        let met = nests.gather(terms);
        let order = nests.parents_first(&met);
        order.iter().rev().for_each(|id| nests.recognise_list(*id));
        order.iter().for_each(|id| nests.limit_depth(*id));
        nests
    }

    pub fn form(&self, id: Id) -> Form {
        self.nodes.get(&id).map_or(Form::Label, |node| node.form)
    }

    /// The quads about a node that is written without a label.
    pub fn quads_about(&self, id: Id) -> &'a [Quad] {
        let range = self.nodes.get(&id).map(|node| node.quads.clone());
        &self.quads[range.unwrap_or_default()]
    }

    pub fn cell(&self, id: Id) -> Option<Cell> {
        let only_object = |predicate: Option<Id>| {
            let quads = self.quads_about(id).iter();
            let mut matching = quads.filter(|quad| Some(quad.triple[1]) == predicate);
            let object = matching.next()?.triple[2];
            matching.next().is_none().then_some(object)
        };
        Some(Cell {
            first: only_object(self.first)?,
            rest: only_object(self.rest)?,
        })
    }

    /// Whether the quad is said by `( … )`, and so its predicate is not written.
    pub fn is_in_list(&self, quad: Quad) -> bool {
        let [subject, predicate, _] = quad.triple;
        [self.first, self.rest].contains(&Some(predicate))
            && matches!(self.form(subject), Form::List | Form::ListSubject)
    }

    /// Whether the quad is written under its subject at the top level.
    pub fn is_at_top(&self, quad: Quad) -> bool {
        self.form(quad.triple[0]) != Form::Nest && !self.is_in_list(quad)
    }

    /// Notes how each node is used, and returns the nodes in the order in which they are met.
    fn gather(&mut self, terms: &Dictionary) -> Vec<Id> {
        let mut met = Vec::new();
        // Most terms are neither, and looking at each text once is far quicker than doing so for each quad.
        let matters = |id: Id| is_anonymous(terms.text(id)) || terms.kind(id) == Kind::Triple;
        let matters: Vec<bool> = (0..terms.next_id()).map(matters).collect();
        let mut pinned = Vec::new();
        for (index, quad) in self.quads.iter().enumerate() {
            let [subject, predicate, object] = quad.triple;
            let is_rest = Some(predicate) == self.rest;
            if matters[subject as usize] {
                let node = self.meet(subject, quad.graph(), &mut met);
                let start = node.quads.clone().next().unwrap_or(index);
                node.quads = start..index + 1;
            }
            if matters[object as usize] && terms.kind(object) == Kind::Triple {
                text::map_leaves(terms.text(object), &mut |leaf| {
                    pinned.extend(terms.id(leaf).filter(|id| matters[*id as usize]));
                    String::new()
                });
            } else if matters[object as usize] {
                let node = self.meet(object, quad.graph(), &mut met);
                node.form = match node.form {
                    Form::Subject => Form::Nest,
                    _ => Form::Label,
                };
                node.parent = Some(subject);
                node.is_rest_of_parent = is_rest;
            }
            pinned.extend(quad.graph().filter(|graph| matters[*graph as usize]));
        }
        pinned.into_iter().for_each(|id| self.keep_label(id));
        met
    }

    fn meet(&mut self, id: Id, graph: Option<Id>, met: &mut Vec<Id>) -> &mut Node {
        let node = self.nodes.entry(id).or_insert_with(|| {
            met.push(id);
            Node {
                form: Form::Subject,
                graph,
                parent: None,
                is_rest_of_parent: false,
                quads: 0..0,
                depth: 0,
                visit: Visit::NotYet,
            }
        });
        if node.graph != graph {
            node.form = Form::Label;
        }
        node
    }

    fn keep_label(&mut self, id: Id) {
        if let Some(node) = self.nodes.get_mut(&id) {
            node.form = Form::Label;
        }
    }

    /// Breaks the cycles, and orders the nodes so that each nest comes after its parent.
    fn parents_first(&mut self, met: &[Id]) -> Vec<Id> {
        let mut order = Vec::with_capacity(met.len());
        for &start in met {
            let climbed = order.len();
            let mut next = Some(start);
            while let Some(id) = next
                && let Some(node) = self.nodes.get_mut(&id)
                && node.visit == Visit::NotYet
            {
                node.visit = Visit::Underway;
                order.push(id);
                next = node.parent.filter(|_| node.form == Form::Nest);
            }
            let stopped_at = next.and_then(|id| self.nodes.get(&id));
            if stopped_at.is_some_and(|node| node.visit == Visit::Underway) {
                // The last step closed a cycle.
                self.keep_label(order[order.len() - 1]);
            }
            order[climbed..].reverse();
            for id in &order[climbed..] {
                self.nodes
                    .entry(*id)
                    .and_modify(|node| node.visit = Visit::Done);
            }
        }
        order
    }

    /// Its `rdf:rest` has been looked at before.
    fn recognise_list(&mut self, id: Id) {
        let form = match (self.form(id), self.quads_about(id).len()) {
            (Form::Nest, 2) => Form::List,
            (Form::Subject, 3..) => Form::ListSubject,
            _ => return,
        };
        let ends_well =
            |cell: Cell| Some(cell.rest) == self.nil || self.form(cell.rest) == Form::List;
        if self.cell(id).is_some_and(ends_well) {
            self.nodes.entry(id).and_modify(|node| node.form = form);
        }
    }

    /// Its parent has been looked at before.
    fn limit_depth(&mut self, id: Id) {
        let node = &self.nodes[&id];
        if !matches!(node.form, Form::Nest | Form::List) {
            return;
        }
        let parent = node.parent.and_then(|parent| self.nodes.get(&parent));
        let outer = parent.map_or(0, |parent| parent.depth);
        let goes_on =
            node.is_rest_of_parent && parent.is_some_and(|parent| parent.form == Form::List);
        let deepest = match node.form {
            Form::Nest if node.is_rest_of_parent => DEEPEST_TAIL,
            _ => DEEPEST,
        };
        match outer + usize::from(!goes_on) {
            depth if goes_on || depth <= deepest => {
                self.nodes.entry(id).and_modify(|node| node.depth = depth);
            }
            _ => self.keep_label(id),
        }
    }
}

fn is_anonymous(term: &str) -> bool {
    Kind::of(term) == Kind::Blank && split_label(term).1
}
