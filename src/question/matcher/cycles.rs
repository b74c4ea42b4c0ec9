//! Matches the core of a pattern: tries a term for the variable with the fewest left, and narrows those of the others
//! until they agree. Variables are known here by their positions in the core.

use super::colours::Colouring;
use super::domains::{Domain, Domains};
use super::peel::CoreVariable;
use super::shapes::{FEW, Links, UNCONSTRAINED};
use super::state::{Fan, Matcher};
use crate::datalog::Ids;
use crate::question::budget::Search;
use crate::question::patterns::Part;
use crate::term::Id;
use std::collections::VecDeque;

/// More terms than this are not listed for a variable, but found when it is its turn.
const MOST_LISTED: usize = 4 * FEW;

/// After so many steps for each variable, the search starts again with the terms of the same colour first.
const PATIENCE: usize = 2048;
const MOST_PATIENT_VARIABLES: usize = 256;

/// The order in which a variable gets its candidates.
#[derive(Clone, Copy)]
enum Order<'a, 'p> {
    /// As they come, until the matcher has taken so many steps.
    Plain {
        until_step: usize,
    },
    ByColour(&'a Colouring, &'p Part),
}

#[derive(PartialEq)]
enum End {
    Matched,
    Exhausted,
    GaveUp,
}

/// A variable that has been given a term, and may get another.
struct Branching<'a> {
    variable: usize,
    untried: Ids<'a>,
    /// Where the domains stood before it had a term.
    mark: usize,
}

impl<'a> Matcher<'a> {
    /// A term for each variable of the core, if it can be matched.
    pub(super) fn solve_core(
        &mut self,
        core: &[CoreVariable],
        part: &Part,
    ) -> Search<Option<Vec<Id>>> {
        if let [only] = core {
            for term in self.shapes.candidates(only.shape, &self.facts) {
                if self.fits(only.shape, term)? {
                    return Ok(Some(vec![term]));
                }
            }
            return Ok(None);
        }
        let Some(mut domains) = self.first_domains(core)? else {
            return Ok(None);
        };
        let until_step = self.steps + PATIENCE * core.len().min(MOST_PATIENT_VARIABLES);
        let mut end = self.search(core, &mut domains, Order::Plain { until_step })?;
        if end == End::GaveUp {
            let order = Order::ByColour(self.colours.compute(self.budget)?, part);
            end = self.search(core, &mut domains, order)?;
        }
        if end != End::Matched {
            return Ok(None);
        }
        Ok((0..core.len())
            .map(|variable| domains.only_term(variable))
            .collect())
    }

    /// Lists the terms of the variables that have few, and narrows the others by them. `None` if one has no term.
    fn first_domains(&mut self, core: &[CoreVariable]) -> Search<Option<Domains>> {
        let estimate = |member: &CoreVariable| self.shapes.shape(member.shape).estimate;
        let estimates: Vec<usize> = core.iter().map(estimate).collect();
        let mut domains = Domains::new(&estimates);
        let has_few = |variable: &usize| estimates[*variable] <= FEW;
        let listed: VecDeque<usize> = (0..core.len()).filter(has_few).collect();
        for &variable in &listed {
            let candidates = self.shapes.candidates(core[variable].shape, &self.facts);
            let terms = self.fitting_terms(candidates.collect(), &core[variable])?;
            if terms.is_empty() {
                return Ok(None);
            }
            domains.narrow(variable, Domain::listed(terms));
        }
        Ok(self
            .propagate(core, &mut domains, listed)?
            .then_some(domains))
    }

    /// Backtracks until each domain has one term. If it gives up, the domains are as they were.
    fn search(
        &mut self,
        core: &[CoreVariable],
        domains: &mut Domains,
        order: Order<'a, '_>,
    ) -> Search<End> {
        let start = domains.mark();
        let mut branchings: Vec<Branching<'a>> = Vec::new();
        while let Some(variable) = domains.tightest() {
            branchings.push(Branching {
                variable,
                untried: self.ordered_choices(core, domains, variable, order),
                mark: domains.mark(),
            });
            loop {
                let Some(last) = branchings.last_mut() else {
                    return Ok(End::Exhausted);
                };
                if matches!(order, Order::Plain { until_step } if self.steps > until_step) {
                    domains.go_back(start);
                    return Ok(End::GaveUp);
                }
                domains.go_back(last.mark);
                match last.untried.next() {
                    Some(term) if self.assign(core, domains, last.variable, term)? => break,
                    Some(_) => {}
                    None => _ = branchings.pop(),
                }
            }
        }
        Ok(End::Matched)
    }

    /// Gives a variable a term, and says whether all others still have one.
    fn assign(
        &mut self,
        core: &[CoreVariable],
        domains: &mut Domains,
        variable: usize,
        term: Id,
    ) -> Search<bool> {
        if !self.fits(core[variable].shape, term)? {
            return Ok(false);
        }
        domains.narrow(variable, Domain::listed(vec![term]));
        self.propagate(core, domains, [variable].into())
    }

