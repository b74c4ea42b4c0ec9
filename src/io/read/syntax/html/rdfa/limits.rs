//! Limits that keep time and memory proportional to the size of the page.

use std::cell::Cell;

use oxrdf::{NamedOrBlankNode, Term, Triple};

use super::Refusal;

/// html5ever panics on a token of over 2 GiB, and decoding can triple a token's size.
const MAX_PAGE_BYTES: usize = 512 << 20;
/// html5ever compares each attribute of a tag with all those before it.
pub(super) const MAX_ATTRIBUTES: usize = 1_000;

const BASE_PARSER_STEPS: u64 = 300_000_000;
const PARSER_STEPS_PER_BYTE: u64 = 32;
const BASE_TREE_SIZE: u64 = 500_000;
const BASE_EXPANSION_BYTES: u64 = 128 << 20;
const EXPANSION_PER_BYTE: u64 = 32;

pub(super) fn check_page_size(bytes: usize) -> Result<(), Refusal> {
    if bytes > MAX_PAGE_BYTES {
        return Err(Refusal {
            line: 1,
            message: format!("the page exceeds the size limit of {MAX_PAGE_BYTES} bytes"),
        });
    }
    Ok(())
}

pub(super) fn check_depth(depth: usize, max_depth: usize, line: u64) -> Result<(), Refusal> {
    if depth > max_depth {
        return Err(Refusal {
            line,
            message: format!("elements are nested deeper than the nesting limit of {max_depth}"),
        });
    }
    Ok(())
}

/// Most tags make the parser search the open elements, so many tags at a legal depth are still quadratic.
pub(super) fn check_parser_steps(steps: u64, bytes_read: usize, line: u64) -> Result<(), Refusal> {
    let limit = BASE_PARSER_STEPS + PARSER_STEPS_PER_BYTE * bytes_read as u64;
    if steps > limit {
        return Err(Refusal {
            line,
            message: format!("deep nesting exceeds the parsing limit of {limit} steps"),
        });
    }
    Ok(())
}

/// The parser clones unclosed formatting elements into every later block, so a tree can outgrow its page.
pub(super) fn check_tree_size(size: u64, bytes_read: usize, line: u64) -> Result<(), Refusal> {
    let limit = BASE_TREE_SIZE + bytes_read as u64 / 2;
    if size > limit {
        let message =
            format!("unclosed tags exceed the tree size limit of {limit} nodes and attributes");
        return Err(Refusal { line, message });
    }
    Ok(())
}

pub(super) fn too_many_attributes(line: u64) -> Refusal {
    Refusal {
        line,
        message: format!("a tag exceeds the limit of {MAX_ATTRIBUTES} attributes"),
    }
}

/// The bytes that IRIs, literals and triples may take in all.
///
/// Prefixes, nested literals, hanging links and patterns each multiply what a page says, so they share one allowance.
pub(super) struct Budget {
    limit: u64,
    spent: Cell<u64>,
    line: Cell<u64>,
}

impl Budget {
    pub fn for_page(bytes: usize) -> Self {
        Self {
            limit: BASE_EXPANSION_BYTES + EXPANSION_PER_BYTE * bytes as u64,
            spent: Cell::new(0),
            line: Cell::new(1),
        }
    }

    /// Sets the line that a refusal blames.
    pub fn move_to(&self, line: u64) {
        self.line.set(line);
    }

    pub fn spend(&self, bytes: usize) -> Result<(), Refusal> {
        self.spent.set(self.spent.get() + bytes as u64);
        if self.spent.get() > self.limit {
            let message = format!(
                "the page's triples exceed the expansion limit of {} bytes",
                self.limit
            );
            return Err(Refusal {
                line: self.line.get(),
                message,
            });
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
