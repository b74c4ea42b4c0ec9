//! `xsd:decimal` and the integer types.

use std::borrow::Cow;

use super::digits::{split_point, split_sign};
use super::{Datatype, DatatypeSet};

/// The least and greatest value of each integer type. The ends of `i128` stand for "no bound".
pub(super) const INTEGER_BOUNDS: [(Datatype, i128, i128); 13] = [
    (Datatype::Integer, i128::MIN, i128::MAX),
    (Datatype::Long, i64::MIN as i128, i64::MAX as i128),
    (Datatype::Int, i32::MIN as i128, i32::MAX as i128),
    (Datatype::Short, i16::MIN as i128, i16::MAX as i128),
    (Datatype::Byte, i8::MIN as i128, i8::MAX as i128),
    (Datatype::NonNegativeInteger, 0, i128::MAX),
    (Datatype::PositiveInteger, 1, i128::MAX),
    (Datatype::NonPositiveInteger, i128::MIN, 0),
    (Datatype::NegativeInteger, i128::MIN, -1),
    (Datatype::UnsignedLong, 0, u64::MAX as i128),
    (Datatype::UnsignedInt, 0, u32::MAX as i128),
    (Datatype::UnsignedShort, 0, u16::MAX as i128),
    (Datatype::UnsignedByte, 0, u8::MAX as i128),
];

/// The number with no plus sign, no needless point and no needless zero: `-12`, `.5`, and the empty string for zero.
///
/// Only ever dropping characters lets nearly every form be a slice of the input.
pub(super) fn canonical(datatype: Datatype, lexical: &str) -> Option<Cow<'_, str>> {
    let (negative, unsigned) = split_sign(lexical);
    let (whole, fraction) = split_point(unsigned)?;
    if datatype != Datatype::Decimal && unsigned.contains('.') {
        return None;
    }
    let point = usize::from(!fraction.is_empty());
    let length = whole.len() + point + fraction.len();
    let magnitude = &unsigned.trim_start_matches('0')[..length];
    Some(if !negative || magnitude.is_empty() {
        magnitude.into()
    } else if unsigned.starts_with('0') {
        format!("-{magnitude}").into()
    } else {
        lexical[..=length].into()
    })
}

/// The integer types that hold a number in canonical form.
pub(super) fn derived_types(canonical: &str) -> DatatypeSet {
    if canonical.contains('.') {
        return DatatypeSet::EMPTY;
    }
    // No type tells apart the integers beyond either end of `i128`.
    integer_types(match canonical.parse() {
        Ok(integer) => integer,
        Err(_) if canonical.is_empty() => 0,
        Err(_) if canonical.starts_with('-') => i128::MIN,
        Err(_) => i128::MAX,
    })
}

pub(super) fn integer_types(integer: i128) -> DatatypeSet {
    let holding = INTEGER_BOUNDS
        .iter()
        .filter(|&&(_, least, greatest)| (least..=greatest).contains(&integer));
    holding.map(|&(datatype, ..)| datatype).collect()
}
