//! The graph that questions are asked of.

use super::model::Model;
use crate::base::Result;
use crate::closure::{ClosedInput, Contradictions};
use crate::report::{Answer, Question, Verdict};
use crate::term::Prefixes;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

/// A closure, and its models once a question has needed them. They never outlive a change to the closure.
pub(crate) struct Premise {
    closure: ClosedInput,
    model: KeptModel,
    model_for_check: KeptModel,
    refusals_told: OnceLock<()>,
}

#[derive(Default)]
struct KeptModel(Mutex<Option<Arc<Model>>>);

impl KeptModel {
    fn get_or_make(&self, make: impl FnOnce() -> Result<Arc<Model>>) -> Result<Arc<Model>> {
        let mut kept = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(model) = &*kept {
            return Ok(Arc::clone(model));
        }
        Ok(Arc::clone(kept.insert(make()?)))
    }
}

impl Premise {
    pub fn new(closure: ClosedInput) -> Self {
        Self {
            closure,
            model: KeptModel::default(),
            model_for_check: KeptModel::default(),
            refusals_told: OnceLock::new(),
        }
    }

    pub fn closure(&self) -> &ClosedInput {
        &self.closure
    }

    pub fn closure_mut(&mut self) -> &mut ClosedInput {
        self.model = KeptModel::default();
        self.model_for_check = KeptModel::default();
        self.refusals_told = OnceLock::new();
        &mut self.closure
    }

    pub(super) fn model(&self) -> Result<Arc<Model>> {
        let ClosedInput { setup, layer, .. } = &self.closure;
        self.model
            .get_or_make(|| Model::of(setup, layer).map(Arc::new))
    }

    /// A model with the same clashes as [`model`](Self::model), and most often far cheaper.
    pub(super) fn model_for_check(&self) -> Result<Arc<Model>> {
        let ClosedInput { setup, layer, .. } = &self.closure;
        self.model_for_check
            .get_or_make(|| match Model::by_witnesses(setup, layer)? {
                Some(model) => Ok(Arc::new(model)),
                None => self.model(),
            })
    }

    /// Warns, once, of different values that the rules would make the same. Under OWL 2 RL they are a clash instead.
    pub(super) fn warn_of_refusals(&self) {
        let ClosedInput { setup, layer, .. } = &self.closure;
        if !setup.logic.is_owl() && self.refusals_told.set(()).is_ok() {
            let contradictions = Contradictions::new(&setup.logic);
            contradictions.add_refusals(&layer.terms, &layer.facts);
            contradictions.warn(&setup.control);
        }
    }

    /// A yes with no reasons yet. `nameless` is what it calls an input that has no name.
    pub(super) fn verdict(
        &self,
        question: Question,
        nameless: &str,
        more_prefixes: Option<&Prefixes>,
    ) -> Verdict {
        let closure = &self.closure;
        let name = closure.name.as_deref().unwrap_or(nameless).to_owned();
        let prefixes = closure.prefixes(more_prefixes);
        let mut verdict = Verdict::new(question, name, Answer::Yes, prefixes);
        verdict.skipped = closure.stated.skipped + closure.setup.schema.skipped;
        verdict
    }
}
