//! The general entities that a document type declares. Nothing outside the document is ever opened.

use super::tokens::{Token, token_at};
use crate::base::{Error, Result};
use hashbrown::HashMap;

/// The replacement text of each entity, or `None` for an external one.
#[derive(Default)]
pub(super) struct Entities(HashMap<String, Option<String>>);

impl Entities {
    pub fn declared_in(doctype: &str) -> Self {
        let (mut entities, mut start) = (
            Self::default(),
            doctype.find('[').map_or(doctype.len(), |at| at + 1),
        );
        while let Some((token, end)) = token_at(doctype.as_bytes(), start) {
            if let Some(declaration) = doctype[start..end]
                .strip_prefix("<!ENTITY")
                .filter(|_| token == Token::Declaration)
            {
                entities.declare(declaration.trim_start());
            }
            start = end;
        }
        entities
    }

    fn declare(&mut self, declaration: &str) {
        let name_end = declaration
            .find(|c: char| c.is_whitespace() || matches!(c, '"' | '\''))
            .unwrap_or(0);
        let (name, definition) = (
            &declaration[..name_end],
            declaration[name_end..].trim_start(),
        );
        let quote = definition
            .chars()
            .next()
            .filter(|c| matches!(c, '"' | '\''));
        let value = quote.and_then(|quote| definition[1..].split(quote).next());
        // The first declaration of a name binds.
        self.0
            .entry(name.to_owned())
            .or_insert_with(|| value.map(expand_characters));
    }

    pub fn replacement(&self, name: &str) -> Result<&str> {
        match self.0.get(name) {
            Some(Some(text)) => Ok(text),
            Some(None) => Err(Error::syntax(format!(
                "the entity &{name}; is external, and external entities are not opened"
            ))),
            None => Err(Error::syntax(format!(
                "the entity &{name}; is not declared"
            ))),
        }
    }
}

/// Character references are replaced when an entity is declared, and entity references when it is used.
fn expand_characters(value: &str) -> String {
    let mut pieces = value.split("&#");
    let mut text = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let character = piece.split_once(';').and_then(|(digits, rest)| {
            let code = digits
                .strip_prefix('x')
                .map_or_else(|| digits.parse(), |hex| u32::from_str_radix(hex, 16));
            Some((char::from_u32(code.ok()?)?, rest))
        });
        match character {
            Some((c, rest)) => text.extend([c].into_iter().chain(rest.chars())),
            None => text.extend(["&#", piece]),
        }
    }
    text
}
