//! `xsd:hexBinary` and `xsd:base64Binary`. Neither needs decoding: octets have one spelling, up to case or spaces.

use std::borrow::Cow;

use super::text::has_only_single_inner_spaces;

pub(super) fn canonical_hex(lexical: &str) -> Option<Cow<'_, str>> {
    if !lexical.len().is_multiple_of(2) || !lexical.bytes().all(|byte| byte.is_ascii_hexdigit()) {
        return None;
    }
    let has_lowercase = lexical.bytes().any(|byte| byte.is_ascii_lowercase());
    Some(if has_lowercase {
        lexical.to_ascii_uppercase().into()
    } else {
        lexical.into()
    })
}

pub(super) fn canonical_base64(lexical: &str) -> Option<Cow<'_, str>> {
    let compact: Cow<'_, str> = if lexical.contains(' ') {
        lexical.replace(' ', "").into()
    } else {
        lexical.into()
    };
    let data = compact.trim_end_matches('=');
    // The bits that padding leaves over in the last character must be zero.
    let well_padded = match compact.len() - data.len() {
        0 => true,
        1 => data.ends_with(|last| "AEIMQUYcgkosw048".contains(last)),
        2 => data.ends_with(['A', 'Q', 'g', 'w']),
        _ => false,
    };
    let valid = well_padded
        && compact.len().is_multiple_of(4)
        && has_only_single_inner_spaces(lexical)
        && data
            .bytes()
            .all(|byte| byte.is_ascii_alphanumeric() || matches!(byte, b'+' | b'/'));
    valid.then_some(compact)
}
