//! Matches a rule around a single fact, by backtracking: for proofs, and for retraction.
//!
//! Of the atoms that are still open, the one with the fewest matches comes next.

use super::fact::{Fact, Id};
use super::join::passes;
use super::oracle::Oracle;
use super::program::{Arg, Atom, Rule};
use super::store::{Direction, Navigator, Occurrences, Store, count, lookup};
use smallvec::SmallVec;
use std::ops::ControlFlow;

/// The values of a rule's variables, as far as they are known.
#[derive(Clone, Default)]
pub(crate) struct Bindings(SmallVec<[Option<Id>; 8]>);

impl Bindings {
    /// The values that make `atom` the `fact`, if there are any.
    pub fn matching(atom: Atom, fact: Fact) -> Option<Self> {
        let mut bindings = Self::default();
        bindings.unify(atom, fact).then_some(bindings)
    }

    fn unify(&mut self, atom: Atom, fact: Fact) -> bool {
        let mut args = atom.args().into_iter().zip(fact);
        args.all(|(arg, value)| self.bind(arg, value))
    }

    fn bind(&mut self, arg: Arg, value: Id) -> bool {
        match arg {
            Arg::Constant(id) => id == value,
            Arg::Variable(number) => {
                let number = number as usize;
                if self.0.len() <= number {
                    self.0.resize(number + 1, None);
                }
                *self.0[number].get_or_insert(value) == value
            }
        }
    }

    #[inline]
    fn value(&self, arg: Arg) -> Option<Id> {
        match arg {
            Arg::Constant(id) => Some(id),
            Arg::Variable(number) => *self.0.get(number as usize)?,
        }
    }

    #[inline]
    fn pattern(&self, atom: Atom) -> [Option<Id>; 3] {
        atom.args().map(|arg| self.value(arg))
    }

    /// The fact that `atom` is, if all its variables are known.
    #[inline]
    pub fn fact(&self, atom: Atom) -> Option<Fact> {
        let [subject, predicate, object] = self.pattern(atom);
        Some([subject?, predicate?, object?])
    }
}

/// A rule to match.
#[derive(Clone, Copy)]
pub(crate) struct Query<'q> {
    pub rule: &'q Rule,
    pub oracle: &'q dyn Oracle,
    /// Whether the atom with that index, over that predicate, is to match edges only and no paths.
    pub wants_edges: &'q dyn Fn(usize, Id) -> bool,
}

type Open = SmallVec<[usize; 8]>;
type Visit<'v> = &'v mut dyn FnMut(&Bindings) -> ControlFlow<()>;

pub(crate) struct Finder<'a> {
    store: &'a Store,
    navigator: Navigator<'a>,
    occurrences: Occurrences<'a>,
    steps: usize,
}

impl<'a> Finder<'a> {
    pub fn new(store: &'a Store) -> Self {
        Self {
            store,
            navigator: Navigator::new(store),
            occurrences: Occurrences::new(store),
            steps: 0,
        }
    }

    /// The look-ups so far.
    pub fn steps(&self) -> usize {
        self.steps
    }

    pub fn holds(&mut self, fact: Fact) -> bool {
        self.navigator.holds(fact)
    }

    /// Calls `visit` with each match of the rule's body that agrees with `known`, until it breaks.
    pub fn search(
        &mut self,
        query: Query<'_>,
        known: &Bindings,
        visit: Visit<'_>,
    ) -> ControlFlow<()> {
        self.meet(query, (0..query.rule.body.len()).collect(), known, visit)
    }

    fn meet(
        &mut self,
        query: Query<'_>,
        mut open: Open,
        known: &Bindings,
        visit: Visit<'_>,
    ) -> ControlFlow<()> {
        self.steps += 1;
        if !self.check_known(query, &mut open, known) {
            return ControlFlow::Continue(());
        }
        let Some(place) = self.cheapest(query, &open, known) else {
            return visit(known);
        };
        let index = open[place];
        let atom = query.rule.body[index];
        let [subject, Some(predicate), object] = known.pattern(atom) else {
            for predicate in self
                .occurrences
                .predicates_for(known.pattern(atom), self.steps)
            {
                let mut known = known.clone();
                known.bind(atom.predicate, predicate);
                self.meet(query, open.clone(), &known, visit)?;
            }
            return ControlFlow::Continue(());
        };
        open.swap_remove(place);
        let store = self.store;
        let is_transitive = store.is_transitive(predicate);
        let mut go_on = |fact| {
            let mut known = known.clone();
            if !known.unify(atom, fact) {
                return ControlFlow::Continue(());
            }
            self.meet(query, open.clone(), &known, visit)
        };
        match (subject, is_transitive) {
            (Some(subject), false) => lookup(store.runs(predicate), Direction::Forward, subject)
                .try_for_each(|pair| go_on([subject, predicate, pair.value()])),
            (_, true) if !(query.wants_edges)(index, predicate) => store
                .find([subject, Some(predicate), object])
                .try_for_each(go_on),
            _ => store.edges(predicate, subject, object).try_for_each(go_on),
        }
    }

    /// Checks the tests and the open atoms whose arguments are all known, and closes those atoms.
    fn check_known(&mut self, query: Query<'_>, open: &mut Open, known: &Bindings) -> bool {
        for test in &query.rule.tests {
            if let [Some(left), Some(right)] = test.args.map(|arg| known.value(arg))
                && !passes(self.store, query.oracle, test.comparison, [left, right])
            {
                return false;
            }
        }
        for place in (0..open.len()).rev() {
            let index = open[place];
            let Some(fact) = known.fact(query.rule.body[index]) else {
                continue;
            };
            let holds = match (query.wants_edges)(index, fact[1]) {
                true => self.store.has_edge(fact),
                false => self.holds(fact),
            };
            if !holds {
                return false;
            }
            open.swap_remove(place);
        }
        true
    }

    /// The place of the open atom with the fewest matches.
    fn cheapest(&mut self, query: Query<'_>, open: &Open, known: &Bindings) -> Option<usize> {
        if open.len() <= 1 {
            return open.first().map(|_| 0);
        }
        let mut cheapest = 0;
        let mut fewest = usize::MAX;
        // Look-ups by subject come first: they need no further index, and often settle it.
        for by_subject in [true, false] {
            for (place, &index) in open.iter().enumerate() {
                let pattern = known.pattern(query.rule.body[index]);
                let is_by_subject = pattern[0].is_some() && pattern[1].is_some();
                if is_by_subject == by_subject && fewest > 1 {
                    let matches = self.estimate(pattern, |id| (query.wants_edges)(index, id));
                    if matches < fewest {
                        cheapest = place;
                        fewest = matches;
                    }
                }
            }
        }
        Some(cheapest)
    }

    fn estimate(&mut self, pattern: [Option<Id>; 3], wants_edges: impl Fn(Id) -> bool) -> usize {
        let store = self.store;
        let (predicate, direction, key) = match pattern {
            [_, None, _] => return self.occurrences.matches(pattern, self.steps),
            [Some(subject), Some(predicate), _] => (predicate, Direction::Forward, subject),
            [None, Some(predicate), Some(object)] => (predicate, Direction::Backward, object),
            [None, Some(predicate), None] => return 2 * count(store.runs(predicate)),
        };
        let runs = store.runs(predicate);
        let edges = runs.iter().map(|run| run.degree(direction, key)).sum();
        if edges > 0 && store.is_transitive(predicate) && !wants_edges(predicate) {
            return count(runs) + 1;
        }
        edges
    }
}
