//! The state of one walk. The files beside this one each give it the steps for one kind of value.

use super::quads::Quads;
use super::slot::{Frame, Resource, Slot};
use crate::base::{ErrorKind, Result};
use crate::io::read::syntax::json_ld::context::Contexts;
use crate::io::read::syntax::json_ld::json::{Fault, Kind, Outcome, Passage, Value};

pub(super) struct Expander<'a, 'q> {
    pub quads: &'a mut Quads<'q>,
    pub contexts: &'a Contexts,
    pub passage: Passage<'a>,
    pub gaps: &'a mut Gaps,
}

/// What a walk found out about the gaps in its text. A gap that it never reached lies under a key that means nothing.
#[derive(Default)]
pub(crate) struct Gaps {
    /// Those whose items can be read apart, in the order of the walk.
    pub deferred: Vec<Deferral>,
    /// Those whose items are needed here, such as the items of a list. The walk must be made again with them.
    pub needed: Vec<usize>,
}

pub(crate) struct Deferral {
    pub gap: usize,
    pub frame: Frame,
    /// How many anonymous nodes had been used when the walk came to the gap.
    pub first_uses: usize,
}

impl Expander<'_, '_> {
    /// Makes quads for `value`, which gives them their line and any fault its place.
    #[inline]
    pub fn emit<T>(
        &mut self,
        value: Value<'_>,
        make: impl FnOnce(&mut Quads<'_>) -> Result<T>,
    ) -> Outcome<T> {
        self.quads.encoder.line = self.passage.line_of(value);
        make(self.quads).map_err(|error| Fault::new(error, value.position()))
    }

    pub fn link(&mut self, slot: Slot<'_>, object: &Resource<'_>, value: Value<'_>) -> Outcome<()> {
        self.emit(value, |quads| quads.link(slot.target, object, slot.graph))
    }

    /// The text of a string that names a node.
    #[inline]
    pub fn reference<'v>(&mut self, string: Value<'v>) -> &'v str {
        let encoder = &mut self.quads.encoder;
        encoder.line = self.passage.line_of(string);
        encoder.reference_to_resolve(string.as_str().unwrap_or_default())
    }

    /// Goes on after a fault, if errors are to be skipped.
    pub fn recover(&mut self, fault: Fault) -> Outcome<()> {
        let encoder = &mut self.quads.encoder;
        if !encoder.document.options.skips_errors || fault.error.kind() != ErrorKind::Syntax {
            return Err(fault);
        }
        let file = encoder.document.place();
        encoder.batch.skipped.add(|| {
            let error = self.passage.locate(fault, file);
            error.with_hint("this value was skipped")
        });
        Ok(())
    }

    pub fn defer(&mut self, gap: usize, slot: Slot<'_>) {
        match slot.detached() {
            Some(frame) => self.gaps.deferred.push(Deferral {
                gap,
                frame,
                first_uses: self.quads.first_uses.len(),
            }),
            None => self.gaps.needed.push(gap),
        }
    }

    /// The items of an array that cannot be read in parts.
    pub fn all_items<'v>(&mut self, array: Value<'v>) -> impl Iterator<Item = Value<'v>> + use<'v> {
        let gap_of = |item: Value<'_>| match item.kind() {
            Kind::Gap(gap) => Some(gap),
            _ => None,
        };
        self.gaps.needed.extend(array.items().filter_map(gap_of));
        array.items().filter(move |item| gap_of(*item).is_none())
    }
}
