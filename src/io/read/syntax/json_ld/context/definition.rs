//! The Create Term Definition algorithm (JSON-LD 1.1 API, section 4.2), whose step numbers the comments use.
//!
//! A definition may use terms that the same context defines later. The specification recurses there. Here the attempt
//! stops and names the term that it needs, and is made again once that is defined, so a chain can have any length.

use super::active::{Context, Expanded, split_prefix};
use super::keyword::Keyword;
use super::local::LocalContext;
use super::reference::has_scheme;
use super::term::{Coercion, Container, Direction, Mapping, Setting, Term};
use crate::base::{ColdSort, Error, MemoryGuard};
use crate::io::read::syntax::json_ld::json::{Fault, Kind, Outcome, Value, announce};
use hashbrown::HashMap;
use std::sync::Arc;

/// A key of a local context, with its value.
#[derive(Clone, Copy)]
pub(super) struct Entry<'a> {
    pub name: &'a str,
    pub value: Value<'a>,
    /// The context that it is written in, which is another one if it was imported.
    pub owner: &'a LocalContext,
    /// Where its faults are shown.
    pub position: usize,
}

/// The terms of one local context, as they are being defined.
pub(super) struct Definitions<'a> {
    pub context: &'a mut Context,
    pub entries: &'a [Entry<'a>],
    pub protects: bool,
    pub overrides_protected: bool,
    /// The terms that are not finished, by name.
    pub unfinished: HashMap<&'a str, Unfinished>,
}

pub(super) enum Unfinished {
    /// With the number of its entry.
    Waiting(usize),
    Started,
}

/// Why an attempt at a definition did not give a term.
enum Stop {
    /// The term with this entry must be defined first.
    Needs(usize),
    /// The term uses a reserved word, and is left undefined.
    Reserved,
    Invalid {
        code: &'static str,
        cause: &'static str,
    },
}

type Attempt<T> = Result<T, Stop>;

fn invalid<T>(code: &'static str, cause: &'static str) -> Attempt<T> {
    Err(Stop::Invalid { code, cause })
}

/// A term whose definition has begun, and the definition that it replaces.
struct Started<'a> {
    entry: Entry<'a>,
    earlier: Option<Arc<Term>>,
}

impl<'a> Definitions<'a> {
    pub fn define_all(mut self, memory: &mut MemoryGuard) -> Outcome<()> {
        for (number, entry) in self.entries.iter().enumerate() {
            self.unfinished
                .insert(entry.name, Unfinished::Waiting(number));
            announce(memory, size_of::<(&str, Unfinished)>(), entry.position)?;
        }
        for entry in self.entries {
            if let Some(&Unfinished::Waiting(number)) = self.unfinished.get(entry.name) {
                self.define_with_needs(number, memory)?;
            }
        }
        Ok(())
    }

    fn define_with_needs(&mut self, number: usize, memory: &mut MemoryGuard) -> Outcome<()> {
        let mut stack = vec![self.start(number)];
        while let Some(Started { entry, earlier }) = stack.last() {
            let written = entry.name.len() + entry.value.as_str().map_or(0, str::len);
            announce(memory, size_of::<Term>() + written, entry.position)?;
            let attempt = self.define(entry);
            let term = match attempt.and_then(|term| self.respect(earlier.as_ref(), term)) {
                Ok(term) => {
                    announce(memory, term.expanded_bytes(), entry.position)?;
                    Some(term)
                }
                Err(Stop::Reserved) => None,
                Err(Stop::Needs(needed)) => {
                    stack.push(self.start(needed));
                    continue;
                }
                Err(Stop::Invalid { code, cause }) => {
                    let message = format!("{code}: the term \"{}\" {cause}", entry.name);
                    return Err(Fault::new(Error::syntax(message), entry.position));
                }
            };
            self.context.terms.replace(entry.name, term);
            self.unfinished.remove(entry.name);
            stack.pop();
        }
        Ok(())
    }

