//! JSON text, written as it goes: a report can list millions of items, too many for a tree of values.

use super::triple::GeneralizedTriple;
use crate::base::{Place, Printable};
use std::fmt::{Display, Write};

#[derive(Default)]
pub(super) struct Json(String);

impl Json {
    pub fn into_text(self) -> String {
        self.0
    }

    /// Writes the comma that the next value or key needs.
    fn separate(&mut self) {
        if !self.0.is_empty() && !self.0.ends_with(['[', '{', ':']) {
            self.0.push(',');
        }
    }

    /// Writes a value that needs no quotes.
    pub fn plain(&mut self, value: impl Display) {
        self.separate();
        let _ = write!(self.0, "{value}");
    }

    pub fn string(&mut self, text: &str) {
        let is_ordinary = |byte: u8| matches!(byte, b' '..=b'~') && !matches!(byte, b'"' | b'\\');
        if text.bytes().all(is_ordinary) {
            self.separate();
            self.0.extend(["\"", text, "\""]);
        } else {
            // JSON allows characters that a terminal obeys, and reads our escapes for them.
            self.plain(Printable(&serde_json::Value::from(text).to_string()));
        }
    }

    pub fn key(&mut self, key: &str) -> &mut Self {
        self.string(key);
        self.0.push(':');
        self
    }

    pub fn object(&mut self, write_members: impl FnOnce(&mut Self)) {
        self.plain('{');
        write_members(self);
        self.0.push('}');
    }

    pub fn list<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        mut write_item: impl FnMut(&mut Self, T),
    ) {
        self.plain('[');
        for item in items {
            write_item(self, item);
        }
        self.0.push(']');
    }

    pub fn triple(&mut self, triple: &GeneralizedTriple) {
        self.list(triple.terms(), Self::string);
    }

    /// Writes the members `file` and `line`, as far as they are known.
    pub fn place(&mut self, place: Option<&Place>) {
        let Some(place) = place else { return };
        self.key("file").string(place.file());
        if let Some(line) = place.line() {
            self.key("line").plain(line);
        }
    }
}
