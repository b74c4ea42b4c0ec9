//! An input, kept together with all that follows from it.

use super::closing::Literals;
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
        Self::with(Literals::Typed, setup, input)
    }

    /// One that is only good for a check, since it may lack what follows from the datatypes of its literals.
    pub fn for_check(setup: Arc<Setup>, input: Input<'_>) -> Result<Self> {
        Self::with(Literals::Untyped, setup, input)
    }

    fn with(literals: Literals, setup: Arc<Setup>, input: Input<'_>) -> Result<Self> {
        let name = input.name();
        let mut layer = setup.background.overlay();
        let mut stated = Stated::new(Scopes::DATA);
        layer.extend(&setup.logic, literals, &mut stated, input, &setup.control)?;
        Ok(Self {
            setup,
            layer,
            stated,
            name,
        })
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
