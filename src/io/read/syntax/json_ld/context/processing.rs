//! The Context Processing algorithm (JSON-LD 1.1 API, section 4.1), whose step numbers the comments use.

use super::active::{Context, Expanded};
use super::cache::{Cache, Key};
use super::definition::{Definitions, Entry};
use super::loader::Loader;
use super::local::{LocalContext, Mode, digest};
use super::reference::resolve;
use super::term::Direction;
use crate::base::{Error, ErrorKind, MemoryGuard, limits};
use crate::io::read::document::Document;
use crate::io::read::syntax::json_ld::json::{self, Fault, Kind, Outcome, Value, announce};
use hashbrown::{HashMap, HashSet};
use std::sync::Arc;

/// The result may keep the text of its local context, which so counts towards its weight in the cache.
const BYTES_OF_A_TERM: usize = 200;

/// The contexts of one file, which all its blocks share.
pub(crate) struct Contexts {
    initial: Arc<Context>,
    loader: Loader,
    cache: Cache,
    memory: MemoryGuard,
}

impl Contexts {
    pub fn new(base: Option<&str>, document: &Document) -> Self {
        let base = base.map(Arc::from);
        Self {
            initial: Arc::new(Context::new(base)),
            loader: Loader::new(Arc::clone(&document.options)),
            cache: Cache::default(),
            memory: document.memory.clone(),
        }
    }

    /// The context that a document starts with.
    pub fn initial(&self) -> &Arc<Context> {
        &self.initial
    }

    /// Applies the value of a node's `@context`.
    pub fn embedded(&self, active: &Arc<Context>, value: Value<'_>) -> Outcome<Arc<Context>> {
        let address = &self.initial.base;
        let text = value.text();
        let process = |run: &mut Run<'_>| {
            announce(&mut run.memory, text.len(), 0)?;
            run.terms += text.len() / BYTES_OF_A_TERM;
            let tape = json::parse(text.to_owned().into(), &[], &mut run.memory)?;
            let local = LocalContext::new(Arc::new(tape), 0, address.clone());
            run.apply(active, &local, Mode::EMBEDDED)
        };
        self.remembered(active, digest(text, address), Mode::EMBEDDED, process)
            .map_err(|fault| Fault::new(fault.error, value.position() + fault.position))
    }

    /// Applies the context in a term's definition. A fault is shown at `user`, the value that called for it.
    pub fn scoped(
        &self,
        active: &Arc<Context>,
        local: &LocalContext,
        mode: Mode,
        user: Value<'_>,
    ) -> Outcome<Arc<Context>> {
        let process = |run: &mut Run<'_>| run.apply(active, local, mode);
        self.remembered(active, local.digest, mode, process)
            .map_err(|fault| Fault::new(fault.error, user.position()))
    }

    fn remembered(
        &self,
        active: &Context,
        local: u128,
        mode: Mode,
        process: impl FnOnce(&mut Run<'_>) -> Outcome<Arc<Context>>,
    ) -> Outcome<Arc<Context>> {
        let key = Key {
            active: active.number,
            local,
            mode,
            is_remote: false,
        };
        self.cache.get(key).unwrap_or_else(|| {
            let mut run = Run {
                contexts: self,
                memory: self.memory.clone(),
                depth: 0,
                is_remote: false,
                loads: 0,
                terms: 0,
                checked: HashSet::new(),
            };
            let result = process(&mut run);
            self.cache.keep(key, result, run.terms)
        })
    }
}

/// The processing of one local context, with all that it brings in.
struct Run<'a> {
    contexts: &'a Contexts,
    memory: MemoryGuard,
    depth: usize,
    is_remote: bool,
    loads: usize,
    /// How many terms were stored that the cache has not been told of.
    terms: usize,
    /// The scoped contexts that were tried. They may name each other in a circle.
    checked: HashSet<u128>,
}

