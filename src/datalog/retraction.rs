//! Finds the facts that no longer follow once some are not given any more: the Backward/Forward algorithm of Motik,
//! Nenov, Piro and Horrocks (2015).
//!
//! A fact in doubt is searched *backward* for a derivation that ends in given facts. If there is none it is lost, and
//! what it helped to derive, going *forward*, is in doubt in turn. The store is only read, so the search sees every
//! fact as it was, and a fact counts as a premise only once it has been proved. So a search is right whichever of the
//! withdrawn facts it starts from, and several can share them out.

use super::fact::{AT, DENOTES, Fact, POSITION, REFUSED, TRANSITIVE};
use super::finder::{Bindings, Finder, Query};
use super::fixpoint::Evaluator;
use super::lists::is_part_of_a_list;
use super::oracle::Oracle;
use super::program::{Analysed, Program};
use super::store::{FactBuffer, Store, Tables};
use crate::base::{Control, Result};
use hashbrown::HashMap;
use smallvec::SmallVec;
use std::ops::ControlFlow;

/// How many derivations of a fact are listed at first. A class with a million instances is a class in a million ways.
const FIRST_WIDTH: usize = 16;

/// The withdrawn facts are shared among so many searches at most. More would repeat more of each other's work. The
/// number does not depend on the threads, so that the store afterwards does not either.
const SEARCHES: usize = 4;

/// A search may always take so many steps, however small the store.
const FEWEST_STEPS: usize = 1024;

/// A search goes from one cache miss to the next, so a withdrawn fact costs about as much as joining this many.
const WORK_OF_A_FACT: usize = 512;

/// Tells the facts that need no derivation.
type IsGiven<'a> = &'a (dyn Fn(Fact) -> bool + Sync);

/// What a retraction does to a store.
#[derive(Default)]
pub(crate) struct Losses {
    /// They no longer follow, unless from the `survivors`. Paths are among them, and so may repeats be.
    pub lost: Vec<Fact>,
    /// Paths that still follow, though the edges that they ran along may be gone.
    pub survivors: Vec<Fact>,
}

#[derive(Clone, Copy, PartialEq)]
enum Status {
    Open,
    Proved,
    Lost,
}

type Premises = SmallVec<[usize; 2]>;

/// A fact that the search has met.
struct Node {
    fact: Fact,
    status: Status,
    /// How many of its derivations have been asked for. `usize::MAX` once all are listed.
    width: usize,
    /// Those of its derivations' premises that were open.
    premises: Vec<usize>,
    /// The derivations that wait for it.
    users: SmallVec<[usize; 2]>,
    /// The last search that came by.
    visited: usize,
    is_doubted: bool,
}

struct Derivation {
    head: usize,
    unproved: usize,
}

struct Retraction<'a> {
    programs: [&'a Program; 2],
    store: &'a Store,
    oracle: &'a dyn Oracle,
    finder: Finder<'a>,
    is_given: IsGiven<'a>,
    numbers: HashMap<Fact, usize>,
    nodes: Vec<Node>,
    derivations: Vec<Derivation>,
    searches: usize,
    /// Paths that were listed without the finder.
    walked: usize,
    most_steps: usize,
}

impl<'a> Evaluator<'a> {
    /// What the top layer of a closed store loses with the `withdrawn` facts. `None` if it is better to close the store
    /// again: the searches take more than `most_steps`, or the change reaches what the evaluator's reserved predicates
    /// rest on.
    pub fn losses(
        &self,
        store: &'a Store,
        withdrawn: &[Fact],
        is_given: IsGiven<'a>,
        most_steps: usize,
    ) -> Result<Option<Losses>> {
        let share = withdrawn.len().div_ceil(SEARCHES).max(1);
        let shares: Vec<&[Fact]> = withdrawn.chunks(share).collect();
        let steps_for_each = (most_steps / shares.len().max(1)).max(FEWEST_STEPS);
        let work = withdrawn.len() * WORK_OF_A_FACT;
        let outcomes = self.control.map(shares, work, |share| {
            self.search_losses(store, share, is_given, steps_for_each)
        });
        let mut all = Losses::default();
        for outcome in outcomes {
            let Some(mut losses) = outcome? else {
                return Ok(None);
            };
            all.lost.append(&mut losses.lost);
            all.survivors.append(&mut losses.survivors);
        }
        Ok(Some(all))
    }

    fn search_losses(
        &self,
        store: &'a Store,
        withdrawn: &[Fact],
        is_given: IsGiven<'a>,
        most_steps: usize,
    ) -> Result<Option<Losses>> {
        let mut search = Retraction {
            programs: [self.program, store.readings().instances()],
            store,
            oracle: self.oracle,
            finder: Finder::new(store),
            is_given,
            numbers: HashMap::new(),
            nodes: Vec::new(),
            derivations: Vec::new(),
            searches: 0,
            walked: 0,
            most_steps,
        };
        let mut doubted = withdrawn.to_vec();
        let mut lost = Vec::new();
        while let Some(fact) = doubted.pop() {
            if search.searches % 256 == 255 {
                self.control.check()?;
            }
            if search.is_refused(fact) || search.is_over_budget() {
                return Ok(None);
            }
            if !search.doubt(fact) {
                continue;
            }
            if search.needs_closing_again(fact) {
                return Ok(None);
            }
            lost.push(fact);
            search.consequences(fact, &mut doubted);
        }
        let survivors = search.surviving_paths();
        Ok((!search.is_over_budget()).then_some(Losses { lost, survivors }))
    }
}

