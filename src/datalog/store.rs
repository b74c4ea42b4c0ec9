//! The facts: a table of runs for each predicate, over an optional frozen base.

use super::paths::Paths;
use super::sorting::{merge, subtract};
use super::{Direction, Fact, Id, Pair, RESERVED, Run, Runs, TRANSITIVE, Tables, Walker, lookup};
use crate::base::Control;
use hashbrown::HashMap;
use smallvec::SmallVec;
use std::sync::Arc;

/// Which facts of a table a join sees in this round.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Age {
    Old,
    New,
    All,
}

#[derive(Clone, Default)]
struct Table {
    runs: SmallVec<[Arc<Run>; 4]>,
    /// The first runs belong to the base.
    inherited: usize,
    /// The first runs are shared with someone else, so merging them would hold their pairs twice.
    shared: usize,
    /// The runs from here on are new in this round.
    old: usize,
}

/// A set of facts. An overlay copies the list of a base table's runs when it first adds to it, and never the pairs.
#[derive(Clone, Default)]
pub(crate) struct Store {
    base: Option<Arc<Store>>,
    tables: HashMap<Id, Table>,
}

impl Store {
    pub fn over(base: Arc<Self>) -> Self {
        Self {
            base: Some(base),
            tables: HashMap::new(),
        }
    }

    /// An empty layer over the same base.
    pub fn sibling(&self) -> Self {
        Self {
            base: self.base.clone(),
            tables: HashMap::new(),
        }
    }

    /// The edges of all layers, as seeds for another store.
    pub fn to_tables(&self, control: &Control) -> Tables {
        let table = |predicate| match self.runs(predicate) {
            [only] => Arc::clone(only),
            runs => Arc::new(Run::from_sorted(merge(
                &runs.iter().map(|run| run.pairs()).collect::<Vec<_>>(),
                &[],
                control,
            ))),
        };
        self.predicates()
            .into_iter()
            .map(|predicate| (predicate, table(predicate)))
            .collect()
    }

    pub fn base(&self) -> Option<&Self> {
        self.base.as_deref()
    }

    fn table(&self, predicate: Id) -> Option<&Table> {
        self.tables
            .get(&predicate)
            .or_else(|| self.base()?.table(predicate))
    }

    fn table_mut(&mut self, predicate: Id) -> &mut Table {
        self.tables.entry(predicate).or_insert_with(|| {
            let runs = self
                .base
                .as_ref()
                .map_or(&[][..], |base| base.runs(predicate));
            Table {
                runs: runs.iter().cloned().collect(),
                inherited: runs.len(),
                shared: runs.len(),
                old: runs.len(),
            }
        })
    }

    /// The table of `predicate`: its edges, if it is transitive.
    pub fn runs(&self, predicate: Id) -> &Runs {
        self.runs_of_age(predicate, Age::All)
    }

    pub(super) fn runs_of_age(&self, predicate: Id, age: Age) -> &Runs {
        self.table(predicate).map_or(&[], |table| match age {
            Age::Old => &table.runs[..table.old],
            Age::New => &table.runs[table.old..],
            Age::All => &table.runs,
        })
    }

    /// The runs that this layer has added to its base.
    pub fn own_runs(&self, predicate: Id) -> &Runs {
        self.tables
            .get(&predicate)
            .map_or(&[], |table| &table.runs[table.inherited..])
    }

    /// The predicates of all layers, in order.
    pub fn predicates(&self) -> Vec<Id> {
        Self::predicates_of(std::iter::successors(Some(self), |store| store.base()))
    }

    /// The predicates that this layer has added to, in order.
    pub fn own_predicates(&self) -> Vec<Id> {
        Self::predicates_of([self].into_iter())
    }

