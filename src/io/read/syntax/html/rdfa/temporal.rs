//! Finds the XSD datatype in whose lexical space a `@datetime` value lies.
//!
//! Each reader takes its part off the front of the text and gives back the rest.

use oxrdf::NamedNodeRef;
use oxrdf::vocab::xsd;
use std::ops::RangeInclusive;

pub(super) fn datatype(text: &str) -> Option<NamedNodeRef<'static>> {
    if is_duration(text) {
        return Some(xsd::DURATION);
    }
    let readings = [
        (
            date(text).and_then(|rest| time(rest.strip_prefix('T')?)),
            xsd::DATE_TIME,
        ),
        (date(text), xsd::DATE),
        (time(text), xsd::TIME),
        (year_month(text).map(|(_, rest)| rest), xsd::G_YEAR_MONTH),
        (year(text).map(|(_, rest)| rest), xsd::G_YEAR),
    ];
    readings
        .into_iter()
        .find_map(|(rest, datatype)| is_optional_timezone(rest?).then_some(datatype))
}

fn digits(text: &str) -> Option<(&str, &str)> {
    let length = text.bytes().take_while(u8::is_ascii_digit).count();
    (length > 0).then(|| text.split_at(length))
}

fn two_digits(text: &str, range: RangeInclusive<u8>) -> Option<(u8, &str)> {
    let (number, rest) = digits(text).filter(|(number, _)| number.len() == 2)?;
    let number = number.parse().ok()?;
    range.contains(&number).then_some((number, rest))
}

/// Also tells whether the year is a leap year.
fn year(text: &str) -> Option<(bool, &str)> {
    let (year, rest) = digits(text.strip_prefix('-').unwrap_or(text))?;
    if year.len() < 4 || (year.len() > 4 && year.starts_with('0')) {
        return None;
    }
    let last_four: u16 = year[year.len() - 4..].parse().ok()?;
    let is_century = last_four.is_multiple_of(100);
    let is_leap = last_four.is_multiple_of(if is_century { 400 } else { 4 });
    Some((is_leap, rest))
}

/// Also tells how many days the month has.
fn year_month(text: &str) -> Option<(u8, &str)> {
    let (is_leap, rest) = year(text)?;
    let (month, rest) = two_digits(rest.strip_prefix('-')?, 1..=12)?;
    let days = match month {
        2 => 28 + u8::from(is_leap),
        4 | 6 | 9 | 11 => 30,
        _ => 31,
    };
    Some((days, rest))
}

fn date(text: &str) -> Option<&str> {
    let (days, rest) = year_month(text)?;
    Some(two_digits(rest.strip_prefix('-')?, 1..=days)?.1)
}

fn time(text: &str) -> Option<&str> {
    let (hour, rest) = two_digits(text, 0..=24)?;
    let (minute, rest) = two_digits(rest.strip_prefix(':')?, 0..=59)?;
    let (second, rest) = two_digits(rest.strip_prefix(':')?, 0..=59)?;
    let (fraction, rest) = rest.strip_prefix('.').map_or(Some(("", rest)), digits)?;
    (hour < 24 || (minute == 0 && second == 0 && fraction.bytes().all(|digit| digit == b'0')))
        .then_some(rest)
}

fn is_optional_timezone(text: &str) -> bool {
    let Some(offset) = text.strip_prefix(['+', '-']) else {
        return matches!(text, "" | "Z");
    };
    let minutes = two_digits(offset, 0..=13)
        .and_then(|(_, rest)| two_digits(rest.strip_prefix(':')?, 0..=59));
    offset == "14:00" || matches!(minutes, Some((_, "")))
}

fn is_duration(text: &str) -> bool {
    let Some(fields) = text.strip_prefix('-').unwrap_or(text).strip_prefix('P') else {
        return false;
    };
    match fields.split_once('T') {
        Some((days, clock)) => {
            has_only_units(days, "YMD") && !clock.is_empty() && has_only_units(clock, "HMS")
        }
        None => !fields.is_empty() && has_only_units(fields, "YMD"),
    }
}

fn has_only_units(fields: &str, units: &str) -> bool {
    units
        .chars()
        .fold(fields, |rest, unit| {
            duration_field(rest, unit).unwrap_or(rest)
        })
        .is_empty()
}

fn duration_field(text: &str, unit: char) -> Option<&str> {
    let (_, rest) = digits(text)?;
    match rest.strip_prefix('.') {
        Some(fraction) if unit == 'S' => digits(fraction)?.1.strip_prefix(unit),
        _ => rest.strip_prefix(unit),
    }
}
