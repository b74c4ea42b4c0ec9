//! Scalars and value objects: Value Expansion (section 5.3), step 15, and Object to RDF Conversion (section 8.2).

use super::elements::{Object, accepts_value};
use super::expander::Expander;
use super::number::{Number, number};
use super::slot::{Resource, Slot};
use crate::io::read::syntax::json_ld::context::{Coercion, Direction, Expanded, Keyword};
use crate::io::read::syntax::json_ld::json::{Kind, Outcome, Value, announce, canonical};
use oxrdf::vocab::xsd;
use oxrdf::{LiteralRef, NamedNodeRef};
use std::borrow::Cow;

const RDF_JSON: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#JSON";

/// A literal that has not been encoded.
pub(super) struct Lexical<'a> {
    text: Cow<'a, str>,
    annotation: Annotation<'a>,
}

#[derive(Clone, Copy)]
enum Annotation<'a> {
    Datatype(&'a str),
    Language(&'a str, Option<Direction>),
}

impl<'a> Lexical<'a> {
    /// RDF has a direction only beside a language.
    pub fn string(text: &'a str, language: Option<&'a str>, direction: Option<Direction>) -> Self {
        match language {
            Some(tag) => Self {
                text: text.into(),
                annotation: Annotation::Language(tag, direction),
            },
            None => Self::typed(text, xsd::STRING.as_str()),
        }
    }

    fn typed(text: impl Into<Cow<'a, str>>, datatype: &'a str) -> Self {
        Self {
            text: text.into(),
            annotation: Annotation::Datatype(datatype),
        }
    }

    /// A scalar with the given datatype, or else with that of its kind.
    fn of_scalar(value: Value<'a>, datatype: Option<&'a str>) -> Option<Self> {
        let (text, usual): (Cow<'a, str>, _) = match value.kind() {
            Kind::String(text) => (text.into(), xsd::STRING),
            Kind::Boolean(_) => (value.text().into(), xsd::BOOLEAN),
            Kind::Number(numeral) => {
                match number(numeral, datatype == Some(xsd::DOUBLE.as_str())) {
                    Number::Integer(text) => (text.into(), xsd::INTEGER),
                    Number::Double(text) => (text.into(), xsd::DOUBLE),
                }
            }
            _ => return None,
        };
        Some(Self::typed(text, datatype.unwrap_or(usual.as_str())))
    }

    fn as_literal(&self) -> LiteralRef<'_> {
        match self.annotation {
            Annotation::Datatype(iri) => {
                LiteralRef::new_typed_literal(&self.text, NamedNodeRef::new_unchecked(iri))
            }
            Annotation::Language(tag, direction) => tagged(&self.text, tag, direction),
        }
    }
}

#[cfg(feature = "rdf-12")]
fn tagged<'a>(text: &'a str, tag: &'a str, direction: Option<Direction>) -> LiteralRef<'a> {
    let direction = match direction {
        None => return LiteralRef::new_language_tagged_literal_unchecked(text, tag),
        Some(Direction::LeftToRight) => oxrdf::BaseDirection::Ltr,
        Some(Direction::RightToLeft) => oxrdf::BaseDirection::Rtl,
    };
    LiteralRef::new_directional_language_tagged_literal_unchecked(text, tag, direction)
}

/// RDF 1.1 has no direction, and JSON-LD then drops it.
#[cfg(not(feature = "rdf-12"))]
fn tagged<'a>(text: &'a str, tag: &'a str, _: Option<Direction>) -> LiteralRef<'a> {
    LiteralRef::new_language_tagged_literal_unchecked(text, tag)
}

/// The name that `written` expanded to. A keyword stays as it was written, for the encoder to find malformed.
pub(super) fn name_of<'a>(expanded: Expanded<'a>, written: &'a str) -> Option<Cow<'a, str>> {
    match expanded {
        Expanded::Nothing => None,
        Expanded::Keyword(_) => Some(written.into()),
        Expanded::Iri(iri) => Some(iri),
    }
}

impl Expander<'_, '_> {
    /// Step 4.
    pub fn scalar(&mut self, slot: Slot<'_>, value: Value<'_>) -> Outcome<()> {
        let context = self.with_property_context(slot, value)?;
        let slot = slot.in_context(&context);
        let coercion = slot.term.map(|term| &term.coercion);
        if let Some(text) = value.as_str() {
            let is_name = matches!(coercion, Some(Coercion::Id | Coercion::Vocab));
            let text = if is_name { self.reference(value) } else { text };
            return self.string(slot, text, value);
        }
        let datatype = match coercion {
            Some(Coercion::Datatype(iri)) => Some(iri.as_str()),
            Some(Coercion::Json) => return self.json_literal(slot, value),
            _ => None,
        };
        Lexical::of_scalar(value, datatype)
            .map_or(Ok(()), |lexical| self.literal(slot, &lexical, value))
    }