    fn predicates_of<'a>(layers: impl Iterator<Item = &'a Self>) -> Vec<Id> {
        let all = layers.flat_map(|layer| layer.tables.keys().copied());
        let mut predicates: Vec<Id> = all.filter(|predicate| *predicate >= RESERVED).collect();
        predicates.sort_unstable();
        predicates.dedup();
        predicates
    }

    pub fn is_transitive(&self, predicate: Id) -> bool {
        self.has_edge([predicate, TRANSITIVE, predicate])
    }

    /// Whether the fact is in its table as such, and not only as a path.
    pub fn has_edge(&self, [subject, predicate, object]: Fact) -> bool {
        self.runs(predicate)
            .iter()
            .any(|run| run.contains(Pair::new(subject, object)))
    }

    pub fn contains(&self, fact @ [subject, predicate, object]: Fact) -> bool {
        self.has_edge(fact)
            || self.is_transitive(predicate)
                && Walker::default().finds(self.runs(predicate), subject, object)
    }

    /// The facts that fit a pattern, paths included.
    pub fn find(
        &self,
        [subject, predicate, object]: [Option<Id>; 3],
    ) -> impl Iterator<Item = Fact> + Send {
        predicate
            .map_or_else(|| self.predicates(), |predicate| vec![predicate])
            .into_iter()
            .flat_map(move |predicate| {
                let pairs = matching(
                    self.runs(predicate),
                    self.is_transitive(predicate),
                    subject,
                    object,
                );
                pairs.map(move |pair| [pair.key(), predicate, pair.value()])
            })
    }

    /// The facts of `predicate` as its table holds them, with paths left out.
    pub fn edges(
        &self,
        predicate: Id,
        subject: Option<Id>,
        object: Option<Id>,
    ) -> impl Iterator<Item = Fact> {
        matching(self.runs(predicate), false, subject, object)
            .map(move |pair| [pair.key(), predicate, pair.value()])
    }

    /// The part of `tables` that is not in the store. A run that is new as a whole is shared, not copied.
    pub fn unknown(&self, tables: Tables, control: &Control) -> Tables {
        let work = tables.iter().map(|(_, run)| run.pairs().len()).sum();
        let remainders = control.map(tables, work, |(predicate, run)| {
            let known = self.runs(predicate);
            if known.is_empty() {
                return Some((predicate, run));
            }
            let mut pairs = run.pairs().to_vec();
            subtract(&mut pairs, known);
            let is_whole = pairs.len() == run.pairs().len();
            (!pairs.is_empty()).then(|| {
                (
                    predicate,
                    if is_whole {
                        run
                    } else {
                        Arc::new(Run::from_sorted(pairs))
                    },
                )
            })
        });
        remainders.into_iter().flatten().collect()
    }

    /// Adds facts without running any rule.
    pub fn insert(&mut self, tables: Tables, control: &Control) {
        for (predicate, run) in self.unknown(tables, control) {
            self.push(predicate, run, false, control);
            self.settle(predicate);
        }
    }

    /// Adds a run of unknown facts as this round's new ones.
    ///
    /// Older runs of like size are merged first. A table so has a logarithmic number of runs, and a round costs what
    /// its new facts cost, not what the table holds.
    pub(super) fn push(
        &mut self,
        predicate: Id,
        run: Arc<Run>,
        is_shared: bool,
        control: &Control,
    ) {
        let table = self.table_mut(predicate);
        let (mut first, mut merged) = (table.runs.len(), 0);
        while first > table.shared
            && (merged == 0 || table.runs[first - 1].pairs().len() <= 2 * merged)
        {
            first -= 1;
            merged += table.runs[first].pairs().len();
        }
        if table.runs.len() - first > 2 {
            let parts: SmallVec<[&[Pair]; 8]> =
                table.runs[first..].iter().map(|run| run.pairs()).collect();
            let pairs = merge(&parts, &[], control);
            drop(parts);
            table.runs.truncate(first);
            table.runs.push(Arc::new(Run::from_sorted(pairs)));
        }
        table.old = table.runs.len();
        if is_shared && table.old == table.inherited {
            table.shared += 1;
        }
        table.runs.push(run);
    }

    /// Makes all facts of `predicate` new again.
    pub(super) fn reopen(&mut self, predicate: Id) {
        self.table_mut(predicate).old = 0;
    }

    /// Makes all facts of `predicate` old.
    pub(super) fn settle(&mut self, predicate: Id) {
        let table = self.table_mut(predicate);
        table.old = table.runs.len();
    }
}

/// The pairs of `runs` with the given ends, or with `follow_paths` those of their transitive closure.
pub(super) fn matching(
    runs: &Runs,
    follow_paths: bool,
    subject: Option<Id>,
    object: Option<Id>,
) -> Box<dyn Iterator<Item = Pair> + Send + '_> {
    let (direction, key) = match (subject, object) {
        (Some(subject), Some(object)) => {
            let pair = Pair::new(subject, object);
            let holds = runs.iter().any(|run| run.contains(pair))
                || follow_paths && Walker::default().finds(runs, subject, object);
            return Box::new(holds.then_some(pair).into_iter());
        }
        (None, None) if follow_paths => return Box::new(Paths::all(runs).into_pairs()),
        (None, None) => return Box::new(runs.iter().flat_map(|run| run.pairs()).copied()),
        (Some(subject), None) => (Direction::Forward, subject),
        (None, Some(object)) => (Direction::Backward, object),
    };
    if follow_paths {
        let mut walker = Walker::default();
        walker.walk(runs, direction, key);
        Box::new(
            walker
                .into_edges()
                .into_iter()
                .map(move |edge| Pair::new(key, edge.value()).turned(direction)),
        )
    } else {
        Box::new(lookup(runs, direction, key).map(move |pair| pair.turned(direction)))
    }
}
