//! Finds terms for the variables of a connected pattern, so that all its atoms hold.
//!
//! The trees that hang off a pattern are peeled away and matched without backtracking (`peel`, `trees`). What is left,
//! if anything, has cycles, and is searched with constraint propagation (`cycles`). Two aids are only worked out once a
//! search proves hard: the lengths of paths (`heights`), and which nodes look alike (`likeness`). Nothing recurses on
//! the size of a pattern.

mod cycles;
mod heights;
mod likeness;
mod peel;
mod shapes;
mod trees;

pub(super) use likeness::Likeness;

use super::budget::{Budget, Search};
use super::conclusion::Part;
use super::model::Model;
use crate::datalog::{Arg, Fact, Link, Navigator};
use crate::term::Id;
use hashbrown::HashMap;
use heights::Heights;
use shapes::{BranchId, ShapeId, Shapes};
use smallvec::SmallVec;

/// The links between two variables, all of which must hold.
type Links = SmallVec<[Link; 1]>;

/// Matches any number of patterns against one model, and remembers what it learns on the way.
pub(super) struct Matcher<'a> {
    model: &'a Model,
    facts: Navigator<'a>,
    likeness: &'a Likeness<'a>,
    shapes: Shapes,
    /// Whether a term has a shape.
    fitting: HashMap<(ShapeId, Id), bool>,
    /// A term that a branch leads to from another.
    followed: HashMap<(BranchId, Id), Option<Id>>,
    heights: Heights,
    budget: Budget<'a>,
    steps: usize,
}

impl<'a> Matcher<'a> {
    pub fn new(model: &'a Model, likeness: &'a Likeness<'a>, budget: Budget<'a>) -> Self {
        let (shapes, fitting, followed, heights) = Default::default();
        Self {
            model,
            facts: Navigator::new(&model.layer.facts),
            likeness,
            shapes,
            fitting,
            followed,
            heights,
            budget,
            steps: 0,
        }
    }

    pub fn holds(&mut self, fact: Fact) -> bool {
        self.facts
            .holds(fact.map(|id| self.model.representative(id)))
    }

    /// A term for each variable of `part`.
    pub fn solve(&mut self, part: &Part) -> Search<Option<Vec<Id>>> {
        if !part
            .atoms
            .iter()
            .filter_map(|atom| atom.fact())
            .all(|fact| self.holds(fact))
        {
            return Ok(None);
        }
        let constant = |arg: Arg| {
            arg.constant()
                .map_or(arg, |id| Arg::Constant(self.model.representative(id)))
        };
        let atoms: Vec<_> = part
            .atoms
            .iter()
            .map(|atom| atom.args().map(constant))
            .collect();
        let peeled = self.peel(&atoms, part.variables.len());
        let mut values = vec![0; part.variables.len()];
        if !self.solve_core(&peeled.core, part, &mut values)? {
            return Ok(None);
        }
        for (variable, parent, branch) in peeled.branches.into_iter().rev() {
            let Some(value) = self.follow(branch, values[parent])? else {
                return Ok(None);
            };
            values[variable] = value;
        }
        Ok(Some(values))
    }

    #[inline]
    fn step(&mut self) -> Search<()> {
        self.steps += 1;
        if !self.steps.is_multiple_of(4096) {
            return Ok(());
        }
        self.heights.compute_if_repaid(self.steps, self.facts.store);
        self.budget.check()
    }

    fn are_linked(&mut self, links: &[Link], from: Id, to: Id) -> bool {
        links
            .iter()
            .all(|link| self.facts.holds(link.fact(from, to)))
    }

    /// The link that leads to the fewest terms from `from`, and their number.
    fn narrowest(&self, links: &[Link], from: Id) -> Option<(usize, Link)> {
        links
            .iter()
            .map(|link| (self.facts.degree(*link, from), *link))
            .min()
    }
}
