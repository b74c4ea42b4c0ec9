//! A difference as orders to a store: an RDF Patch, or a SPARQL Update.
//!
//! All deletions come first. Some stores hold `1` and `01` as one term, so that deleting one deletes the other. A quad
//! that stays is therefore inserted again if it equals a deleted one in value. Such a quad is called *endangered*.

use super::rows::{Row, siblings};
use crate::base::{ColdSort, Error, Result};
use crate::datatype::{Datatype, Value};
use crate::io::write::Quad;
use crate::report::{Comparison, Entry};
use crate::term::{Dictionary, Kind, Literal, text};
use hashbrown::HashSet;

/// Quads in one statement of an update. Stores parse and apply a statement as a whole, and limit its size.
const STATEMENT_QUADS: usize = 1000;

/// A statement ends with the quad that takes it past this many bytes.
const STATEMENT_BYTES: usize = 256 << 10;

/// Takes the next stretch of the text.
type Put<'a> = &'a mut dyn FnMut(String) -> Result<()>;

/// The endangered quads. Each argument is a pair of lists in order: the stated quads, and the inferred ones.
pub(super) fn endangered(
    terms: &Dictionary,
    removed: [&[Row]; 2],
    added: [&[Row]; 2],
    new: [&[Row]; 2],
) -> Vec<Quad> {
    let value = |row: &Row| value_of(terms.text(row.object()));
    let mut removed: Vec<Row> = removed.concat();
    removed.cold_sort();
    let mut endangered = Vec::new();
    for alike in removed.chunk_by(|a, b| a.without_object() == b.without_object()) {
        let values: HashSet<ObjectValue<'_>> = alike.iter().filter_map(value).collect();
        if values.is_empty() {
            continue;
        }
        let rivals = new.iter().flat_map(|rows| siblings(rows, alike[0]));
        let kept = rivals.filter(|row| added.iter().all(|rows| rows.binary_search(row).is_err()));
        let equal = kept.filter(|row| value(row).is_some_and(|value| values.contains(&value)));
        endangered.extend(equal.map(|row| row.quad()));
    }
    endangered
}

/// A typed literal's value, with the subjects and predicates of the triple terms that it is in.
#[derive(PartialEq, Eq, Hash)]
struct ObjectValue<'a> {
    within: Vec<[&'a str; 2]>,
    value: Value<'static>,
}

/// `None` for a term that has only one spelling. What `--datatypes` says does not bind a store.
fn value_of(mut term: &str) -> Option<ObjectValue<'_>> {
    let mut within = Vec::new();
    while Kind::of(term) == Kind::Triple {
        let [subject, predicate, object] = text::parts_of(term);
        within.push([subject, predicate]);
        term = object;
    }
    let literal = (Kind::of(term) == Kind::Literal).then(|| Literal::of(term))?;
    let datatype = Datatype::from_iri(&text::iri_of(literal.datatype()))?;
    // A store takes "300"^^xsd:byte for the number that it looks like.
    let value = datatype.primitive().value(&literal.lexical())?.into_owned();
    Some(ObjectValue { within, value })
}

pub(super) struct Patch<'a> {
    terms: &'a Dictionary,
    deletions: Vec<Quad>,
    insertions: Vec<Quad>,
}

impl<'a> Patch<'a> {
    /// Fails if it would have to name a blank node.
    pub fn new(comparison: &'a Comparison, endangered: &[Quad]) -> Result<Self> {
        let quads = |entries: &[Entry]| entries.iter().map(|entry| entry.quad).collect::<Vec<_>>();
        let mut patch = Self {
            terms: &comparison.terms,
            deletions: quads(&comparison.old.only),
            insertions: quads(&comparison.new.only),
        };
        patch.insertions.extend(endangered);
        patch.deletions.sort_unstable();
        patch.insertions.sort_unstable();
        if let Some(quad) = patch.first_with(text::has_blank_node) {
            let message = format!(
                "a patch cannot name a blank node without --skolemize, and this change has one: {quad}"
            );
            let hint = "give both materialize and diff: --skolemize BASE --skolemize-by structure";
            return Err(Error::unsupported(message).with_hint(hint));
        }
        Ok(patch)
    }

