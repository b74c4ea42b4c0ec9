//! The prefixes and the base that are in force at some point of a document.

use crate::io::read::document::Document;
use crate::term::text::push_iri;
use hashbrown::HashMap;
use oxiri::Iri;
use oxttl::{TriGParser, TurtleSyntaxError};
use std::sync::Arc;

#[derive(Clone)]
pub(super) struct Environment {
    pub base: Option<Iri<String>>,
    prefixes: Arc<HashMap<String, String>>,
    is_strict: bool,
}

impl Environment {
    pub fn new(document: &Document) -> Self {
        let base = document.base_iri.clone().map(Iri::parse_unchecked);
        Self {
            base,
            prefixes: Arc::default(),
            is_strict: document.options.is_strict,
        }
    }

    pub fn namespace(&self, prefix: &str) -> Option<&str> {
        self.prefixes.get(prefix).map(String::as_str)
    }

    /// Obeys a directive, and returns the prefix that it declares. An error comes with its position in the directive.
    pub fn obey(
        &mut self,
        directive: &str,
    ) -> Result<Option<(String, String)>, (TurtleSyntaxError, usize)> {
        let prelude = self.prelude("");
        let text = format!("{prelude}{directive}\n");
        let mut parser = if self.is_strict {
            TriGParser::new()
        } else {
            TriGParser::new().lenient()
        }
        .for_slice(&text);
        if let Some(error) = parser.find_map(Result::err) {
            let position = (error.location().start.offset as usize).saturating_sub(prelude.len());
            return Err((error, position.min(directive.len())));
        }
        self.base = parser
            .base_iri()
            .map(|base| Iri::parse_unchecked(base.to_owned()));
        let declared = parser
            .prefixes()
            .next()
            .map(|(name, namespace)| (name.to_owned(), namespace.to_owned()));
        if let Some((name, namespace)) = declared
            .as_ref()
            .filter(|(name, new)| self.namespace(name) != Some(new))
        {
            Arc::make_mut(&mut self.prefixes).insert(name.clone(), namespace.clone());
        }
        Ok(declared)
    }

    /// Directives that let a new parser read `statement`. Only the prefixes that it may use are declared, so that the
    /// cost does not grow with their number.
    pub fn prelude(&self, statement: &str) -> String {
        let mut prelude = String::new();
        if let Some(base) = &self.base {
            prelude.push_str("@base ");
            push_iri(&mut prelude, base);
            prelude.push_str(" .\n");
        }
        let mut used = Vec::new();
        for before_colon in statement.rsplit(':').skip(1) {
            let is_in_name = |c: char| {
                !c.is_ascii() || c.is_ascii_alphanumeric() || matches!(c, '_' | '-' | '.')
            };
            let word = &before_colon[before_colon.trim_end_matches(is_in_name).len()..];
            // A name may follow a number or a full stop with no space between.
            let starts = word
                .char_indices()
                .map(|(at, _)| at)
                .take(64)
                .chain([word.len()]);
            used.extend(starts.filter_map(|start| self.prefixes.get_key_value(&word[start..])));
        }
        used.sort_unstable();
        used.dedup();
        for (name, namespace) in used {
            prelude.extend(["@prefix ", name, ": "]);
            push_iri(&mut prelude, namespace);
            prelude.push_str(" .\n");
        }
        prelude
    }
}