impl Run<'_> {
    fn apply(
        &mut self,
        active: &Arc<Context>,
        local: &LocalContext,
        mut mode: Mode,
    ) -> Outcome<Arc<Context>> {
        let value = local.value();
        if self.depth == limits::CONTEXT_NESTING {
            let limit = limits::CONTEXT_NESTING;
            let message = format!("contexts name each other beyond the nesting limit of {limit}");
            return Err(overflow(&message, value));
        }
        if let Some(Kind::Boolean(propagates)) = value.get("@propagate").map(Value::kind) {
            mode.propagates = propagates;
        }
        let mut result = Arc::clone(active);
        if !mode.propagates && active.previous.is_none() {
            let mut marked = active.derive();
            marked.previous = Some(result);
            result = Arc::new(marked);
        }
        self.depth += 1;
        for item in value.items() {
            result = match item.kind() {
                Kind::Null => self.reset(&result, item, mode)?,
                Kind::String(_) => self.apply_remote(&result, local, item, mode)?,
                Kind::Object => self.apply_object(&result, local, item, mode)?,
                _ => {
                    let message = "invalid local context: expected an object, an IRI or null";
                    return Err(item.fault(message));
                }
            };
        }
        self.depth -= 1;
        Ok(result)
    }

    /// Step 5.1.
    fn reset(&self, active: &Context, null: Value<'_>, mode: Mode) -> Outcome<Arc<Context>> {
        if active.terms.has_protected() && !mode.overrides_protected {
            return Err(null.fault("invalid context nullification: some terms are protected"));
        }
        let initial = &self.contexts.initial;
        if mode.propagates {
            return Ok(Arc::clone(initial));
        }
        let mut result = initial.derive();
        result.previous = active.previous.clone();
        Ok(Arc::new(result))
    }

    /// Step 5.2. The result is remembered on its own, since what follows it in an array often differs between nodes.
    fn apply_remote(
        &mut self,
        active: &Arc<Context>,
        local: &LocalContext,
        reference: Value<'_>,
        mode: Mode,
    ) -> Outcome<Arc<Context>> {
        let remote = self.load(local, reference)?;
        let key = Key {
            active: active.number,
            local: remote.digest,
            mode,
            is_remote: true,
        };
        if let Some(result) = self.contexts.cache.get(key) {
            return result;
        }
        let was_remote = std::mem::replace(&mut self.is_remote, true);
        let earlier_terms = std::mem::take(&mut self.terms);
        let result = self.apply(active, &remote, mode).map_err(|fault| {
            let name = reference.as_str().unwrap_or_default();
            let error = reworded(fault.error, |cause| format!("{cause}, in <{name}>"));
            Fault::new(error, reference.position())
        })?;
        self.is_remote = was_remote;
        let terms = std::mem::replace(&mut self.terms, earlier_terms);
        self.contexts.cache.keep(key, Ok(result), terms)
    }

    /// Loads the context that `reference`, a value in `local`, names.
    fn load(&mut self, local: &LocalContext, reference: Value<'_>) -> Outcome<LocalContext> {
        let Some(name) = reference.as_str() else {
            return Err(reference.fault("invalid @import value: expected an IRI"));
        };
        self.loads += 1;
        if self.loads > limits::CONTEXT_REFERENCES {
            let limit = limits::CONTEXT_REFERENCES;
            let message = format!("a context brings in more than the limit of {limit} others");
            return Err(overflow(&message, reference));
        }
        let iri = resolve(local.address.as_deref(), name);
        let loaded = self.contexts.loader.load(&iri, &mut self.memory);
        loaded.map_err(|error| Fault::new(error, reference.position()))
    }

    /// Steps 5.5 to 5.13.
    fn apply_object(
        &mut self,
        active: &Context,
        local: &LocalContext,
        object: Value<'_>,
        mode: Mode,
    ) -> Outcome<Arc<Context>> {
        let imported = match object.get("@import") {
            Some(reference) => Some((self.import(local, reference)?, reference.position())),
            None => None,
        };
        let mut entries = Entries::default();
        let memory = &mut self.memory;
        if let Some((owner, position)) = &imported {
            entries.add(owner, owner.value(), Some(*position), memory)?;
        }
        entries.add(local, object, None, memory)?;

        let mut context = active.derive();
        let protects = entries.read_flags()?;
        if !self.is_remote {
            entries.read_base(&mut context)?;
        }
        entries.read_defaults(&mut context)?;
        context.terms.open_layer();
        let definitions = Definitions {
            context: &mut context,
            entries: &entries.terms,
            protects,
            overrides_protected: mode.overrides_protected,
            unfinished: HashMap::new(),
        };
        definitions.define_all(memory)?;
        self.terms += context.terms.close_layer();

        let context = Arc::new(context);
        self.check_scoped(&context, &entries.terms)?;
        Ok(context)
    }

    /// Step 5.6.
    fn import(&mut self, local: &LocalContext, reference: Value<'_>) -> Outcome<LocalContext> {
        let imported = self.load(local, reference)?;
        if !imported.value().is_object() {
            return Err(reference.fault("invalid remote context: only an object can be imported"));
        }
        if imported.value().get("@import").is_some() {
            return Err(reference.fault("invalid context entry: what is imported has an @import"));
        }
        Ok(imported)
    }

    /// Step 21.3 of Create Term Definition: a scoped context must be valid even if it is never used.
    fn check_scoped(&mut self, context: &Arc<Context>, entries: &[Entry<'_>]) -> Outcome<()> {
        let terms = self.terms;
        for entry in entries {
            let term = context.term(entry.name);
            if let Some(scoped) = term.and_then(|term| term.scoped.as_ref())
                && self.checked.insert(scoped.digest)
                && let Err(fault) = self.apply(context, scoped, Mode::PROPERTY_SCOPED)
            {
                let name = entry.name;
                let wording =
                    |cause: &str| format!("invalid scoped context of \"{name}\": {cause}");
                return Err(Fault::new(reworded(fault.error, wording), entry.position));
            }
        }
        self.terms = terms;
        Ok(())
    }
}

