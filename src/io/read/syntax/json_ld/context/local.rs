//! A local context: the JSON under `@context`, not yet applied.

use crate::io::read::syntax::json_ld::json::{Tape, Value, canonical};
use std::sync::Arc;
use xxhash_rust::xxh3::{xxh3_64, xxh3_128_with_seed};

pub(super) type Base = Option<Arc<str>>;

#[derive(Clone)]
pub(crate) struct LocalContext {
    tape: Arc<Tape<'static>>,
    index: usize,
    /// The address of the document that holds it, against which it names other contexts.
    pub(super) address: Base,
    pub(super) digest: u128,
}

impl LocalContext {
    pub(super) fn new(tape: Arc<Tape<'static>>, index: usize, address: Base) -> Self {
        Self {
            digest: digest(tape.value(index).text(), &address),
            tape,
            index,
            address,
        }
    }

    pub(super) fn value(&self) -> Value<'_> {
        self.tape.value(self.index)
    }

    /// A context that is written within this one.
    pub(super) fn inner(&self, value: Value<'_>) -> Self {
        Self::new(Arc::clone(&self.tape), value.index(), self.address.clone())
    }
}

/// Equal as JSON, however it is spelled.
impl PartialEq for LocalContext {
    fn eq(&self, other: &Self) -> bool {
        self.digest == other.digest || canonical(self.value()).ok() == canonical(other.value()).ok()
    }
}

/// Tells local contexts apart by their text and their address.
pub(super) fn digest(text: &str, address: &Base) -> u128 {
    let seed = address.as_ref().map_or(0, |iri| xxh3_64(iri.as_bytes()));
    xxh3_128_with_seed(text.as_bytes(), seed)
}

/// How a local context applies, which depends on where it was found.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Mode {
    pub(super) overrides_protected: bool,
    /// Whether it also holds within nested nodes, unless it says itself.
    pub(super) propagates: bool,
}

impl Mode {
    /// Under `@context` in a node.
    pub const EMBEDDED: Self = Self {
        overrides_protected: false,
        propagates: true,
    };
    /// In the definition of the property that leads to a value.
    pub const PROPERTY_SCOPED: Self = Self {
        overrides_protected: true,
        propagates: true,
    };
    /// In the definition of a type of a node.
    pub const TYPE_SCOPED: Self = Self {
        overrides_protected: false,
        propagates: false,
    };
}
