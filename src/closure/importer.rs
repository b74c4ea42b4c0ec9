//! What a reasoner that follows `owl:imports` keeps between inputs.
//!
//! What is imported counts as schema, so an input with imports gets a [`Setup`] of its own. The schema's imports are
//! followed with each input too, since the input may be what they name. Most inputs have no bearing on them, and those
//! share one setup, which is closed once.

use super::setup::Setup;
use crate::base::{Control, Result};
use crate::io::Input;
use crate::io::read::imports::{ImportOptions, Names, ReadOnce, Survey, follow};
use std::sync::{Arc, OnceLock};

pub(crate) struct Importer {
    options: ImportOptions,
    schema: Survey,
    for_schema_alone: OnceLock<Outcome>,
}

/// All that one input is reasoned over.
#[derive(Clone)]
pub(crate) struct Imported {
    pub setup: Arc<Setup>,
    /// What can be imported with no further document.
    pub at_hand: Names,
}

struct Outcome {
    /// Without the names of the input.
    imported: Imported,
    sought: Names,
}

impl Importer {
    /// Surveys the `schema`, and leaves it to be read.
    pub fn new(
        options: ImportOptions,
        schema: Option<&mut Input<'_>>,
        control: &Control,
    ) -> Result<Self> {
        let schema = match schema {
            Some(schema) => Survey::of(schema, ReadOnce::KeepInMemory, control)?,
            None => Survey::default(),
        };
        Ok(Self {
            options,
            schema,
            for_schema_alone: OnceLock::new(),
        })
    }

    /// Adds to `setup` what its schema and `input` import, and leaves the input to be read.
    pub fn import(
        &self,
        setup: &Setup,
        input: &mut Input<'_>,
        read_once: ReadOnce,
    ) -> Result<Imported> {
        let data = Survey::of(input, read_once, &setup.control)?;
        let has_no_bearing = |outcome: &Outcome| {
            !data.imports_beyond(&self.schema.names) && !data.names.overlaps(&outcome.sought)
        };
        let mut imported = match self.for_schema_alone.get() {
            Some(shared) if has_no_bearing(shared) => shared.imported.clone(),
            _ => {
                let outcome = self.follow(setup, &data)?;
                let imported = outcome.imported.clone();
                if has_no_bearing(&outcome) {
                    self.for_schema_alone.get_or_init(|| outcome);
                }
                imported
            }
        };
        imported.at_hand.add_all(&data.names);
        Ok(imported)
    }

    fn follow(&self, setup: &Setup, data: &Survey) -> Result<Outcome> {
        let followed = follow(&self.schema, data, &self.options, &setup.control)?;
        let mut setup = setup.clone();
        setup.followed_imports.add_all(&followed.at_hand);
        setup.followed_imports.add_all(&followed.sought);
        if !followed.documents.sources.is_empty() {
            setup.add_schema(followed.documents)?;
        }
        let setup = Arc::new(setup);
        let at_hand = followed.at_hand;
        Ok(Outcome {
            imported: Imported { setup, at_hand },
            sought: followed.sought,
        })
    }
}
