//! An input, kept together with all that follows from it.

use super::layer::Layer;
use super::setup::Setup;
use super::stated::Stated;
use crate::base::Result;
use crate::datalog::Fact;
use crate::io::Input;
use crate::io::read::Scopes;
use crate::term::Prefixes;
use std::sync::Arc;

/// `layer` is always the closure of `stated` over the background of `setup`.
pub(crate) struct ClosedInput {
    pub setup: Arc<Setup>,
    pub layer: Layer,
    pub stated: Stated,
    /// What reports call the input, while it is a single document.
    pub name: Option<String>,
}

impl ClosedInput {
    pub fn new(setup: Arc<Setup>, input: Input<'_>) -> Result<Self> {
        let name = input.name();
        let mut closed = Self {
            layer: setup.background.overlay(),
            setup,
            stated: Stated::new(Scopes::DATA),
            name: None,
        };
        closed.extend(input)?;
        closed.name = name;
        Ok(closed)
    }

    /// Adds more triples. After an error nothing has changed.
    pub fn extend(&mut self, input: Input<'_>) -> Result<()> {
        self.layer.extend(
            &self.setup.logic,
            &mut self.stated,
            input,
            &self.setup.control,
        )?;
        self.name = None;
        Ok(())
    }

    /// Whether the input or the schema states the fact.
    pub fn states(&self, fact: Fact) -> bool {
        self.stated.triples.has_edge(fact) || self.setup.schema.triples.has_edge(fact)
    }

    /// The prefixes for reports: those of the input, of the schema and of `more`, and the standard ones.
    pub fn prefixes(&self, more: Option<&Prefixes>) -> Arc<Prefixes> {
        let mut prefixes = self.stated.prefixes.clone();
        prefixes.declare_all(&self.setup.schema.prefixes);
        if let Some(more) = more {
            prefixes.declare_all(more);
        }
        Arc::new(prefixes.with_standard())
    }
}
