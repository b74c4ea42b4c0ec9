//! Adds triples to the batch, and numbers the anonymous nodes in them.
//!
//! Skolem IRIs hash those numbers and end up in users' stores, so the order here is fixed. A node is numbered when it
//! first stands in a triple, the subject before the object. A property gives its triple when it ends (with
//! `parseType="Resource"`, when it starts), and a collection then gives each cell's `rdf:rest` and `rdf:first` in turn.

use super::terms::Terms;
use crate::base::{Error, Result, limits};
use crate::io::read::encoder::too_deep;
use crate::term::Id;
use crate::term::text::triple_term;

#[derive(Clone, Copy)]
pub(super) enum Node {
    Term(Id),
    /// An index into [`Triples::anonymous`].
    Anonymous(usize),
    /// An index into [`Triples::quoted`].
    Triple(usize),
}

/// What the start tag of a property element says: all of its triple but the object.
pub(super) struct Property {
    pub subject: Node,
    pub predicate: Id,
    pub line: u64,
    /// From `rdf:ID`: it is to be an `rdf:Statement`.
    pub statement: Option<Id>,
    /// From `rdf:annotation` and `rdf:annotationNodeID`.
    pub reifiers: [Option<Id>; 2],
}

pub(super) struct Triples<'a> {
    pub terms: Terms<'a>,
    /// The term of each anonymous node, once it has one.
    anonymous: Vec<Option<Id>>,
    /// The triples that are terms.
    quoted: Vec<[Node; 3]>,
    /// For each open `parseType="Triple"`, the triple found in it so far.
    quoting: Vec<Option<[Node; 3]>>,
}

impl<'a> Triples<'a> {
    pub fn new(terms: Terms<'a>) -> Self {
        Self {
            terms,
            anonymous: Vec::new(),
            quoted: Vec::new(),
            quoting: Vec::new(),
        }
    }

    /// Forgets all nodes that were handed out.
    pub fn clear(&mut self) {
        self.anonymous.clear();
        self.quoted.clear();
        self.quoting.clear();
    }

    pub fn anonymous_node(&mut self) -> Node {
        self.anonymous.push(None);
        Node::Anonymous(self.anonymous.len() - 1)
    }

    #[inline]
    pub fn add(&mut self, subject: Node, predicate: Id, object: Node) -> Result<()> {
        if let Some(found) = self.quoting.last_mut() {
            return match found.replace([subject, Node::Term(predicate), object]) {
                Some(_) => Err(not_one_triple()),
                None => Ok(()),
            };
        }
        let subject = self.id(subject)?;
        let object = self.id(object)?;
        self.terms.encoder.push([subject, predicate, object], None);
        self.terms.encoder.check_memory()
    }

    /// Adds a triple whose predicate is `rdf:name`.
    pub fn add_rdf(&mut self, subject: Node, name: &str, object: Node) -> Result<()> {
        let predicate = self.terms.rdf(name)?;
        self.add(subject, predicate, object)
    }

    /// Adds the triple of a property element, and those that speak of it.
    #[inline]
    pub fn add_property(&mut self, property: &Property, object: Node) -> Result<()> {
        self.terms.encoder.line = property.line;
        self.add(property.subject, property.predicate, object)?;
        let triple = [property.subject, Node::Term(property.predicate), object];
        if let Some(statement) = property.statement {
            self.reify(Node::Term(statement), triple)?;
        }
        for reifier in property.reifiers.into_iter().flatten() {
            let term = self.quote(triple)?;
            self.add_rdf(Node::Term(reifier), "reifies", term)?;
        }
        Ok(())
    }

    fn reify(&mut self, statement: Node, triple: [Node; 3]) -> Result<()> {
        let class = self.terms.rdf("Statement")?;
        self.add_rdf(statement, "type", Node::Term(class))?;
        for (name, part) in ["subject", "predicate", "object"].into_iter().zip(triple) {
            self.add_rdf(statement, name, part)?;
        }
        Ok(())
    }

    pub fn add_collection(&mut self, property: &Property, members: &[Node]) -> Result<()> {
        let mut cell = self.cell_for(members)?;
        self.add_property(property, cell)?;
        for (index, member) in members.iter().enumerate() {
            let next = self.cell_for(&members[index + 1..])?;
            self.add_rdf(cell, "rest", next)?;
            self.add_rdf(cell, "first", *member)?;
            cell = next;
        }
        Ok(())
    }

    fn cell_for(&mut self, members: &[Node]) -> Result<Node> {
        match members {
            [] => self.terms.rdf("nil").map(Node::Term),
            _ => Ok(self.anonymous_node()),
        }
    }

    /// From here to [`end_quoting`](Self::end_quoting) there must be one triple, which becomes a term.
    pub fn start_quoting(&mut self) -> Result<()> {
        if self.quoting.len() == limits::RECURSIVE_NESTING {
            return Err(too_deep("triple terms", limits::RECURSIVE_NESTING));
        }
        self.quoting.push(None);
        Ok(())
    }

    pub fn end_quoting(&mut self) -> Result<Node> {
        let triple = self.quoting.pop().flatten().ok_or_else(not_one_triple)?;
        self.quote(triple)
    }

    fn quote(&mut self, triple: [Node; 3]) -> Result<Node> {
        if !cfg!(feature = "rdf-12") {
            return Err(Error::unsupported(
                "triple terms need rdfrog's rdf-12 feature",
            ));
        }
        self.quoted.push(triple);
        Ok(Node::Triple(self.quoted.len() - 1))
    }

    #[inline]
    fn id(&mut self, node: Node) -> Result<Id> {
        let encoder = &mut self.terms.encoder;
        match node {
            Node::Term(id) => Ok(id),
            Node::Anonymous(index) => {
                Ok(*self.anonymous[index].get_or_insert_with(|| encoder.anonymous_node()))
            }
            Node::Triple(_) => {
                let text = self.text(node, 0)?;
                Ok(self.terms.encoder.batch.terms.intern(&text))
            }
        }
    }

    /// The text of a node that is inside `depth` triple terms.
    fn text(&mut self, node: Node, depth: usize) -> Result<String> {
        let Node::Triple(index) = node else {
            let id = self.id(node)?;
            return Ok(self.terms.encoder.batch.terms.text(id).to_owned());
        };
        if depth == limits::RECURSIVE_NESTING {
            return Err(too_deep("triple terms", limits::RECURSIVE_NESTING));
        }
        let [subject, predicate, object] = self.quoted[index];
        let subject = self.text(subject, depth + 1)?;
        let predicate = self.text(predicate, depth + 1)?;
        let object = self.text(object, depth + 1)?;
        Ok(triple_term([&subject, &predicate, &object]))
    }
}

fn not_one_triple() -> Error {
    Error::syntax("rdf:parseType=\"Triple\" must hold exactly one triple")
}
