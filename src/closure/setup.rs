//! What a reasoner holds: its logic, its limits, and the closed schema that all its work lies over.

use super::layer::Layer;
use super::logic::Logic;
use super::stated::Stated;
use super::tally::Tally;
use crate::base::{Control, Result};
use crate::datalog::{Fact, FactBuffer, Store};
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
        logic: Logic,
        terms: Dictionary,
        schema: Option<Input<'_>>,
        control: Control,
    ) -> Result<Self> {
        let mut facts = Store::default();
        logic.close(
            &terms,
            &mut facts,
            logic.axioms().collect::<FactBuffer>().into_tables(&control),
            None,
            &control.for_subtask(),
        )?;
        let has_schema = schema.is_some();
        let written_background = if has_schema {
            Vec::new()
        } else {
            facts.gains(None).flat_map(|it| it.facts()).collect()
        };
        let (mut background, mut stated) = (
            Layer {
                terms: Arc::new(terms),
                facts: Arc::new(facts),
            },
            Stated::new(Scopes::SCHEMA),
        );
        schema
            .into_iter()
            .try_for_each(|schema| background.extend(&logic, &mut stated, schema, &control))?;
        let timeout = Duration::from_secs(60);
        Ok(Self {
            logic: Arc::new(logic),
            control,
            timeout,
            keeps_stats: false,
            checks_inputs: false,
            background,
            schema: stated,
            has_schema,
            followed_imports: Names::default(),
            written_background,
        })
    }

    /// Makes it as if `more` had been given as schema too.
    pub fn add_schema(&mut self, more: Input<'_>) -> Result<()> {
        self.has_schema = true;
        self.written_background = Vec::new();
        self.background
            .extend(&self.logic, &mut self.schema, more, &self.control)
    }

    pub fn tally(&self) -> Option<Tally> {
        self.keeps_stats.then(|| Tally::new(&self.logic.ruleset))
    }
}
