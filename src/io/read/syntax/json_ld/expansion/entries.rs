//! The members of an object that mean something in a context: steps 13.1 to 13.4, as far as they only check.

use crate::base::MemoryGuard;
use crate::io::read::syntax::json_ld::context::{
    Coercion, Context, Direction, Expanded, Keyword, Term,
};
use crate::io::read::syntax::json_ld::json::{Kind, Outcome, Value, announce};
use std::borrow::Cow;

pub(super) struct Entries<'a> {
    list: Vec<Entry<'a>>,
    /// A bit for each keyword among them.
    keywords: u32,
    has_property: bool,
}

pub(super) struct Entry<'a> {
    pub key: &'a str,
    pub value: Value<'a>,
    pub term: Option<&'a Term>,
    pub meaning: Meaning<'a>,
}

pub(super) enum Meaning<'a> {
    Keyword(Keyword),
    Property(Cow<'a, str>),
}

impl<'a> Entries<'a> {
    pub fn of(object: Value<'a>, context: &'a Context, memory: &mut MemoryGuard) -> Outcome<Self> {
        let mut entries = Self {
            list: Vec::new(),
            keywords: 0,
            has_property: false,
        };
        for (key, value) in object.members() {
            let (expanded, term) = context.expand_key(key);
            let meaning = match expanded {
                Expanded::Keyword(keyword) if entries.admit(keyword, key, value)? => {
                    Meaning::Keyword(keyword)
                }
                Expanded::Iri(iri) if iri.contains(':') && is_present(value, term) => {
                    announce(memory, size_of::<Entry<'_>>() + iri.len(), value.position())?;
                    entries.has_property = true;
                    Meaning::Property(iri)
                }
                _ => continue,
            };
            entries.list.push(Entry {
                key,
                value,
                term,
                meaning,
            });
        }
        Ok(entries)
    }

    /// Checks the value of a keyword, and says whether the keyword has a meaning outside a context.
    fn admit(&mut self, keyword: Keyword, key: &str, value: Value<'_>) -> Outcome<bool> {
        let is_string = value.as_str().is_some();
        let is_name = |item: Value<'_>| matches!(item.kind(), Kind::String(_) | Kind::Gap(_));
        let complaint = match keyword {
            Keyword::Id if !is_string => "invalid @id value: expected a string",
            Keyword::Index if !is_string => "invalid @index value: expected a string",
            Keyword::Language if !is_string => "invalid language-tagged string: expected a tag",
            Keyword::Direction if value.as_str().and_then(Direction::parse).is_none() => {
                "invalid base direction: expected \"ltr\" or \"rtl\""
            }
            Keyword::Type if !value.items().all(is_name) => {
                "invalid type value: expected a string or an array of strings"
            }
            Keyword::Reverse if !value.is_object() => "invalid @reverse value: expected an object",
            Keyword::Type | Keyword::Included | Keyword::Nest => {
                self.keywords |= bit(keyword);
                return Ok(true);
            }
            Keyword::Id
            | Keyword::Index
            | Keyword::Language
            | Keyword::Direction
            | Keyword::Reverse
            | Keyword::Graph
            | Keyword::List
            | Keyword::Set
            | Keyword::Value => {
                if self.has(keyword) {
                    return Err(value.fault(format!("colliding keywords: {key} is given twice")));
                }
                self.keywords |= bit(keyword);
                return Ok(true);
            }
            _ => return Ok(false),
        };
        Err(value.fault(complaint))
    }

    pub fn iter(&self) -> impl Iterator<Item = &Entry<'a>> {
        self.list.iter()
    }

    pub fn has(&self, keyword: Keyword) -> bool {
        self.keywords & bit(keyword) != 0
    }

    /// Whether there is no entry but for these keywords.
    pub fn are_among(&self, keywords: &[Keyword]) -> bool {
        let allowed = keywords.iter().fold(0, |all, keyword| all | bit(*keyword));
        !self.has_property && self.keywords & !allowed == 0
    }

    pub fn all(&self, wanted: Keyword) -> impl Iterator<Item = &Entry<'a>> {
        let candidates = if self.has(wanted) {
            &self.list[..]
        } else {
            &[]
        };
        candidates.iter().filter(
            move |entry| matches!(entry.meaning, Meaning::Keyword(keyword) if keyword == wanted),
        )
    }

    pub fn get(&self, keyword: Keyword) -> Option<Value<'a>> {
        self.all(keyword).next().map(|entry| entry.value)
    }

    pub fn string(&self, keyword: Keyword) -> Option<&'a str> {
        self.get(keyword)?.as_str()
    }
}

fn bit(keyword: Keyword) -> u32 {
    1 << keyword as u32
}

/// A property with `null` is as good as absent, unless its values are JSON literals.
fn is_present(value: Value<'_>, term: Option<&Term>) -> bool {
    !value.is_null() || term.is_some_and(|term| term.coercion == Coercion::Json)
}
