//! Builds a batch from what any parser finds. Terms are validated and given their canonical text here.
//!
//! A parser may put a term straight into the batch only if it knows the term to be well formed, so a term that the
//! batch holds needs no second look. A malformed term is kept with a warning, refused under strict reading, or left
//! for [`repair`](super::repair).

use super::batch::{Batch, Statement};
use super::blank_nodes::Scope;
use super::document::Document;
use super::repair::repaired;
use super::validate::{
    iri_fault, is_language_tag, lacking_in_literal, trim_iri, writable_language_tag,
};
use crate::base::{Error, ErrorKind, MemoryGuard, Place, Result, limits, shorten};
use crate::term::text::{push_iri, push_lexical};
use crate::term::{Dictionary, Id};
use hashbrown::{HashMap, HashSet};
use oxrdf::vocab::xsd;
use oxrdf::{BlankNodeRef, GraphNameRef, LiteralRef, QuadRef, TermRef};
use std::cell::OnceCell;
use std::sync::Arc;

/// A random label has about 32 hexadecimal digits, and next to never fewer than this.
const RANDOM_LABEL_DIGITS: usize = 16;

/// The process is asked for its memory each time a batch has grown by this much. An ordinary one hardly does.
const BYTES_BETWEEN_CHECKS: usize = 1 << 20;

pub(crate) struct Encoder<'a> {
    pub document: &'a Document,
    pub batch: Batch,
    /// The line of what is being encoded, or 0.
    pub line: u64,
    /// Anonymous nodes are named after the offset of their block and their number in it.
    offset: u64,
    next_anonymous: u64,
    /// The numbers for the random labels that the parsing crates give to anonymous nodes.
    anonymous: HashMap<u128, u64>,
    /// The text of the block, and the words in it that could be mistaken for random labels.
    source: &'a str,
    written_labels: OnceCell<HashSet<&'a str>>,
    scratch: String,
    /// The size of the batch at which the memory is next checked.
    next_check: usize,
}

/// A state of the encoder to go back to, since a statement is read whole or not at all.
pub(crate) struct Checkpoint {
    next_term: Id,
    statements: usize,
    malformed: usize,
    repaired: usize,
    next_anonymous: u64,
}

impl<'a> Encoder<'a> {
    pub fn new(document: &'a Document, source: &'a str, offset: u64) -> Self {
        let guess = source.len().min(4 << 20);
        let batch = Batch {
            terms: Dictionary::with_capacity(guess / 96, guess / 2),
            statements: Vec::with_capacity(guess / 96),
            file: document.name.clone(),
            base_iri: document.base_iri.clone(),
            scope: document.scope.tag()[2..].to_owned(),
            ..Batch::default()
        };
        Self {
            document,
            batch,
            line: 0,
            offset,
            next_anonymous: 0,
            anonymous: HashMap::new(),
            source,
            written_labels: OnceCell::new(),
            scratch: String::new(),
            next_check: BYTES_BETWEEN_CHECKS,
        }
    }

    #[inline]
    pub fn checkpoint(&self) -> Checkpoint {
        Checkpoint {
            next_term: self.batch.terms.next_id(),
            statements: self.batch.statements.len(),
            malformed: self.batch.malformed.count,
            repaired: self.batch.repaired.count,
            next_anonymous: self.next_anonymous,
        }
    }

    pub fn roll_back(&mut self, checkpoint: &Checkpoint) {
        self.batch.terms.truncate(checkpoint.next_term);
        self.batch.statements.truncate(checkpoint.statements);
        self.batch.malformed.truncate(checkpoint.malformed);
        self.batch.repaired.truncate(checkpoint.repaired);
        self.next_anonymous = checkpoint.next_anonymous;
        self.next_check = self
            .next_check
            .min(self.batch.bytes() + BYTES_BETWEEN_CHECKS);
    }

    /// Counts a statement as skipped, or fails with its error.
    pub fn skip_or_fail(&mut self, error: Error) -> Result<()> {
        if error.kind() != ErrorKind::Syntax {
            return Err(error);
        }
        self.skip_or_fail_with(|| error)
    }

    /// The same for a syntax error, which is built only if it will be seen.
    pub fn skip_or_fail_with(&mut self, error: impl FnOnce() -> Error) -> Result<()> {
        if !self.document.options.skips_errors {
            return Err(error());
        }
        let warning = || error().with_hint("this statement was skipped");
        self.batch.skipped.add(warning);
        Ok(())
    }

    /// As [`skip_or_fail`](Self::skip_or_fail), for an error that costs more than a statement. `cost` says how much.
    pub fn skip_much_or_fail(&mut self, error: Error, cost: &str) -> Result<()> {
        if error.kind() != ErrorKind::Syntax || !self.document.options.skips_errors {
            return Err(error);
        }
        self.batch.skipped.add(|| error.with_hint(cost));
        Ok(())
    }

    /// Whether the next syntax error may be seen, and not only counted.
    pub fn would_show_error(&self) -> bool {
        self.batch.skipped.has_room()
    }

