//! Suggests `--stream` to a run that is out of memory, if that would be accepted.

use super::passes::option_that_needs_the_whole_graph;
use super::watch::SchemaWatch;
use crate::base::{Error, MEMORY_HINT};
use crate::closure::Setup;
use crate::io::Input;
use crate::io::write::OpenOutput;

/// What is noted of a run before its input and output are used up.
pub(crate) struct Advice {
    has_streamable_output: bool,
    can_read_again: bool,
    skolemizes: bool,
}

impl Advice {
    pub fn new(input: &Input<'_>, output: &OpenOutput<'_>) -> Self {
        Self {
            has_streamable_output: option_that_needs_the_whole_graph(output).is_none(),
            can_read_again: input.again().is_ok(),
            skolemizes: output.renderer.skolemizes(),
        }
    }

    pub fn add_to(&self, error: Error, setup: &Setup) -> Error {
        if error.hint() != Some(MEMORY_HINT) || !self.can_stream(setup) {
            return error;
        }
        error.with_hint(format!(
            "{MEMORY_HINT}, or use --stream, which keeps only the schema in memory"
        ))
    }

    fn can_stream(&self, setup: &Setup) -> bool {
        let Ok(watch) = SchemaWatch::new(&setup.logic) else {
            return false;
        };
        let needs_survey = self.skolemizes || !setup.has_schema && watch.is_needed();
        self.has_streamable_output && (self.can_read_again || !needs_survey)
    }
}
