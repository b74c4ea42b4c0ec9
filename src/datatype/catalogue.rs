//! The datatypes that can be recognised, and their IRIs.

macro_rules! catalogue {
    ($($namespace:literal { $($variant:ident = $name:literal,)* })*) => {
        /// A datatype whose lexical and value spaces are known.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) enum Datatype {
            $($($variant,)*)*
        }

        impl Datatype {
            pub(super) const BY_INDEX: &[Self] = &[$($(Self::$variant,)*)*];

            pub(crate) fn from_iri(iri: &str) -> Option<Self> {
                $(if let Some(name) = iri.strip_prefix($namespace) {
                    return match name {
                        $($name => Some(Self::$variant),)*
                        _ => None,
                    };
                })*
                None
            }

            pub(crate) fn iri(self) -> &'static str {
                match self {
                    $($(Self::$variant => concat!($namespace, $name),)*)*
                }
            }
        }
    };
}

// An example value is spelled with the first type that holds it, so the familiar types lead their families.
catalogue! {
    "http://www.w3.org/2001/XMLSchema#" {
        String = "string",
        NormalizedString = "normalizedString",
        Token = "token",
        NmToken = "NMTOKEN",
        Name = "Name",
        NcName = "NCName",
        Language = "language",
        Boolean = "boolean",
        Integer = "integer",
        Decimal = "decimal",
        Long = "long",
        Int = "int",
        Short = "short",
        Byte = "byte",
        NonNegativeInteger = "nonNegativeInteger",
        PositiveInteger = "positiveInteger",
        NonPositiveInteger = "nonPositiveInteger",
        NegativeInteger = "negativeInteger",
        UnsignedLong = "unsignedLong",
        UnsignedInt = "unsignedInt",
        UnsignedShort = "unsignedShort",
        UnsignedByte = "unsignedByte",
        Double = "double",
        Float = "float",
        DateTime = "dateTime",
        DateTimeStamp = "dateTimeStamp",
        Date = "date",
        Time = "time",
        GYear = "gYear",
        GYearMonth = "gYearMonth",
        GMonth = "gMonth",
        GMonthDay = "gMonthDay",
        GDay = "gDay",
        Duration = "duration",
        YearMonthDuration = "yearMonthDuration",
        DayTimeDuration = "dayTimeDuration",
        HexBinary = "hexBinary",
        Base64Binary = "base64Binary",
        AnyUri = "anyURI",
    }
    "http://www.w3.org/1999/02/22-rdf-syntax-ns#" {
        LangString = "langString",
        DirLangString = "dirLangString",
        XmlLiteral = "XMLLiteral",
        Html = "HTML",
        Json = "JSON",
        PlainLiteral = "PlainLiteral",
    }
}

impl Datatype {
    pub(crate) const COUNT: usize = Self::BY_INDEX.len();

    /// A dense number below [`Self::COUNT`].
    pub(crate) const fn index(self) -> usize {
        self as usize
    }
}
