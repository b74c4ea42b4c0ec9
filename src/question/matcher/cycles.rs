//! Matches the part of a pattern that has cycles: tries a term for the variable with the fewest left, and narrows those
//! of the others until they agree.

use super::peel::CoreVariable;
use super::shapes::FEW;
use super::{Links, Matcher};
use crate::datalog::Ids;
use crate::question::budget::Search;
use crate::question::conclusion::Part;
use crate::term::Id;
use std::collections::{BTreeSet, VecDeque};
use std::rc::Rc;

/// More terms than this are not listed for a variable, but found when it is its turn.
const MOST_LISTED: usize = 4 * FEW;

/// After so many steps for each variable, the search starts again with the terms that look alike first.
const PATIENCE: usize = 2048;

#[derive(Clone)]
struct Domain {
    /// In order. Each fits the variable's shape.
    terms: Option<Rc<[Id]>>,
    /// Their number, or an estimate of it.
    size: usize,
}

struct State {
    domains: Vec<Domain>,
    /// The variables that may still have more than one term, by the size of their domains.
    open: BTreeSet<(usize, usize)>,
    /// Earlier domains, to go back to.
    trail: Vec<(usize, Domain)>,
}

impl State {
    fn replace(&mut self, variable: usize, domain: Domain) -> Domain {
        self.open.remove(&(self.domains[variable].size, variable));
        if domain.terms.is_none() || domain.size > 1 {
            self.open.insert((domain.size, variable));
        }
        std::mem::replace(&mut self.domains[variable], domain)
    }

    fn narrow(&mut self, variable: usize, terms: Option<Vec<Id>>, size: usize) {
        let earlier = self.replace(
            variable,
            Domain {
                terms: terms.map(Rc::from),
                size,
            },
        );
        self.trail.push((variable, earlier));
    }

    fn go_back(&mut self, trail_length: usize) {
        for (variable, earlier) in self.trail.split_off(trail_length).into_iter().rev() {
            self.replace(variable, earlier);
        }
    }

    fn only_term(&self, variable: usize) -> Option<Id> {
        self.domains[variable]
            .terms
            .as_deref()
            .and_then(|terms| <[Id; 1]>::try_from(terms).ok())
            .map(|[term]| term)
    }
}

impl<'a> Matcher<'a> {
    /// Fills in the `values` of the core's variables, if it can be matched.
    pub(super) fn solve_core(
        &mut self,
        core: &[CoreVariable],
        part: &Part,
        values: &mut [Id],
    ) -> Search<bool> {
        if let [
            CoreVariable {
                variable, shape, ..
            },
        ] = core
        {
            for term in self.shapes.candidates(*shape, &self.facts) {
                if self.fits(*shape, term)? {
                    values[*variable] = term;
                    return Ok(true);
                }
            }
            return Ok(false);
        }
        let unlisted = |it: &CoreVariable| Domain {
            terms: None,
            size: self.shapes.get(it.shape).estimate,
        };
        let domains: Vec<Domain> = core.iter().map(unlisted).collect();
        let mut state = State {
            open: domains.iter().map(|it| it.size).zip(0..).collect(),
            domains,
            trail: Vec::new(),
        };
        let few: VecDeque<usize> = (0..core.len())
            .filter(|it| state.domains[*it].size <= FEW)
            .collect();
        for &variable in &few {
            let terms = self.fitting_terms(
                self.shapes
                    .candidates(core[variable].shape, &self.facts)
                    .collect(),
                &core[variable],
            )?;
            let size = terms.len();
            if size == 0 {
                return Ok(false);
            }
            state.narrow(variable, Some(terms), size);
        }
        let give_up_at = self.steps + PATIENCE * core.len().min(256);
        let is_matched = self.propagate(core, &mut state, few)?
            && match self.search(core, &mut state, None, give_up_at)? {
                Some(is_matched) => is_matched,
                None => self.search(core, &mut state, Some(part), usize::MAX)? == Some(true),
            };
        core.iter().enumerate().for_each(|(index, it)| {
            values[it.variable] = state.only_term(index).unwrap_or_default()
        });
        Ok(is_matched)
    }

