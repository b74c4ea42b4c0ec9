//! The prefixes and the base that are in force at some point of a document.
//!
//! Each block needs them as they were at its start. So that this costs no copy of all prefixes, they are kept in frozen
//! layers that the blocks share. Layers of like size are merged, which keeps them few.

use super::explain::Fault;
use crate::io::read::document::Document;
use crate::term::text::push_iri;
use hashbrown::HashMap;
use oxiri::Iri;
use oxttl::TriGParser;
use std::sync::Arc;

/// A prefix without a namespace has lost it to a bad directive.
type Prefixes = HashMap<Arc<str>, Option<Arc<str>>>;

pub(super) struct Environment {
    pub base: Option<Arc<Iri<String>>>,
    /// The oldest first. A newer layer hides the older ones.
    frozen: Vec<Arc<Prefixes>>,
    newest: Prefixes,
    is_strict: bool,
}

/// What a directive says.
pub(super) enum Declaration {
    Prefix {
        name: String,
        namespace: String,
    },
    Base(Iri<String>),
    /// A version, or what is in force already.
    NothingNew,
}

impl Declaration {
    /// About how much memory it takes to keep.
    pub fn bytes(&self) -> usize {
        match self {
            Self::Prefix { name, namespace } => name.len() + namespace.len() + 100,
            Self::Base(_) | Self::NothingNew => 0,
        }
    }
}

impl Environment {
    pub fn new(document: &Document) -> Self {
        let base = document.base_iri.clone().map(Iri::parse_unchecked);
        Self {
            base: base.map(Arc::new),
            frozen: Vec::new(),
            newest: Prefixes::new(),
            is_strict: document.options.is_strict,
        }
    }

    /// A copy that later directives leave alone.
    pub fn snapshot(&mut self) -> Self {
        if !self.newest.is_empty() {
            let mut layer = std::mem::take(&mut self.newest);
            while let Some(older) = self
                .frozen
                .pop_if(|older| older.len() <= 2 * layer.len() + 64)
            {
                let newer = std::mem::replace(&mut layer, Arc::unwrap_or_clone(older));
                layer.extend(newer);
            }
            self.frozen.push(Arc::new(layer));
        }
        Self {
            base: self.base.clone(),
            frozen: self.frozen.clone(),
            newest: Prefixes::new(),
            is_strict: self.is_strict,
        }
    }

    #[inline]
    pub fn namespace(&self, prefix: &str) -> Option<&str> {
        let frozen = || self.frozen.iter().rev().find_map(|layer| layer.get(prefix));
        self.newest.get(prefix).or_else(frozen)?.as_deref()
    }

    /// Reads a directive, without obeying it yet.
    pub fn declaration(&self, directive: &str) -> Result<Declaration, Fault> {
        let declaration = match self.ordinary_declaration(directive) {
            Some(declaration) => declaration,
            None => self.any_declaration(directive)?,
        };
        Ok(match &declaration {
            Declaration::Prefix { name, namespace } if self.namespace(name) == Some(namespace) => {
                Declaration::NothingNew
            }
            _ => declaration,
        })
    }

    pub fn obey(&mut self, declaration: &Declaration) {
        match declaration {
            Declaration::Prefix { name, namespace } => {
                self.newest
                    .insert(name.as_str().into(), Some(namespace.as_str().into()));
            }
            Declaration::Base(base) => self.base = Some(Arc::new(base.clone())),
            Declaration::NothingNew => {}
        }
    }

    /// Follows a directive that is skipped as an error, so that no later name is read in the namespace that it was to
    /// replace. It is obeyed if it lacks no more than its full stop.
    pub fn heed_bad_directive(&mut self, directive: &str) {
        let with_full_stop = || self.declaration(&format!("{directive} ."));
        match self.declaration(directive).or_else(|_| with_full_stop()) {
            Ok(declaration) => self.obey(&declaration),
            Err(_) => self.forget(directive),
        }
    }

