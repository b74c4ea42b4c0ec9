//! Turns names, attribute values and text into the terms of a batch, and reports the faults in them.

use super::element::{Expanded, Syntax};
use super::inherited::{Inherited, Version};
use crate::base::{Error, Result, shorten};
use crate::datatype::{is_name_char, is_name_start};
use crate::io::read::encoder::Encoder;
use crate::io::read::text::LineCounter;
use crate::io::read::validate::{iri_fault, is_plain_iri};
use crate::term::vocabulary::RDF;
use crate::term::{Id, Key};
use hashbrown::HashSet;
use oxrdf::{LiteralRef, NamedNodeRef};

pub(super) struct Terms<'a> {
    pub encoder: Encoder<'a>,
    pub inherited: Inherited,
    lines: LineCounter<'a>,
    /// Where in the block the last start tag is.
    position: usize,
    /// The IRIs that `rdf:ID` has named. Only strict reading looks for repeats.
    identified: HashSet<String>,
    /// Room for the IRI that a reference resolves to, and for the text of a term.
    resolved: String,
    text: String,
}

impl<'a> Terms<'a> {
    pub fn new(encoder: Encoder<'a>, inherited: Inherited, lines: LineCounter<'a>) -> Self {
        Self {
            encoder,
            inherited,
            lines,
            position: 0,
            identified: HashSet::new(),
            resolved: String::new(),
            text: String::new(),
        }
    }

    /// Says where in the block the terms that follow are written.
    #[inline]
    pub fn move_to(&mut self, position: usize) {
        self.position = position;
        self.encoder.line = self.lines.line_at(position);
    }

    /// Gives `error` the line and column of `position`, in place of the mere line that the encoder gives.
    pub fn locate(&mut self, error: &Error, position: usize) -> Error {
        let mut placeless = Error::new(error.kind(), error.message());
        if let Some(hint) = error.hint() {
            placeless = placeless.with_hint(hint);
        }
        let place = self.encoder.document.place();
        self.lines.locate(placeless, place, position)
    }

    /// Warns of something in the last start tag that is allowed, and likely not meant.
    #[cold]
    pub fn warn(&mut self, message: impl FnOnce() -> String) {
        let place = self.encoder.document.place();
        let warning = || {
            self.lines
                .locate(Error::syntax(message()), place, self.position)
        };
        self.encoder.batch.malformed.add(warning);
    }

    /// Warns of a fault in the last start tag. Strict reading refuses it.
    #[cold]
    pub fn tolerate(&mut self, message: impl FnOnce() -> String) -> Result<()> {
        if self.encoder.document.options.is_strict {
            return Err(Error::syntax(message()));
        }
        self.warn(message);
        Ok(())
    }

    /// The IRI of an element or an attribute.
    #[inline]
    pub fn name(&mut self, name: Expanded<'_>) -> Result<Id> {
        self.iri(name.namespace, name.local)
    }

    pub fn rdf(&mut self, local: &str) -> Result<Id> {
        self.iri(RDF, local)
    }

    /// The IRI that is `start` followed by `end`. Only the first sight of it in a block is validated.
    fn iri(&mut self, start: &str, end: &str) -> Result<Id> {
        self.text.clear();
        self.text.push('<');
        self.text.push_str(start);
        self.text.push_str(end);
        self.text.push('>');
        let iri = &self.text[1..self.text.len() - 1];
        let key = Key::new(&self.text);
        let terms = &mut self.encoder.batch.terms;
        // Without these two bytes, the text cannot be mistaken for an escaped IRI or a triple term.
        let is_unmistakable = || memchr::memchr2(b'\\', b'<', iri.as_bytes()).is_none();
        match terms.find(key) {
            Some(id) if is_unmistakable() => Ok(id),
            None if is_plain_iri(iri) => Ok(terms.add(key)),
            _ => self.encoder.term(NamedNodeRef::new_unchecked(iri).into()),
        }
    }

    /// The IRI that an attribute's value refers to.
    #[inline]
    pub fn reference(&mut self, reference: &str) -> Result<Id> {
        if is_web_address(reference) {
            return self.iri(reference, "");
        }
        let mut resolved = std::mem::take(&mut self.resolved);
        self.resolve(reference, &mut resolved)?;
        let id = self.iri(&resolved, "");
        self.resolved = resolved;
        id
    }

