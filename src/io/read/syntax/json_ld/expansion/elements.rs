//! Tells the kinds of value apart, and finds the context that holds within an object: steps 1 to 11, and 17 to 19.

use super::entries::Entries;
use super::expander::Expander;
use super::slot::{OpenList, Slot, Target, Unlinked, Wrapping};
use crate::base::ColdSort;
use crate::io::read::syntax::json_ld::context::{Container, Context, Keyword, Mode};
use crate::io::read::syntax::json_ld::json::{Kind, Outcome, Value};
use smallvec::SmallVec;
use std::borrow::Cow;
use std::cell::Cell;
use std::sync::Arc;

/// An object, with what is needed to read it.
#[derive(Clone, Copy)]
pub(super) struct Object<'a> {
    pub value: Value<'a>,
    pub entries: &'a Entries<'a>,
    /// The context before those of the object's types apply, in which the types themselves are named.
    pub type_context: &'a Context,
}

/// Borrowed where nothing changes, which spares the threads a shared counter.
pub(super) type CurrentContext<'a> = Cow<'a, Arc<Context>>;

impl Expander<'_, '_> {
    pub fn element(&mut self, slot: Slot<'_>, value: Value<'_>) -> Outcome<()> {
        let outcome = match value.kind() {
            Kind::Null => Ok(()),
            Kind::Gap(gap) => {
                self.defer(gap, slot);
                Ok(())
            }
            Kind::Array => self.array(slot, value),
            Kind::Object => self.object(slot, value, false),
            Kind::String(_) | Kind::Number(_) | Kind::Boolean(_) => self.scalar(slot, value),
        };
        outcome.or_else(|fault| self.recover(fault))
    }

    /// Step 5.
    fn array(&mut self, slot: Slot<'_>, array: Value<'_>) -> Outcome<()> {
        match slot.wrapping {
            Wrapping::List | Wrapping::InnerList => self.list(slot, array),
            _ => array.items().try_for_each(|item| self.element(slot, item)),
        }
    }

    fn list(&mut self, slot: Slot<'_>, items: Value<'_>) -> Outcome<()> {
        let nests = slot
            .term
            .is_some_and(|term| term.container == Container::List);
        self.within_list(slot, items, &mut |expander, mut slot| {
            if nests {
                slot.wrapping = Wrapping::InnerList;
            }
            items
                .items()
                .try_for_each(|item| expander.element(slot, item))
        })
    }

