//! What a reasoner holds: its logic, its limits, and the closed schema that all its work lies over.

use super::closing::Literals;
use super::layer::Layer;
use super::logic::Logic;
use super::stated::Stated;
use super::tally::Tally;
use crate::base::{Control, Result};
use crate::datalog::{Fact, Store};
use crate::io::Input;
use crate::io::read::Scopes;
use crate::io::read::imports::Names;
use crate::term::Dictionary;
use std::sync::Arc;
use std::time::Duration;

#[derive(Clone)]
pub(crate) struct Setup {
    pub logic: Arc<Logic>,
    pub control: Control,
    pub timeout: Duration,
    pub keeps_stats: bool,
    /// Whether `entails` and `equivalent` first check that their inputs are consistent.
    pub checks_inputs: bool,
    /// What follows from the empty graph.
    pub axioms: Arc<Store>,
    /// The closure of the axioms and the schema.
    pub background: Layer,
    pub schema: Stated,
    pub has_schema: bool,
    /// The IRIs whose imports have been followed.
    pub followed_imports: Names,
    /// The part of the background that is written: all of it, unless a schema was given.
    pub written_background: Vec<Fact>,
}

impl Setup {
    pub fn new(
        mut logic: Logic,
        terms: Dictionary,
        schema: Option<Input<'_>>,
        control: Control,
    ) -> Result<Self> {
        for warning in std::mem::take(&mut logic.ruleset.warnings) {
            control.warn(warning);
        }
        let axioms = Arc::new(logic.close_axioms(&terms, &control.for_subtask())?);
        let mut setup = Self {
            logic: Arc::new(logic),
            control,
            timeout: Duration::from_secs(60),
            keeps_stats: false,
            checks_inputs: false,
            followed_imports: Names::default(),
            background: Layer {
                terms: Arc::new(terms),
                facts: Arc::clone(&axioms),
            },
            schema: Stated::new(Scopes::SCHEMA),
            has_schema: false,
            written_background: axioms
                .gains(None)
                .flat_map(|portion| portion.facts())
                .collect(),
            axioms,
        };
        if let Some(schema) = schema {
            setup.add_schema(schema)?;
        }
        Ok(setup)
    }

    /// Makes it as if `more` had been given as schema too.
    pub fn add_schema(&mut self, more: Input<'_>) -> Result<()> {
        self.has_schema = true;
        self.written_background = Vec::new();
        self.background.extend(
            &self.logic,
            Literals::Typed,
            &mut self.schema,
            more,
            &self.control,
        )
    }

    pub fn tally(&self) -> Option<Tally> {
        self.keeps_stats.then(|| Tally::new(&self.logic.ruleset))
    }
}
