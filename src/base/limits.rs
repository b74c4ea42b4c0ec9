//! The fixed limits on input. `docs/formats.md` lists them for users.

/// Brackets in Turtle and TriG, and elements in XML and HTML.
pub(crate) const NESTING: usize = 10_000;

/// Triple terms within triple terms, and JSON-LD objects and arrays: what reads these recurses.
pub(crate) const RECURSIVE_NESTING: usize = 512;

/// JSON-LD contexts within contexts, whether scoped or remote, and the remote ones that one context brings in.
pub(crate) const CONTEXT_NESTING: usize = 32;
pub(crate) const CONTEXT_REFERENCES: usize = 10_000;

/// Bytes in one statement, and so in one term.
pub(crate) const STATEMENT_BYTES: usize = 1 << 30;

/// XML entities may add this many bytes to a stretch of text, plus [`ENTITY_GROWTH`] times its own length.
pub(crate) const ENTITY_BYTES: usize = 8 << 20;
pub(crate) const ENTITY_GROWTH: usize = 20;

/// XML entities defined in terms of other entities.
pub(crate) const ENTITY_NESTING: usize = 64;

/// Compressed files within compressed files.
pub(crate) const COMPRESSION_LAYERS: usize = 8;

/// Distinct terms. The ids above are left for the few terms that reasoning adds.
pub(crate) const TERMS: usize = 4_000_000_000;

/// Triples in the body of one rule.
pub(crate) const RULE_PREMISES: usize = 200;

/// Variables that one list adds to a rule, as a property chain does.
pub(crate) const LIST_VARIABLES: usize = 200;

/// The ways to read one list whose cells have several members or successors.
pub(crate) const LIST_READINGS: usize = 4096;

/// The plain rules that one rule stands for, if it has lists of terms to choose from.
pub(crate) const RULE_VARIANTS: usize = 100_000;

/// More threads than this are not started, however many are asked for.
pub(crate) const THREADS: usize = 512;
