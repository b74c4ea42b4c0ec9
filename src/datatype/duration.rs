//! `xsd:duration` and its two halves. A value is a number of months and a number of seconds, with one sign.

use super::digits::{multiply_add, split_point};
use super::{Datatype, DatatypeSet};

/// The duration in months and seconds alone, leaving out what is zero: `-14M`, `90.5S`, `1M1.S`, or the empty string.
pub(super) fn canonical(datatype: Datatype, lexical: &str) -> Option<String> {
    let (sign, unsigned) = lexical
        .strip_prefix('-')
        .map_or(("", lexical), |unsigned| ("-", unsigned));
    let fields = unsigned
        .strip_prefix('P')
        .filter(|fields| !fields.is_empty() && !fields.ends_with('T'))?;
    let (mut date, mut time) = fields.split_once('T').unwrap_or((fields, ""));
    let has_foreign_field = match datatype {
        Datatype::YearMonthDuration => fields.contains(['D', 'T']),
        Datatype::DayTimeDuration => date.contains(['Y', 'M']),
        _ => false,
    };
    let [years, months, days] = ['Y', 'M', 'D'].map(|unit| take_field(&mut date, unit));
    let [hours, minutes] = ['H', 'M'].map(|unit| take_field(&mut time, unit));
    let (seconds, fraction) = if time.is_empty() {
        ("", "")
    } else {
        split_point(time.strip_suffix('S')?)?
    };
    if has_foreign_field || !date.is_empty() {
        return None;
    }

    let mut span = multiply_add(years, 12, months);
    if !span.is_empty() {
        span.push('M');
    }
    let hours = multiply_add(days, 24, hours);
    let minutes = multiply_add(&hours, 60, minutes);
    let seconds = multiply_add(&minutes, 60, seconds);
    if !seconds.is_empty() || !fraction.is_empty() {
        span.extend([&seconds, ".", fraction, "S"]);
    }
    if !span.is_empty() {
        span.insert_str(0, sign);
    }
    Some(span)
}

/// Takes a leading field of the given unit and returns its digits, which are empty if there is no such field.
fn take_field<'a>(fields: &mut &'a str, unit: char) -> &'a str {
    let (digits, rest) = fields.split_at(fields.bytes().take_while(u8::is_ascii_digit).count());
    match rest.strip_prefix(unit) {
        Some(rest) if !digits.is_empty() => {
            *fields = rest;
            digits
        }
        _ => "",
    }
}

/// The types derived from `xsd:duration` that hold a duration in canonical form.
pub(super) fn derived_types(canonical: &str) -> DatatypeSet {
    let lacked_units = [
        (Datatype::YearMonthDuration, 'S'),
        (Datatype::DayTimeDuration, 'M'),
    ];
    lacked_units
        .into_iter()
        .filter(|&(_, unit)| !canonical.contains(unit))
        .map(|(datatype, _)| datatype)
        .collect()
}
