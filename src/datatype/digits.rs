//! Natural numbers of any size, kept as decimal digits: converting them to binary would take more than linear time.
//!
//! Arguments may have leading zeros. Results have none, so zero is the empty string.

use std::cmp::Ordering;

/// True of the empty string too.
pub(super) fn all_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

/// Whether a numeral is negative, and what follows its optional sign.
pub(super) fn split_sign(numeral: &str) -> (bool, &str) {
    let unsigned = numeral.strip_prefix(['+', '-']).unwrap_or(numeral);
    (numeral.starts_with('-'), unsigned)
}

/// The significant digits before and after the point of an unsigned numeral such as `01.50`, `1.` or `.5`.
pub(super) fn split_point(numeral: &str) -> Option<(&str, &str)> {
    let (whole, fraction) =
        numeral.split_at(numeral.bytes().take_while(u8::is_ascii_digit).count());
    let fraction = if fraction.is_empty() {
        fraction
    } else {
        fraction.strip_prefix('.')?
    };
    if !all_digits(fraction) || whole.len() + fraction.len() == 0 {
        return None;
    }
    Some((
        whole.trim_start_matches('0'),
        fraction.trim_end_matches('0'),
    ))
}

/// `number * factor + addend`.
pub(super) fn multiply_add(number: &str, factor: u8, addend: &str) -> String {
    let mut number_digits = number.bytes();
    let mut addend_digits = addend.bytes();
    let worth = |digit: Option<u8>| digit.map_or(0, |digit| u32::from(digit - b'0'));
    let places = number.len().max(addend.len());
    let mut reversed = Vec::with_capacity(places + 3);
    let mut carry = 0;
    while reversed.len() < places || carry > 0 {
        carry +=
            worth(number_digits.next_back()) * u32::from(factor) + worth(addend_digits.next_back());
        reversed.push(b'0' + (carry % 10) as u8);
        carry /= 10;
    }
    reversed
        .into_iter()
        .rev()
        .skip_while(|&digit| digit == b'0')
        .map(char::from)
        .collect()
}

/// `number - 1`, for a positive number.
pub(super) fn decrement(number: &str) -> String {
    let lender = number.trim_end_matches('0').len().saturating_sub(1);
    let digits = number
        .bytes()
        .enumerate()
        .map(|(at, digit)| match at.cmp(&lender) {
            Ordering::Less => digit,
            Ordering::Equal => digit - 1,
            Ordering::Greater => b'9',
        });
    digits
        .skip_while(|&digit| digit == b'0')
        .map(char::from)
        .collect()
}