    fn texts(&self, quad: Quad) -> impl Iterator<Item = &'a str> + Clone {
        let ids = quad.triple.into_iter().chain(quad.graph());
        ids.map(|id| self.terms.text(id))
    }

    /// The text of the first quad that has such a term.
    fn first_with(&self, is_such: fn(&str) -> bool) -> Option<String> {
        let quads = self.deletions.iter().chain(&self.insertions);
        let found = quads
            .map(|quad| self.texts(*quad))
            .find(|texts| texts.clone().any(is_such))?;
        Some(found.collect::<Vec<_>>().join(" "))
    }

    /// One transaction, with a line for each quad.
    pub fn write_rdf_patch(&self, put: Put<'_>) -> Result<()> {
        let mut out = "TX .\n".to_owned();
        for (order, quads) in [("D ", &self.deletions), ("A ", &self.insertions)] {
            for quad in quads {
                out.push_str(order);
                out.extend(self.texts(*quad).flat_map(|term| [term, " "]));
                out.push_str(".\n");
                if out.len() >= STATEMENT_BYTES {
                    put(std::mem::take(&mut out))?;
                }
            }
        }
        put(out + "TC .\n")
    }

    /// Statements of bounded size, with semicolons between them.
    pub fn write_sparql_update(&self, put: Put<'_>) -> Result<()> {
        if let Some(quad) = self.first_with(has_escaped_iri) {
            let message = format!("SPARQL has no way to write the malformed IRI in {quad}");
            return Err(Error::unsupported(message).with_hint("use --repair, or --to rdfp"));
        }
        let mut separator = "";
        for (order, quads) in [("DELETE", &self.deletions), ("INSERT", &self.insertions)] {
            let mut rest = &quads[..];
            while !rest.is_empty() {
                let mut out = format!("{separator}{order} DATA {{\n");
                let taken = self.push_quads(rest, &mut out);
                rest = &rest[taken..];
                put(out + "}")?;
                separator = " ;\n";
            }
        }
        if separator.is_empty() {
            Ok(())
        } else {
            put("\n".to_owned())
        }
    }

    /// Writes as many of `quads` as one statement takes, and returns their number.
    fn push_quads(&self, quads: &[Quad], out: &mut String) -> usize {
        let mut open_graph = None;
        let mut taken = 0;
        for quad in quads.iter().take(STATEMENT_QUADS) {
            if quad.graph() != open_graph {
                out.extend(open_graph.map(|_| "}\n"));
                open_graph = quad.graph();
                let name = open_graph.map(|graph| self.terms.text(graph));
                out.extend(name.into_iter().flat_map(|name| ["GRAPH ", name, " {\n"]));
            }
            out.push_str("  ");
            for id in quad.triple {
                push_sparql_term(out, self.terms.text(id));
                out.push(' ');
            }
            out.push_str(".\n");
            taken += 1;
            if out.len() >= STATEMENT_BYTES {
                break;
            }
        }
        out.extend(open_graph.map(|_| "}\n"));
        taken
    }
}

/// Whether an IRI in the term holds a character that would end it. SPARQL undoes the escape before it reads the IRI.
fn has_escaped_iri(term: &str) -> bool {
    match Kind::of(term) {
        Kind::Iri => term.contains('\\'),
        Kind::Literal => Literal::of(term).datatype().contains('\\'),
        Kind::Triple => text::parts_of(term).into_iter().any(has_escaped_iri),
        Kind::Blank => false,
    }
}

/// Writes a term so that it means the same to both kinds of SPARQL parser.
///
/// Some undo `\u` escapes within strings. Others do it in the whole text first, as SPARQL 1.1 says, and so would take
/// the end of `\\u0022` for a quote. So a `u` after a backslash becomes an escape itself. All escapes have eight
/// digits, since some parsers read eight where they can.
fn push_sparql_term(out: &mut String, mut term: &str) {
    while let Some((before, after)) = term.split_once('\\') {
        let (escape, length) = match after.as_bytes() {
            [b'\\', b'u', ..] => (r"\\\U00000075", 2),
            [b'\\', b'U', ..] => (r"\\\U00000055", 2),
            [b'\\', ..] => (r"\\", 1),
            [b'u', ..] => (r"\U0000", 1),
            _ => (r"\", 0),
        };
        out.extend([before, escape]);
        term = &after[length..];
    }
    out.push_str(term);
}