    /// Reads `text` as the slot's property says: as the name of a node, or as a literal.
    pub fn string(&mut self, slot: Slot<'_>, text: &str, value: Value<'_>) -> Outcome<()> {
        let context = slot.context;
        let expanded = match slot.term.map(|term| &term.coercion) {
            Some(Coercion::Id) => context.expand_id(text),
            Some(Coercion::Vocab) => context.expand_type(text),
            Some(Coercion::Datatype(iri)) => {
                return self.literal(slot, &Lexical::typed(text, iri), value);
            }
            Some(Coercion::Json) => {
                let json = serde_json::Value::from(text).to_string();
                return self.literal(slot, &Lexical::typed(json, RDF_JSON), value);
            }
            Some(Coercion::Unset | Coercion::None) | None => {
                let language = context.language_of(slot.term);
                let lexical = Lexical::string(text, language, context.direction_of(slot.term));
                return self.literal(slot, &lexical, value);
            }
        };
        let Some(node) = name_of(expanded, text).map(Resource::written) else {
            return Ok(());
        };
        self.wrapped(slot, value, &mut |expander, slot| {
            expander.introduce(slot, &node, value)
        })
    }

    pub fn literal(
        &mut self,
        slot: Slot<'_>,
        lexical: &Lexical<'_>,
        value: Value<'_>,
    ) -> Outcome<()> {
        self.wrapped(slot, value, &mut |expander, slot| {
            if !accepts_value(slot, value)? {
                return Ok(());
            }
            expander.emit(value, |quads| {
                let literal = quads.literal(lexical.as_literal())?;
                quads.link(slot.target, &literal, slot.graph)
            })
        })
    }

    pub fn json_literal(&mut self, slot: Slot<'_>, value: Value<'_>) -> Outcome<()> {
        self.gaps.needed.extend(value.gaps());
        announce(
            &mut self.quads.memory,
            2 * value.text().len(),
            value.position(),
        )?;
        self.literal(slot, &Lexical::typed(canonical(value)?, RDF_JSON), value)
    }

    pub fn value_object(&mut self, slot: Slot<'_>, object: Object<'_>) -> Outcome<()> {
        let entries = object.entries;
        let is_typed = entries.are_among(&[Keyword::Value, Keyword::Index, Keyword::Type]);
        let is_tagged = entries.are_among(&[
            Keyword::Value,
            Keyword::Index,
            Keyword::Language,
            Keyword::Direction,
        ]);
        let Some(value) = entries
            .get(Keyword::Value)
            .filter(|_| is_typed || is_tagged)
        else {
            return Err(object.value.fault(
                "invalid value object: beside @value and @index it can have either @type, \
                 or @language and @direction",
            ));
        };
        for entry in entries.all(Keyword::Type) {
            self.gaps.needed.extend(entry.value.gaps());
        }
        let datatype = match datatype(object)? {
            Expanded::Keyword(_) => return self.json_literal(slot, value),
            Expanded::Iri(iri) => Some(iri),
            Expanded::Nothing => None,
        };
        let lexical = match (value.kind(), entries.string(Keyword::Language)) {
            (Kind::Null, _) => return Ok(()),
            (Kind::String(text), language @ Some(_)) => {
                let direction = entries.string(Keyword::Direction);
                Lexical::string(text, language, direction.and_then(Direction::parse))
            }
            (Kind::Number(_) | Kind::Boolean(_), Some(_)) => {
                return Err(value.fault("invalid language-tagged value: expected a string"));
            }
            _ => Lexical::of_scalar(value, datatype.as_deref()).ok_or_else(|| {
                value.fault("invalid value object value: expected a string, a number or a boolean")
            })?,
        };
        self.literal(slot, &lexical, value)
    }
}

/// The `@type` of a value object: an IRI, the keyword `@json`, or nothing.
fn datatype(object: Object<'_>) -> Outcome<Expanded<'_>> {
    let entries = object.entries.all(Keyword::Type);
    let mut types = entries.flat_map(|entry| entry.value.items());
    let Some(value) = types.next() else {
        return Ok(Expanded::Nothing);
    };
    let name = value.as_str().filter(|_| types.next().is_none());
    match name.map(|name| object.type_context.expand_type(name)) {
        Some(json @ Expanded::Keyword(Keyword::Json)) => Ok(json),
        Some(Expanded::Iri(iri)) if !iri.starts_with("_:") => Ok(Expanded::Iri(iri)),
        Some(Expanded::Nothing) => Ok(Expanded::Nothing),
        _ => Err(value.fault("invalid typed value: expected one IRI as the datatype")),
    }
}
