//! What a store remembers of the lists that its rules have asked for.
//!
//! A *reading* of a list is one way from its first cell to its end. A sound list has exactly one, and a cell with two
//! successors makes two. Each reading gets a range of position numbers of its own.

use crate::datalog::fact::Id;
use crate::datalog::program::{Program, Rule};
use hashbrown::{HashMap, HashSet};
use smallvec::SmallVec;
use std::sync::Arc;

#[derive(Clone, Default)]
pub(crate) struct Readings {
    /// The plain rules that were made from a rule and a list.
    instances: Program,
    known_instances: HashSet<Rule>,
    /// In the order of their positions.
    readings: Vec<Reading>,
    first_positions: HashMap<Arc<[Id]>, Id>,
    /// For each cell that was looked at, the lists that lead to it.
    lists_at: HashMap<Id, SmallVec<[Id; 2]>>,
}

#[derive(Clone)]
pub(crate) struct Reading {
    pub first_position: Id,
    pub cells: Arc<[Id]>,
}

impl Readings {
    pub fn instances(&self) -> &Program {
        &self.instances
    }

    /// Adds an instance of rule number `source` of `program`, unless it is there already.
    pub fn add_instance(&mut self, rule: Rule, source: usize, program: &Program) {
        if self.known_instances.insert(rule.clone()) {
            self.instances.add_instance(rule, source, program);
        }
    }

    /// The number of the first position of a reading.
    pub fn number(&mut self, cells: &[Id]) -> Id {
        if let Some(first) = self.first_positions.get(cells) {
            return *first;
        }
        let last = self.readings.last();
        let first = last.map_or(0, |last| last.first_position + last.cells.len() as Id);
        let cells: Arc<[Id]> = cells.into();
        self.first_positions.insert(Arc::clone(&cells), first);
        self.readings.push(Reading {
            first_position: first,
            cells,
        });
        first
    }

    pub fn reading_with(&self, position: Id) -> &Reading {
        let has_started = |reading: &Reading| reading.first_position <= position;
        &self.readings[self.readings.partition_point(has_started) - 1]
    }

    pub fn is_earlier(&self, position: Id, other: Id) -> bool {
        position < other && self.reading_with(other).first_position <= position
    }

    pub fn note_visit(&mut self, list: Id, cell: Id) {
        let lists = self.lists_at.entry(cell).or_default();
        if let Err(place) = lists.binary_search(&list) {
            lists.insert(place, list);
        }
    }

    pub fn lists_at(&self, cell: Id) -> &[Id] {
        self.lists_at.get(&cell).map_or(&[], |lists| lists)
    }
}
