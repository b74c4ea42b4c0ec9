//! The literal for a JSON number (JSON-LD 1.1 API, section 8.6).
//!
//! The digits are moved and never rounded, so an identifier of twenty digits survives: `12.50e1` is the integer `125`,
//! and `0.0125` the double `1.25E-2`.

/// From 10²¹ on, a whole number is a double too.
const MOST_INTEGER_DIGITS: i64 = 21;

pub(super) enum Number {
    Integer(String),
    Double(String),
}

/// `numeral` follows the JSON grammar.
pub(super) fn number(numeral: &str, must_be_double: bool) -> Number {
    let unsigned = numeral.trim_start_matches('-');
    let sign = &numeral[..numeral.len() - unsigned.len()];
    let (mantissa, exponent) = unsigned.split_once(['e', 'E']).unwrap_or((unsigned, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let written = [whole, fraction].concat();
    let significant = written.trim_start_matches('0');
    let digits = significant.trim_end_matches('0');
    if digits.is_empty() {
        return if must_be_double {
            Number::Double("0.0E0".to_owned())
        } else {
            Number::Integer("0".to_owned())
        };
    }
    // How many digits stand before the point, from the first that is not zero.
    let shift = significant.len() as i64 - fraction.len() as i64;
    let exponent = exponent.parse::<i64>().ok();
    let Some(magnitude) = exponent.and_then(|exponent| exponent.checked_add(shift)) else {
        return Number::Double(numeral.to_owned());
    };
    if !must_be_double && (digits.len() as i64..=MOST_INTEGER_DIGITS).contains(&magnitude) {
        let zeros = "0".repeat(magnitude as usize - digits.len());
        return Number::Integer([sign, digits, &zeros].concat());
    }
    let (first, rest) = digits.split_at(1);
    let rest = if rest.is_empty() { "0" } else { rest };
    let exponent = magnitude.saturating_sub(1);
    Number::Double(format!("{sign}{first}.{rest}E{exponent}"))
}