    /// Puts a list in `slot`, and has `fill` put the items in the slot that it is given.
    pub fn within_list(
        &mut self,
        slot: Slot<'_>,
        value: Value<'_>,
        fill: &mut dyn FnMut(&mut Self, Slot<'_>) -> Outcome<()>,
    ) -> Outcome<()> {
        let inner = Slot {
            wrapping: Wrapping::None,
            is_in_map: false,
            map_key: None,
            ..slot
        };
        if !accepts_value(slot, value)? {
            return match slot.target {
                Target::Unlinked(Unlinked::Dropped) => fill(self, inner),
                _ => Ok(()),
            };
        }
        let list = OpenList {
            owner: slot.target,
            last_cell: Cell::new(None),
        };
        let target = Target::List(&list);
        fill(self, Slot { target, ..inner })?;
        self.emit(value, |quads| quads.end_list(&list, slot.graph))
    }

    /// Puts what the slot's container asks for around one node or value, which `read` reads.
    pub fn wrapped(
        &mut self,
        slot: Slot<'_>,
        value: Value<'_>,
        read: &mut dyn FnMut(&mut Self, Slot<'_>) -> Outcome<()>,
    ) -> Outcome<()> {
        match slot.wrapping {
            Wrapping::None | Wrapping::InnerList => read(self, slot),
            Wrapping::List => self.within_list(slot, value, read),
            Wrapping::Graph | Wrapping::GraphUnlessGraph => {
                let name = self.name_from_map(slot);
                self.introduce(slot, &name, value)?;
                let inner = Slot {
                    key: slot.key,
                    term: slot.term,
                    ..Slot::new(
                        slot.context,
                        Target::Unlinked(Unlinked::Dropped),
                        Some(&name),
                    )
                };
                read(self, inner)
            }
        }
    }

    /// Reads an object. If it `is_document` and holds only a `@graph`, that is the default graph.
    pub fn object(&mut self, slot: Slot<'_>, value: Value<'_>, is_document: bool) -> Outcome<()> {
        let type_context = self.context_of(slot, value)?;
        let context = self.with_type_contexts(&type_context, value)?;
        let entries = Entries::of(value, &context, &mut self.quads.memory)?;
        let slot = slot.in_context(&context);
        let object = Object {
            value,
            entries: &entries,
            type_context: &type_context,
        };
        if is_document && self.quads.document == 0 {
            self.quads.encoder.batch.prefixes = type_context.prefixes();
        }
        if entries.has(Keyword::Value) {
            return self.value_object(slot, object);
        }
        if entries.has(Keyword::List) || entries.has(Keyword::Set) {
            return self.list_or_set(slot, object);
        }
        if entries.has(Keyword::Language) && entries.are_among(&[Keyword::Language]) {
            return Ok(());
        }
        match entries.get(Keyword::Graph) {
            Some(graph) if is_document && entries.are_among(&[Keyword::Graph]) => {
                self.element(slot, graph)
            }
            Some(_)
                if slot.wrapping == Wrapping::GraphUnlessGraph
                    && entries.are_among(&[Keyword::Graph, Keyword::Id, Keyword::Index]) =>
            {
                self.node(slot, object)
            }
            _ => self.wrapped(slot, value, &mut |expander, slot| {
                expander.node(slot, object)
            }),
        }
    }

    /// Steps 13.4.11, 13.4.12 and 17.
    fn list_or_set(&mut self, slot: Slot<'_>, object: Object<'_>) -> Outcome<()> {
        let entries = object.entries;
        if let Some(items) = entries.get(Keyword::Set)
            && entries.are_among(&[Keyword::Set, Keyword::Index])
        {
            let is_in_map = false;
            return self.element(Slot { is_in_map, ..slot }, items);
        }
        match entries.get(Keyword::List) {
            Some(items) if entries.are_among(&[Keyword::List, Keyword::Index]) => {
                if slot.wrapping == Wrapping::List {
                    return self.list(slot, items);
                }
                self.wrapped(slot, items, &mut |expander, slot| {
                    expander.list(slot, items)
                })
            }
            _ => Err(object
                .value
                .fault("invalid set or list object: only @index may stand beside @list or @set")),
        }
    }

    /// Steps 7 to 9.
    pub fn context_of<'s>(&self, slot: Slot<'s>, object: Value<'_>) -> Outcome<CurrentContext<'s>> {
        let outer = match &slot.context.previous {
            Some(previous) if !slot.is_in_map && is_new_node(object, slot.context) => previous,
            _ => slot.context,
        };
        let mut context = self.with_property_context(
            Slot {
                context: outer,
                ..slot
            },
            object,
        )?;
        let mut embedded = object.members().filter(|(key, _)| *key == "@context");
        if let Some((_, local)) = embedded.next() {
            context = Cow::Owned(self.contexts.embedded(&context, local)?);
        }
        match embedded.next() {
            Some((_, again)) => Err(again.fault("colliding keywords: @context is given twice")),
            None => Ok(context),
        }
    }

    /// The slot's context, with that of its property applied.
    pub fn with_property_context<'s>(
        &self,
        slot: Slot<'s>,
        value: Value<'_>,
    ) -> Outcome<CurrentContext<'s>> {
        let Some(scoped) = slot.term.and_then(|term| term.scoped.as_ref()) else {
            return Ok(Cow::Borrowed(slot.context));
        };
        self.contexts
            .scoped(slot.context, scoped, Mode::PROPERTY_SCOPED, value)
            .map(Cow::Owned)
    }

    /// Step 11: the contexts of all types apply, ordered by the key and then by the name of the type.
    fn with_type_contexts<'s>(
        &mut self,
        type_context: &'s Arc<Context>,
        object: Value<'_>,
    ) -> Outcome<CurrentContext<'s>> {
        let mut context = Cow::Borrowed(type_context);
        if !type_context.may_have_scoped_contexts() {
            return Ok(context);
        }
        let mut types = SmallVec::<[_; 2]>::new();
        for (key, names) in object.members() {
            if type_context.keyword(key) == Some(Keyword::Type) {
                types.extend(self.all_items(names).filter_map(|value| {
                    let name = value.as_str()?;
                    let scoped = type_context.term(name)?.scoped.as_ref()?;
                    Some(([key, name], scoped, value))
                }));
            }
        }
        types.cold_sort_by_key(|(order, ..)| *order);
        for (_, scoped, value) in types {
            let applied = self
                .contexts
                .scoped(&context, scoped, Mode::TYPE_SCOPED, value)?;
            context = Cow::Owned(applied);
        }
        Ok(context)
    }
}

/// Step 7: whether an object is more than a value or a reference, so that a context that does not propagate ends.
fn is_new_node(object: Value<'_>, context: &Context) -> bool {
    let keywords = || object.members().map(|(key, _)| context.keyword(key));
    !keywords().eq([Some(Keyword::Id)]) && !keywords().any(|found| found == Some(Keyword::Value))
}

/// Whether a literal or a list in this slot is stated. Some slots drop it, and some take nodes only.
pub(super) fn accepts_value(slot: Slot<'_>, value: Value<'_>) -> Outcome<bool> {
    let complaint = match slot.target {
        Target::Unlinked(Unlinked::Included) => "invalid @included value: expected a node",
        Target::Unlinked(_) => return Ok(false),
        Target::Property {
            is_reverse: true, ..
        } => "invalid reverse property value: expected a node",
        _ if slot.map_key.is_some_and(|key| !key.is_id()) => {
            "invalid value object: the key of its map can only describe a node"
        }
        _ => return Ok(true),
    };
    Err(value.fault(complaint))
}
