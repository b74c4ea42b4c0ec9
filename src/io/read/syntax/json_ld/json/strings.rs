//! Finds the end of a JSON string, and undoes its escapes.

/// The position of the next quote, backslash or control character from `from` on, or else the length.
#[inline]
pub(crate) fn next_special(bytes: &[u8], from: usize) -> usize {
    const EACH_BYTE: u64 = u64::MAX / 255;
    // Sets the high bit of the first byte that is below `bound`. What it does to later bytes does not matter.
    let below = |word: u64, bound: u64| word.wrapping_sub(EACH_BYTE * bound) & !word;
    let equal = |word: u64, byte: u8| below(word ^ (EACH_BYTE * u64::from(byte)), 1);
    let mut at = from.min(bytes.len());
    while let Some(chunk) = bytes[at..].first_chunk() {
        let word = u64::from_le_bytes(*chunk);
        let found = (equal(word, b'"') | equal(word, b'\\') | below(word, 0x20)) & (EACH_BYTE << 7);
        if found != 0 {
            return at + found.trailing_zeros() as usize / 8;
        }
        at += 8;
    }
    let is_plain = |byte: &&u8| !matches!(byte, b'"' | b'\\' | ..0x20);
    at + bytes[at..].iter().take_while(is_plain).count()
}

/// The character that the escape at the start of `bytes` stands for, and the length of the escape.
pub(super) fn escape(bytes: &[u8]) -> Option<(char, usize)> {
    let character = match *bytes.get(1)? {
        b'u' => return unicode_escape(bytes),
        b'b' => '\u{8}',
        b'f' => '\u{C}',
        b'n' => '\n',
        b'r' => '\r',
        b't' => '\t',
        quoted @ (b'"' | b'\\' | b'/') => char::from(quoted),
        _ => return None,
    };
    Some((character, 2))
}

/// One `\uXXXX`, or two that are a surrogate pair.
fn unicode_escape(bytes: &[u8]) -> Option<(char, usize)> {
    const LENGTH: usize = 6;
    let unit = |number: usize| {
        let digits = bytes.get(number * LENGTH..(number + 1) * LENGTH)?;
        let add = |sum: u16, digit: &u8| Some(sum << 4 | char::from(*digit).to_digit(16)? as u16);
        digits.strip_prefix(b"\\u")?.iter().try_fold(0, add)
    };
    let character = char::decode_utf16((0..2).map_while(unit)).next()?.ok()?;
    Some((character, LENGTH * character.len_utf16()))
}

/// What a string with its quotes stands for, if it is well formed.
pub(crate) fn string_value(quoted: &[u8]) -> Option<String> {
    serde_json::from_slice(quoted).ok()
}
