//! A cap on what one run of the evaluator may derive, for a caller that can try again with less input.

use super::{Error, Result};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// Counts rows and facts, repeats included. On one thread the count does not depend on timing.
pub(crate) struct Allowance {
    most: usize,
    spent: AtomicUsize,
}

impl Allowance {
    pub fn new(most: usize) -> Self {
        Self {
            most,
            spent: AtomicUsize::new(0),
        }
    }

    pub fn spend(&self, facts: usize) -> Result<()> {
        self.spent.fetch_add(facts, Relaxed);
        if self.is_exceeded() {
            return Err(Error::limit("more was derived than was allowed"));
        }
        Ok(())
    }

    pub fn spent(&self) -> usize {
        self.spent.load(Relaxed)
    }

    pub fn is_exceeded(&self) -> bool {
        self.spent() > self.most
    }
}
