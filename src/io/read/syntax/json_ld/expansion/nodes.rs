//! Node objects: their name, their types, and the keywords among their keys.

use super::elements::Object;
use super::entries::{Entries, Entry, Meaning};
use super::expander::Expander;
use super::literals::name_of;
use super::slot::{MapKey, Resource, Slot, Target, Unlinked};
use crate::io::read::syntax::json_ld::context::{Context, Expanded, Keyword};
use crate::io::read::syntax::json_ld::json::{Outcome, Value};
use oxrdf::vocab::rdf;
use std::borrow::Cow;
use std::sync::Arc;

/// The node that keys are about.
#[derive(Clone, Copy)]
pub(super) struct Subject<'a> {
    pub node: &'a Resource<'a>,
    pub graph: Option<&'a Resource<'a>>,
    /// The context of its keys.
    pub context: &'a Arc<Context>,
}

impl Expander<'_, '_> {
    pub fn node(&mut self, slot: Slot<'_>, object: Object<'_>) -> Outcome<()> {
        let entries = object.entries;
        let node = match self.written_name(slot.context, entries)? {
            Some(name) => Resource::written(name),
            // A reference to a reserved word refers to nothing.
            None if entries.has(Keyword::Id) && entries.are_among(&[Keyword::Id]) => return Ok(()),
            None => self.name_from_map(slot),
        };
        self.introduce(slot, &node, object.value)?;
        let subject = Subject {
            node: &node,
            graph: slot.graph,
            context: slot.context,
        };
        self.describe(subject, object)
    }

    /// The `@id` among the entries, or within their nests.
    fn written_name<'e>(
        &mut self,
        context: &Arc<Context>,
        entries: &Entries<'e>,
    ) -> Outcome<Option<Cow<'e, str>>> {
        let id = entries.get(Keyword::Id).map(|id| self.reference(id));
        let mut name = id.and_then(|id| name_of(context.expand_id(id), id));
        for nest in entries.all(Keyword::Nest) {
            self.each_nest(context, nest, &mut |expander, context, nested, value| {
                if let Some(found) = expander.written_name(context, nested)?
                    && name.replace(found.into_owned().into()).is_some()
                {
                    return Err(value.fault("colliding keywords: @id is given twice"));
                }
                Ok(())
            })?;
        }
        Ok(name)
    }

    /// The name of a node that gives none itself.
    pub fn name_from_map<'s>(&mut self, slot: Slot<'s>) -> Resource<'s> {
        match slot.map_key {
            Some(MapKey::Id(name)) => Resource::written(name),
            _ => self.quads.anonymous(),
        }
    }

    /// Links to a node, and states what the key of its map says about it: step 13.8.3.7.
    pub fn introduce(
        &mut self,
        slot: Slot<'_>,
        node: &Resource<'_>,
        value: Value<'_>,
    ) -> Outcome<()> {
        self.link(slot, node, value)?;
        match slot.map_key {
            None | Some(MapKey::Id(_)) => Ok(()),
            Some(MapKey::Type(class)) => self.state_type(node, class, slot.graph, value),
            Some(MapKey::Property {
                context,
                property,
                value: index,
            }) => {
                let (Expanded::Iri(iri), term) = context.expand_key(property) else {
                    return Ok(());
                };
                let predicate = Resource::written(iri);
                let target = Target::Property {
                    subject: node,
                    predicate: &predicate,
                    is_reverse: false,
                };
                let slot = Slot {
                    term,
                    ..Slot::new(context, target, slot.graph)
                };
                self.string(slot, index, value)
            }
        }
    }

    fn state_type(
        &mut self,
        node: &Resource<'_>,
        class: &str,
        graph: Option<&Resource<'_>>,
        value: Value<'_>,
    ) -> Outcome<()> {
        let predicate = Resource::written(rdf::TYPE.as_str());
        let class = Resource::written(class);
        self.emit(value, |quads| {
            quads.state([node, &predicate, &class], graph)
        })
    }

    /// Step 13, for a node or for one of its nests.
    fn describe(&mut self, subject: Subject<'_>, object: Object<'_>) -> Outcome<()> {
        for entry in object.entries.all(Keyword::Type) {
            for value in self.all_items(entry.value) {
                let name = self.reference(value);
                if let Some(class) = name_of(object.type_context.expand_type(name), name) {
                    self.state_type(subject.node, &class, subject.graph, value)
                        .or_else(|fault| self.recover(fault))?;
                }
            }
        }
        for entry in object.entries.iter() {
            self.entry(subject, entry, object.type_context)
                .or_else(|fault| self.recover(fault))?;
        }
        let Some(content) = object.entries.get(Keyword::Graph) else {
            return Ok(());
        };
        let top = Target::Unlinked(Unlinked::Graph);
        self.element(Slot::new(subject.context, top, Some(subject.node)), content)
    }

    fn entry(
        &mut self,
        subject: Subject<'_>,
        entry: &Entry<'_>,
        type_context: &Context,
    ) -> Outcome<()> {
        match &entry.meaning {
            Meaning::Property(iri) => self.property(subject, entry, iri, false),
            Meaning::Keyword(Keyword::Reverse) => self.reverse_map(subject, entry.value),
            Meaning::Keyword(Keyword::Included) => {
                let target = Target::Unlinked(Unlinked::Included);
                self.element(
                    Slot::new(subject.context, target, subject.graph),
                    entry.value,
                )
            }
            Meaning::Keyword(Keyword::Nest) => self.each_nest(
                subject.context,
                entry,
                &mut |expander, context, entries, value| {
                    let object = Object {
                        value,
                        entries,
                        type_context,
                    };
                    expander.describe(Subject { context, ..subject }, object)
                },
            ),
            Meaning::Keyword(_) => Ok(()),
        }
    }

    /// Step 13.4.13.
    fn reverse_map(&mut self, subject: Subject<'_>, map: Value<'_>) -> Outcome<()> {
        let slot = Slot::new(subject.context, Target::Unlinked(Unlinked::Graph), None);
        let context = &*self.context_of(slot, map)?;
        for entry in Entries::of(map, context, &mut self.quads.memory)?.iter() {
            let Meaning::Property(iri) = &entry.meaning else {
                let message = "invalid reverse property map: it can hold no keyword";
                return Err(entry.value.fault(message));
            };
            self.property(Subject { context, ..subject }, entry, iri, true)?;
        }
        Ok(())
    }

    /// Step 14: visits each object under a `@nest`, whose keys belong to the node around it.
    fn each_nest(
        &mut self,
        context: &Arc<Context>,
        nest: &Entry<'_>,
        visit: &mut NestVisitor<'_, Self>,
    ) -> Outcome<()> {
        let slot = Slot {
            term: nest.term,
            ..Slot::new(context, Target::Unlinked(Unlinked::Graph), None)
        };
        let context = self.with_property_context(slot, nest.value)?;
        for value in self.all_items(nest.value) {
            let entries = Entries::of(value, &context, &mut self.quads.memory)?;
            let is_value = [Keyword::Value, Keyword::List, Keyword::Set]
                .into_iter()
                .any(|keyword| entries.has(keyword));
            if is_value || !value.is_object() {
                return Err(value.fault("invalid @nest value: expected an object with properties"));
            }
            visit(self, &context, &entries, value)?;
        }
        Ok(())
    }
}

/// Is given the context of a nested object, its entries, and the object itself.
type NestVisitor<'a, Walk> =
    dyn FnMut(&mut Walk, &Arc<Context>, &Entries<'_>, Value<'_>) -> Outcome<()> + 'a;
