//! The terms that each variable of a core may still have, with a trail of changes so that a search can go back.

use crate::term::Id;
use std::collections::BTreeSet;
use std::rc::Rc;

#[derive(Clone)]
pub(super) struct Domain {
    /// In order, and each fits the variable's shape. `None` while they are too many to list.
    pub terms: Option<Rc<[Id]>>,
    /// Their number, or an estimate of it.
    pub size: usize,
}

impl Domain {
    pub fn listed(terms: Vec<Id>) -> Self {
        Self {
            size: terms.len(),
            terms: Some(terms.into()),
        }
    }

    pub fn unlisted(size: usize) -> Self {
        Self { terms: None, size }
    }
}

pub(super) struct Domains {
    domains: Vec<Domain>,
    /// The size and the variable of each domain that may still have more than one term.
    open: BTreeSet<(usize, usize)>,
    /// Each variable that was narrowed, with its domain before that.
    trail: Vec<(usize, Domain)>,
}

impl Domains {
    pub fn new(estimates: &[usize]) -> Self {
        Self {
            domains: estimates.iter().copied().map(Domain::unlisted).collect(),
            open: estimates.iter().copied().zip(0..).collect(),
            trail: Vec::new(),
        }
    }

    pub fn get(&self, variable: usize) -> &Domain {
        &self.domains[variable]
    }

    pub fn only_term(&self, variable: usize) -> Option<Id> {
        match self.domains[variable].terms.as_deref()? {
            [term] => Some(*term),
            _ => None,
        }
    }

    /// The undecided variable with the fewest terms.
    pub fn tightest(&self) -> Option<usize> {
        self.open.first().map(|(_, variable)| *variable)
    }

    pub fn narrow(&mut self, variable: usize, domain: Domain) {
        let earlier = self.replace(variable, domain);
        self.trail.push((variable, earlier));
    }

    /// The present point, to [go back](Self::go_back) to.
    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    pub fn go_back(&mut self, mark: usize) {
        for (variable, earlier) in self.trail.split_off(mark).into_iter().rev() {
            self.replace(variable, earlier);
        }
    }

    fn replace(&mut self, variable: usize, domain: Domain) -> Domain {
        self.open.remove(&(self.domains[variable].size, variable));
        if domain.terms.is_none() || domain.size > 1 {
            self.open.insert((domain.size, variable));
        }
        std::mem::replace(&mut self.domains[variable], domain)
    }
}
