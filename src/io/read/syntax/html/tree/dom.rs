//! A document tree in one arena, so that neither walking nor dropping it recurses.

use html5ever::tendril::StrTendril;
use html5ever::{LocalName, QualName, ns};

pub(crate) type NodeId = usize;

pub(crate) const DOCUMENT: NodeId = 0;

pub(crate) enum Content {
    Document,
    Element(Element),
    Text(StrTendril),
    Comment(StrTendril),
}

pub(crate) struct Element {
    pub name: QualName,
    /// Names include their prefix, as in `xml:lang`.
    pub attributes: Vec<(LocalName, StrTendril)>,
    /// The line on which the start tag ends.
    pub line: u64,
    /// For a `<script>`, the column at which its text starts there.
    pub column: u64,
}

impl Element {
    pub fn attributes(&self) -> impl Iterator<Item = (&str, &str)> {
        self.attributes
            .iter()
            .map(|(name, value)| (&**name, &**value))
    }

    pub fn attribute(&self, wanted: &str) -> Option<&str> {
        self.attributes()
            .find_map(|(name, value)| (name == wanted).then_some(value))
    }

    /// Roughly the length of the start tag.
    pub fn tag_bytes(&self) -> usize {
        self.name.local.len()
            + self
                .attributes()
                .map(|(name, value)| name.len() + value.len())
                .sum::<usize>()
    }

    /// The tag name, unless the element belongs to SVG or MathML.
    pub fn html_name(&self) -> Option<&str> {
        (self.name.ns == ns!(html)).then_some(&self.name.local)
    }

    /// Whether HTML gives the element neither content nor an end tag.
    pub fn is_void(&self) -> bool {
        const VOID: [&str; 18] = [
            "area", "base", "basefont", "bgsound", "br", "col", "embed", "frame", "hr", "img",
            "input", "keygen", "link", "meta", "param", "source", "track", "wbr",
        ];
        self.html_name().is_some_and(|name| VOID.contains(&name))
    }
}

pub(crate) struct Node {
    pub content: Content,
    pub parent: Option<NodeId>,
    pub first_child: Option<NodeId>,
    last_child: Option<NodeId>,
    previous: Option<NodeId>,
    next: Option<NodeId>,
    /// The depth at which the node was last inserted; moving an ancestor does not update it.
    pub insertion_depth: usize,
}

pub(crate) struct Dom {
    pub nodes: Vec<Node>,
    pub is_xhtml: bool,
}

impl Dom {
    pub fn new() -> Self {
        let mut dom = Self {
            nodes: Vec::new(),
            is_xhtml: false,
        };
        dom.create(Content::Document);
        dom
    }

    pub fn create(&mut self, content: Content) -> NodeId {
        self.nodes.push(Node {
            content,
            parent: None,
            first_child: None,
            last_child: None,
            previous: None,
            next: None,
            insertion_depth: 0,
        });
        self.nodes.len() - 1
    }

    pub fn element(&self, node: NodeId) -> Option<&Element> {
        match &self.nodes[node].content {
            Content::Element(element) => Some(element),
            _ => None,
        }
    }

    /// The text of an element that HTML allows no markup in, such as `<script>`.
    pub fn raw_text(&self, element: NodeId) -> &str {
        let child = self.nodes[element].first_child;
        match child.map(|child| &self.nodes[child].content) {
            Some(Content::Text(text)) => text,
            _ => "",
        }
    }

    /// The child of `parent` that precedes `next`, where no `next` stands for the end.
    pub fn child_before(&self, parent: NodeId, next: Option<NodeId>) -> Option<NodeId> {
        next.map_or(self.nodes[parent].last_child, |next| {
            self.nodes[next].previous
        })
    }

    /// Moves `child` under `parent`, before `next` or else to the end.
    pub fn insert(&mut self, child: NodeId, parent: NodeId, next: Option<NodeId>) {
        self.detach(child);
        self.link(parent, self.child_before(parent, next), Some(child));
        self.link(parent, Some(child), next);
        self.nodes[child].parent = Some(parent);
        self.nodes[child].insertion_depth = self.nodes[parent].insertion_depth + 1;
    }

    pub fn detach(&mut self, node: NodeId) {
        if let Some(parent) = self.nodes[node].parent.take() {
            self.link(parent, self.nodes[node].previous, self.nodes[node].next);
        }
    }

    fn link(&mut self, parent: NodeId, left: Option<NodeId>, right: Option<NodeId>) {
        match left {
            Some(left) => self.nodes[left].next = right,
            None => self.nodes[parent].first_child = right,
        }
        match right {
            Some(right) => self.nodes[right].previous = left,
            None => self.nodes[parent].last_child = left,
        }
    }

    /// Everything below `root` in document order. As in a browser, what a `<template>` holds is no part of the tree.
    pub fn descendants(&self, root: NodeId) -> impl Iterator<Item = Visit<'_>> {
        let first = self.nodes[root].first_child.map(Edge::Enter);
        std::iter::successors(first, move |&edge| self.edge_after(edge, root)).filter_map(|edge| {
            match edge {
                Edge::Enter(node) => match &self.nodes[node].content {
                    Content::Element(element) => Some(Visit::Open(node, element)),
                    Content::Text(text) => Some(Visit::Text(node, text)),
                    Content::Comment(text) => Some(Visit::Comment(text)),
                    Content::Document => None,
                },
                Edge::Leave(node) => self.element(node).map(Visit::Close),
            }
        })
    }

    fn edge_after(&self, edge: Edge, root: NodeId) -> Option<Edge> {
        match edge {
            Edge::Enter(node)
                if self.element(node).and_then(Element::html_name) == Some("template") =>
            {
                Some(Edge::Leave(node))
            }
            Edge::Enter(node) => Some(
                self.nodes[node]
                    .first_child
                    .map_or(Edge::Leave(node), Edge::Enter),
            ),
            Edge::Leave(node) => match self.nodes[node].next {
                Some(next) => Some(Edge::Enter(next)),
                None => self.nodes[node]
                    .parent
                    .filter(|&parent| parent != root)
                    .map(Edge::Leave),
            },
        }
    }

    pub fn elements(&self) -> impl Iterator<Item = &Element> {
        self.descendants(DOCUMENT).filter_map(|visit| match visit {
            Visit::Open(_, element) => Some(element),
            _ => None,
        })
    }
}

#[derive(Clone, Copy)]
enum Edge {
    Enter(NodeId),
    Leave(NodeId),
}

pub(crate) enum Visit<'a> {
    Open(NodeId, &'a Element),
    Close(&'a Element),
    Text(NodeId, &'a str),
    Comment(&'a str),
}
