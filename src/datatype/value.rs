//! From a lexical form to its value, and from a value to the types that hold it.
//!
//! Three families of types overlap. The JSON values include all strings and doubles, so `"1"^^rdf:JSON` is `1e0`.
//! `rdf:HTML` and `rdf:XMLLiteral` both hold all DOM fragments. `rdf:PlainLiteral` holds all strings, tagged or not.

use std::borrow::Cow;

use super::json::{self, JsonValue};
use super::{Datatype, DatatypeSet, binary, calendar, decimal, duration, float, text, xml};
use crate::term::Literal;
use crate::term::text::push_lexical;

/// What a well-typed literal denotes. Equality is XSD *identity*, not numeric or temporal equality.
///
/// Equal values are the same thing. Whether unequal ones are not, [`differs_from`](Self::differs_from) says.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Value<'a> {
    primitive: Datatype,
    form: Form<'a>,
}

/// Tells apart the values of one primitive type. It need not be a lexical form of that type.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Form<'a> {
    Text(Cow<'a, str>),
    Bits(u64),
    /// HTML with markup, as it was written. Other texts may give the same fragment: see [`Value::parsed`].
    Html(Cow<'a, str>),
}

impl Datatype {
    /// The value of a lexical form, or `None` if it is ill-typed.
    ///
    /// A lexical form alone does not give a language-tagged string, so those two types always answer `None`.
    pub(crate) fn value(self, lexical: &str) -> Option<Value<'_>> {
        let primitive = self.primitive();
        let verbatim = Form::Text(Cow::Borrowed(lexical));
        let form = match primitive {
            Self::String | Self::AnyUri => text::is_string(lexical).then_some(verbatim)?,
            Self::Boolean => match lexical {
                "false" | "0" => Form::Bits(0),
                "true" | "1" => Form::Bits(1),
                _ => return None,
            },
            Self::Decimal => Form::Text(decimal::canonical(self, lexical)?),
            Self::Double => Form::Bits(float::parse::<f64>(lexical)?.to_bits()),
            Self::Float => Form::Bits(float::parse::<f32>(lexical)?.to_bits().into()),
            Self::Duration => Form::Text(duration::canonical(self, lexical)?.into()),
            Self::HexBinary => Form::Text(binary::canonical_hex(lexical)?),
            Self::Base64Binary => Form::Text(binary::canonical_base64(lexical)?),
            // Plain text is one text node, in HTML as in XML.
            Self::XmlLiteral if self == Self::Html => {
                match lexical.contains(['<', '&', '\r', '\0']) {
                    true => Form::Html(lexical.into()),
                    false => verbatim,
                }
            }
            Self::XmlLiteral => Form::Text(xml::canonical(lexical)?.into()),
            Self::Json => return json::value(lexical).map(Value::of_json),
            Self::PlainLiteral => return Value::of_plain_literal(lexical),
            Self::LangString | Self::DirLangString => return None,
            _ => Form::Text(calendar::canonical(primitive, lexical)?),
        };
        let value = Value { primitive, form };
        (self == primitive || value.datatypes().contains(self)).then_some(value)
    }

    /// The types that hold a string with a language tag, given the type of its literal.
    pub(crate) fn of_tagged_strings(self) -> DatatypeSet {
        let own = DatatypeSet::EMPTY.with(self);
        match self {
            Self::LangString => own.with(Self::PlainLiteral),
            _ => own,
        }
    }

    /// The type that this one takes its values from, or itself.
    pub(crate) fn primitive(self) -> Self {
        match self {
            Self::NormalizedString
            | Self::Token
            | Self::NmToken
            | Self::Name
            | Self::NcName
            | Self::Language => Self::String,
            Self::Integer
            | Self::Long
            | Self::Int
            | Self::Short
            | Self::Byte
            | Self::NonNegativeInteger
            | Self::PositiveInteger
            | Self::NonPositiveInteger
            | Self::NegativeInteger
            | Self::UnsignedLong
            | Self::UnsignedInt
            | Self::UnsignedShort
            | Self::UnsignedByte => Self::Decimal,
            Self::DateTimeStamp => Self::DateTime,
            Self::YearMonthDuration | Self::DayTimeDuration => Self::Duration,
            Self::Html => Self::XmlLiteral,
            primitive => primitive,
        }
    }
}

