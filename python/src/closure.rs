//! A closure that Python's threads share: any number may read it, and an update waits for them.

use crate::errors::{Failure, Outcome};
use crate::quads::{Numbered, Statements};
use crate::source::{Source, input};
use crate::target::{Layout, Summary, Target};
use crate::terms::Parts;
use crate::verdict::Verdict;
use crate::worker::Worker;
use pyo3::prelude::*;
use rdfrog::ErrorKind;
use rdfrog::oxrdf::{NamedNode, NamedOrBlankNode, Term, Triple};
use std::sync::{Arc, PoisonError, RwLock, RwLockReadGuard};

#[pyclass(frozen, module = "rdfrog._native")]
pub struct Closure {
    closure: Arc<RwLock<rdfrog::Closure>>,
    worker: Worker,
}

/// A triple with `None` for any term.
struct Pattern {
    subject: Option<NamedOrBlankNode>,
    predicate: Option<NamedNode>,
    object: Option<Term>,
}

impl Pattern {
    /// `None` if a term cannot stand where it does, so that no legal triple matches.
    fn new(parts: [Option<Parts>; 3]) -> Outcome<Option<Self>> {
        let [subject, predicate, object] =
            parts.map(|parts| parts.map_or(Ok(None), Parts::into_term));
        let subject = subject?.map(TryInto::try_into).transpose();
        let predicate = predicate?.map(TryInto::try_into).transpose();
        let object = object?;
        let (Ok(subject), Ok(predicate)) = (subject, predicate) else {
            return Ok(None);
        };
        Ok(Some(Self {
            subject,
            predicate,
            object,
        }))
    }
}

fn read(closure: &RwLock<rdfrog::Closure>) -> RwLockReadGuard<'_, rdfrog::Closure> {
    closure.read().unwrap_or_else(PoisonError::into_inner)
}

fn triples(all: Vec<Statements>) -> Outcome<Vec<Triple>> {
    let mut triples = Vec::new();
    for statements in all {
        triples.extend(statements.into_triples()?);
    }
    Ok(triples)
}

impl Closure {
    pub fn new(closure: rdfrog::Closure, worker: Worker) -> Self {
        let closure = Arc::new(RwLock::new(closure));
        Self { closure, worker }
    }

    fn ask(
        &self,
        py: Python<'_>,
        question: impl FnOnce(&rdfrog::Closure) -> Outcome<rdfrog::Verdict> + Send + 'static,
    ) -> Outcome<Verdict> {
        let closure = Arc::clone(&self.closure);
        self.worker
            .run(py, move || question(&read(&closure)).map(Verdict))
    }
}

#[pymethods]
impl Closure {
    fn __len__(&self, py: Python<'_>) -> usize {
        py.detach(|| read(&self.closure).len())
    }

    /// A look-up is often quicker than starting a thread, so it runs on the caller's.
    fn triples(&self, py: Python<'_>, pattern: [Option<Parts>; 3]) -> Outcome<Numbered> {
        py.detach(|| {
            let Some(pattern) = Pattern::new(pattern)? else {
                return Ok(Numbered::from_iter([]));
            };
            let closure = read(&self.closure);
            let found = closure.triples_for_pattern(
                pattern.subject.as_ref().map(Into::into),
                pattern.predicate.as_ref().map(Into::into),
                pattern.object.as_ref().map(Into::into),
            );
            Ok(found.collect())
        })
    }

    /// Returns the triples that came, and those that went.
    fn update(
        &self,
        py: Python<'_>,
        add: Vec<Statements>,
        remove: Vec<Statements>,
    ) -> Outcome<(Numbered, Numbered)> {
        let closure = Arc::clone(&self.closure);
        self.worker.run(py, move || {
            let add = triples(add)?;
            let remove = triples(remove)?;
            let change = closure
                .write()
                .unwrap_or_else(PoisonError::into_inner)
                .update(add, remove)?;
            let added = change.added().iter().cloned().collect();
            let removed = change.removed().iter().cloned().collect();
            Ok((added, removed))
        })
    }

    fn write(&self, py: Python<'_>, target: Target, layout: Layout) -> Outcome<Summary> {
        let closure = Arc::clone(&self.closure);
        self.worker.run(py, move || {
            Ok(read(&closure).write(layout.apply(target.open()?)?)?.into())
        })
    }

    fn check(&self, py: Python<'_>) -> Outcome<Verdict> {
        self.ask(py, |closure| Ok(closure.check()?))
    }

    fn entails(&self, py: Python<'_>, conclusion: Vec<Source>, explain: bool) -> Outcome<Verdict> {
        self.ask(py, move |closure| {
            let conclusion = input(conclusion)?;
            if explain {
                Ok(closure.explain_entailment(conclusion)?)
            } else {
                Ok(closure.entails(conclusion)?)
            }
        })
    }

    fn explain(&self, py: Python<'_>, turtle: String) -> Outcome<Verdict> {
        self.ask(py, move |closure| Ok(closure.explain(&turtle)?))
    }

    fn explain_triple(&self, py: Python<'_>, triple: Statements) -> Outcome<Verdict> {
        self.ask(py, move |closure| {
            let none =
                || Failure::Refused(ErrorKind::Syntax, "there is no triple to explain".into());
            Ok(closure.explain_triple(&triple.into_triples()?.next().ok_or_else(none)?)?)
        })
    }
}
