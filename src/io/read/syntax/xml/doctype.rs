//! What a document type declares that changes the content: entities, and the defaults of attributes.
//!
//! Only the internal subset is read. Nothing outside the document is ever opened.

use super::tokens::{Token, token_at, with_line_feeds};
use crate::base::{Error, MemoryGuard, Result, limits};
use crate::io::read::encoder::too_deep;
use hashbrown::HashMap;

#[derive(Default)]
pub(super) struct DocumentType {
    general: HashMap<String, Entity>,
    parameters: HashMap<String, Entity>,
    /// By the name of the element, as it is written.
    defaults: HashMap<String, Vec<DefaultAttribute>>,
}

#[derive(Clone)]
enum Entity {
    Internal(String),
    External,
}

pub(super) struct DefaultAttribute {
    pub name: String,
    /// As it is written, with its references.
    pub value: String,
}

/// How many more bytes may be added to a stretch of text by entities, defaults and the like.
pub(super) struct Allowance {
    bytes: usize,
    memory: MemoryGuard,
}

impl Allowance {
    pub fn for_text(length: usize) -> Self {
        let growth = length.saturating_mul(limits::ENTITY_GROWTH);
        Self {
            bytes: growth.saturating_add(limits::ENTITY_BYTES),
            memory: MemoryGuard::default(),
        }
    }

    /// What a large text allows may be more than the limit on memory does.
    pub fn heed(&mut self, memory: &MemoryGuard) {
        self.memory = memory.clone();
    }

    pub fn spend(&mut self, bytes: usize) -> Result<()> {
        let exhausted = || {
            Error::limit(format!(
                "the entity expansion limit was reached: {} MiB plus {} times the text",
                limits::ENTITY_BYTES >> 20,
                limits::ENTITY_GROWTH
            ))
        };
        // An empty entity takes time too.
        self.bytes = self.bytes.checked_sub(bytes + 1).ok_or_else(exhausted)?;
        self.memory.grow(bytes)
    }
}

impl DocumentType {
    /// Reads `<!DOCTYPE …>`.
    pub fn read(declaration: &str) -> Result<Self> {
        let declaration = with_line_feeds(declaration);
        let mut doctype = Self::default();
        let mut words = Words(&declaration);
        if words.any(|word| word == Word::Plain("[")) {
            let mut allowance = Allowance::for_text(declaration.len());
            doctype.read_subset(words.0, 0, &mut allowance)?;
        }
        Ok(doctype)
    }

    /// `depth` is the number of parameter entities that `subset` is inside.
    fn read_subset(&mut self, subset: &str, depth: usize, allowance: &mut Allowance) -> Result<()> {
        check_depth(depth)?;
        let mut start = 0;
        while let Some((token, end)) = token_at(subset.as_bytes(), start) {
            let text = &subset[start..end];
            if token == Token::Text {
                for reference in text.split('%').skip(1) {
                    let name = reference.split(';').next().unwrap_or_default();
                    if let Some(Entity::Internal(inner)) = self.parameters.get(name).cloned() {
                        allowance.spend(inner.len())?;
                        self.read_subset(&inner, depth + 1, allowance)?;
                    }
                }
            } else if let Some(rest) = text.strip_prefix("<!ENTITY") {
                self.declare_entity(Words(rest));
            } else if let Some(rest) = text.strip_prefix("<!ATTLIST") {
                self.declare_defaults(Words(rest));
            }
            start = end;
        }
        Ok(())
    }

    fn declare_entity(&mut self, words: Words<'_>) {
        let words: Vec<Word<'_>> = words.take(3).collect();
        let (entities, name, definition) = match words[..] {
            [Word::Plain("%"), Word::Plain(name), definition] => {
                (&mut self.parameters, name, definition)
            }
            [Word::Plain(name), definition, ..] => (&mut self.general, name, definition),
            _ => return,
        };
        // The first declaration of a name binds.
        entities
            .entry_ref(name)
            .or_insert_with(|| match definition {
                Word::Quoted(value) => Entity::Internal(expand_characters(value)),
                Word::Plain(_) => Entity::External,
            });
    }

