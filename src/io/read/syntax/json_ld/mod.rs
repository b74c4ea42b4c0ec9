//! Reads JSON-LD. A remote context is loaded only if the user has mapped it to a file or allowed fetching.

use crate::base::{Error, ErrorKind, Result, limits};
use crate::io::read::batch::Batch;
use crate::io::read::document::Document;
use crate::io::read::encoder::{Encoder, too_deep};
use crate::io::read::input::ReadOptions;
use crate::io::read::text::{Text, locate, utf8};
use oxjsonld::{JsonLdParser, JsonLdRemoteDocument, JsonLdSyntaxError};
use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;

/// Enough for the parser at the nesting limit, in an unoptimised build too. The caller's thread may have far less.
const STACK_BYTES: usize = 64 << 20;

pub(crate) fn parse(text: &Text, document: &Document) -> Result<Batch> {
    thread::scope(|scope| {
        let parser = thread::Builder::new()
            .stack_size(STACK_BYTES)
            .spawn_scoped(scope, || read(text, document));
        let parser = parser
            .map_err(|error| Error::io("cannot start a thread", error).at(document.place()))?;
        parser
            .join()
            .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}

fn read(text: &Text, document: &Document) -> Result<Batch> {
    let json = utf8(&text.bytes, document.place(), 1)?;
    check_depth(json.as_bytes())
        .map_err(|at| locate(too_deep_json(), document.place(), &text.bytes, 1, at))?;
    // Strict parsing would drop a malformed IRI in silence. The encoder warns or fails.
    let mut parser = JsonLdParser::new().lenient();
    if let Some(base_iri) = &document.base_iri {
        parser = parser.clone().with_base_iri(base_iri).unwrap_or(parser);
    }
    let contexts = Arc::new(Contexts {
        options: Arc::clone(&document.options),
        loaded: Mutex::default(),
    });
    let loader = Arc::clone(&contexts);
    let mut quads = parser
        .for_slice(json)
        .with_load_document_callback(move |iri, _| {
            Ok(JsonLdRemoteDocument {
                document: loader.load(iri)?,
                document_url: iri.to_owned(),
            })
        });
    let mut encoder = Encoder::new(document, json, 0);
    for quad in &mut quads {
        match quad {
            Ok(quad) => encoder.lone_quad(quad.as_ref())?,
            Err(error) => {
                let can_go_on = error.code().is_some();
                let error = contexts.failure().map_or_else(
                    || located(&error, text, document),
                    |it| it.at(document.place()),
                );
                if !can_go_on {
                    return Err(error);
                }
                encoder.skip_or_fail(error)?;
            }
        }
    }
    if encoder.batch.statements.is_empty() && json.contains('"') && !json.contains("\"@") {
        return Err(
            Error::syntax("this is JSON but not JSON-LD: it has no @context or @id")
                .at(document.place()),
        );
    }
    encoder.batch.prefixes = quads
        .prefixes()
        .map(|(name, iri)| (name.to_owned(), iri.to_owned()))
        .collect();
    encoder
        .batch
        .prefixes
        .retain(|(_, iri)| iri.ends_with(['/', '#', ':', '_']));
    encoder.batch.prefixes.sort_unstable();
    Ok(encoder.batch)
}

fn located(error: &JsonLdSyntaxError, text: &Text, document: &Document) -> Error {
    let message = error.to_string();
    let Some(location) = error.location() else {
        return Error::syntax(message).at(document.place());
    };
    // The parser puts its own account of the place before the cause.
    let cause = message
        .split_once(": ")
        .map_or(&*message, |(_, cause)| cause);
    locate(
        Error::syntax(cause),
        document.place(),
        &text.bytes,
        1,
        location.start.offset as usize,
    )
}

fn too_deep_json() -> Error {
    too_deep("JSON objects and arrays", limits::RECURSIVE_NESTING)
}

/// Fails with the position of the first bracket that lies too deep.
fn check_depth(json: &[u8]) -> Result<(), usize> {
    let (mut depth, mut is_in_string, mut bytes) = (0_usize, false, json.iter().enumerate());
    while let Some((position, byte)) = bytes.next() {
        match (is_in_string, byte) {
            (_, b'"') => is_in_string = !is_in_string,
            (true, b'\\') => drop(bytes.next()),
            (false, b'{' | b'[') if depth == limits::RECURSIVE_NESTING => return Err(position),
            (false, b'{' | b'[') => depth += 1,
            (false, b'}' | b']') => depth = depth.saturating_sub(1),
            _ => {}
        }
    }
    Ok(())
}

struct Contexts {
    options: Arc<ReadOptions>,
    /// Each context is loaded once, however many objects name it.
    loaded: Mutex<HashMap<String, Result<Vec<u8>>>>,
}

impl Contexts {
    fn load(&self, iri: &str) -> Result<Vec<u8>> {
        let mut loaded = self.loaded.lock().unwrap_or_else(PoisonError::into_inner);
        loaded
            .entry(iri.to_owned())
            .or_insert_with(|| self.read(iri))
            .clone()
    }

    fn read(&self, iri: &str) -> Result<Vec<u8>> {
        let mut mapped = self.options.contexts.iter();
        let same =
            |(name, _): &(&String, _)| name.trim_end_matches('/') == iri.trim_end_matches('/');
        let context = if let Some(file) = self
            .options
            .contexts
            .get(iri)
            .or_else(|| mapped.find(same).map(|it| it.1))
        {
            std::fs::read(file).map_err(|error| {
                Error::io(
                    &format!("cannot read the context {}", file.display()),
                    error,
                )
            })?
        } else if self.options.fetches_contexts
            && (iri.starts_with("http://") || iri.starts_with("https://"))
        {
            crate::io::read::source::http::fetch_context(iri, &self.options)?
        } else {
            let message = format!(
                "the JSON-LD context <{iri}> is not loaded without --context or --fetch-contexts"
            );
            return Err(
                Error::new(ErrorKind::Unsupported, message).with_hint(format!(
                    "give --context {iri}=FILE, or --fetch-contexts for an http(s) context"
                )),
            );
        };
        check_depth(&context).map_err(|_| too_deep_json())?;
        Ok(context
            .strip_prefix("\u{FEFF}".as_bytes())
            .map_or_else(|| context.clone(), <[u8]>::to_vec))
    }

    /// Our own error, which the parser only passes on as text.
    fn failure(&self) -> Option<Error> {
        self.loaded
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .values()
            .find_map(|it| it.as_ref().err().cloned())
    }
}
