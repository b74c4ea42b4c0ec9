//! The graph that questions are asked of.

use super::model::Model;
use crate::base::Result;
use crate::closure::ClosedInput;
use std::sync::{Arc, Mutex, PoisonError};

/// A closure, and its model once a question has needed it. The model never outlives a change to the closure.
pub(crate) struct Premise {
    closure: ClosedInput,
    model: Mutex<Option<Arc<Model>>>,
}

impl Premise {
    pub fn new(closure: ClosedInput) -> Self {
        Self {
            closure,
            model: Mutex::default(),
        }
    }

    pub fn closure(&self) -> &ClosedInput {
        &self.closure
    }

    pub fn closure_mut(&mut self) -> &mut ClosedInput {
        self.model = Mutex::default();
        &mut self.closure
    }

    pub(super) fn model(&self) -> Result<Arc<Model>> {
        let mut kept = self.model.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(model) = &*kept {
            return Ok(Arc::clone(model));
        }
        let model = Model::of(Arc::clone(&self.closure.setup), &self.closure.layer)?;
        Ok(Arc::clone(kept.insert(Arc::new(model))))
    }
}
