//! Rewrites the slips that we tolerate and oxttl does not, so that it makes no difference which parser gets them.
//!
//! `"x"@en_US` becomes `"x"@en-US`, and `ex:100\%` the malformed IRI that it stands for. The one slip that oxttl would
//! misread, an escape such as `ex:caf\u00E9`, is refused here.

use super::environment::Environment;
use super::explain::Fault;
use super::terms::language_tag;
use super::units::{is_in_word, skip_token};
use crate::io::read::input::ReadOptions;
use crate::io::read::validate::iri_fault;
use crate::term::text::push_iri;
use std::borrow::Cow;
use std::ops::Range;

/// Something that the user is to hear of, as it was written.
pub(super) enum Slip<'a> {
    LanguageTag(&'a str),
    /// The inside of an IRI that starts with white space.
    PaddedIri(&'a str),
}

pub(super) struct Respelled<'a> {
    pub text: Cow<'a, str>,
    /// With their positions in the original.
    pub slips: Vec<(Slip<'a>, usize)>,
    /// Whether N3's `=` stands outside all terms.
    pub has_equals_sign: bool,
    /// Where each replacement ends.
    seams: Vec<Seam>,
}

#[derive(Clone, Copy, Default)]
struct Seam {
    original: usize,
    respelled: usize,
}

struct Edit {
    range: Range<usize>,
    replacement: String,
}

impl<'a> Respelled<'a> {
    pub fn new(
        text: &'a str,
        environment: &Environment,
        options: &ReadOptions,
    ) -> Result<Self, Fault> {
        let mut respelled = Self {
            text: text.into(),
            slips: Vec::new(),
            has_equals_sign: false,
            seams: Vec::new(),
        };
        if options.is_strict {
            return Ok(respelled);
        }
        let bytes = text.as_bytes();
        let mut edits = Vec::new();
        let mut at = 0;
        while at < bytes.len() {
            let mut end = skip_token(bytes, at);
            match bytes[at] {
                b'=' if bytes.get(end) != Some(&b'>') => respelled.has_equals_sign = true,
                b'@' => {
                    if let Some(tag) = language_tag(&text[end..]) {
                        end += tag.len();
                        edits.extend(respelled.language_tag(tag, at + 1));
                    }
                }
                b'<' if options.repairs => edits.extend(respelled.padded_iri(&text[at..end], at)),
                byte if is_in_word(byte) && byte != b'.' => {
                    end = word_end(bytes, at)?;
                    edits.extend(malformed_name(&text[at..end], at, environment));
                }
                _ => {}
            }
            at = end;
        }
        respelled.apply(text, edits);
        Ok(respelled)
    }

    /// The position in the original of one in the respelled text.
    pub fn original(&self, position: usize) -> usize {
        let passed = self
            .seams
            .partition_point(|seam| seam.respelled <= position);
        let seam = self.seams[..passed].last().copied().unwrap_or_default();
        let next = self.seams.get(passed);
        (seam.original + position - seam.respelled)
            .min(next.map_or(usize::MAX, |next| next.original))
    }

    fn language_tag(&mut self, tag: &'a str, start: usize) -> Option<Edit> {
        tag.contains('_').then(|| {
            self.slips.push((Slip::LanguageTag(tag), start));
            Edit {
                range: start..start + tag.len(),
                replacement: tag.replace('_', "-"),
            }
        })
    }

    /// White space at the end of an IRI can be trimmed later. At the start it would make the IRI a relative one.
    fn padded_iri(&mut self, token: &'a str, start: usize) -> Option<Edit> {
        let inside = token.strip_prefix('<')?.strip_suffix('>')?;
        let trimmed = inside.trim_start().trim_start_matches("\\u0020");
        (trimmed.len() < inside.len()).then(|| {
            self.slips.push((Slip::PaddedIri(inside), start));
            Edit {
                range: start..start + token.len(),
                replacement: format!("<{}>", trimmed.trim_end()),
            }
        })
    }

    fn apply(&mut self, original: &str, edits: Vec<Edit>) {
        if edits.is_empty() {
            return;
        }
        let mut text = String::with_capacity(original.len());
        let mut copied = 0;
        for edit in edits {
            text.extend([&original[copied..edit.range.start], &edit.replacement]);
            copied = edit.range.end;
            self.seams.push(Seam {
                original: copied,
                respelled: text.len(),
            });
        }
        text.push_str(&original[copied..]);
        self.text = text.into();
    }
}

/// The end of the name, number or keyword at `start`, less any full stops after it.
fn word_end(bytes: &[u8], start: usize) -> Result<usize, Fault> {
    let mut at = start;
    let mut end = start + 1;
    loop {
        match bytes[at..] {
            [b'\\', next, ..] if !next.is_ascii_punctuation() => {
                let cause = "a prefixed name cannot hold this escape: write the IRI in full";
                return Err(Fault::new(cause, at));
            }
            [b'\\', _, ..] => {
                at += 2;
                end = at;
            }
            [b'.', ..] => at += 1,
            [byte, ..] if is_in_word(byte) => {
                at += 1;
                end = at;
            }
            _ => return Ok(end),
        }
    }
}

/// Spells out a prefixed name whose escapes make a malformed IRI.
fn malformed_name(word: &str, start: usize, environment: &Environment) -> Option<Edit> {
    let (prefix, local) = word.split_once(':')?;
    // Only these escapes make oxttl look at the IRI.
    let is_checked = |(at, _)| local[at + 1..].starts_with(['/', '?', '#', '@', '%']);
    if !local.match_indices('\\').any(is_checked) || local.contains("\\\\") {
        return None;
    }
    let iri = [environment.namespace(prefix)?, &local.replace('\\', "")].concat();
    iri_fault(&iri)?;
    let mut replacement = String::new();
    push_iri(&mut replacement, &iri);
    Some(Edit {
        range: start..start + word.len(),
        replacement,
    })
}
