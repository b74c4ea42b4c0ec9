//! What the lexical forms of each datatype look like, in words, for the report of an ill-typed literal.

use super::Datatype;

impl Datatype {
    /// Completes "expected …".
    pub(crate) fn expected_form(self) -> &'static str {
        match self {
            Self::String | Self::AnyUri => "text without U+0000, U+FFFE or U+FFFF",
            Self::NormalizedString => "text without tabs or line breaks",
            Self::Token => "words with single spaces between them, and none around them",
            Self::NmToken => "letters, digits and . - _ : with no space, such as 1a",
            Self::Name => "a letter, _ or : and then letters, digits and . - _ : such as a:b1",
            Self::NcName => "a letter or _ and then letters, digits and . - _ such as a_1",
            Self::Language => "a language tag, such as en or de-CH",
            Self::Boolean => "true, false, 1 or 0",
            Self::Integer => "digits with an optional sign, such as -42",
            Self::Decimal => "digits with an optional sign and point, such as -1.5",
            Self::Long => "an integer from -9223372036854775808 to 9223372036854775807",
            Self::Int => "an integer from -2147483648 to 2147483647",
            Self::Short => "an integer from -32768 to 32767",
            Self::Byte => "an integer from -128 to 127",
            Self::NonNegativeInteger => "an integer of 0 or more",
            Self::PositiveInteger => "an integer of 1 or more",
            Self::NonPositiveInteger => "an integer of 0 or less",
            Self::NegativeInteger => "an integer of -1 or less",
            Self::UnsignedLong => "an integer from 0 to 18446744073709551615",
            Self::UnsignedInt => "an integer from 0 to 4294967295",
            Self::UnsignedShort => "an integer from 0 to 65535",
            Self::UnsignedByte => "an integer from 0 to 255",
            Self::Double | Self::Float => "INF, -INF, NaN or a number, such as 1.5 or -2E10",
            Self::DateTime => {
                "YYYY-MM-DDThh:mm:ss with an optional time zone, such as 2024-02-29T13:05:00"
            }
            Self::DateTimeStamp => {
                "YYYY-MM-DDThh:mm:ss with a time zone, such as 2024-02-29T13:05:00Z"
            }
            Self::Date => "a day that exists, as YYYY-MM-DD, such as 2024-02-29",
            Self::Time => "hh:mm:ss with an optional time zone, such as 13:05:00",
            Self::GYear => "YYYY, such as 2024",
            Self::GYearMonth => "YYYY-MM, such as 2024-02",
            Self::GMonth => "--MM, such as --02",
            Self::GMonthDay => "--MM-DD, such as --02-29",
            Self::GDay => "---DD, such as ---29",
            Self::Duration => "some fields of PnYnMnDTnHnMnS, such as P1Y2M or PT1H30M",
            Self::YearMonthDuration => "some fields of PnYnM, such as P1Y2M",
            Self::DayTimeDuration => "some fields of PnDTnHnMnS, such as P1DT2H",
            Self::HexBinary => "pairs of hexadecimal digits, such as 0FB7",
            Self::Base64Binary => "Base64, padded to a multiple of four characters, such as YQ==",
            Self::LangString => "a language tag in place of the datatype, as in \"chat\"@fr",
            Self::DirLangString => {
                "a language tag and a direction in place of the datatype, as in \"chat\"@fr--ltr"
            }
            Self::XmlLiteral => "well-balanced XML that declares its prefixes, such as <b>a</b>",
            Self::Html => "any text",
            Self::Json => "JSON in which no object repeats a key, such as {\"a\":1}",
            Self::PlainLiteral => "text, @ and an optional language tag, such as chat@fr",
        }
    }
}
