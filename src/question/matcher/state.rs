//! What a matcher holds, and the single look-ups that all its work is made of.

use super::colours::Colours;
use super::heights::Heights;
use super::shapes::{BranchId, ShapeId, Shapes};
use crate::datalog::{Atom, Fact, Link, Navigator};
use crate::question::budget::{Budget, Search};
use crate::question::model::Model;
use crate::term::Id;
use hashbrown::HashMap;

/// So many steps count as quick work, which may go on in overtime.
const QUICK_STEPS: usize = 4096;

/// Matches any number of patterns against one model, and remembers what it learns on the way.
pub(crate) struct Matcher<'a> {
    pub(super) model: &'a Model,
    pub(super) facts: Navigator<'a>,
    pub(super) colours: &'a Colours<'a>,
    pub(super) shapes: Shapes,
    /// Whether a term has a shape.
    pub(super) fitting: HashMap<(ShapeId, Id), bool>,
    /// A term that a branch leads to from another, or `None` if it leads nowhere.
    pub(super) followed: HashMap<(BranchId, Id), Option<Id>>,
    /// The outcomes of the patterns that took long, for the many groups that differ only in their labels.
    pub(super) solved: HashMap<Vec<Atom>, Option<Vec<Id>>>,
    pub(super) heights: Heights,
    pub(super) budget: &'a Budget<'a>,
    /// The work so far, by a measure that is the same on every run.
    pub(super) steps: usize,
}

/// A link, with the number of terms that it leads to from some term.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Fan {
    pub degree: usize,
    pub link: Link,
}

impl<'a> Matcher<'a> {
    pub fn new(model: &'a Model, colours: &'a Colours<'a>, budget: &'a Budget<'a>) -> Self {
        Self {
            model,
            facts: Navigator::new(&model.layer.facts),
            colours,
            shapes: Shapes::default(),
            fitting: HashMap::new(),
            followed: HashMap::new(),
            solved: HashMap::new(),
            heights: Heights::default(),
            budget,
            steps: 0,
        }
    }

    #[inline]
    pub(super) fn step(&mut self) -> Search<()> {
        self.steps += 1;
        if !self.steps.is_multiple_of(QUICK_STEPS) {
            return self.budget.tick();
        }
        self.budget.check()?;
        self.heights
            .compute_if_repaid(self.steps, self.facts.store, self.budget)
    }

    pub(super) fn holds(&mut self, fact: Fact) -> Search<bool> {
        self.budget.tick()?;
        Ok(self.facts.holds(fact))
    }

    pub(super) fn are_linked(&mut self, links: &[Link], from: Id, to: Id) -> Search<bool> {
        self.budget.tick()?;
        let mut facts = links.iter().map(|link| link.fact(from, to));
        Ok(facts.all(|fact| self.facts.holds(fact)))
    }

    /// The link that leads to the fewest terms from `from`.
    pub(super) fn narrowest(&self, links: &[Link], from: Id) -> Option<Fan> {
        let fan = |link: &Link| Fan {
            degree: self.facts.degree(*link, from),
            link: *link,
        };
        links.iter().map(fan).min()
    }
}
