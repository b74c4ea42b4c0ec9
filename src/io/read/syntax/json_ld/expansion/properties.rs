//! The value of a property, read as its container says: steps 13.5 to 13.14.

use super::entries::Entry;
use super::expander::Expander;
use super::literals::{Lexical, name_of};
use super::nodes::Subject;
use super::slot::{MapKey, Resource, Slot, Target, Unlinked, Wrapping};
use crate::base::{Error, shorten};
use crate::io::read::syntax::json_ld::context::{Coercion, Container, Keyword, Mode, Term};
use crate::io::read::syntax::json_ld::json::{Fault, Kind, Outcome, Value};
use std::borrow::Cow;
use std::sync::Arc;

impl Expander<'_, '_> {
    pub fn property(
        &mut self,
        subject: Subject<'_>,
        entry: &Entry<'_>,
        iri: &str,
        is_in_reverse_map: bool,
    ) -> Outcome<()> {
        let &Entry {
            key, value, term, ..
        } = entry;
        let predicate = Resource::written(iri);
        let target = if iri.starts_with("_:") {
            self.warn_of_blank_property(entry);
            Target::Unlinked(Unlinked::Dropped)
        } else {
            Target::Property {
                subject: subject.node,
                predicate: &predicate,
                is_reverse: is_in_reverse_map != term.is_some_and(|term| term.is_reverse),
            }
        };
        let mut slot = Slot {
            key: Some(key),
            term,
            ..Slot::new(subject.context, target, subject.graph)
        };
        let Some(term) = term else {
            return self.element(slot, value);
        };
        slot.wrapping = match term.container {
            Container::List => Wrapping::List,
            Container::Graph => Wrapping::Graph,
            _ => Wrapping::None,
        };
        match term.container {
            _ if term.coercion == Coercion::Json => self.json_literal(slot, value),
            _ if !value.is_object() => self.element(slot, value),
            Container::Plain | Container::List | Container::Graph => self.element(slot, value),
            Container::LanguageMap => self.language_map(slot, value),
            _ => self.map(slot, term, value),
        }
    }

    fn warn_of_blank_property(&mut self, entry: &Entry<'_>) {
        let encoder = &mut self.quads.encoder;
        let file = encoder.document.place();
        encoder.batch.malformed.add(|| {
            let key = shorten(entry.key, 120);
            let message = format!("\"{key}\" is left out: in RDF a blank node is no property");
            let fault = Fault::new(Error::syntax(message), entry.value.position());
            self.passage.locate(fault, file)
        });
    }

    /// Step 13.7.
    fn language_map(&mut self, slot: Slot<'_>, map: Value<'_>) -> Outcome<()> {
        let direction = slot.context.direction_of(slot.term);
        for (key, strings) in map.members() {
            let has_language = slot.context.keyword(key) != Some(Keyword::None);
            for value in self.all_items(strings) {
                let outcome = match value.kind() {
                    Kind::Null => Ok(()),
                    Kind::String(text) => {
                        let lexical = Lexical::string(text, has_language.then_some(key), direction);
                        self.literal(slot, &lexical, value)
                    }
                    _ => Err(value.fault("invalid language map value: expected a string")),
                };
                outcome.or_else(|fault| self.recover(fault))?;
            }
        }
        Ok(())
    }

    /// Step 13.8: an object whose keys are indexes, ids or types of the nodes under them.
    fn map(&mut self, slot: Slot<'_>, term: &Term, map: Value<'_>) -> Outcome<()> {
        let outer = match (term.container, &slot.context.previous) {
            (Container::IdMap | Container::GraphIdMap | Container::TypeMap, Some(previous)) => {
                previous
            }
            _ => slot.context,
        };
        let wrapping = match term.container {
            Container::GraphIdMap | Container::GraphIndexMap => Wrapping::GraphUnlessGraph,
            _ => Wrapping::None,
        };
        for (key, value) in map.members() {
            let mut context = Cow::Borrowed(outer);
            if term.container == Container::TypeMap
                && let Some(scoped) = outer.term(key).and_then(|class| class.scoped.as_ref())
            {
                context =
                    Cow::Owned(
                        self.contexts
                            .scoped(outer, scoped, Mode::TYPE_SCOPED, value)?,
                    );
            }
            let map_key = map_key(slot, term, key);
            let inner = Slot {
                wrapping,
                is_in_map: true,
                map_key: map_key.as_ref(),
                ..slot.in_context(&context)
            };
            self.element(inner, value)?;
        }
        Ok(())
    }
}

fn map_key(slot: Slot<'_>, term: &Term, key: &str) -> Option<MapKey> {
    let context = slot.context;
    if context.keyword(key) == Some(Keyword::None) {
        return None;
    }
    Some(match term.container {
        Container::IdMap | Container::GraphIdMap => {
            MapKey::Id(name_of(context.expand_id(key), key)?.into())
        }
        Container::TypeMap => MapKey::Type(name_of(context.expand_type(key), key)?.into()),
        _ => MapKey::Property {
            property: term.index.clone()?,
            context: Arc::clone(context),
            value: key.to_owned(),
        },
    })
}