    /// Each attribute is a name, a type, and then `#REQUIRED`, `#IMPLIED` or a value in quotes.
    fn declare_defaults(&mut self, mut words: Words<'_>) {
        let Some(Word::Plain(element)) = words.next() else {
            return;
        };
        while let Some(Word::Plain(name)) = words.next() {
            let default = words.find(|word| {
                matches!(
                    word,
                    Word::Quoted(_) | Word::Plain("#REQUIRED" | "#IMPLIED")
                )
            });
            if let Some(Word::Quoted(value)) = default {
                let defaults = self.defaults.entry_ref(element).or_default();
                defaults.push(DefaultAttribute {
                    name: name.to_owned(),
                    value: value.to_owned(),
                });
            }
        }
    }

    /// The text of the entity `name`, used inside `depth` other entities.
    pub fn expand(&self, name: &str, depth: usize, allowance: &mut Allowance) -> Result<&str> {
        check_depth(depth + 1)?;
        match self.general.get(name) {
            Some(Entity::Internal(text)) => allowance.spend(text.len()).map(|()| text.as_str()),
            Some(Entity::External) => Err(Error::syntax(format!(
                "the entity &{name}; is external, and external entities are not opened"
            ))),
            None => Err(Error::syntax(format!(
                "the entity &{name}; is not declared"
            ))),
        }
    }

    #[inline]
    pub fn defaults(&self, element: &str) -> &[DefaultAttribute] {
        self.defaults.get(element).map_or(&[], Vec::as_slice)
    }

    /// Whether the text of an entity or of a default ends in `ending`.
    pub fn has_value_ending_in(&self, ending: &str) -> bool {
        let in_entity =
            |entity: &Entity| matches!(entity, Entity::Internal(text) if text.ends_with(ending));
        let in_default = |default: &DefaultAttribute| default.value.ends_with(ending);
        self.general.values().any(in_entity) || self.defaults.values().flatten().any(in_default)
    }
}

fn check_depth(depth: usize) -> Result<()> {
    if depth > limits::ENTITY_NESTING {
        let error = too_deep("entities", limits::ENTITY_NESTING);
        return Err(error.with_hint("an entity may refer to itself"));
    }
    Ok(())
}

#[derive(Clone, Copy, PartialEq)]
enum Word<'a> {
    Plain(&'a str),
    Quoted(&'a str),
}

/// The words of a declaration, up to its `>`. A `[` is a word of its own.
struct Words<'a>(&'a str);

impl<'a> Iterator for Words<'a> {
    type Item = Word<'a>;

    fn next(&mut self) -> Option<Word<'a>> {
        let text = self.0.trim_ascii_start();
        let length = match text.chars().next()? {
            '>' => return None,
            quote @ ('"' | '\'') => {
                let (value, rest) = text[1..].split_once(quote)?;
                self.0 = rest;
                return Some(Word::Quoted(value));
            }
            '[' => 1,
            _ => text.find(|c: char| c.is_ascii_whitespace() || "\"'[>".contains(c))?,
        };
        self.0 = &text[length..];
        Some(Word::Plain(&text[..length]))
    }
}

/// The character that `&#…;` stands for, given what follows the `#`.
pub(super) fn numbered_character(number: &str) -> Option<char> {
    let code = match number.strip_prefix('x') {
        Some(hexadecimal) => u32::from_str_radix(hexadecimal, 16),
        None => number.parse(),
    };
    char::from_u32(code.ok()?).filter(|character| *character != '\0' && !number.contains('+'))
}

/// Character references are replaced when an entity is declared, and entity references when it is used.
fn expand_characters(value: &str) -> String {
    let mut pieces = value.split("&#");
    let mut text = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        if let Some((number, rest)) = piece.split_once(';')
            && let Some(character) = numbered_character(number)
        {
            text.push(character);
            text.push_str(rest);
        } else {
            text.extend(["&#", piece]);
        }
    }
    text
}