    /// `None` if it gave up. With `alike`, each variable first gets the terms that look like it.
    fn search(
        &mut self,
        core: &[CoreVariable],
        state: &mut State,
        alike: Option<&Part>,
        give_up_at: usize,
    ) -> Search<Option<bool>> {
        let (mut choices, start): (Vec<(usize, Ids<'a>, usize)>, _) =
            (Vec::new(), state.trail.len());
        while let Some(&(_, variable)) = state.open.first() {
            let mut candidates = self.choices(core, state, variable);
            if let Some(node) = alike.map(|part| part.variables[core[variable].variable]) {
                let (likeness, again) = (self.likeness, self.choices(core, state, variable));
                let is_alike = move |term: &Id| likeness.are_alike(node, *term);
                candidates = Box::new(
                    candidates
                        .filter(is_alike)
                        .chain(again.filter(move |term| !is_alike(term))),
                );
            }
            choices.push((variable, candidates, state.trail.len()));
            loop {
                let Some((variable, candidates, trail_length)) = choices.last_mut() else {
                    return Ok(Some(false));
                };
                if self.steps > give_up_at {
                    state.go_back(start);
                    return Ok(None);
                }
                state.go_back(*trail_length);
                let Some(term) = candidates.next() else {
                    choices.pop();
                    continue;
                };
                if self.fits(core[*variable].shape, term)? {
                    state.narrow(*variable, Some(vec![term]), 1);
                    if self.propagate(core, state, [*variable].into())? {
                        break;
                    }
                }
            }
        }
        Ok(Some(true))
    }

    fn choices(&self, core: &[CoreVariable], state: &State, variable: usize) -> Ids<'a> {
        if let Some(terms) = state.domains[variable].terms.clone() {
            return Box::new((0..terms.len()).map(move |index| terms[index]));
        }
        let CoreVariable {
            shape, neighbours, ..
        } = &core[variable];
        let links = neighbours.iter().flat_map(|(other, links)| {
            links
                .iter()
                .map(move |link| (*link, state.only_term(*other)))
        });
        let from_settled = links.clone().filter_map(|(link, term)| {
            Some((self.facts.degree(link.reversed(), term?), link, term?))
        });
        let estimate = self.shapes.get(*shape).estimate;
        match (from_settled.min(), links.map(|(link, _)| link).next()) {
            (Some((degree, link, term)), _) if degree <= estimate => {
                self.facts.neighbours(link.reversed(), term)
            }
            (_, Some(link)) if estimate == usize::MAX => self.facts.starts(link),
            _ => self.shapes.candidates(*shape, &self.facts),
        }
    }

    /// Narrows the neighbours of the `changed` variables, and theirs in turn. False if one has no term left.
    fn propagate(
        &mut self,
        core: &[CoreVariable],
        state: &mut State,
        mut changed: VecDeque<usize>,
    ) -> Search<bool> {
        while let Some(variable) = changed.pop_front() {
            let Some(terms) = state.domains[variable]
                .terms
                .clone()
                .filter(|terms| terms.len() <= FEW)
            else {
                continue;
            };
            for (other, links) in &core[variable].neighbours {
                self.step()?;
                let Domain {
                    terms: before,
                    size,
                } = state.domains[*other].clone();
                let narrowest: Vec<_> = terms
                    .iter()
                    .filter_map(|term| Some((*term, self.narrowest(links, *term)?)))
                    .collect();
                let reach = narrowest.iter().fold(0, |sum: usize, (_, (degree, _))| {
                    sum.saturating_add(*degree)
                });
                let after = match &before {
                    Some(before) if reach > MOST_LISTED || before.len() * terms.len() <= reach => {
                        before
                            .iter()
                            .copied()
                            .filter(|to| self.is_supported(links, &terms, *to))
                            .collect()
                    }
                    None if reach > MOST_LISTED => {
                        if reach < size {
                            state.narrow(*other, None, reach);
                        }
                        continue;
                    }
                    _ => {
                        let mut reached = Vec::new();
                        for (from, (_, link)) in narrowest {
                            let ends = self.facts.neighbours(link, from);
                            reached.extend(ends.filter(|to| {
                                links.len() == 1 || self.are_linked(links, from, *to)
                            }));
                        }
                        reached.retain(|term| {
                            before
                                .as_ref()
                                .is_none_or(|before| before.binary_search(term).is_ok())
                        });
                        self.fitting_terms(reached, &core[*other])?
                    }
                };
                if after.is_empty() {
                    return Ok(false);
                }
                if before.is_none() || after.len() < size {
                    let size = after.len();
                    state.narrow(*other, Some(after), size);
                    changed.push_back(*other);
                }
            }
        }
        Ok(true)
    }

    fn is_supported(&mut self, links: &Links, from: &[Id], to: Id) -> bool {
        from.iter().any(|from| self.are_linked(links, *from, to))
    }

    fn fitting_terms(&mut self, mut terms: Vec<Id>, variable: &CoreVariable) -> Search<Vec<Id>> {
        terms.sort_unstable();
        terms.dedup();
        let fitting = terms.into_iter().map(|term| {
            self.fits(variable.shape, term)
                .map(|fits| fits.then_some(term))
        });
        fitting.filter_map(Result::transpose).collect()
    }
}
