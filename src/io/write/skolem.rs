//! IRIs for blank nodes, made from a digest of their document and their name in it.

use crate::base::{Error, Result};
use crate::io::read::{Statement, iri_fault, split_label};
use crate::term::{Dictionary, Kind, text};
use hashbrown::HashMap;
use std::borrow::Cow;
use xxhash_rust::xxh3::{Xxh3, xxh3_128};

/// A digest for each document, by the tag of its blank nodes. It is a sum over statements, so batches add up.
#[derive(Clone, Default)]
pub(crate) struct Digests(Vec<(String, u128)>);

impl Digests {
    pub fn of(tag: &str, terms: &Dictionary, statements: &[Statement]) -> Self {
        let digest = |statement: &Statement| {
            let mut bytes = Vec::new();
            for id in statement.triple.into_iter().chain(statement.graph()) {
                // The tag depends on the other inputs, and the digest must not.
                let untagged = replace_blanks(terms.text(id), |node| {
                    let (_, is_anonymous, name) = split_label(node);
                    format!("_:{}{name}", u8::from(is_anonymous))
                });
                bytes.extend(untagged.bytes().chain([b'\n']));
            }
            xxh3_128(&bytes)
        };
        Self(vec![(
            tag.to_owned(),
            statements.iter().map(digest).fold(0, u128::wrapping_add),
        )])
    }

    /// Adds the digests of the batches that come next.
    pub fn add(&mut self, later: Self) {
        for (tag, digest) in later.0 {
            match self.0.last_mut() {
                Some((last, sum)) if *last == tag => *sum = sum.wrapping_add(digest),
                _ => self.0.push((tag, digest)),
            }
        }
    }
}

pub(super) struct Skolemizer {
    prefix: String,
    /// Each document's digest, and how many before it had the same.
    documents: HashMap<String, (u128, u64)>,
}

impl Skolemizer {
    pub fn new(base: &str) -> Result<Self> {
        let prefix = format!("{}/.well-known/genid/", base.trim_end_matches('/'));
        match iri_fault(&prefix) {
            Some(fault) => Err(Error::unsupported(format!(
                "the base for --skolemize, '{base}', is not an absolute IRI: {fault}"
            ))),
            None => Ok(Self {
                prefix,
                documents: HashMap::new(),
            }),
        }
    }

    pub fn set_digests(&mut self, digests: &Digests) {
        let mut copies = HashMap::new();
        for (tag, digest) in &digests.0 {
            let earlier = copies
                .entry(*digest)
                .and_modify(|count| *count += 1)
                .or_insert(0);
            let (sum, copy) = self.documents.entry_ref(tag).or_default();
            (*sum, *copy) = (sum.wrapping_add(*digest), *earlier);
        }
    }

    pub fn apply<'a>(&self, term: &'a str) -> Cow<'a, str> {
        replace_blanks(term, |node| {
            let (tag, is_anonymous, name) = split_label(node);
            // Nodes from memory have labels of their own choosing, which need not name a document.
            let (document, name) = self
                .documents
                .get(tag)
                .map_or_else(|| (self.documents.get("s0"), node), |it| (Some(it), name));
            let (digest, copy) = document.copied().unwrap_or_default();
            let mut hasher = Xxh3::new();
            for bytes in [
                &digest.to_le_bytes()[..],
                &copy.to_le_bytes(),
                &[u8::from(is_anonymous)],
                name.as_bytes(),
            ] {
                hasher.update(bytes);
            }
            format!("<{}{:032x}>", self.prefix, hasher.digest128())
        })
    }
}

fn replace_blanks(term: &str, replace: impl Fn(&str) -> String) -> Cow<'_, str> {
    if matches!(Kind::of(term), Kind::Iri | Kind::Literal) {
        return term.into();
    }
    text::map_leaves(term, &mut |leaf| {
        if Kind::of(leaf) == Kind::Blank {
            replace(leaf)
        } else {
            leaf.to_owned()
        }
    })
    .into()
}