    /// Steps 2 and 6.
    fn start(&mut self, number: usize) -> Started<'a> {
        let entry = self.entries[number];
        self.unfinished.insert(entry.name, Unfinished::Started);
        let earlier = self.context.terms.replace(entry.name, None);
        Started { entry, earlier }
    }

    /// Step 27: a protected term may only be said again.
    fn respect(&self, earlier: Option<&Arc<Term>>, mut term: Term) -> Attempt<Arc<Term>> {
        if let Some(earlier) = earlier
            && earlier.is_protected
            && !self.overrides_protected
        {
            term.is_protected = true;
            if term != **earlier {
                return invalid("protected term redefinition", "is protected");
            }
        }
        Ok(Arc::new(term))
    }

    fn define(&self, entry: &Entry<'_>) -> Attempt<Term> {
        let &Entry { name, value, .. } = entry;
        check_name(name, value)?;
        check_keys(value)?;
        let mut term = Term {
            is_protected: match value.get("@protected").map(Value::kind) {
                None => self.protects,
                Some(Kind::Boolean(is_protected)) => is_protected,
                Some(_) => return invalid("invalid @protected value", "needs true or false there"),
            },
            coercion: self.coercion(value)?,
            scoped: value.get("@context").map(|inner| entry.owner.inner(inner)),
            ..Term::default()
        };
        self.read_mapping(name, value, &mut term)?;
        read_container(value, &mut term)?;
        self.read_index(value, &mut term)?;
        if value.get("@type").is_none() {
            read_language(value, &mut term)?;
        }
        read_nest(value, &mut term)?;
        read_prefix(name, value, &mut term)?;
        Ok(term)
    }

    fn need(&self, name: &str) -> Attempt<()> {
        match self.unfinished.get(name) {
            None => Ok(()),
            Some(Unfinished::Waiting(number)) => Err(Stop::Needs(*number)),
            Some(Unfinished::Started) => invalid("cyclic IRI mapping", "is defined through itself"),
        }
    }

    fn need_prefix_of(&self, name: &str) -> Attempt<()> {
        match split_prefix(name) {
            Some((prefix, suffix)) if prefix != "_" && !suffix.starts_with("//") => {
                self.need(prefix)
            }
            _ => Ok(()),
        }
    }

    fn expand<'b>(&'b self, name: &'b str) -> Attempt<Expanded<'b>> {
        if !Keyword::has_form(name) {
            self.need(name)?;
            if self.context.term(name).is_none() {
                self.need_prefix_of(name)?;
            }
        }
        Ok(self.context.expand_key(name).0)
    }

    /// Step 12.
    fn coercion(&self, definition: Value<'_>) -> Attempt<Coercion> {
        let Some(value) = definition.get("@type") else {
            return Ok(Coercion::Unset);
        };
        match value.as_str().map(|name| self.expand(name)).transpose()? {
            Some(Expanded::Keyword(Keyword::Id)) => Ok(Coercion::Id),
            Some(Expanded::Keyword(Keyword::Vocab)) => Ok(Coercion::Vocab),
            Some(Expanded::Keyword(Keyword::Json)) => Ok(Coercion::Json),
            Some(Expanded::Keyword(Keyword::None)) => Ok(Coercion::None),
            Some(Expanded::Iri(iri)) if has_scheme(&iri) => Ok(Coercion::Datatype(iri.into())),
            _ => invalid(
                "invalid type mapping",
                "needs an absolute IRI, @id, @vocab, @json or @none as its @type",
            ),
        }
    }

    /// Steps 13 to 18.
    fn read_mapping(&self, name: &str, definition: Value<'_>, term: &mut Term) -> Attempt<()> {
        if let Some(reverse) = definition.get("@reverse") {
            term.is_reverse = true;
            term.mapping = self.reverse_mapping(definition, reverse)?;
            return Ok(());
        }
        let id = if definition.is_object() {
            definition.get("@id")
        } else {
            Some(definition)
        };
        term.mapping = match id.map(Value::kind) {
            Some(Kind::Null) => Mapping::Nothing,
            Some(Kind::String(id)) if id != name => {
                let mapping = self.given_mapping(name, id)?;
                term.is_prefix = !definition.is_object() && can_be_prefix(name, &mapping);
                mapping
            }
            Some(Kind::String(_)) | None => self.own_mapping(name)?,
            Some(_) => return invalid("invalid IRI mapping", "needs a string as its @id"),
        };
        Ok(())
    }

    fn reverse_mapping(&self, definition: Value<'_>, reverse: Value<'_>) -> Attempt<Mapping> {
        let is_allowed = |container: Value<'_>| {
            container.is_null() || matches!(container.as_str(), Some("@set" | "@index"))
        };
        let mut containers = definition
            .get("@container")
            .into_iter()
            .flat_map(Value::items);
        let has_others = definition.get("@id").or(definition.get("@nest")).is_some();
        if has_others || !containers.all(is_allowed) {
            return invalid(
                "invalid reverse property",
                "can have no @id, no @nest, and only @set or @index as its @container",
            );
        }
        match reverse.as_str() {
            Some(name) if Keyword::has_form(name) => Err(Stop::Reserved),
            Some(name) => iri_mapping(self.expand(name)?),
            None => invalid("invalid IRI mapping", "needs a string as its @reverse"),
        }
    }

    /// Step 14.2.
    fn given_mapping(&self, name: &str, id: &str) -> Attempt<Mapping> {
        let expanded = self.expand(id)?;
        let inner = name.as_bytes().get(1..name.len() - 1).unwrap_or_default();
        let looks_like_iri = inner.contains(&b':') || name.contains('/');
        if looks_like_iri && expanded != Expanded::Nothing {
            self.need_prefix_of(name)?;
            if self.context.expand_key(name).0 != expanded {
                return invalid("invalid IRI mapping", "is an IRI, and is mapped to another");
            }
        }
        match expanded {
            Expanded::Nothing if Keyword::has_form(id) => Err(Stop::Reserved),
            Expanded::Nothing => Ok(Mapping::Nothing),
            Expanded::Keyword(Keyword::Context) => {
                invalid("invalid keyword alias", "cannot stand for @context")
            }
            Expanded::Keyword(keyword) => Ok(Mapping::Keyword(keyword)),
            iri => iri_mapping(iri),
        }
    }

    /// Steps 15 to 18: what the name itself stands for.
    fn own_mapping(&self, name: &str) -> Attempt<Mapping> {
        if name == "@type" {
            return Ok(Mapping::Keyword(Keyword::Type));
        }
        let Some((prefix, suffix)) = split_prefix(name) else {
            return iri_mapping(self.context.expand_key(name).0);
        };
        self.need_prefix_of(name)?;
        let namespace = self.context.term(prefix).map(|term| &term.mapping);
        Ok(Mapping::Iri(match namespace {
            Some(Mapping::Iri(namespace)) if !suffix.starts_with("//") => {
                [namespace, suffix].concat()
            }
            _ => name.to_owned(),
        }))
    }

    /// Step 20.
    fn read_index(&self, definition: Value<'_>, term: &mut Term) -> Attempt<()> {
        let Some(index) = definition.get("@index") else {
            return Ok(());
        };
        if let Container::IndexMap | Container::GraphIndexMap = term.container
            && let Some(property) = index.as_str()
            && matches!(self.expand(property)?, Expanded::Iri(iri) if has_scheme(&iri))
        {
            term.index = Some(property.to_owned());
            return Ok(());
        }
        invalid(
            "invalid term definition",
            "needs a property as its @index, and @index in its @container",
        )
    }
}