    /// Makes unknown the prefix or the base that a directive was to declare.
    pub fn forget(&mut self, directive: &str) {
        let mut words = directive
            .trim_start_matches('@')
            .split([' ', '\t', '\r', '\n', ':', '<']);
        let keyword = words.next().unwrap_or_default();
        if keyword.eq_ignore_ascii_case("base") {
            self.base = None;
        } else if keyword.eq_ignore_ascii_case("prefix") {
            let rest = &directive.trim_start_matches('@')[keyword.len()..];
            let name = rest.split([':', '<']).next().unwrap_or_default();
            self.newest.insert(name.trim().into(), None);
        }
    }

    /// `None` for what is left to oxttl.
    fn ordinary_declaration(&self, directive: &str) -> Option<Declaration> {
        let (head, rest) = directive.split_once('<')?;
        let (reference, tail) = rest.split_once('>')?;
        let mut words = head.split([' ', '\t']).filter(|word| !word.is_empty());
        let keyword = words.next()?;
        let full_stop = if keyword.starts_with('@') { "." } else { "" };
        if tail.trim_start_matches([' ', '\t']) != full_stop {
            return None;
        }
        let iri = match &self.base {
            Some(base) => base.resolve(reference).ok()?,
            None => Iri::parse(reference.to_owned()).ok()?,
        };
        match (keyword, words.next(), words.next()) {
            ("@base" | "BASE", None, _) => Some(Declaration::Base(iri)),
            ("@prefix" | "PREFIX", Some(name), None) => {
                let name = name
                    .strip_suffix(':')
                    .filter(|name| is_plain_prefix(name))?;
                Some(Declaration::Prefix {
                    name: name.to_owned(),
                    namespace: iri.into_inner(),
                })
            }
            _ => None,
        }
    }

    fn any_declaration(&self, directive: &str) -> Result<Declaration, Fault> {
        let prelude = self.base_directive();
        let text = format!("{prelude}{directive}\n");
        let mut parser = TriGParser::new();
        if !self.is_strict {
            parser = parser.lenient();
        }
        let mut parser = parser.for_slice(&text);
        if let Some(error) = parser.find_map(Result::err) {
            let mut fault = Fault::of_oxttl(&error, prelude.len());
            fault.position = fault.position.min(directive.trim_end().len());
            return Err(fault);
        }
        Ok(match (parser.prefixes().next(), parser.base_iri()) {
            (Some((name, namespace)), _) => Declaration::Prefix {
                name: name.to_owned(),
                namespace: namespace.to_owned(),
            },
            (None, Some(base)) => Declaration::Base(Iri::parse_unchecked(base.to_owned())),
            (None, None) => Declaration::NothingNew,
        })
    }

    /// Directives that let a new parser read `statement`. Only what it may use is declared, so that the cost does not
    /// grow with the number of prefixes.
    pub fn prelude(&self, statement: &str) -> String {
        let mut used = HashMap::new();
        for before_colon in statement.rsplit(':').skip(1) {
            let is_in_name = |c: char| {
                !c.is_ascii() || c.is_ascii_alphanumeric() || matches!(c, '_' | '-' | '.')
            };
            let word = &before_colon[before_colon.trim_end_matches(is_in_name).len()..];
            // A name may follow a number or a full stop with no space between.
            let starts = word.char_indices().map(|(at, _)| at).take(64);
            for name in starts.chain([word.len()]).map(|start| &word[start..]) {
                used.extend(self.namespace(name).map(|namespace| (name, namespace)));
            }
        }
        // The base comes last, since the namespaces are resolved already.
        let mut prelude = String::new();
        for (name, namespace) in used {
            prelude.extend(["@prefix ", name, ": "]);
            push_iri(&mut prelude, namespace);
            prelude.push_str(" .\n");
        }
        if statement.contains('<') {
            prelude += &self.base_directive();
        }
        prelude
    }

    fn base_directive(&self) -> String {
        let mut directive = String::new();
        if let Some(base) = &self.base {
            directive.push_str("@base ");
            push_iri(&mut directive, base);
            directive.push_str(" .\n");
        }
        directive
    }
}

fn is_plain_prefix(name: &str) -> bool {
    let is_in_name = |byte: u8| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'-');
    name.bytes().all(is_in_name)
        && name
            .bytes()
            .next()
            .is_none_or(|first| first.is_ascii_alphabetic())
}
