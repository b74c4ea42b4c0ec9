//! A store: the tables of all predicates, over an optional frozen base.

use super::pair::{Direction, Pair};
use super::paths::{Paths, reachable};
use super::reach::Reach;
use super::readings::Readings;
use super::run::{Run, Runs, count, lookup};
use super::sorting::{Tables, subtract, unite};
use super::table::{Age, Table};
use crate::base::Control;
use crate::datalog::fact::{Fact, Id, RESERVED, TRANSITIVE};
use hashbrown::HashMap;
use std::sync::Arc;

type Pairs<'a> = Box<dyn Iterator<Item = Pair> + Send + 'a>;

/// A set of facts. An overlay copies the list of a base table's runs when it first adds to it, and never the pairs.
#[derive(Clone, Default)]
pub(crate) struct Store {
    base: Option<Arc<Store>>,
    tables: HashMap<Id, Table>,
    readings: Arc<Readings>,
}

impl Store {
    pub fn over(base: Arc<Self>) -> Self {
        Self {
            readings: Arc::clone(&base.readings),
            base: Some(base),
            tables: HashMap::new(),
        }
    }

    /// An empty layer over the same base.
    pub fn sibling(&self) -> Self {
        self.base.clone().map_or_else(Self::default, Self::over)
    }

    /// Makes one layer of this one and its base.
    pub fn merged_into_base(mut self, control: &Control) -> Self {
        let Some(base) = self.base.take() else {
            return self;
        };
        let mut merged = Arc::unwrap_or_clone(base);
        for (predicate, table) in self.tables {
            let below = merged.table_mut(predicate);
            *below = table.replace(below, control);
        }
        merged.readings = self.readings;
        merged
    }

    /// The edges of all layers, as seeds for another store.
    pub fn to_tables(&self, control: &Control) -> Tables {
        let predicates = self.predicates().into_iter();
        predicates
            .filter(|predicate| !self.runs(*predicate).is_empty())
            .map(|predicate| (predicate, unite(self.runs(predicate), control)))
            .collect()
    }

    pub fn base(&self) -> Option<&Self> {
        self.base.as_deref()
    }

    pub fn readings(&self) -> &Readings {
        &self.readings
    }

    pub(in crate::datalog) fn readings_mut(&mut self) -> &mut Readings {
        Arc::make_mut(&mut self.readings)
    }

    #[inline]
    fn table(&self, predicate: Id) -> Option<&Table> {
        let mut layer = self;
        loop {
            if let Some(table) = layer.tables.get(&predicate) {
                return Some(table);
            }
            layer = layer.base()?;
        }
    }

    pub(in crate::datalog) fn table_mut(&mut self, predicate: Id) -> &mut Table {
        self.tables.entry(predicate).or_insert_with(|| {
            let below = self.base.as_ref().and_then(|base| base.table(predicate));
            below.map_or_else(Table::default, Table::over)
        })
    }

    /// The table of `predicate`. If that is transitive: enough edges to give all its paths.
    #[inline]
    pub fn runs(&self, predicate: Id) -> &Runs {
        self.runs_of_age(predicate, Age::All)
    }

    #[inline]
    pub(in crate::datalog) fn runs_of_age(&self, predicate: Id, age: Age) -> &Runs {
        self.table(predicate).map_or(&[], |table| table.runs(age))
    }

    /// The edges of a transitive predicate that [`runs`](Self::runs) leaves out.
    pub(in crate::datalog) fn spare_runs(&self, predicate: Id) -> &Runs {
        self.table(predicate).map_or(&[], Table::spare)
    }

    /// The runs that this layer has added to its base.
    pub fn own_runs(&self, predicate: Id) -> &Runs {
        self.tables.get(&predicate).map_or(&[], Table::own_runs)
    }

