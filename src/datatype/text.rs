//! `xsd:string`, the types derived from it, and XML's classes of name characters.

use super::{Datatype, DatatypeSet};

/// Whether every character matches the `Char` production of XML 1.1.
pub(super) fn is_string(text: &str) -> bool {
    // 0xEF is the first byte of U+FFFE and U+FFFF, and never a later byte of anything.
    memchr::memchr2_iter(0, 0xEF, text.as_bytes())
        .all(|at| !text[at..].starts_with(['\0', '\u{FFFE}', '\u{FFFF}']))
}

/// The types derived from `xsd:string` that hold a string.
pub(super) fn derived_types(text: &str) -> DatatypeSet {
    // Each value space lies inside the one before, so each test adds only what is new.
    type Test = fn(&str) -> bool;
    const NESTED: [(Datatype, Test); 6] = [
        (Datatype::NormalizedString, |text| {
            memchr::memchr3(b'\t', b'\n', b'\r', text.as_bytes()).is_none()
        }),
        (Datatype::Token, has_only_single_inner_spaces),
        (Datatype::NmToken, |text| {
            !text.is_empty() && text.chars().all(is_name_char)
        }),
        (Datatype::Name, |text| text.starts_with(is_name_start)),
        (Datatype::NcName, |text| !text.contains(':')),
        (Datatype::Language, is_language),
    ];
    NESTED
        .iter()
        .take_while(|(_, holds)| holds(text))
        .map(|&(datatype, _)| datatype)
        .collect()
}

pub(super) fn has_only_single_inner_spaces(text: &str) -> bool {
    !text.starts_with(' ') && !text.ends_with(' ') && !text.contains("  ")
}

/// XSD asks only for this shape, not for a tag that is well-formed by BCP 47.
pub(super) fn is_language(text: &str) -> bool {
    text.split('-').enumerate().all(|(position, subtag)| {
        (1..=8).contains(&subtag.len())
            && subtag
                .bytes()
                .all(|byte| byte.is_ascii_alphabetic() || (position > 0 && byte.is_ascii_digit()))
    })
}

pub(crate) fn is_name_start(character: char) -> bool {
    matches!(character,
        'a'..='z' | 'A'..='Z' | '_' | ':'
        | '\u{C0}'..='\u{D6}' | '\u{D8}'..='\u{F6}' | '\u{F8}'..='\u{2FF}' | '\u{370}'..='\u{37D}'
        | '\u{37F}'..='\u{1FFF}' | '\u{200C}'..='\u{200D}' | '\u{2070}'..='\u{218F}' | '\u{2C00}'..='\u{2FEF}'
        | '\u{3001}'..='\u{D7FF}' | '\u{F900}'..='\u{FDCF}' | '\u{FDF0}'..='\u{FFFD}' | '\u{10000}'..='\u{EFFFF}')
}

pub(crate) fn is_name_char(character: char) -> bool {
    is_name_start(character)
        || matches!(character, '0'..='9' | '-' | '.' | '\u{B7}' | '\u{300}'..='\u{36F}' | '\u{203F}'..='\u{2040}')
}
