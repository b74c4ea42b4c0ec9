//! IRIs for blank nodes, which is called skolemizing. An IRI ends in a hash, made in one of two ways.
//!
//! - By document: from a digest of all statements of the node's document, and the node's name in it.
//! - By structure: from the canonical form of the node's group of blank nodes, and the node's place in it.
//!
//! Equal documents, and equal groups, are told apart by how many came before. People keep these IRIs in their stores,
//! so **the bytes that are hashed must never change**.

use crate::base::{Error, Result};
use crate::io::read::{Statement, iri_fault, split_label};
use crate::term::canonical::{Deadline, Groups, forms};
use crate::term::{Dictionary, text};
use hashbrown::HashMap;
use std::borrow::Cow;
use std::fmt;
use std::str::FromStr;
use xxhash_rust::xxh3::{Xxh3, xxh3_128};

/// The tag of the blank nodes that came from memory, and not from a document.
const MEMORY_TAG: &str = "s0";

/// What the IRI of a blank node depends on. It parses from its name in lower case, and displays as that.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum SkolemizeBy {
    /// The whole document that it is in. Any edit of the document changes the IRIs of all its blank nodes.
    #[default]
    Document,
    /// The stated quads of the blank nodes that it is connected to. Labels, order and other quads do not count.
    Structure,
}

impl FromStr for SkolemizeBy {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match name {
            "document" => Ok(Self::Document),
            "structure" => Ok(Self::Structure),
            _ => Err(Error::unsupported(format!(
                "unknown way to skolemize '{name}': use document or structure"
            ))),
        }
    }
}

impl fmt::Display for SkolemizeBy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Document => "document",
            Self::Structure => "structure",
        })
    }
}

/// The digests of documents, in their order.
#[derive(Clone, Default)]
pub(crate) struct Digests(Vec<Digest>);

#[derive(Clone)]
struct Digest {
    /// What the labels of the document's blank nodes start with.
    tag: String,
    /// A sum over its statements, so that batches add up.
    sum: u128,
}

impl Digests {
    /// The digest of one batch.
    pub fn of(tag: &str, terms: &Dictionary, statements: &[Statement]) -> Self {
        let hashes = statements.iter().map(|each| hash_statement(terms, each));
        Self(vec![Digest {
            tag: tag.to_owned(),
            sum: hashes.fold(0, u128::wrapping_add),
        }])
    }

    /// Adds the digests of the batches that come next.
    pub fn add(&mut self, later: Self) {
        for digest in later.0 {
            match self.0.last_mut() {
                Some(last) if last.tag == digest.tag => {
                    last.sum = last.sum.wrapping_add(digest.sum)
                }
                _ => self.0.push(digest),
            }
        }
    }
}

fn hash_statement(terms: &Dictionary, statement: &Statement) -> u128 {
    // The tag depends on the other inputs, and the digest must not.
    let without_tag = |node: &str| {
        let (_, is_anonymous, name) = split_label(node);
        format!("_:{}{name}", u8::from(is_anonymous))
    };
    let mut bytes = Vec::new();
    for id in statement.triple.into_iter().chain(statement.graph()) {
        bytes.extend(text::map_blank_nodes(terms.text(id), &without_tag).bytes());
        bytes.push(b'\n');
    }
    xxh3_128(&bytes)
}

/// A document or a group of blank nodes, told apart from all others.
#[derive(Clone, Copy, Default)]
struct Home {
    digest: u128,
    /// How many before it had the same digest.
    copy: u64,
}

impl Home {
    /// The hash of one of its nodes, which `name` tells from the others.
    fn hash(self, name: &[&[u8]]) -> u128 {
        let mut hasher = Xxh3::new();
        hasher.update(&self.digest.to_le_bytes());
        hasher.update(&self.copy.to_le_bytes());
        for bytes in name {
            hasher.update(bytes);
        }
        hasher.digest128()
    }
}

/// Counts how often each digest was met.
#[derive(Default)]
struct Copies(HashMap<u128, u64>);

impl Copies {
    fn next(&mut self, digest: u128) -> u64 {
        let count = self.0.entry(digest).or_default();
        *count += 1;
        *count - 1
    }
}

pub(crate) struct Skolemizer {
    prefix: String,
    /// Each document, by its tag.
    documents: HashMap<String, Home>,
    /// The hash of each node that is named by structure, by its text.
    structural: HashMap<Box<str>, u128>,
}

impl Skolemizer {
    pub fn new(base: &str) -> Result<Self> {
        let prefix = format!("{}/.well-known/genid/", base.trim_end_matches('/'));
        if let Some(fault) = iri_fault(&prefix) {
            return Err(Error::unsupported(format!(
                "the base for --skolemize, '{base}', is not an absolute IRI: {fault}"
            )));
        }
        Ok(Self {
            prefix,
            documents: HashMap::new(),
            structural: HashMap::new(),
        })
    }

    /// Gets ready to name nodes by their documents.
    pub fn set_digests(&mut self, digests: &Digests) {
        let mut copies = Copies::default();
        for Digest { tag, sum } in &digests.0 {
            // Data from memory has one tag, and may come in several stretches.
            let home = self.documents.entry_ref(tag).or_default();
            home.digest = home.digest.wrapping_add(*sum);
            home.copy = copies.next(*sum);
        }
    }

    /// Names the nodes of some datasets by their structure. Those of the first do not depend on the later ones.
    pub fn set_structure(&mut self, datasets: &[Groups<'_>], deadline: Deadline<'_>) -> Result<()> {
        let mut copies = Copies::default();
        for groups in datasets {
            self.structural.reserve(groups.labels.len());
            // Equal groups can stand in for each other, so it does not matter which comes first.
            for form in forms(groups, deadline)? {
                let home = Home {
                    digest: form.digest,
                    copy: copies.next(form.digest),
                };
                for (place, node) in (0u32..).zip(form.nodes) {
                    let entry = self.structural.entry(groups.labels[node as usize].into());
                    entry.or_insert(home.hash(&[&place.to_le_bytes()]));
                }
            }
        }
        Ok(())
    }

    /// The term with an IRI for each blank node in it.
    pub fn apply<'a>(&self, term: &'a str) -> Cow<'a, str> {
        text::map_blank_nodes(term, &|node| {
            let structural = self.structural.get(node).copied();
            let hash = structural.unwrap_or_else(|| self.hash_by_document(node));
            format!("<{}{hash:032x}>", self.prefix)
        })
    }

    fn hash_by_document(&self, node: &str) -> u128 {
        let (tag, is_anonymous, name) = split_label(node);
        let (home, name) = match self.documents.get(tag) {
            Some(home) => (Some(home), name),
            // Nodes from memory have labels of their own choosing, which need not name a document.
            None => (self.documents.get(MEMORY_TAG), node),
        };
        let home = home.copied().unwrap_or_default();
        home.hash(&[&[u8::from(is_anonymous)], name.as_bytes()])
    }
}