    /// The number of edges that this layer has added to its base.
    pub fn own_edge_count(&self) -> usize {
        let tables = self.tables.values();
        tables.map(|table| count(table.own_runs())).sum()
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

    #[inline]
    pub fn is_transitive(&self, predicate: Id) -> bool {
        self.has_edge([predicate, TRANSITIVE, predicate])
    }

    /// Whether the fact is in its table as such, and not only as a path.
    #[inline]
    pub fn has_edge(&self, [subject, predicate, object]: Fact) -> bool {
        let table = self.table(predicate);
        table.is_some_and(|table| table.contains(Pair::new(subject, object)))
    }

    pub fn contains(&self, fact @ [subject, predicate, object]: Fact) -> bool {
        self.has_edge(fact)
            || self.is_transitive(predicate)
                && Reach::default().has_path(self.runs(predicate), subject, object)
    }

    /// The facts that fit a pattern, paths included.
    pub fn find(
        &self,
        [subject, predicate, object]: [Option<Id>; 3],
    ) -> impl Iterator<Item = Fact> + Send {
        let predicates = predicate.map_or_else(|| self.predicates(), |only| vec![only]);
        predicates.into_iter().flat_map(move |predicate| {
            let runs = self.runs(predicate);
            let pairs = if self.is_transitive(predicate) {
                matching_paths(runs, subject, object)
            } else {
                matching_edges(runs, subject, object)
            };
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
        [self.runs(predicate), self.spare_runs(predicate)]
            .into_iter()
            .filter(|runs| !runs.is_empty())
            .flat_map(move |runs| matching_edges(runs, subject, object))
            .map(move |pair| [pair.key(), predicate, pair.value()])
    }

    /// Removes from sorted `pairs` those that are edges of `predicate`.
    pub(in crate::datalog) fn subtract_known(&self, predicate: Id, pairs: &mut Vec<Pair>) {
        if let Some(table) = self.table(predicate) {
            subtract(pairs, table.runs(Age::All));
            subtract(pairs, table.spare());
        }
    }

    /// The part of `tables` that is not in the store. A run that is new as a whole is shared, not copied.
    pub fn without_known(&self, tables: Tables, control: &Control) -> Tables {
        let work = tables.iter().map(|(_, run)| run.len()).sum();
        let remainders = control.map(tables, work, |(predicate, run)| {
            if self.runs(predicate).is_empty() {
                return Some((predicate, run));
            }
            let mut pairs = run.pairs().to_vec();
            self.subtract_known(predicate, &mut pairs);
            match pairs.len() {
                0 => None,
                length if length == run.len() => Some((predicate, run)),
                _ => Some((predicate, Run::from_sorted(pairs))),
            }
        });
        remainders.into_iter().flatten().collect()
    }

    /// Adds facts without running any rule.
    pub fn insert(&mut self, tables: Tables, control: &Control) {
        for (predicate, run) in self.without_known(tables, control) {
            let table = self.table_mut(predicate);
            let is_shared = false;
            table.push(run, is_shared, control);
            table.settle();
        }
    }

    /// Takes edges out of this layer without running any rule.
    pub fn remove(&mut self, tables: &Tables) {
        for (predicate, run) in tables {
            let Some(table) = self.tables.get_mut(predicate) else {
                continue;
            };
            table.remove(run.pairs());
            if table.runs(Age::All).is_empty() {
                self.tables.remove(predicate);
            }
        }
    }

    /// Builds now the indexes that single look-ups would build one by one.
    pub fn build_indexes(&self, control: &Control) {
        let runs: Vec<&Arc<Run>> = self.tables.values().flat_map(Table::own_runs).collect();
        let work = runs.iter().map(|run| run.len()).sum();
        control.map(runs, work, |run| run.build_indexes());
    }
}

fn matching_edges(runs: &Runs, subject: Option<Id>, object: Option<Id>) -> Pairs<'_> {
    match (subject, object) {
        (Some(subject), Some(object)) => {
            let pair = Pair::new(subject, object);
            let holds = runs.iter().any(|run| run.contains(pair));
            Box::new(holds.then_some(pair).into_iter())
        }
        (Some(subject), None) => Box::new(lookup(runs, Direction::Forward, subject).copied()),
        (None, Some(object)) => {
            let turned = lookup(runs, Direction::Backward, object);
            Box::new(turned.map(|pair| pair.turned(Direction::Backward)))
        }
        (None, None) => Box::new(runs.iter().flat_map(|run| run.pairs()).copied()),
    }
}

fn matching_paths(runs: &Runs, subject: Option<Id>, object: Option<Id>) -> Pairs<'_> {
    match (subject, object) {
        (Some(subject), Some(object)) => {
            let holds = Reach::default().has_path(runs, subject, object);
            Box::new(holds.then_some(Pair::new(subject, object)).into_iter())
        }
        (Some(subject), None) => {
            let objects = reachable(runs, Direction::Forward, subject);
            Box::new(objects.map(move |object| Pair::new(subject, object)))
        }
        (None, Some(object)) => {
            let subjects = reachable(runs, Direction::Backward, object);
            Box::new(subjects.map(move |subject| Pair::new(subject, object)))
        }
        (None, None) => Box::new(Paths::all(runs).into_pairs()),
    }
}
