//! Lines of text for a terminal: terms as their authors write them, wrapped to a width, in colour or not.

use super::proof::{CASE, STATED, Step};
use super::triple::GeneralizedTriple;
use crate::base::{Printable, shorten, thousands};
use crate::term::vocabulary::{RDF_TYPE, SAME_VALUE};
use crate::term::{Kind, Literal, Prefixes};

const LONGEST_TERM: usize = 200;

/// How a word stands out, if colour is on.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Ink {
    Plain,
    Faint,
    Rule,
    Strong,
    Good,
    Bad,
    Unsure,
}

impl Ink {
    fn code(self) -> Option<&'static str> {
        Some(match self {
            Self::Plain => return None,
            Self::Faint => "2",
            Self::Rule => "36",
            Self::Strong => "1",
            Self::Good => "1;32",
            Self::Bad => "1;31",
            Self::Unsure => "1;33",
        })
    }
}

/// Text that stays on one line, and has been made printable.
pub(super) type Word = (Ink, String);

pub(super) struct Page<'a> {
    pub prefixes: &'a Prefixes,
    pub width: usize,
    pub is_colored: bool,
    text: String,
}

impl<'a> Page<'a> {
    pub fn plain(prefixes: &'a Prefixes) -> Self {
        Self {
            prefixes,
            width: 80,
            is_colored: false,
            text: String::new(),
        }
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn gap(&mut self) {
        self.text.push('\n');
    }

    /// Writes words after `lead`, and those that do not fit on further lines after `margin`.
    pub fn line(&mut self, lead: &str, margin: &str, words: impl IntoIterator<Item = Word>) {
        self.paint(Ink::Faint, lead);
        let mut column = lead.chars().count();
        for (index, (ink, word)) in words.into_iter().enumerate() {
            let mut word = word.as_str();
            if index > 0 && column + 1 + word.chars().count() > self.width {
                self.text.push('\n');
                self.paint(Ink::Faint, margin);
                column = margin.chars().count();
                word = word.trim_start();
            } else if index > 0 {
                self.text.push(' ');
                column += 1;
            }
            self.paint(ink, word);
            column += word.chars().count();
        }
        self.text.push('\n');
    }

    pub fn sentence(&mut self, indent: &str, ink: Ink, text: &str) {
        self.line(indent, indent, words(ink, text));
    }

    /// Writes a triple, and a remark that is set off from it.
    pub fn triple(
        &mut self,
        lead: &str,
        margin: &str,
        triple: &GeneralizedTriple,
        remark: Option<Word>,
    ) {
        let terms = spell(self.prefixes, triple).map(|term| (Ink::Plain, term));
        let remark = remark.map(|(ink, text)| (ink, format!(" {text}")));
        self.line(lead, margin, terms.into_iter().chain(remark));
    }

    /// Writes a line that starts with a word in its own ink, such as `no:`.
    pub fn heading(&mut self, label: Word, ink: Ink, text: &str) {
        self.line("", "  ", [label].into_iter().chain(words(ink, text)));
    }

    /// Counts the items of a list that were left out, if any were.
    pub fn more(&mut self, count: usize) {
        if count > 0 {
            let text = format!("… and {} more, which --json lists", thousands(count));
            self.sentence("  ", Ink::Faint, &text);
        }
    }

    fn paint(&mut self, ink: Ink, text: &str) {
        let shows_ink = self.is_colored && !text.trim().is_empty();
        match ink.code().filter(|_| shows_ink) {
            Some(code) => self.text.extend(["\x1b[", code, "m", text, "\x1b[0m"]),
            None => self.text.push_str(text),
        }
    }
}

pub(super) fn words(ink: Ink, text: &str) -> impl Iterator<Item = Word> {
    text.split(' ')
        .map(move |word| (ink, Printable(word).to_string()))
}

/// A term in Turtle, short and printable.
pub(super) fn spell_term(prefixes: &Prefixes, term: &str) -> String {
    let text = bare_literal(term).map_or_else(|| prefixes.term(term), str::to_owned);
    Printable(&shorten(&text, LONGEST_TERM)).to_string()
}

pub(super) fn spell(prefixes: &Prefixes, triple: &GeneralizedTriple) -> [String; 3] {
    let [subject, predicate, object] = triple.terms();
    let verb = match predicate {
        RDF_TYPE => "a".to_owned(),
        SAME_VALUE => "=".to_owned(),
        _ => spell_term(prefixes, predicate),
    };
    [
        spell_term(prefixes, subject),
        verb,
        spell_term(prefixes, object),
    ]
}

/// Integers, decimals and booleans as Turtle writes them without quotes.
fn bare_literal(term: &str) -> Option<&str> {
    let literal = (Kind::of(term) == Kind::Literal).then(|| Literal::of(term))?;
    let lexical = &literal.quoted[1..literal.quoted.len() - 1];
    let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    let unsigned = lexical.strip_prefix(['+', '-']).unwrap_or(lexical);
    let datatype = literal.explicit_datatype()?;
    let is_bare = match datatype.strip_prefix("<http://www.w3.org/2001/XMLSchema#")? {
        "integer>" => is_digits(unsigned),
        "decimal>" => unsigned
            .split_once('.')
            .is_some_and(|(whole, fraction)| is_digits(whole) && is_digits(fraction)),
        "boolean>" => matches!(lexical, "true" | "false"),
        _ => false,
    };
    is_bare.then_some(lexical)
}

/// Why a step holds, in a few printable words.
pub(super) fn note(step: &Step) -> String {
    match (&*step.rule, step.place()) {
        (STATED, Some(place)) => place.to_string(),
        (CASE, _) => "assumed in this case".to_owned(),
        (rule, _) => spell_rule(rule),
    }
}

/// The name of a rule, short and printable.
pub(super) fn spell_rule(name: &str) -> String {
    Printable(&shorten(name, LONGEST_TERM)).to_string()
}