impl<'a> Value<'a> {
    /// The value of a literal whose datatype is `datatype`, or `None` if it is ill-typed.
    pub(crate) fn of(literal: Literal<'a>, datatype: Datatype) -> Option<Self> {
        if let Some((language, direction)) = literal.language() {
            let tag = match direction {
                Some(direction) => format!("{language}--{direction}").into(),
                None => Cow::Borrowed(language),
            };
            return Some(Self::tagged(datatype, &literal.lexical(), &tag));
        }
        match literal.lexical() {
            Cow::Borrowed(lexical) => datatype.value(lexical),
            Cow::Owned(lexical) => datatype.value(&lexical).map(Value::into_owned),
        }
    }

    fn tagged(primitive: Datatype, string: &str, tag: &str) -> Self {
        let form = Form::Text(format!("{string}@{}", tag.to_ascii_lowercase()).into());
        Self { primitive, form }
    }

    fn of_plain_literal(lexical: &'a str) -> Option<Self> {
        match lexical.rsplit_once('@')? {
            (string, "") => Datatype::String.value(string),
            (string, tag) => (text::is_string(string) && text::is_language(tag))
                .then(|| Self::tagged(Datatype::LangString, string, tag)),
        }
    }

    fn of_json(value: JsonValue<'a>) -> Self {
        let (primitive, form) = match value {
            JsonValue::Number(number) => (Datatype::Double, Form::Bits(number.to_bits())),
            JsonValue::String(string) => (Datatype::String, Form::Text(string)),
            JsonValue::Boolean(truth) => (Datatype::Json, Form::Bits(truth.into())),
            JsonValue::Other(form) => (Datatype::Json, Form::Text(form.into())),
        };
        Self { primitive, form }
    }

    /// The same value, with HTML in the canonical form that `parse` gives it. The HTML parser is among the readers.
    pub(crate) fn parsed(mut self, parse: fn(&str) -> Option<String>) -> Self {
        if let Form::Html(html) = &self.form
            && let Some(tree) = parse(html)
        {
            self.form = Form::Text(tree.into());
        }
        self
    }

    /// Every datatype whose value space holds this value.
    pub(crate) fn datatypes(&self) -> DatatypeSet {
        let none = DatatypeSet::EMPTY;
        let others = match (self.primitive, &self.form) {
            (Datatype::String, Form::Text(string)) => text::derived_types(string)
                .with(Datatype::Json)
                .with(Datatype::PlainLiteral),
            (Datatype::Decimal, Form::Text(number)) => decimal::derived_types(number),
            (Datatype::DateTime, Form::Text(moment)) => calendar::derived_types(moment),
            (Datatype::Duration, Form::Text(span)) => duration::derived_types(span),
            (Datatype::Double, _) => none.with(Datatype::Json),
            (Datatype::LangString, _) => Datatype::LangString.of_tagged_strings(),
            (Datatype::XmlLiteral, _) => none.with(Datatype::Html),
            _ => none,
        };
        others.with(self.primitive)
    }

    /// Whether the value may be in a datatype that is not known to hold it.
    ///
    /// RDF 1.2 Concepts takes JSON's `true` and `false` from another standard than XSD, and does not say whether they
    /// are the two booleans. So neither is claimed.
    pub(crate) fn may_be_in(&self, datatype: Datatype) -> bool {
        matches!(
            (self.primitive, &self.form, datatype),
            (Datatype::Json, Form::Bits(_), Datatype::Boolean)
                | (Datatype::Boolean, _, Datatype::Json)
        )
    }

    /// Whether the two are known to be different things.
    pub(crate) fn differs_from(&self, other: &Value<'_>) -> bool {
        if self.primitive != other.primitive {
            return !(self.may_be_in(other.primitive) && self.form == other.form);
        }
        let is_unparsed = |form: &Form<'_>| matches!(form, Form::Html(_));
        self.form != other.form && !is_unparsed(&self.form) && !is_unparsed(&other.form)
    }

    /// The text of the string literal with this value, such as `"a"` or `"a"@en`, if it is a string.
    pub(crate) fn as_string_literal(&self) -> Option<String> {
        let (string, suffix) = match (self.primitive, &self.form) {
            (Datatype::String, Form::Text(string)) => (&**string, ""),
            (Datatype::LangString, Form::Text(tagged)) => tagged.split_at(tagged.rfind('@')?),
            _ => return None,
        };
        let mut literal = String::from('"');
        push_lexical(&mut literal, string);
        literal.extend(["\"", suffix]);
        Some(literal)
    }

    pub(crate) fn into_owned(self) -> Value<'static> {
        let form = match self.form {
            Form::Text(text) => Form::Text(Cow::Owned(text.into_owned())),
            Form::Html(text) => Form::Html(Cow::Owned(text.into_owned())),
            Form::Bits(bits) => Form::Bits(bits),
        };
        Value {
            primitive: self.primitive,
            form,
        }
    }
}