/// The entries of a context object, after those that it imports.
#[derive(Default)]
struct Entries<'a> {
    settings: HashMap<&'a str, Entry<'a>>,
    terms: Vec<Entry<'a>>,
}

impl<'a> Entries<'a> {
    fn add(
        &mut self,
        owner: &'a LocalContext,
        object: Value<'a>,
        imported_at: Option<usize>,
        memory: &mut MemoryGuard,
    ) -> Outcome<()> {
        for (name, value) in object.members() {
            let position = imported_at.unwrap_or(value.position());
            let entry = Entry {
                name,
                value,
                owner,
                position,
            };
            match name {
                "@base" | "@direction" | "@import" | "@language" | "@propagate" | "@protected"
                | "@version" | "@vocab" => _ = self.settings.insert(name, entry),
                _ => self.terms.push(entry),
            }
            announce(memory, size_of::<Entry<'_>>(), position)?;
        }
        Ok(())
    }

    /// Reads a setting if it is there. `read` gives `None` for a value that is not allowed.
    fn setting<T>(
        &self,
        name: &str,
        complaint: &str,
        read: impl FnOnce(Kind<'a>) -> Option<T>,
    ) -> Outcome<Option<T>> {
        let read = |entry: &Entry<'a>| {
            read(entry.value.kind()).ok_or_else(|| Fault::syntax(complaint, entry.position))
        };
        self.settings.get(name).map(read).transpose()
    }

    /// Steps 5.5 and 5.11. Says whether the terms are protected.
    fn read_flags(&self) -> Outcome<bool> {
        let is_version = |kind| (kind == Kind::Number("1.1")).then_some(());
        self.setting(
            "@version",
            "invalid @version value: expected the number 1.1",
            is_version,
        )?;
        let flag = |kind| match kind {
            Kind::Boolean(flag) => Some(flag),
            _ => None,
        };
        self.setting(
            "@propagate",
            "invalid @propagate value: expected true or false",
            flag,
        )?;
        let complaint = "invalid @protected value: expected true or false";
        Ok(self.setting("@protected", complaint, flag)? == Some(true))
    }

    /// Step 5.7.
    fn read_base(&self, context: &mut Context) -> Outcome<()> {
        let read = |kind| {
            context.base = match kind {
                Kind::Null => None,
                Kind::String(iri) => Some(resolve(context.base.as_deref(), iri).into()),
                _ => return None,
            };
            Some(())
        };
        self.setting("@base", "invalid base IRI: expected a string or null", read)?;
        Ok(())
    }

    /// Steps 5.8 to 5.10.
    fn read_defaults(&self, context: &mut Context) -> Outcome<()> {
        let complaint = "invalid vocab mapping: expected an IRI or null";
        self.setting("@vocab", complaint, |kind| {
            context.vocabulary = match kind {
                Kind::Null => None,
                Kind::String(name) => match context.expand_type(name) {
                    Expanded::Iri(iri) => Some(iri.into()),
                    _ => return None,
                },
                _ => return None,
            };
            Some(())
        })?;
        let complaint = "invalid default language: expected a string or null";
        self.setting("@language", complaint, |kind| {
            context.language = match kind {
                Kind::Null => None,
                Kind::String(tag) => Some(tag.into()),
                _ => return None,
            };
            Some(())
        })?;
        let complaint = "invalid base direction: expected \"ltr\", \"rtl\" or null";
        self.setting("@direction", complaint, |kind| {
            context.direction = match kind {
                Kind::Null => None,
                Kind::String(name) => Some(Direction::parse(name)?),
                _ => return None,
            };
            Some(())
        })?;
        Ok(())
    }
}

fn overflow(message: &str, value: Value<'_>) -> Fault {
    let error = Error::limit(format!("context overflow: {message}"));
    Fault::new(error, value.position())
}

/// Says in which context a syntax error lies, unless it has a place of its own.
fn reworded(error: Error, wording: impl FnOnce(&str) -> String) -> Error {
    if error.kind() == ErrorKind::Syntax && error.place().is_none() {
        Error::syntax(wording(error.message()))
    } else {
        error
    }
}