    /// Replaces `iri` by what `reference` resolves to.
    pub fn resolve(&mut self, reference: &str, iri: &mut String) -> Result<()> {
        iri.clear();
        let reference = self.encoder.reference_to_resolve(reference);
        let base = self.inherited.base();
        let Some(base) = base.filter(|_| !is_web_address(reference)) else {
            iri.push_str(reference);
            return Ok(());
        };
        let Err(fault) = base.resolve_into(reference, iri) else {
            return Ok(());
        };
        iri.clear();
        base.resolve_into_unchecked(reference, iri);
        // The encoder reports an IRI that is malformed as a whole.
        if iri_fault(iri).is_some() {
            return Ok(());
        }
        self.tolerate(|| format!("malformed IRI <{}>: {fault}", shorten(reference, 120)))
    }

    /// The IRI that `rdf:ID` names.
    pub fn identified(&mut self, name: &str) -> Result<Id> {
        self.check_name(Syntax::Id, name)?;
        let id = self.reference(&["#", name].concat())?;
        if self.encoder.document.options.is_strict {
            let text = self.encoder.batch.terms.text(id);
            if !self.identified.insert(text.to_owned()) {
                return Err(Error::syntax(format!("rdf:ID names {text} twice")));
            }
        }
        Ok(id)
    }

    /// The blank node that `attribute` gives a label.
    pub fn labelled(&mut self, attribute: Syntax, label: &str) -> Result<Id> {
        self.check_name(attribute, label)?;
        Ok(self.encoder.labelled_node(label))
    }

    fn check_name(&mut self, attribute: Syntax, name: &str) -> Result<()> {
        if name.starts_with(is_name_start) && name.chars().all(|c| c != ':' && is_name_char(c)) {
            return Ok(());
        }
        let attribute = attribute.name();
        self.tolerate(|| format!("{attribute} '{}' is no XML name", shorten(name, 120)))
    }

    /// A string in the language and direction that are in force.
    pub fn string(&mut self, text: &str) -> Result<Id> {
        self.make_room_for(text)?;
        let Some(language) = self.inherited.language() else {
            return self
                .encoder
                .term(LiteralRef::new_simple_literal(text).into());
        };
        let direction = self.inherited.direction();
        let counts = self.inherited.version() != Version::Rdf11;
        let literal = match direction {
            Some(direction) if counts => directional(text, language, direction)?,
            _ => LiteralRef::new_language_tagged_literal_unchecked(text, language),
        };
        let id = self.encoder.term(literal.into());
        if direction.is_some() && !counts {
            self.warn(|| "its:dir is ignored without rdf:version=\"1.2\"".to_owned());
        }
        id
    }

    pub fn typed(&mut self, text: &str, datatype: &str) -> Result<Id> {
        if let Some(name @ ("langString" | "dirLangString")) = datatype.strip_prefix(RDF)
            && self.inherited.language().is_some()
        {
            self.tolerate(|| format!("rdf:{name} cannot be an rdf:datatype: xml:lang is enough"))?;
            return self.string(text);
        }
        self.make_room_for(text)?;
        let literal = LiteralRef::new_typed_literal(text, NamedNodeRef::new_unchecked(datatype));
        self.encoder.term(literal.into())
    }

    /// A literal is copied twice on its way into the batch.
    #[inline]
    fn make_room_for(&self, text: &str) -> Result<()> {
        const LARGE: usize = 1 << 20;
        if text.len() < LARGE {
            return Ok(());
        }
        self.encoder.document.memory.make_room(2 * text.len())
    }
}

/// Most references are these, and they resolve to themselves.
#[inline]
fn is_web_address(reference: &str) -> bool {
    reference.starts_with("http://") || reference.starts_with("https://")
}

#[cfg(feature = "rdf-12")]
fn directional<'a>(text: &'a str, language: &'a str, direction: &str) -> Result<LiteralRef<'a>> {
    let direction = match direction {
        "ltr" => oxrdf::BaseDirection::Ltr,
        "rtl" => oxrdf::BaseDirection::Rtl,
        _ => {
            let message = format!("its:dir is '{direction}', and neither ltr nor rtl");
            return Err(Error::syntax(message));
        }
    };
    Ok(LiteralRef::new_directional_language_tagged_literal_unchecked(text, language, direction))
}

#[cfg(not(feature = "rdf-12"))]
fn directional<'a>(_: &'a str, _: &'a str, _: &str) -> Result<LiteralRef<'a>> {
    Err(Error::unsupported("its:dir needs rdfrog's rdf-12 feature"))
}
