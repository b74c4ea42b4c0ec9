//! Hands quads to the encoder, and builds lists cell by cell.

use super::slot::{Name, OpenList, Resource, Target};
use crate::base::{MemoryGuard, Result};
use crate::io::read::blank_nodes::is_plain_label;
use crate::io::read::encoder::Encoder;
use crate::term::Id;
use oxrdf::vocab::rdf;
use oxrdf::{LiteralRef, NamedNodeRef};
use std::fmt::Write;

/// The encoder builds the text of a term, and then stores it.
const COPIES: usize = 2;

pub(crate) struct Quads<'a> {
    pub encoder: Encoder<'a>,
    pub memory: MemoryGuard,
    /// The number of the JSON-LD document within its file. Documents do not share their labelled nodes.
    pub document: u64,
    /// The anonymous nodes, in the order in which quads came to use them.
    pub first_uses: Vec<FirstUse>,
    /// In a skeleton, the serial number of the next anonymous node.
    next_serial: Option<usize>,
}

pub(crate) struct FirstUse {
    pub id: Id,
    /// Set for a node of a skeleton, which another block may have used first.
    pub serial: Option<usize>,
}

impl<'a> Quads<'a> {
    pub fn new(encoder: Encoder<'a>) -> Self {
        Self {
            memory: encoder.document.memory.clone(),
            encoder,
            document: 0,
            first_uses: Vec::new(),
            next_serial: None,
        }
    }

    /// From now on, anonymous nodes can be shared with other blocks.
    pub fn share_nodes(&mut self) {
        self.next_serial = Some(0);
    }

    pub(super) fn anonymous(&mut self) -> Resource<'static> {
        let serial = self.next_serial;
        self.next_serial = serial.map(|serial| serial + 1);
        Resource::new(serial.map_or(Name::Anonymous, Name::Shared))
    }

    pub(super) fn literal(&mut self, literal: LiteralRef<'_>) -> Result<Resource<'static>> {
        self.memory.grow(COPIES * literal.value().len())?;
        Ok(Resource::encoded(self.encoder.term(literal.into())?))
    }

    /// Makes `object` part of `target`.
    pub(super) fn link(
        &mut self,
        target: Target<'_>,
        object: &Resource<'_>,
        graph: Option<&Resource<'_>>,
    ) -> Result<()> {
        match target {
            Target::Unlinked(_) => Ok(()),
            Target::Property {
                subject,
                predicate,
                is_reverse: false,
            } => self.state([subject, predicate, object], graph),
            Target::Property {
                subject, predicate, ..
            } => self.state([object, predicate, subject], graph),
            Target::List(list) => {
                // An item that is refused must not leave an empty cell.
                if let Name::Written(_) = object.name {
                    self.id(object)?;
                }
                let cell = self.anonymous();
                self.continue_list(list, &cell, graph)?;
                list.last_cell.set(cell.id.get());
                let first = Resource::written(rdf::FIRST.as_str());
                self.state([&cell, &first, object], graph)
            }
        }
    }

    pub(super) fn end_list(
        &mut self,
        list: &OpenList<'_>,
        graph: Option<&Resource<'_>>,
    ) -> Result<()> {
        self.continue_list(list, &Resource::written(rdf::NIL.as_str()), graph)
    }

    fn continue_list(
        &mut self,
        list: &OpenList<'_>,
        next: &Resource<'_>,
        graph: Option<&Resource<'_>>,
    ) -> Result<()> {
        let Some(last) = list.last_cell.get() else {
            return self.link(list.owner, next, graph);
        };
        let rest = Resource::written(rdf::REST.as_str());
        self.state([&Resource::encoded(last), &rest, next], graph)
    }

    pub(super) fn state(
        &mut self,
        [subject, predicate, object]: [&Resource<'_>; 3],
        graph: Option<&Resource<'_>>,
    ) -> Result<()> {
        let triple = [self.id(subject)?, self.id(predicate)?, self.id(object)?];
        let graph = graph.map(|graph| self.id(graph)).transpose()?;
        self.encoder.push(triple, graph);
        self.encoder.check_memory()
    }

    #[inline]
    fn id(&mut self, resource: &Resource<'_>) -> Result<Id> {
        if let Some(id) = resource.id.get() {
            return Ok(id);
        }
        let id = match &resource.name {
            Name::Written(name) => self.written(name)?,
            Name::Shared(serial) => self.first_use(Some(*serial)),
            Name::Anonymous | Name::Encoded => self.first_use(None),
        };
        resource.id.set(Some(id));
        Ok(id)
    }

    fn first_use(&mut self, serial: Option<usize>) -> Id {
        let id = self.encoder.anonymous_node();
        self.first_uses.push(FirstUse { id, serial });
        id
    }

    fn written(&mut self, name: &str) -> Result<Id> {
        self.memory.grow(COPIES * name.len())?;
        let document = self.document;
        match name.strip_prefix("_:") {
            None => self.encoder.term(NamedNodeRef::new_unchecked(name).into()),
            Some(label) if document == 0 => Ok(self.encoder.labelled_node(label)),
            Some(label) => self.encoder.intern_with(|encoder, out| {
                push_later_label(out, encoder.document.scope.tag(), document, label);
                Ok(())
            }),
        }
    }
}

/// Writes `_:d0-7_x` for the label `x` in document 7 of file 0, a form that no other node has.
fn push_later_label(out: &mut String, file_tag: &str, document: u64, label: &str) {
    let _ = write!(out, "{file_tag}-{document}");
    if is_plain_label(label) {
        out.extend(["_", label]);
    } else {
        out.push('x');
        label.bytes().for_each(|byte| _ = write!(out, "{byte:02x}"));
    }
}