    fn ordered_choices(
        &self,
        core: &[CoreVariable],
        domains: &Domains,
        variable: usize,
        order: Order<'a, '_>,
    ) -> Ids<'a> {
        let choices = self.choices(core, domains, variable);
        let Order::ByColour(colouring, part) = order else {
            return choices;
        };
        let node = part.variables[core[variable].variable];
        let has_its_colour = move |term: &Id| colouring.agrees(node, *term);
        let again = self.choices(core, domains, variable);
        let others = again.filter(move |term| !has_its_colour(term));
        Box::new(choices.filter(has_its_colour).chain(others))
    }

    /// The domain of a variable. If that is not listed, the smallest superset that is at hand.
    fn choices(&self, core: &[CoreVariable], domains: &Domains, variable: usize) -> Ids<'a> {
        if let Some(terms) = domains.get(variable).terms.clone() {
            return Box::new((0..terms.len()).map(move |index| terms[index]));
        }
        let member = &core[variable];
        let from_decided = member.neighbours.iter().filter_map(|(other, links)| {
            let term = domains.only_term(*other)?;
            let back: Links = links.iter().map(|link| link.reversed()).collect();
            Some((self.narrowest(&back, term)?, term))
        });
        let estimate = self.shapes.shape(member.shape).estimate;
        if let Some((fan, term)) = from_decided.min()
            && fan.degree <= estimate
        {
            return self.facts.neighbours(fan.link, term);
        }
        let mut links = member.neighbours.iter().flat_map(|(_, links)| links);
        match links.next() {
            Some(link) if estimate == UNCONSTRAINED => self.facts.starts(*link),
            _ => self.shapes.candidates(member.shape, &self.facts),
        }
    }

    /// Narrows the neighbours of the `changed` variables, and theirs in turn. False if one has no term left.
    fn propagate(
        &mut self,
        core: &[CoreVariable],
        domains: &mut Domains,
        mut changed: VecDeque<usize>,
    ) -> Search<bool> {
        while let Some(variable) = changed.pop_front() {
            let terms = domains.get(variable).terms.clone();
            let Some(terms) = terms.filter(|terms| terms.len() <= FEW) else {
                continue;
            };
            for (other, links) in &core[variable].neighbours {
                self.step()?;
                let before = domains.get(*other).clone();
                let after = self.narrowed(&before, &core[*other], links, &terms)?;
                let is_listed = after.terms.is_some();
                if is_listed && after.size == 0 {
                    return Ok(false);
                }
                if after.size < before.size || is_listed && before.terms.is_none() {
                    domains.narrow(*other, after);
                    changed.extend(is_listed.then_some(*other));
                }
            }
        }
        Ok(true)
    }

    /// What is left of the `domain` of `member`, given that `links` lead to it from one of the terms `from`.
    fn narrowed(
        &mut self,
        domain: &Domain,
        member: &CoreVariable,
        links: &Links,
        from: &[Id],
    ) -> Search<Domain> {
        let fan_of = |term: &Id| Some((*term, self.narrowest(links, *term)?));
        let fans: Vec<(Id, Fan)> = from.iter().filter_map(fan_of).collect();
        let degrees = fans.iter().map(|(_, fan)| fan.degree);
        let reach = degrees.fold(0, usize::saturating_add);
        let terms = match &domain.terms {
            Some(terms) if reach > MOST_LISTED || terms.len() * from.len() <= reach => {
                self.reachable_among(terms, links, from)?
            }
            None if reach > MOST_LISTED => return Ok(Domain::unlisted(reach)),
            listed => {
                let mut reached = self.reached(links, &fans)?;
                if let Some(terms) = listed {
                    reached.retain(|term| terms.binary_search(term).is_ok());
                }
                self.fitting_terms(reached, member)?
            }
        };
        Ok(Domain::listed(terms))
    }

    /// Those of `terms` that `links` lead to from one of `from`.
    fn reachable_among(&mut self, terms: &[Id], links: &Links, from: &[Id]) -> Search<Vec<Id>> {
        let mut reachable = Vec::new();
        for &term in terms {
            for &start in from {
                if self.are_linked(links, start, term)? {
                    reachable.push(term);
                    break;
                }
            }
        }
        Ok(reachable)
    }

    /// All terms that `links` lead to from some terms, each of which comes with its narrowest link.
    fn reached(&mut self, links: &Links, fans: &[(Id, Fan)]) -> Search<Vec<Id>> {
        let mut reached = Vec::new();
        for &(from, fan) in fans {
            for to in self.facts.neighbours(fan.link, from) {
                if links.len() == 1 || self.are_linked(links, from, to)? {
                    reached.push(to);
                }
            }
        }
        Ok(reached)
    }

    fn fitting_terms(&mut self, mut terms: Vec<Id>, member: &CoreVariable) -> Search<Vec<Id>> {
        terms.sort_unstable();
        terms.dedup();
        let mut fitting = Vec::new();
        for term in terms {
            if self.fits(member.shape, term)? {
                fitting.push(term);
            }
        }
        Ok(fitting)
    }
}
