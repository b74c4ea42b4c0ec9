//! Parsed JSON as one flat list of tokens, so that building and dropping it neither recurses nor allocates much.
//!
//! `{"a": [1, 2], "b": 3}` is the tokens `{`, `"a"`, `[`, `1`, `2`, `"b"`, `3`. A bracket knows the first token after
//! its content, so any value can be stepped over at once.

use super::fault::Fault;
use std::borrow::Cow;

pub(crate) struct Tape<'a> {
    pub(super) text: Cow<'a, str>,
    pub(super) tokens: Vec<Token>,
    pub(super) unescaped: Unescaped,
    pub(super) depth: usize,
}

#[derive(Clone, Copy)]
pub(super) struct Token {
    pub start: u32,
    pub end: u32,
    /// Line ends since the start of the text, or since the last gap.
    pub lines: u32,
    /// For a bracket, the token after its content. For a string, its number in [`Unescaped`], or 0 if it has no
    /// escape. For a gap, its number.
    pub link: u32,
}

/// The strings that were written with escapes, back to back and numbered from 1.
#[derive(Default)]
pub(super) struct Unescaped {
    pub text: String,
    pub ends: Vec<u32>,
}

impl Unescaped {
    fn get(&self, number: usize) -> &str {
        let start = number.checked_sub(2).map_or(0, |last| self.ends[last]);
        &self.text[start as usize..self.ends[number - 1] as usize]
    }
}

impl Tape<'_> {
    pub fn root(&self) -> Value<'_> {
        self.value(0)
    }

    pub fn value(&self, index: usize) -> Value<'_> {
        Value { tape: self, index }
    }

    /// The most brackets that are open at once.
    pub fn depth(&self) -> usize {
        self.depth
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind<'t> {
    Null,
    Boolean(bool),
    Number(&'t str),
    String(&'t str),
    Array,
    Object,
    /// Stands for items of an array that were cut out of the text. Gaps are numbered from 0.
    Gap(usize),
}

#[derive(Clone, Copy)]
pub(crate) struct Value<'t> {
    tape: &'t Tape<'t>,
    index: usize,
}

impl<'t> Value<'t> {
    fn token(self) -> Token {
        self.tape.tokens[self.index]
    }

    fn first_byte(self) -> u8 {
        self.tape.text.as_bytes()[self.position()]
    }

    pub fn index(self) -> usize {
        self.index
    }

    pub fn position(self) -> usize {
        self.token().start as usize
    }

    pub(super) fn lines(self) -> u64 {
        self.token().lines.into()
    }

    /// The value as it was written.
    pub fn text(self) -> &'t str {
        &self.tape.text[self.position()..self.token().end as usize]
    }

    #[inline]
    pub fn kind(self) -> Kind<'t> {
        match self.first_byte() {
            b'"' => Kind::String(self.string()),
            b'{' => Kind::Object,
            b'[' => Kind::Array,
            b'n' => Kind::Null,
            b't' => Kind::Boolean(true),
            b'f' => Kind::Boolean(false),
            b'-' | b'0'..=b'9' => Kind::Number(self.text()),
            _ => Kind::Gap(self.token().link as usize),
        }
    }

    #[inline]
    fn string(self) -> &'t str {
        let token = self.token();
        match token.link {
            0 => &self.tape.text[token.start as usize + 1..token.end as usize - 1],
            number => self.tape.unescaped.get(number as usize),
        }
    }

    pub fn as_str(self) -> Option<&'t str> {
        (self.first_byte() == b'"').then(|| self.string())
    }

    pub fn is_null(self) -> bool {
        self.first_byte() == b'n'
    }

    pub fn is_array(self) -> bool {
        self.first_byte() == b'['
    }

    pub fn is_object(self) -> bool {
        self.first_byte() == b'{'
    }

    /// The token after this value and its content.
    fn after(self) -> usize {
        match self.first_byte() {
            b'{' | b'[' => self.token().link as usize,
            _ => self.index + 1,
        }
    }

    /// The items of an array. Any other value counts as its own only item, as it does throughout JSON-LD.
    pub fn items(self) -> impl Iterator<Item = Self> {
        let mut next = self.index + usize::from(self.is_array());
        let end = self.after();
        std::iter::from_fn(move || {
            let item = (next < end).then(|| self.tape.value(next))?;
            next = item.after();
            Some(item)
        })
    }

    /// The keys and values of an object, in their order and with any repeats. Other values have none.
    pub fn members(self) -> impl Iterator<Item = (&'t str, Self)> {
        let mut next = self.index + 1;
        let end = if self.is_object() { self.after() } else { next };
        std::iter::from_fn(move || {
            let key = (next < end).then(|| self.tape.value(next))?;
            let value = self.tape.value(next + 1);
            next = value.after();
            Some((key.string(), value))
        })
    }

    /// The value of the last member with this key.
    pub fn get(self, wanted: &str) -> Option<Self> {
        let matches = self.members().filter(|(key, _)| *key == wanted);
        matches.last().map(|(_, value)| value)
    }

    /// The numbers of the gaps anywhere within this value.
    pub fn gaps(self) -> impl Iterator<Item = usize> {
        (self.index..self.after()).filter_map(move |index| match self.tape.value(index).kind() {
            Kind::Gap(number) => Some(number),
            _ => None,
        })
    }

    pub fn fault(self, message: impl AsRef<str>) -> Fault {
        Fault::syntax(message, self.position())
    }
}