/// Steps 2, 4 and 5.
fn check_name(name: &str, definition: Value<'_>) -> Attempt<()> {
    let is_allowed_for_type = |(key, value): (&str, Value<'_>)| {
        let is_set = |container: Value<'_>| container.as_str() == Some("@set");
        key == "@protected" || key == "@container" && value.items().all(is_set)
    };
    match Keyword::parse(name) {
        Some(Keyword::Type)
            if definition.members().next().is_some()
                && definition.members().all(is_allowed_for_type) =>
        {
            Ok(())
        }
        Some(_) => invalid("keyword redefinition", "is a keyword"),
        None if Keyword::has_form(name) => Err(Stop::Reserved),
        None if name.is_empty() => invalid("invalid term definition", "is empty"),
        None => Ok(()),
    }
}

/// Steps 9 and 26.
fn check_keys(definition: Value<'_>) -> Attempt<()> {
    const KEYS: [&str; 11] = [
        "@id",
        "@type",
        "@container",
        "@context",
        "@direction",
        "@index",
        "@language",
        "@nest",
        "@prefix",
        "@protected",
        "@reverse",
    ];
    let cause = match definition.kind() {
        Kind::Null | Kind::String(_) => return Ok(()),
        Kind::Object if definition.members().all(|(key, _)| KEYS.contains(&key)) => return Ok(()),
        Kind::Object => "has a key that a definition cannot have",
        _ => "must be defined by a string, an object or null",
    };
    invalid("invalid term definition", cause)
}

