//! Limits that keep time and memory proportional to the size of the page.

use crate::base::{Error, MemoryGuard, limits};
use oxrdf::{NamedOrBlankNode, Term, Triple};
use std::cell::{Cell, RefCell};

/// html5ever panics on a token of over 2 GiB, and decoding can triple a token's size.
const MAX_PAGE_BYTES: usize = 512 << 20;
/// html5ever compares each attribute of a tag with all those before it.
pub(super) const MAX_ATTRIBUTES: usize = 1_000;

const BASE_PARSER_STEPS: u64 = 300_000_000;
const PARSER_STEPS_PER_BYTE: u64 = 32;
const BASE_TREE_SIZE: u64 = 500_000;
const BASE_EXPANSION_BYTES: u64 = 128 << 20;
const EXPANSION_PER_BYTE: u64 = 32;

/// A page ran into a limit. HTML has no syntax errors, so nothing else can fail.
#[derive(Debug)]
pub(crate) struct Refusal {
    pub error: Error,
    pub line: u64,
}

impl Refusal {
    fn limit(message: String, line: u64) -> Self {
        let error = Error::limit(message);
        Self { error, line }
    }
}

pub(super) fn check_page_size(bytes: usize) -> Result<(), Refusal> {
    if bytes > MAX_PAGE_BYTES {
        return Err(Refusal::limit(
            format!("the page exceeds the size limit of {MAX_PAGE_BYTES} bytes"),
            1,
        ));
    }
    Ok(())
}

pub(super) fn check_depth(depth: usize, line: u64) -> Result<(), Refusal> {
    if depth > limits::NESTING {
        return Err(Refusal::limit(
            format!(
                "elements are nested deeper than the nesting limit of {}",
                limits::NESTING
            ),
            line,
        ));
    }
    Ok(())
}

/// Most tags make the parser search the open elements, so many tags at a legal depth are still quadratic.
pub(super) fn check_parser_steps(steps: u64, bytes_read: usize, line: u64) -> Result<(), Refusal> {
    let limit = BASE_PARSER_STEPS + PARSER_STEPS_PER_BYTE * bytes_read as u64;
    if steps > limit {
        return Err(Refusal::limit(
            format!("deep nesting exceeds the parsing limit of {limit} steps"),
            line,
        ));
    }
    Ok(())
}

/// The parser clones unclosed formatting elements into every later block, so a tree can outgrow its page.
pub(super) fn check_tree_size(size: u64, bytes_read: usize, line: u64) -> Result<(), Refusal> {
    let limit = BASE_TREE_SIZE + bytes_read as u64 / 2;
    if size > limit {
        let message =
            format!("unclosed tags exceed the tree size limit of {limit} nodes and attributes");
        return Err(Refusal::limit(message, line));
    }
    Ok(())
}

pub(super) fn too_many_attributes(line: u64) -> Refusal {
    Refusal::limit(
        format!("a tag exceeds the limit of {MAX_ATTRIBUTES} attributes"),
        line,
    )
}

/// The bytes that IRIs, literals and triples may take in all.
///
/// Prefixes, nested literals, hanging links and patterns each multiply what a page says, so they share one allowance.
pub(crate) struct Budget {
    limit: u64,
    spent: Cell<u64>,
    line: Cell<u64>,
    memory: RefCell<MemoryGuard>,
}

impl Budget {
    pub fn for_page(bytes: usize, memory: MemoryGuard) -> Self {
        Self {
            limit: BASE_EXPANSION_BYTES + EXPANSION_PER_BYTE * bytes as u64,
            spent: Cell::new(0),
            line: Cell::new(1),
            memory: RefCell::new(memory),
        }
    }

    /// Sets the line that a refusal blames.
    pub fn move_to(&self, line: u64) {
        self.line.set(line);
    }

    /// Fails if `bytes` more, and one copy of them, would exceed the memory limit.
    pub fn announce(&self, bytes: usize) -> Result<(), Refusal> {
        let outcome = self.memory.borrow_mut().grow(2 * bytes);
        let line = self.line.get();
        outcome.map_err(|error| Refusal { error, line })
    }

    pub fn spend(&self, bytes: usize) -> Result<(), Refusal> {
        self.announce(bytes)?;
        self.spent.set(self.spent.get() + bytes as u64);
        if self.spent.get() > self.limit {
            let message = format!(
                "the page's triples exceed the expansion limit of {} bytes",
                self.limit
            );
            return Err(Refusal::limit(message, self.line.get()));
        }
        Ok(())
    }

    pub fn spend_on_triple(&self, triple: &Triple) -> Result<(), Refusal> {
        let subject = match &triple.subject {
            NamedOrBlankNode::NamedNode(iri) => iri.as_str(),
            NamedOrBlankNode::BlankNode(node) => node.as_str(),
        };
        self.spend(size_of::<Triple>() + subject.len() + triple.predicate.as_str().len())?;
        self.spend_on_term(&triple.object)
    }

    pub fn spend_on_term(&self, term: &Term) -> Result<(), Refusal> {
        let text = match term {
            Term::NamedNode(iri) => iri.as_str().len(),
            Term::Literal(literal) => {
                literal.value().len()
                    + literal
                        .language()
                        .unwrap_or(literal.datatype().as_str())
                        .len()
            }
            _ => 0,
        };
        self.spend(size_of::<Term>() + text)
    }
}
