//! Loads a remote context, but only if the user has mapped it to a file or allowed fetching.

use super::local::LocalContext;
use crate::base::{Error, MemoryGuard, Place, Result, lock};
use crate::io::read::input::ReadOptions;
use crate::io::read::source::http;
use crate::io::read::syntax::json_ld::json::{self, Fault};
use crate::io::read::text::{locate, utf8};
use hashbrown::HashMap;
use std::path::Path;
use std::sync::{Arc, Mutex};

pub(super) struct Loader {
    options: Arc<ReadOptions>,
    /// Each is loaded once, however many nodes name it, and a failure is not tried again.
    loaded: Mutex<HashMap<String, Result<LocalContext>>>,
}

impl Loader {
    pub fn new(options: Arc<ReadOptions>) -> Self {
        Self {
            options,
            loaded: Mutex::default(),
        }
    }

    pub fn load(&self, iri: &str, memory: &mut MemoryGuard) -> Result<LocalContext> {
        let mut loaded = lock(&self.loaded);
        let entry = loaded.entry_ref(iri);
        entry.or_insert_with(|| self.read(iri, memory)).clone()
    }

    fn read(&self, iri: &str, memory: &mut MemoryGuard) -> Result<LocalContext> {
        if let Some(file) = self.file_for(iri) {
            let name = file.to_string_lossy();
            let bytes = std::fs::read(file)
                .map_err(|error| Error::io(&format!("cannot read the context {name}"), error))?;
            return context_in(&bytes, &name, iri, memory);
        }
        let is_on_web = iri.starts_with("http://") || iri.starts_with("https://");
        if self.options.fetches_contexts && is_on_web {
            let fetched = http::fetch_context(iri, &self.options)?;
            return context_in(&fetched.bytes, iri, &fetched.url, memory);
        }
        let message = format!(
            "the JSON-LD context <{iri}> is not loaded without --context or --fetch-contexts"
        );
        let hint = format!("give --context {iri}=FILE, or --fetch-contexts for an http(s) context");
        Err(Error::unsupported(message).with_hint(hint))
    }

    /// Documents write `https://schema.org` with a slash at the end and without.
    fn file_for(&self, iri: &str) -> Option<&Path> {
        let bare = iri.trim_end_matches('/');
        [iri, bare, &format!("{bare}/")]
            .into_iter()
            .find_map(|spelling| self.options.contexts.get(spelling))
            .map(|file| &**file)
    }
}

/// The `@context` of a document that errors call `name`, and that was found at `address`.
fn context_in(
    bytes: &[u8],
    name: &str,
    address: &str,
    memory: &mut MemoryGuard,
) -> Result<LocalContext> {
    let bytes = bytes.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(bytes);
    let located = |fault: Fault| locate(fault.error, Place::new(name), bytes, 1, fault.position);
    let text = utf8(bytes, Place::new(name), 1)?;
    let tape = json::parse(text.to_owned().into(), &[], memory).map_err(located)?;
    let root = tape.root();
    let index = root
        .get("@context")
        .ok_or_else(|| located(root.fault("invalid remote context: it has no @context")))?
        .index();
    let address = Some(Arc::from(address));
    Ok(LocalContext::new(Arc::new(tape), index, address))
}