impl Losses {
    /// Takes the lost facts out of `store`. Returns the seeds with which it must then be saturated.
    pub fn apply(&self, store: &mut Store, control: &Control) -> Tables {
        let tables = |facts: &mut dyn Iterator<Item = Fact>| {
            FactBuffer::from_iter(facts).into_tables(control)
        };
        store.remove(&tables(&mut self.lost.iter().copied()));
        let survivors = self.survivors.iter().copied();
        tables(&mut survivors.filter(|path| !store.contains(*path)))
    }
}

impl Retraction<'_> {
    fn is_over_budget(&self) -> bool {
        self.finder.steps() + self.walked > self.most_steps
    }

    fn is_refused(&self, [subject, predicate, object]: Fact) -> bool {
        self.programs[0].equality() == Some(predicate)
            && self.store.has_edge([subject, REFUSED, object])
    }

    /// Whether the notes under the reserved predicates rest on `fact`. No rule derives those, so no search undoes them.
    fn needs_closing_again(&self, fact @ [subject, predicate, object]: Fact) -> bool {
        let store = self.store;
        let program = self.programs[0];
        let is_thinned = !store.spare_runs(predicate).is_empty();
        if predicate == TRANSITIVE || is_thinned || is_part_of_a_list(program, store, fact) {
            return true;
        }
        if program.equality() != Some(predicate) || subject == object {
            return false;
        }
        let has_values = !store.runs(DENOTES).is_empty() || !store.runs(REFUSED).is_empty();
        let has_lists = !store.runs(POSITION).is_empty();
        has_values || (has_lists && self.names_a_cell(fact))
    }

    /// Whether the subject is a cell or a member of a list, whose reading may have passed over an equal one.
    fn names_a_cell(&self, [subject, ..]: Fact) -> bool {
        !self.store.readings().lists_at(subject).is_empty()
            || self.store.edges(AT, None, Some(subject)).next().is_some()
    }

    fn surviving_paths(&self) -> Vec<Fact> {
        let survivors = self
            .nodes
            .iter()
            .filter(|node| node.status == Status::Proved);
        let facts = survivors.map(|node| node.fact);
        facts
            .filter(|fact| self.store.is_transitive(fact[1]))
            .collect()
    }

    fn number(&mut self, fact: Fact) -> usize {
        *self.numbers.entry(fact).or_insert_with(|| {
            let is_given = [POSITION, AT].contains(&fact[1]) || (self.is_given)(fact);
            self.nodes.push(Node {
                fact,
                status: if is_given {
                    Status::Proved
                } else {
                    Status::Open
                },
                width: 0,
                premises: Vec::new(),
                users: SmallVec::new(),
                visited: 0,
                is_doubted: false,
            });
            self.nodes.len() - 1
        })
    }

    /// Whether `fact` is lost. True only the first time.
    fn doubt(&mut self, fact: Fact) -> bool {
        if !self.finder.holds(fact) {
            return false;
        }
        let goal = self.number(fact);
        if std::mem::replace(&mut self.nodes[goal].is_doubted, true) {
            return false;
        }
        let mut width = FIRST_WIDTH;
        while self.nodes[goal].status == Status::Open && !self.is_over_budget() {
            self.search_backward(goal, width);
            width = width.saturating_mul(16);
        }
        self.nodes[goal].status == Status::Lost
    }

    /// Explores what `goal` may rest on until it is proved. If all of that is listed and it is not, all of it is lost.
    fn search_backward(&mut self, goal: usize, width: usize) {
        self.searches += 1;
        let mut met = Vec::new();
        let mut waiting = vec![goal];
        while let Some(number) = waiting.pop() {
            let node = &mut self.nodes[number];
            let was_visited = std::mem::replace(&mut node.visited, self.searches) == self.searches;
            if was_visited || node.status != Status::Open {
                continue;
            }
            if node.width < width {
                self.list_derivations(number, width);
            }
            if self.nodes[goal].status == Status::Proved || self.is_over_budget() {
                return;
            }
            if self.nodes[number].status == Status::Open {
                self.walked += 1;
                waiting.extend(self.nodes[number].premises.iter().rev());
                met.push(number);
            }
        }
        met.retain(|number| self.nodes[*number].status == Status::Open);
        if met
            .iter()
            .all(|number| self.nodes[*number].width == usize::MAX)
        {
            for number in met {
                self.nodes[number].status = Status::Lost;
            }
        }
    }

    /// Records up to `width` derivations of a fact by each rule, or proves it.
    fn list_derivations(&mut self, number: usize, width: usize) {
        let fact = self.nodes[number].fact;
        let mut is_complete = true;
        let mut found: Vec<SmallVec<[Fact; 3]>> = Vec::new();
        let rules = self
            .programs
            .into_iter()
            .flat_map(|program| program.concluding(fact));
        for analysed in rules.filter(|analysed| analysed.is_run) {
            let rule = analysed.runs_as();
            let Some(known) = Bindings::matching(rule.head, fact) else {
                continue;
            };
            let is_given = self.is_given;
            let query = Query {
                rule,
                oracle: self.oracle,
                wants_edges: &|index, _| wants_edges(analysed, index),
            };
            let outcome = self.finder.search(query, &known, &mut |known| {
                let premises = rule.body.iter().filter_map(|atom| known.fact(*atom));
                if premises.clone().any(|premise| premise == fact) {
                    return ControlFlow::Continue(());
                }
                found.push(premises.clone().collect());
                if found.len() == width || premises.clone().all(is_given) {
                    return ControlFlow::Break(());
                }
                ControlFlow::Continue(())
            });
            is_complete &= outcome.is_continue();
            if found
                .drain(..)
                .any(|premises| self.record(number, &premises))
            {
                return;
            }
        }
        if self.store.is_transitive(fact[1]) && self.record_paths(number) {
            return;
        }
        self.nodes[number].width = if is_complete { usize::MAX } else { width };
    }

    /// Notes each way to make a path of two shorter ones, until one proves it. Returns whether one did.
    fn record_paths(&mut self, number: usize) -> bool {
        let fact @ [subject, predicate, object] = self.nodes[number].fact;
        let mark = [predicate, TRANSITIVE, predicate];
        for first @ [.., middle] in self.store.find([Some(subject), Some(predicate), None]) {
            let second = [middle, predicate, object];
            self.walked += 1;
            if first != fact
                && second != fact
                && self.finder.holds(second)
                && self.record(number, &[first, second, mark])
            {
                return true;
            }
        }
        false
    }

    /// Notes a derivation of fact number `head`. Returns whether that proves it.
    fn record(&mut self, head: usize, premises: &[Fact]) -> bool {
        let mut open: Premises = premises.iter().map(|fact| self.number(*fact)).collect();
        if open
            .iter()
            .any(|number| self.nodes[*number].status == Status::Lost)
        {
            return false;
        }
        open.retain(|number| self.nodes[*number].status == Status::Open);
        if open.is_empty() {
            self.prove(head);
            return true;
        }
        for &premise in &open {
            self.nodes[premise].users.push(self.derivations.len());
        }
        self.derivations.push(Derivation {
            head,
            unproved: open.len(),
        });
        self.nodes[head].premises.extend(open);
        false
    }

    /// Marks a fact as proved, and with it all that only waited for it.
    fn prove(&mut self, number: usize) {
        let mut proved = vec![number];
        while let Some(number) = proved.pop() {
            self.nodes[number].status = Status::Proved;
            for user in std::mem::take(&mut self.nodes[number].users) {
                let derivation = &mut self.derivations[user];
                derivation.unproved -= 1;
                if derivation.unproved == 0 {
                    proved.push(derivation.head);
                }
            }
        }
    }

    /// Adds the heads of the matches that use `fact`.
    fn consequences(&mut self, fact @ [subject, predicate, object]: Fact, heads: &mut Vec<Fact>) {
        let most_heads = heads.len().saturating_add(self.most_steps);
        for program in self.programs {
            for trigger in program.triggers().candidates(fact) {
                let analysed = &program.rules()[trigger.rule];
                let rule = analysed.runs_as();
                let Some(known) = Bindings::matching(rule.body[trigger.atom], fact) else {
                    continue;
                };
                let query = Query {
                    rule,
                    oracle: self.oracle,
                    wants_edges: &|index, _| wants_edges(analysed, index),
                };
                let _ = self.finder.search(query, &known, &mut |known| {
                    heads.extend(known.fact(rule.head));
                    match heads.len() > most_heads {
                        true => ControlFlow::Break(()),
                        false => ControlFlow::Continue(()),
                    }
                });
            }
        }
        if self.store.is_transitive(predicate) {
            let before = heads.len();
            let earlier = self.store.find([None, Some(predicate), Some(subject)]);
            heads.extend(earlier.map(|[start, ..]| [start, predicate, object]));
            let later = self.store.find([Some(object), Some(predicate), None]);
            heads.extend(later.map(|[.., end]| [subject, predicate, end]));
            self.walked += heads.len() - before;
        }
    }
}

/// A rule that propagates a fact edge by edge is searched edge by edge too. Whatever a lost edge takes with it comes
/// back if its path survives.
fn wants_edges(analysed: &Analysed, atom: usize) -> bool {
    analysed.shortcuts[atom].propagates
}
