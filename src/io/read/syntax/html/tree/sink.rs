//! Builds the [`Dom`] at html5ever's direction, and measures what that costs.

use super::dom::{Content, DOCUMENT, Dom, Element, NodeId};
use html5ever::interface::{ElementFlags, NodeOrText, QuirksMode, TreeSink};
use html5ever::tendril::StrTendril;
use html5ever::{Attribute, ExpandedName, LocalName, QualName, local_name, ns};
use std::borrow::Cow;
use std::cell::{Cell, RefCell};
use std::rc::Rc;

/// Carries what the parser asks about in its inner loops, so that they need not borrow the arena.
pub(super) struct NodeRef {
    id: NodeId,
    pub name: QualName,
    pub attribute_count: usize,
    holds_html_in_mathml: bool,
}

pub(super) type Handle = Rc<NodeRef>;

pub(super) struct DomSink {
    pub dom: RefCell<Dom>,
    pub line: Cell<u64>,
    /// The column after the last `<script>` tag.
    pub column: Cell<u64>,
    /// The greatest depth at which an element was inserted.
    pub depth: Cell<usize>,
    /// How often the parser has looked at a node.
    pub steps: Cell<u64>,
    /// How many nodes and attributes were created.
    pub size: Cell<u64>,
}

impl DomSink {
    pub fn new() -> Self {
        Self {
            dom: RefCell::new(Dom::new()),
            line: Cell::new(1),
            column: Cell::new(1),
            depth: Cell::new(0),
            steps: Cell::new(0),
            size: Cell::new(0),
        }
    }

    pub fn count_steps(&self, steps: usize) {
        self.steps.set(self.steps.get() + steps as u64);
    }

    fn create(&self, content: Content, attribute_count: usize) -> NodeId {
        self.size.set(self.size.get() + 1 + attribute_count as u64);
        self.dom.borrow_mut().create(content)
    }

    fn insert(&self, child: NodeOrText<Handle>, parent: NodeId, next: Option<NodeId>) {
        let child = match child {
            NodeOrText::AppendNode(node) => node.id,
            NodeOrText::AppendText(text) if self.extend_text(&text, parent, next) => return,
            NodeOrText::AppendText(text) => self.create(Content::Text(text), 0),
        };
        let mut dom = self.dom.borrow_mut();
        dom.insert(child, parent, next);
        if dom.element(child).is_some() {
            self.depth
                .set(self.depth.get().max(dom.nodes[child].insertion_depth));
        }
    }

    /// Adds to the text node at the insertion point, if there is one.
    fn extend_text(&self, more: &StrTendril, parent: NodeId, next: Option<NodeId>) -> bool {
        let mut dom = self.dom.borrow_mut();
        let Some(previous) = dom.child_before(parent, next) else {
            return false;
        };
        let Content::Text(text) = &mut dom.nodes[previous].content else {
            return false;
        };
        text.push_tendril(more);
        true
    }

    fn parent(&self, node: &Handle) -> Option<NodeId> {
        self.dom.borrow().nodes[node.id].parent
    }
}

fn nameless(id: NodeId) -> Handle {
    let name = QualName::new(None, ns!(), local_name!(""));
    Rc::new(NodeRef {
        id,
        name,
        attribute_count: 0,
        holds_html_in_mathml: false,
    })
}

/// The parser splits prefixes off inside SVG and MathML only; putting them back makes all elements alike.
fn with_full_name(Attribute { name, value }: Attribute) -> (LocalName, StrTendril) {
    match name.prefix.as_deref() {
        None | Some("") => (name.local, value),
        Some(prefix) => (format!("{prefix}:{}", &*name.local).into(), value),
    }
}

impl TreeSink for DomSink {
    type Handle = Handle;
    type Output = Dom;
    type ElemName<'a> = ExpandedName<'a>;

    fn finish(self) -> Dom {
        self.dom.into_inner()
    }

    fn get_document(&self) -> Handle {
        nameless(DOCUMENT)
    }

    fn elem_name<'a>(&'a self, target: &'a Handle) -> ExpandedName<'a> {
        self.count_steps(1);
        target.name.expanded()
    }

    fn same_node(&self, left: &Handle, right: &Handle) -> bool {
        self.count_steps(1);
        left.id == right.id
    }

    fn create_element(
        &self,
        name: QualName,
        attributes: Vec<Attribute>,
        flags: ElementFlags,
    ) -> Handle {
        let attribute_count = attributes.len();
        let attributes = attributes.into_iter().map(with_full_name).collect();
        let element = Element {
            name: name.clone(),
            attributes,
            line: self.line.get(),
            column: self.column.get(),
        };
        let id = self.create(Content::Element(element), attribute_count);
        let holds_html_in_mathml = flags.mathml_annotation_xml_integration_point;
        Rc::new(NodeRef {
            id,
            name,
            attribute_count,
            holds_html_in_mathml,
        })
    }

    fn create_comment(&self, text: StrTendril) -> Handle {
        nameless(self.create(Content::Comment(text), 0))
    }

    fn create_pi(&self, _target: StrTendril, data: StrTendril) -> Handle {
        self.create_comment(data)
    }

    fn append(&self, parent: &Handle, child: NodeOrText<Handle>) {
        self.insert(child, parent.id, None);
    }

    fn append_before_sibling(&self, sibling: &Handle, child: NodeOrText<Handle>) {
        if let Some(parent) = self.parent(sibling) {
            self.insert(child, parent, Some(sibling.id));
        }
    }

    fn append_based_on_parent_node(
        &self,
        sibling: &Handle,
        fallback_parent: &Handle,
        child: NodeOrText<Handle>,
    ) {
        match self.parent(sibling) {
            Some(parent) => self.insert(child, parent, Some(sibling.id)),
            None => self.append(fallback_parent, child),
        }
    }

    fn add_attrs_if_missing(&self, target: &Handle, attributes: Vec<Attribute>) {
        let Content::Element(element) = &mut self.dom.borrow_mut().nodes[target.id].content else {
            return;
        };
        for (name, value) in attributes.into_iter().map(with_full_name) {
            self.count_steps(element.attributes.len());
            if element
                .attributes
                .iter()
                .all(|(present, _)| *present != name)
            {
                element.attributes.push((name, value));
            }
        }
    }

    fn remove_from_parent(&self, target: &Handle) {
        self.dom.borrow_mut().detach(target.id);
    }

    fn reparent_children(&self, node: &Handle, new_parent: &Handle) {
        let mut dom = self.dom.borrow_mut();
        while let Some(child) = dom.nodes[node.id].first_child {
            self.count_steps(1);
            dom.insert(child, new_parent.id, None);
        }
    }

    fn get_template_contents(&self, template: &Handle) -> Handle {
        Rc::clone(template)
    }

    fn is_mathml_annotation_xml_integration_point(&self, node: &Handle) -> bool {
        node.holds_html_in_mathml
    }

    fn allow_declarative_shadow_roots(&self, _parent: &Handle) -> bool {
        false
    }

    fn parse_error(&self, _message: Cow<'static, str>) {}

    fn append_doctype_to_document(
        &self,
        _name: StrTendril,
        _public_id: StrTendril,
        _system_id: StrTendril,
    ) {
    }

    fn set_quirks_mode(&self, _mode: QuirksMode) {}
}