    #[inline]
    pub fn push(&mut self, triple: [Id; 3], graph: Option<Id>) {
        self.batch
            .statements
            .push(Statement::new(triple, graph, self.line));
    }

    /// Fails if the batch has outgrown the memory limit. It costs a comparison: call it after each [`push`](Self::push).
    #[inline]
    pub fn check_memory(&mut self) -> Result<()> {
        let bytes = self.batch.bytes();
        if bytes < self.next_check {
            return Ok(());
        }
        // The batch is copied when it joins the others.
        self.document.memory.make_room(bytes)?;
        self.next_check = bytes + BYTES_BETWEEN_CHECKS;
        Ok(())
    }

    /// Interns the text that `write` builds.
    #[inline]
    pub fn intern_with<E>(
        &mut self,
        write: impl FnOnce(&mut Self, &mut String) -> Result<(), E>,
    ) -> Result<Id, E> {
        let mut text = std::mem::take(&mut self.scratch);
        text.clear();
        let id = write(self, &mut text).map(|()| self.batch.terms.intern(&text));
        self.scratch = text;
        id
    }

    pub fn labelled_node(&mut self, label: &str) -> Id {
        self.scratch.clear();
        self.document.scope.push_labelled(&mut self.scratch, label);
        self.batch.terms.intern(&self.scratch)
    }

    pub fn anonymous_node(&mut self) -> Id {
        self.scratch.clear();
        self.document
            .scope
            .push_anonymous(&mut self.scratch, self.offset, self.next_anonymous);
        self.next_anonymous += 1;
        self.batch.terms.intern(&self.scratch)
    }

    /// Adds a quad, in `graph` if it names none itself.
    pub fn quad(&mut self, quad: QuadRef<'_>, graph: Option<Id>) -> Result<()> {
        let triple = [
            self.term(quad.subject.into())?,
            self.term(quad.predicate.into())?,
            self.term(quad.object)?,
        ];
        let graph = self.graph_name(quad.graph_name)?.or(graph);
        self.push(triple, graph);
        self.check_memory()
    }

    /// Adds a quad that stands alone, unless it has a fault that is to be skipped.
    pub fn lone_quad(&mut self, quad: QuadRef<'_>) -> Result<()> {
        let checkpoint = self.checkpoint();
        self.quad(quad, None).or_else(|error| {
            // Other quads may share its anonymous nodes, which so keep their numbers.
            self.roll_back(&Checkpoint {
                next_anonymous: self.next_anonymous,
                ..checkpoint
            });
            self.skip_or_fail(error)
        })
    }

    pub fn graph_name(&mut self, name: GraphNameRef<'_>) -> Result<Option<Id>> {
        match name {
            GraphNameRef::NamedNode(iri) => self.term(iri.into()).map(Some),
            GraphNameRef::BlankNode(node) => self.term(node.into()).map(Some),
            GraphNameRef::DefaultGraph => Ok(None),
        }
    }

    pub fn term(&mut self, term: TermRef<'_>) -> Result<Id> {
        self.intern_with(|encoder, out| encoder.write_term(out, term, 0))
    }

    fn write_term(&mut self, out: &mut String, term: TermRef<'_>, depth: usize) -> Result<()> {
        if depth > limits::RECURSIVE_NESTING {
            return Err(too_deep("triple terms", limits::RECURSIVE_NESTING).at(self.place()));
        }
        if let TermRef::NamedNode(iri) = term {
            return self.write_iri(out, iri.as_str());
        }
        if let TermRef::Literal(literal) = term {
            return self.write_literal(out, literal);
        }
        if let TermRef::BlankNode(node) = term {
            self.write_blank_node(out, node);
            return Ok(());
        }
        #[cfg(feature = "rdf-12")]
        if let TermRef::Triple(triple) = term {
            out.push_str("<<(");
            for part in [
                triple.subject.as_ref().into(),
                triple.predicate.as_ref().into(),
                triple.object.as_ref(),
            ] {
                out.push(' ');
                self.write_term(out, part, depth + 1)?;
            }
            out.push_str(" )>>");
            return Ok(());
        }
        // Another crate of the build has turned triple terms on in oxrdf, which is why this is no `match`.
        Err(Error::unsupported("triple terms need rdfrog's rdf-12 feature").at(self.place()))
    }

    pub fn write_iri(&mut self, out: &mut String, iri: &str) -> Result<()> {
        let start = out.len();
        push_iri(out, iri);
        if self.batch.terms.id(&out[start..]).is_some() {
            return Ok(());
        }
        let Some(fault) = iri_fault(iri) else {
            return Ok(());
        };
        self.malformed_term(|| format!("malformed IRI <{}>: {fault}", shorten(iri, 120)))
    }

