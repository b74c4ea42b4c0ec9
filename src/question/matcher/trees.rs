//! Matches tree patterns. Each pair of a shape and a term is decided once, so there is no blow-up.

use super::shapes::{BranchId, ShapeId};
use super::state::Matcher;
use crate::datalog::Ids;
use crate::question::budget::Search;
use crate::term::Id;
use std::iter::Peekable;

/// Past so many remembered results they are all dropped: a search may take time, but not all memory.
const MOST_REMEMBERED: usize = 1 << 23;

/// Whether a term fits a shape, as far as can be said without following its branches.
#[derive(PartialEq)]
enum Fit {
    Yes,
    No,
    DependsOnBranches,
}

/// A term whose branches are being followed.
struct Frame<'a> {
    shape: ShapeId,
    term: Id,
    /// The number of branches that have been found.
    found: usize,
    /// Where the next one may lead.
    candidates: Option<Peekable<Ids<'a>>>,
}

impl Frame<'_> {
    fn new(shape: ShapeId, term: Id) -> Self {
        Self {
            shape,
            term,
            found: 0,
            candidates: None,
        }
    }
}

/// How the work on a frame paused.
enum Pause<'a> {
    /// This frame must be decided first.
    Needs(Frame<'a>),
    Decided {
        fits: bool,
    },
}

impl<'a> Matcher<'a> {
    pub(super) fn fits(&mut self, shape: ShapeId, term: Id) -> Search<bool> {
        self.step()?;
        match self.fit_at_a_glance(shape, term)? {
            Fit::DependsOnBranches => {}
            known => return Ok(known == Fit::Yes),
        }
        let mut stack = vec![Frame::new(shape, term)];
        let mut last_fits = false;
        while let Some(frame) = stack.last_mut() {
            match self.advance(frame)? {
                Pause::Needs(inner) => stack.push(inner),
                Pause::Decided { fits } => {
                    self.remember(frame, fits);
                    last_fits = fits;
                    stack.pop();
                }
            }
        }
        Ok(last_fits)
    }

    /// Follows the branches of a frame, one after the other, as far as is known.
    fn advance(&mut self, frame: &mut Frame<'a>) -> Search<Pause<'a>> {
        loop {
            self.step()?;
            let branches = &self.shapes.shape(frame.shape).outline.branches;
            let Some(&branch) = branches.get(frame.found) else {
                return Ok(Pause::Decided { fits: true });
            };
            match self.followed.get(&(branch, frame.term)) {
                Some(None) => return Ok(Pause::Decided { fits: false }),
                Some(Some(_)) => {
                    frame.found += 1;
                    frame.candidates = None;
                }
                None => {
                    if let Some(inner) = self.try_next_end(branch, frame)? {
                        return Ok(Pause::Needs(inner));
                    }
                }
            }
        }
    }

    /// Takes or drops the next candidate for the end of `branch`, or returns the frame that decides it.
    fn try_next_end(
        &mut self,
        branch: BranchId,
        frame: &mut Frame<'a>,
    ) -> Search<Option<Frame<'a>>> {
        let from = frame.term;
        let candidates = frame
            .candidates
            .get_or_insert_with(|| self.ends(branch, from).peekable());
        let Some(&end) = candidates.peek() else {
            self.followed.insert((branch, from), None);
            return Ok(None);
        };
        match self.leads_to(branch, from, end)? {
            Fit::Yes => _ = self.followed.insert((branch, from), Some(end)),
            Fit::No => _ = candidates.next(),
            Fit::DependsOnBranches => {
                return Ok(Some(Frame::new(self.shapes.branch(branch).shape, end)));
            }
        }
        Ok(None)
    }

    fn remember(&mut self, frame: &Frame<'a>, fits: bool) {
        if self.fitting.len() + self.followed.len() > MOST_REMEMBERED {
            self.fitting.clear();
            self.followed.clear();
        }
        self.fitting.insert((frame.shape, frame.term), fits);
    }

    /// A term that fits the branch from `from`.
    pub(super) fn follow(&mut self, branch: BranchId, from: Id) -> Search<Option<Id>> {
        if let Some(known) = self.followed.get(&(branch, from)) {
            return Ok(*known);
        }
        let shape = self.shapes.branch(branch).shape;
        for end in self.ends(branch, from) {
            if self.leads_to(branch, from, end)? != Fit::No && self.fits(shape, end)? {
                return Ok(Some(end));
            }
        }
        Ok(None)
    }

    /// Candidates for the end of a branch: from its start or from its shape, whichever has fewer.
    fn ends(&self, branch: BranchId, from: Id) -> Ids<'a> {
        let branch = self.shapes.branch(branch);
        match self.narrowest(&branch.links, from) {
            Some(fan) if fan.degree <= self.shapes.shape(branch.shape).estimate => {
                self.facts.neighbours(fan.link, from)
            }
            _ => self.shapes.candidates(branch.shape, &self.facts),
        }
    }

    fn leads_to(&mut self, branch: BranchId, from: Id, end: Id) -> Search<Fit> {
        let branch = self.shapes.branch(branch).clone();
        if !self.are_linked(&branch.links, from, end)? {
            return Ok(Fit::No);
        }
        self.fit_at_a_glance(branch.shape, end)
    }

    fn fit_at_a_glance(&mut self, id: ShapeId, term: Id) -> Search<Fit> {
        if let Some(&fits) = self.fitting.get(&(id, term)) {
            return Ok(if fits { Fit::Yes } else { Fit::No });
        }
        let shape = self.shapes.shape(id);
        if !shape.may_fit(term) || !self.heights.allow(shape.heights, term) {
            return Ok(Fit::No);
        }
        let outline = &shape.outline;
        let anchors = outline
            .anchors
            .iter()
            .map(|anchor| anchor.link.fact(anchor.from, term));
        let loops = outline.loops.iter().map(|link| link.fact(term, term));
        for fact in anchors.chain(loops) {
            self.budget.tick()?;
            if !self.facts.holds(fact) {
                return Ok(Fit::No);
            }
        }
        Ok(if outline.branches.is_empty() {
            Fit::Yes
        } else {
            Fit::DependsOnBranches
        })
    }
}
