//! `xsd:float` and `xsd:double`.

use std::str::FromStr;

use super::digits::{all_digits, split_point, split_sign};

/// More digits than any point halfway between two doubles has. Of the rest, it matters only whether one is not zero.
const DECISIVE_DIGITS: usize = 800;

/// The nearest `f32` or `f64`, with ties to even and overflow to infinity.
pub(super) fn parse<F: FromStr>(lexical: &str) -> Option<F> {
    if matches!(lexical, "INF" | "+INF" | "-INF" | "NaN") {
        return lexical.parse().ok();
    }
    let (negative, unsigned) = split_sign(lexical);
    let (mantissa, exponent) = unsigned.split_once(['e', 'E']).unwrap_or((unsigned, "0"));
    let (whole, fraction) = split_point(mantissa)?;
    let exponent = saturating_exponent(exponent)?;
    if lexical.len() <= DECISIVE_DIGITS {
        return lexical.parse().ok();
    }
    // The standard parser caps the exponent, which goes wrong when a long run of digits makes up for a huge one.
    let digits = [whole, fraction].concat();
    let significant = digits.trim_start_matches('0');
    let exponent = exponent.saturating_add(significant.len() as i64 - fraction.len() as i64);
    let significant = significant.trim_end_matches('0');
    let (decisive, rest) = significant.split_at(significant.len().min(DECISIVE_DIGITS));
    let sign = if negative { "-" } else { "" };
    format!(
        "{sign}0.{decisive}{}e{exponent}",
        u8::from(!rest.is_empty())
    )
    .parse()
    .ok()
}

fn saturating_exponent(numeral: &str) -> Option<i64> {
    let (negative, digits) = split_sign(numeral);
    if digits.is_empty() || !all_digits(digits) {
        return None;
    }
    let magnitude = digits.parse().unwrap_or(i64::MAX);
    Some(if negative { -magnitude } else { magnitude })
}
