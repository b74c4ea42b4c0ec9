//! Matches tree patterns. Each pair of a shape and a term is decided once, so there is no blow-up.

use super::Matcher;
use super::shapes::{BranchId, ShapeId};
use crate::datalog::Ids;
use crate::question::budget::Search;
use crate::term::Id;
use std::iter::Peekable;

/// Past so many remembered results they are all dropped: a search may take time, but not all memory.
const MOST_REMEMBERED: usize = 1 << 23;

/// A term whose branches are being followed.
struct Frame<'a> {
    shape: ShapeId,
    term: Id,
    /// The number of branches that have been found.
    found: usize,
    /// Where the next one may lead.
    candidates: Option<Peekable<Ids<'a>>>,
}

impl<'a> Matcher<'a> {
    pub(super) fn fits(&mut self, shape: ShapeId, term: Id) -> Search<bool> {
        self.step()?;
        if let Some(known) = self.fits_at_a_glance(shape, term) {
            return Ok(known);
        }
        let (mut stack, mut outcome) = (
            vec![Frame {
                shape,
                term,
                found: 0,
                candidates: None,
            }],
            false,
        );
        while let Some(frame) = stack.last_mut() {
            self.step()?;
            if let Some(&branch) = self
                .shapes
                .get(frame.shape)
                .outline
                .branches
                .get(frame.found)
            {
                let end = match self.followed.get(&(branch, frame.term)) {
                    Some(known) => *known,
                    None => {
                        let candidates = frame
                            .candidates
                            .get_or_insert_with(|| self.ends(branch, frame.term).peekable());
                        let end = candidates.peek().copied();
                        match end.map(|end| (end, self.leads_to(branch, frame.term, end))) {
                            Some((_, Some(false))) => {
                                candidates.next();
                                continue;
                            }
                            Some((term, None)) => {
                                let shape = self.shapes.branches[branch as usize].shape;
                                stack.push(Frame {
                                    shape,
                                    term,
                                    found: 0,
                                    candidates: None,
                                });
                                continue;
                            }
                            _ => *self.followed.entry((branch, frame.term)).or_insert(end),
                        }
                    }
                };
                if end.is_some() {
                    (frame.found, frame.candidates) = (frame.found + 1, None);
                    continue;
                }
            }
            outcome = frame.found == self.shapes.get(frame.shape).outline.branches.len();
            if self.fitting.len() + self.followed.len() > MOST_REMEMBERED {
                self.fitting.clear();
                self.followed.clear();
            }
            self.fitting.insert((frame.shape, frame.term), outcome);
            stack.pop();
        }
        Ok(outcome)
    }

    /// A term that fits the branch from `from`.
    pub(super) fn follow(&mut self, branch: BranchId, from: Id) -> Search<Option<Id>> {
        if let Some(known) = self.followed.get(&(branch, from)) {
            return Ok(*known);
        }
        for end in self.ends(branch, from) {
            if self.leads_to(branch, from, end) != Some(false)
                && self.fits(self.shapes.branches[branch as usize].shape, end)?
            {
                return Ok(Some(end));
            }
        }
        Ok(None)
    }

    /// Candidates for the end of a branch: from its start or from its shape, whichever has fewer.
    fn ends(&self, branch: BranchId, from: Id) -> Ids<'a> {
        let branch = &self.shapes.branches[branch as usize];
        match self.narrowest(&branch.links, from) {
            Some((degree, link)) if degree <= self.shapes.get(branch.shape).estimate => {
                self.facts.neighbours(link, from)
            }
            _ => self.shapes.candidates(branch.shape, &self.facts),
        }
    }

    /// `None` if the branches of `end` have yet to be followed.
    fn leads_to(&mut self, branch: BranchId, from: Id, end: Id) -> Option<bool> {
        let branch = self.shapes.branches[branch as usize].clone();
        if self.are_linked(&branch.links, from, end) {
            self.fits_at_a_glance(branch.shape, end)
        } else {
            Some(false)
        }
    }

    fn fits_at_a_glance(&mut self, id: ShapeId, term: Id) -> Option<bool> {
        let shape = self.shapes.get(id);
        if let Some(known) = self.fitting.get(&(id, term)) {
            return Some(*known);
        }
        let anchors = shape
            .outline
            .anchors
            .iter()
            .map(|(link, from)| link.fact(*from, term));
        let mut demands =
            anchors.chain(shape.outline.loops.iter().map(|link| link.fact(term, term)));
        if !(shape.may_fit(term)
            && self.heights.allow(shape.heights, term)
            && demands.all(|fact| self.facts.holds(fact)))
        {
            return Some(false);
        }
        shape.outline.branches.is_empty().then_some(true)
    }
}