fn iri_mapping(expanded: Expanded<'_>) -> Attempt<Mapping> {
    match expanded {
        Expanded::Iri(iri) if has_scheme(&iri) || iri.starts_with("_:") => {
            Ok(Mapping::Iri(iri.into()))
        }
        _ => invalid("invalid IRI mapping", "does not expand to an absolute IRI"),
    }
}

/// Step 14.2.5.
fn can_be_prefix(name: &str, mapping: &Mapping) -> bool {
    const DELIMITERS: [char; 7] = [':', '/', '?', '#', '[', ']', '@'];
    !name.contains([':', '/'])
        && matches!(mapping, Mapping::Iri(iri) if iri.ends_with(DELIMITERS) || iri.starts_with("_:"))
}

/// Step 19.
fn read_container(definition: Value<'_>, term: &mut Term) -> Attempt<()> {
    let Some(value) = definition
        .get("@container")
        .filter(|value| !value.is_null())
    else {
        return Ok(());
    };
    let names = value.items().map(|name| name.as_str().unwrap_or_default());
    let mut names: Vec<&str> = names.take(4).collect();
    term.is_set = names.contains(&"@set");
    names.retain(|name| *name != "@set");
    names.cold_sort();
    term.container = match names[..] {
        [] => Container::Plain,
        ["@list"] if !term.is_set => Container::List,
        ["@graph"] => Container::Graph,
        ["@language"] => Container::LanguageMap,
        ["@index"] => Container::IndexMap,
        ["@id"] => Container::IdMap,
        ["@type"] => Container::TypeMap,
        ["@graph", "@index"] => Container::GraphIndexMap,
        ["@graph", "@id"] => Container::GraphIdMap,
        _ => return invalid("invalid container mapping", "has an unknown @container"),
    };
    match (term.container, &term.coercion) {
        (Container::TypeMap, Coercion::Unset) => term.coercion = Coercion::Id,
        (Container::TypeMap, Coercion::Id | Coercion::Vocab) => {}
        (Container::TypeMap, _) => {
            return invalid("invalid type mapping", "needs @id or @vocab as its @type");
        }
        _ => {}
    }
    Ok(())
}

/// Steps 22 and 23.
fn read_language(definition: Value<'_>, term: &mut Term) -> Attempt<()> {
    term.language = match definition.get("@language").map(Value::kind) {
        None => Setting::Inherits,
        Some(Kind::Null) => Setting::Clears,
        Some(Kind::String(tag)) => Setting::Sets(tag.to_ascii_lowercase()),
        Some(_) => return invalid("invalid language mapping", "needs a string or null there"),
    };
    term.direction = match definition.get("@direction") {
        None => Setting::Inherits,
        Some(value) if value.is_null() => Setting::Clears,
        Some(value) => match value.as_str().and_then(Direction::parse) {
            Some(direction) => Setting::Sets(direction),
            None => return invalid("invalid base direction", "needs ltr, rtl or null there"),
        },
    };
    Ok(())
}

/// Step 24.
fn read_nest(definition: Value<'_>, term: &mut Term) -> Attempt<()> {
    match definition.get("@nest").map(Value::kind) {
        None => {}
        Some(Kind::String(nest)) if nest == "@nest" || Keyword::parse(nest).is_none() => {
            term.nest = Some(nest.to_owned());
        }
        Some(_) => return invalid("invalid @nest value", "needs a term or @nest there"),
    }
    Ok(())
}

/// Step 25.
fn read_prefix(name: &str, definition: Value<'_>, term: &mut Term) -> Attempt<()> {
    let is_alias = matches!(term.mapping, Mapping::Keyword(_));
    match definition.get("@prefix").map(Value::kind) {
        None => {}
        Some(Kind::Boolean(is_prefix)) if name.contains([':', '/']) || is_prefix && is_alias => {
            return invalid("invalid term definition", "cannot be a prefix");
        }
        Some(Kind::Boolean(is_prefix)) => term.is_prefix = is_prefix,
        Some(_) => return invalid("invalid @prefix value", "needs true or false there"),
    }
    Ok(())
}
