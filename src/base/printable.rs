//! Text for people: users' own made safe and short enough for a terminal, and numbers made easy to read.

use std::borrow::Cow;
use std::fmt::{self, Write};

/// Displays text with escapes in place of the characters that a terminal would obey.
pub(crate) struct Printable<'a>(pub &'a str);

impl fmt::Display for Printable<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|c| {
            let reorders_text = matches!(c, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
            if c.is_control() || reorders_text {
                write!(f, "\\u{:04X}", c as u32)
            } else {
                f.write_char(c)
            }
        })
    }
}

/// Cuts the middle out of a text of more than `most` characters.
pub(crate) fn shorten(text: &str, most: usize) -> Cow<'_, str> {
    if text.chars().nth(most).is_none() {
        return text.into();
    }
    let head = text.char_indices().nth(most / 2).map_or(0, |(at, _)| at);
    let tail = text
        .char_indices()
        .nth_back((most / 2).saturating_sub(2))
        .map_or(head, |(at, _)| at);
    format!("{}…{}", &text[..head], &text[tail..]).into()
}

/// A number with commas between its thousands.
pub(crate) fn thousands(number: usize) -> String {
    match number {
        ..1000 => number.to_string(),
        _ => format!("{},{:03}", thousands(number / 1000), number % 1000),
    }
}

/// A number with its noun: `1 clash`, `2,000 clashes`.
pub(crate) fn counted(number: usize, one: &str, many: &str) -> String {
    let noun = if number == 1 { one } else { many };
    format!("{} {noun}", thousands(number))
}
