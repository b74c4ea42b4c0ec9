//! Dates, times and their parts. The time zone belongs to the value, so nothing is converted to UTC.

use std::borrow::Cow;
use std::ops::RangeInclusive;

use super::digits::{all_digits, decrement, multiply_add};
use super::{Datatype, DatatypeSet};

/// How far a time zone may lie from UTC, in minutes.
pub(super) const MAX_ZONE_OFFSET: i32 = 14 * 60;

const MIDNIGHT: &str = "00:00:00";
const END_OF_DAY: &str = "24:00:00";

/// The lexical form without redundant spellings: `+00:00`, `24:00:00`, the year `-0000`, zeros ending a fraction.
pub(super) fn canonical(primitive: Datatype, lexical: &str) -> Option<Cow<'_, str>> {
    let (written, zone) = split_zone(lexical);
    let local: Cow<'_, str> = match primitive {
        Datatype::DateTime => date_time(written)?,
        Datatype::Time => time(written)
            .map(|time| if time == END_OF_DAY { MIDNIGHT } else { time })?
            .into(),
        _ => check_date_part(primitive, written)
            .map(|()| written)?
            .into(),
    };
    let local = match local.strip_prefix("-0000") {
        Some(rest) => format!("0000{rest}").into(),
        None => local,
    };
    let canonical_zone = canonical_zone(zone)?;
    Some(if local == written && canonical_zone == zone {
        lexical.into()
    } else {
        [&local, canonical_zone].concat().into()
    })
}

/// The types derived from `xsd:dateTime` that hold a moment in canonical form.
pub(super) fn derived_types(canonical: &str) -> DatatypeSet {
    let (_, zone) = split_zone(canonical);
    if zone.is_empty() {
        DatatypeSet::EMPTY
    } else {
        DatatypeSet::EMPTY.with(Datatype::DateTimeStamp)
    }
}

fn split_zone(lexical: &str) -> (&str, &str) {
    let zone_length = match lexical.as_bytes() {
        [.., b'Z'] => 1,
        [.., b'+' | b'-', _, _, b':', _, _] => 6,
        _ => 0,
    };
    lexical.split_at(lexical.len() - zone_length)
}

fn canonical_zone(zone: &str) -> Option<&str> {
    let Some(offset) = zone.strip_prefix(['+', '-']) else {
        return Some(zone);
    };
    let (hours, minutes) = offset.split_once(':')?;
    match i32::from(two_digits(hours, 0..=14)?) * 60 + i32::from(two_digits(minutes, 0..=59)?) {
        0 => Some("Z"),
        1..=MAX_ZONE_OFFSET => Some(zone),
        _ => None,
    }
}

fn date_time(written: &str) -> Option<Cow<'_, str>> {
    let (written_date, written_time) = written.split_once('T')?;
    let date = Date::parse(written_date)?;
    Some(match time(written_time)? {
        END_OF_DAY => format!("{}T{MIDNIGHT}", date.next_day()).into(),
        time => written[..written_date.len() + 1 + time.len()].into(),
    })
}

/// A valid time of day, cut after its last significant digit.
fn time(written: &str) -> Option<&str> {
    let (clock, fraction) = written.split_once('.').unwrap_or((written, "0"));
    if fraction.is_empty() || !all_digits(fraction) {
        return None;
    }
    let time = if fraction.bytes().all(|digit| digit == b'0') {
        clock
    } else {
        written.trim_end_matches('0')
    };
    let mut fields = clock.splitn(3, ':');
    let in_range = [23, 59, 59]
        .into_iter()
        .all(|most| two_digits(fields.next().unwrap_or_default(), 0..=most).is_some());
    (in_range || time == END_OF_DAY).then_some(time)
}

fn check_date_part(primitive: Datatype, written: &str) -> Option<()> {
    match primitive {
        Datatype::Date => Date::parse(written).map(drop),
        Datatype::GYear => is_year(written).then_some(()),
        Datatype::GYearMonth => year_month(written).map(drop),
        Datatype::GMonth => two_digits(written.strip_prefix("--")?, 1..=12).map(drop),
        Datatype::GDay => two_digits(written.strip_prefix("---")?, 1..=31).map(drop),
        Datatype::GMonthDay => {
            let (month, day) = written.strip_prefix("--")?.split_once('-')?;
            two_digits(day, 1..=days_in_month(two_digits(month, 1..=12)?, true)).map(drop)
        }
        _ => None,
    }
}

struct Date<'a> {
    year: &'a str,
    month: u8,
    day: u8,
}

impl<'a> Date<'a> {
    fn parse(written: &'a str) -> Option<Self> {
        let (rest, day) = written.rsplit_once('-')?;
        let (year, month) = year_month(rest)?;
        Some(Self {
            year,
            month,
            day: two_digits(day, 1..=days_in_month(month, is_leap(year)))?,
        })
    }

    fn next_day(&self) -> String {
        let Self { year, month, day } = *self;
        if day < days_in_month(month, is_leap(year)) {
            format!("{year}-{month:02}-{:02}", day + 1)
        } else if month < 12 {
            format!("{year}-{:02}-01", month + 1)
        } else {
            match year.strip_prefix('-') {
                Some(magnitude) if magnitude != "0000" => {
                    format!("-{:0>4}-01-01", decrement(magnitude))
                }
                magnitude => format!(
                    "{:0>4}-01-01",
                    multiply_add(magnitude.unwrap_or(year), 1, "1")
                ),
            }
        }
    }
}

fn year_month(written: &str) -> Option<(&str, u8)> {
    let (year, month) = written.rsplit_once('-')?;
    is_year(year).then_some((year, two_digits(month, 1..=12)?))
}

fn is_year(written: &str) -> bool {
    let digits = written.strip_prefix('-').unwrap_or(written);
    all_digits(digits) && (digits.len() == 4 || (digits.len() > 4 && !digits.starts_with('0')))
}

/// XSD 1.1 has a year zero, so the sign makes no difference; and 400 divides 10,000, so four digits decide.
fn is_leap(year: &str) -> bool {
    let last_digits = year[year.len() - 4..].parse::<u16>();
    last_digits
        .is_ok_and(|year| year.is_multiple_of(if year.is_multiple_of(100) { 400 } else { 4 }))
}

fn days_in_month(month: u8, leap_year: bool) -> u8 {
    match month {
        2 => 28 + u8::from(leap_year),
        4 | 6 | 9 | 11 => 30,
        _ => 31,
    }
}

fn two_digits(field: &str, allowed: RangeInclusive<u8>) -> Option<u8> {
    let &[tens @ b'0'..=b'9', units @ b'0'..=b'9'] = field.as_bytes() else {
        return None;
    };
    Some((tens - b'0') * 10 + (units - b'0')).filter(|number| allowed.contains(number))
}