    /// What to resolve against the base. Repair trims a reference first, or a space would make an absolute IRI relative.
    #[inline]
    pub fn reference_to_resolve<'b>(&mut self, reference: &'b str) -> &'b str {
        if !self.document.options.repairs || self.document.options.is_strict {
            return reference;
        }
        let trimmed = trim_iri(reference);
        if trimmed.len() == reference.len() || iri_fault(reference).is_none() {
            return reference;
        }
        self.count_repair(&format!("<{reference}>"), &format!("<{trimmed}>"));
        trimmed
    }

    /// Writes `@tag`, in lower case.
    pub fn write_language(&mut self, out: &mut String, tag: &str) -> Result<()> {
        out.push('@');
        if is_language_tag(tag) {
            out.extend(tag.chars().map(|c| c.to_ascii_lowercase()));
            return Ok(());
        }
        let writable = writable_language_tag(tag);
        out.push_str(&writable);
        let options = &self.document.options;
        if options.is_strict || writable.eq_ignore_ascii_case(tag) {
            return self.malformed_term(|| format!("malformed language tag @{tag}"));
        }
        if options.repairs && is_language_tag(&writable) {
            self.count_repair(&format!("@{tag}"), &format!("@{writable}"));
        }
        self.malformed_term(|| format!("malformed language tag @{tag}, read as @{writable}"))
    }

    fn write_literal(&mut self, out: &mut String, literal: LiteralRef<'_>) -> Result<()> {
        out.push('"');
        push_lexical(out, literal.value());
        out.push('"');
        match literal.language() {
            // An empty xml:lang says that there is no language.
            Some("") => {}
            Some(tag) => {
                self.write_language(out, tag)?;
                #[cfg(feature = "rdf-12")]
                out.extend(
                    literal
                        .direction()
                        .map(|direction| format!("--{direction}")),
                );
            }
            None => self.write_datatype(out, literal.datatype().as_str())?,
        }
        Ok(())
    }

    /// Writes what follows the string of a literal that has no language tag.
    pub fn write_datatype(&mut self, out: &mut String, datatype: &str) -> Result<()> {
        if datatype == xsd::STRING.as_str() {
            return Ok(());
        }
        out.push_str("^^");
        self.write_iri(out, datatype)?;
        match lacking_in_literal(datatype) {
            Some(lack) => self.malformed_term(|| format!("malformed literal: {lack}")),
            None => Ok(()),
        }
    }

    fn write_blank_node(&mut self, out: &mut String, node: BlankNodeRef<'_>) {
        let label = node.as_str();
        let scope = &self.document.scope;
        let written_labels = || {
            let words = self.source.split(|c: char| !c.is_ascii_hexdigit());
            words
                .filter(|word| word.len() >= RANDOM_LABEL_DIGITS)
                .collect()
        };
        let random_id = node.unique_id().filter(|_| {
            label.len() >= RANDOM_LABEL_DIGITS
                && !matches!(scope, Scope::Memory)
                && !self
                    .written_labels
                    .get_or_init(written_labels)
                    .contains(label)
        });
        let Some(random_id) = random_id else {
            return scope.push_labelled(out, label);
        };
        let number = self.anonymous.entry(random_id).or_insert_with(|| {
            self.next_anonymous += 1;
            self.next_anonymous - 1
        });
        scope.push_anonymous(out, self.offset, *number);
    }

    /// Warns of a fault at the present line, or fails with it under strict reading.
    pub fn malformed(&mut self, message: impl FnOnce() -> String) -> Result<()> {
        let error = || Error::syntax(message()).at(self.document.place_of(self.line));
        if self.document.options.is_strict {
            return Err(error());
        }
        self.batch.malformed.add(error);
        Ok(())
    }

    /// As [`malformed`](Self::malformed), for a term that repair would find in the batch, and report itself.
    fn malformed_term(&mut self, message: impl FnOnce() -> String) -> Result<()> {
        let options = &self.document.options;
        if options.is_strict {
            self.malformed(message)
        } else if options.repairs {
            Ok(())
        } else {
            self.malformed(|| message() + "; --repair mends or drops such terms")
        }
    }

    fn count_repair(&mut self, old: &str, new: &str) {
        let place = self.place();
        let warning = || Error::syntax(repaired(old, new)).at(place);
        self.batch.repaired.add(warning);
    }

    fn place(&self) -> Place {
        self.document.place_of(self.line)
    }
}

pub(crate) fn too_deep(things: &str, limit: usize) -> Error {
    Error::limit(format!(
        "{things} are nested deeper than the nesting limit of {limit}"
    ))
}

/// The canonical text of a term from memory.
pub(crate) fn term_text(term: TermRef<'_>) -> Result<String> {
    // Most terms are IRIs, which need no encoder: a malformed one would only get a warning that nobody reads.
    if let TermRef::NamedNode(iri) = term {
        let mut text = String::with_capacity(iri.as_str().len() + 2);
        push_iri(&mut text, iri.as_str());
        return Ok(text);
    }
    let document = Document {
        name: None,
        base_iri: None,
        scope: Scope::Memory,
        hint: None,
        options: Arc::default(),
        memory: MemoryGuard::default(),
    };
    let mut text = String::new();
    Encoder::new(&document, "", 0).write_term(&mut text, term, 0)?;
    Ok(text)
}
