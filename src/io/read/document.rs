//! What all blocks of one document share.

use super::blank_nodes::Scope;
use super::input::ReadOptions;
use crate::base::{MemoryGuard, Place};
use crate::io::Format;
use std::sync::Arc;

pub(crate) struct Document {
    /// `None` for data that was never text.
    pub name: Option<Arc<str>>,
    pub base_iri: Option<String>,
    pub scope: Scope,
    /// The format that the name or the server suggests.
    pub hint: Option<Format>,
    pub options: Arc<ReadOptions>,
    /// For a parser that builds more than its batch: it takes a clone, and announces what it allocates.
    pub memory: MemoryGuard,
}

impl Document {
    pub fn place(&self) -> Place {
        Place::new(self.name.clone().unwrap_or_else(|| "<memory>".into()))
    }

    /// The place of a line, where 0 is an unknown one.
    pub fn place_of(&self, line: u64) -> Place {
        match line {
            0 => self.place(),
            _ => self.place().at_line(line),
        }
    }

    /// The format to hold the text to: the one given, or under strict reading the one that the name promises.
    pub fn binding_format(&self) -> Option<Format> {
        self.options
            .format
            .or(self.hint.filter(|_| self.options.is_strict))
    }
}
