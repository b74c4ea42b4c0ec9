//! `--repair`: leaves a batch with legal RDF alone.
//!
//! It works on the finished batch, so it holds for every syntax. An IRI is trimmed and percent-encoded: `<a:b c >`
//! becomes `<a:b%20c>`. A statement is dropped if one of its terms is malformed even then. Language tags have already
//! been respelled by the encoder.

use super::batch::{Batch, Statement};
use super::document::Document;
use super::validate::{iri_fault, is_language_tag, lacking_in_literal, trim_iri};
use crate::base::{Error, Result, shorten};
use crate::term::text::{Literal, iri_of, parts_of, triple_term};
use crate::term::vocabulary::XSD_STRING;
use crate::term::{Dictionary, Id, Kind};
use std::fmt::Write;
use std::mem::take;

/// What is to be done with a term.
enum Remedy {
    Keep,
    Replace(String),
    /// Its statements go, for this reason.
    Drop(String),
}

pub(super) fn repair(batch: &mut Batch, document: &Document) -> Result<()> {
    let remedy_of = |id| remedy(batch.terms.text(id));
    let is_legal = |id| matches!(remedy_of(id), Remedy::Keep);
    if batch.terms.own_ids().all(is_legal) {
        return Ok(());
    }
    let mut memory = document.memory.clone();
    memory.grow(batch.bytes())?;
    let mut remedies = Vec::new();
    for id in batch.terms.own_ids() {
        let remedy = remedy_of(id);
        if let Remedy::Replace(text) | Remedy::Drop(text) = &remedy {
            memory.grow(text.len())?;
        }
        remedies.push(remedy);
    }
    // The terms are numbered anew, so that none is left that only a dropped statement held.
    let old_terms: Dictionary = take(&mut batch.terms);
    let mut new_ids: Vec<Option<Id>> = vec![None; remedies.len()];
    for statement in take(&mut batch.statements) {
        let fault = |message: String| Error::syntax(message).at(document.place_of(statement.line));
        let mut ids = statement.triple.into_iter().chain(statement.graph());
        let hopeless = ids.find_map(|id| match &remedies[id as usize] {
            Remedy::Drop(cause) => Some(cause),
            _ => None,
        });
        if let Some(cause) = hopeless {
            let dropped = || fault(format!("dropped a statement with {cause}"));
            batch.dropped.add(dropped);
            continue;
        }
        let mut added = 0;
        let mut renumber = |id: Id| {
            let old = old_terms.text(id);
            let mut text = old;
            if let Remedy::Replace(new) = &remedies[id as usize] {
                text = new;
                batch.repaired.add(|| fault(repaired(old, new)));
            }
            *new_ids[id as usize].get_or_insert_with(|| {
                added += text.len();
                batch.terms.intern(text)
            })
        };
        let triple = statement.triple.map(&mut renumber);
        let graph = statement.graph().map(renumber);
        let statement = Statement::new(triple, graph, statement.line);
        batch.statements.push(statement);
        memory.grow(added + size_of::<Statement>())?;
    }
    Ok(())
}

/// The warning for a term that was mended.
pub(super) fn repaired(old: &str, new: &str) -> String {
    format!("repaired {} as {}", shorten(old, 160), shorten(new, 160))
}

fn remedy(text: &str) -> Remedy {
    match Kind::of(text) {
        Kind::Blank => Remedy::Keep,
        Kind::Iri => iri_remedy(text),
        Kind::Literal => literal_remedy(Literal::of(text)),
        Kind::Triple => triple_term_remedy(text),
    }
}

fn iri_remedy(text: &str) -> Remedy {
    let iri = iri_of(text);
    if iri_fault(&iri).is_none() {
        return Remedy::Keep;
    }
    let mended = percent_encode(trim_iri(&iri));
    match iri_fault(&mended) {
        None => Remedy::Replace(format!("<{mended}>")),
        Some(fault) => Remedy::Drop(format!("the IRI <{}>: {fault}", shorten(&iri, 120))),
    }
}

fn literal_remedy(literal: Literal<'_>) -> Remedy {
    if let Some((tag, _)) = literal.language()
        && !is_language_tag(tag)
    {
        return Remedy::Drop(format!("the language tag @{}", shorten(tag, 120)));
    }
    let Some(datatype) = literal.explicit_datatype() else {
        return Remedy::Keep;
    };
    let remedy = iri_remedy(datatype);
    let mended = match &remedy {
        Remedy::Replace(mended) => mended,
        _ => datatype,
    };
    if let Some(lack) = lacking_in_literal(&mended[1..mended.len() - 1]) {
        return Remedy::Drop(lack.to_owned());
    }
    match remedy {
        Remedy::Replace(mended) if mended == XSD_STRING => {
            Remedy::Replace(literal.quoted.to_owned())
        }
        Remedy::Replace(mended) => Remedy::Replace(format!("{}^^{mended}", literal.quoted)),
        other => other,
    }
}

fn triple_term_remedy(text: &str) -> Remedy {
    let mut parts = parts_of(text);
    let remedies = parts.map(remedy);
    let mut is_changed = false;
    for (part, remedy) in parts.iter_mut().zip(&remedies) {
        match remedy {
            Remedy::Keep => {}
            Remedy::Replace(mended) => {
                *part = mended;
                is_changed = true;
            }
            Remedy::Drop(cause) => return Remedy::Drop(cause.clone()),
        }
    }
    if is_changed {
        Remedy::Replace(triple_term(parts))
    } else {
        Remedy::Keep
    }
}

/// Encodes each character that RFC 3987 does not allow where it stands.
fn percent_encode(iri: &str) -> String {
    let authority = authority_of(iri);
    let user_end = iri[authority.clone()].rfind('@');
    let host = user_end.map_or(authority.start, |at| authority.start + at + 1)..authority.end;
    let has_ip_literal = iri[host.clone()].starts_with('[');
    let fragment = iri.find('#');
    let mut encoded = String::with_capacity(iri.len() + 8);
    for (at, character) in iri.char_indices() {
        let is_allowed = match character {
            '%' => matches!(
                iri.as_bytes()[at + 1..],
                [high, low, ..] if high.is_ascii_hexdigit() && low.is_ascii_hexdigit()
            ),
            '#' => Some(at) == fragment,
            '[' | ']' => has_ip_literal && host.contains(&at),
            '@' => !authority.contains(&at) || at + 1 == host.start,
            _ => is_iri_character(character),
        };
        if is_allowed {
            encoded.push(character);
            continue;
        }
        for byte in character.encode_utf8(&mut [0; 4]).bytes() {
            let _ = write!(encoded, "%{byte:02X}");
        }
    }
    encoded
}

/// Where the user, host and port are. The range is empty if there are none.
fn authority_of(iri: &str) -> std::ops::Range<usize> {
    let Some(colon) = iri.find(':').filter(|at| iri[*at..].starts_with("://")) else {
        return 0..0;
    };
    let start = colon + "://".len();
    let length = iri[start..].find(['/', '?', '#']);
    start..length.map_or(iri.len(), |length| start + length)
}

fn is_iri_character(character: char) -> bool {
    match character {
        ..'\u{80}' => character.is_ascii_alphanumeric() || "-._~!$&'()*+,;=:/?".contains(character),
        '\u{A0}'..='\u{D7FF}' | '\u{F900}'..='\u{FDCF}' | '\u{FDF0}'..='\u{FFEF}' => true,
        // The last two code points of each plane are no characters.
        '\u{10000}'..'\u{E0000}' | '\u{E1000}'..'\u{F0000}' => character as u32 & 0xFFFF < 0xFFFE,
        _ => false,
    }
}
