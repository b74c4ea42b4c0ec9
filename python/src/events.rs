//! Warnings and notes come from other threads, so they wait here until Python can issue them as its caller's.

use crate::errors::Fault;
use pyo3::prelude::*;
use rdfrog::Event;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

#[pyclass(frozen, module = "rdfrog._native")]
#[derive(Clone)]
pub struct Events(Arc<Mutex<Kept>>);

#[derive(Default, IntoPyObject)]
struct Kept {
    warnings: Vec<Fault>,
    notes: Vec<String>,
}

impl Events {
    pub fn keep(&self, event: Event) {
        match event {
            Event::Warning(warning) => self.kept().warnings.push(Fault::from(&warning)),
            Event::Note(note) => self.kept().notes.push(note.to_string()),
            _ => {}
        }
    }

    fn kept(&self) -> MutexGuard<'_, Kept> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[pymethods]
impl Events {
    #[new]
    fn new() -> Self {
        Self(Arc::default())
    }

    fn take(&self) -> Kept {
        std::mem::take(&mut self.kept())
    }
}
