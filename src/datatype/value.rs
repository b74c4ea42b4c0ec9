//! From a lexical form to its value, and from a value to the types that hold it.

use std::borrow::Cow;

use super::{Datatype, DatatypeSet, binary, calendar, decimal, duration, float, json, text, xml};

/// What a well-typed literal denotes. Equality is XSD *identity*, not numeric or temporal equality.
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
            Self::XmlLiteral => Form::Text(xml::canonical(lexical)?.into()),
            Self::Json => Form::Text(json::canonical(lexical)?.into()),
            Self::Html => verbatim,
            Self::LangString | Self::DirLangString => return None,
            _ => Form::Text(calendar::canonical(primitive, lexical)?),
        };
        let value = Value { primitive, form };
        (self == primitive || value.datatypes().contains(self)).then_some(value)
    }

    /// The type that this one is a restriction of, or itself.
    fn primitive(self) -> Self {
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
            primitive => primitive,
        }
    }
}

impl Value<'_> {
    /// Every datatype whose value space holds this value.
    pub(crate) fn datatypes(&self) -> DatatypeSet {
        let derived = match (self.primitive, &self.form) {
            (Datatype::String, Form::Text(string)) => text::derived_types(string),
            (Datatype::Decimal, Form::Text(number)) => decimal::derived_types(number),
            (Datatype::DateTime, Form::Text(moment)) => calendar::derived_types(moment),
            (Datatype::Duration, Form::Text(span)) => duration::derived_types(span),
            _ => DatatypeSet::EMPTY,
        };
        derived.with(self.primitive)
    }

    pub(crate) fn into_owned(self) -> Value<'static> {
        let form = match self.form {
            Form::Text(text) => Form::Text(Cow::Owned(text.into_owned())),
            Form::Bits(bits) => Form::Bits(bits),
        };
        Value {
            primitive: self.primitive,
            form,
        }
    }
}
