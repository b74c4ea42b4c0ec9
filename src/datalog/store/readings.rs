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
    /// The number of each reading's first position and its cells, in order.
    readings: Vec<(Id, Arc<[Id]>)>,
    first_positions: HashMap<Arc<[Id]>, Id>,
    /// For each cell that was looked at, the lists that lead to it.
    lists_at: HashMap<Id, SmallVec<[Id; 2]>>,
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
        let first = last.map_or(0, |(first, cells)| first + cells.len() as Id);
        let cells: Arc<[Id]> = cells.into();
        self.first_positions.insert(Arc::clone(&cells), first);
        self.readings.push((first, cells));
        first
    }

    /// The reading that has `position`: the number of its first position, and its cells.
    pub fn reading_with(&self, position: Id) -> (Id, &[Id]) {
        let started = self
            .readings
            .partition_point(|(first, _)| *first <= position);
        let (first, cells) = &self.readings[started - 1];
        (*first, cells)
    }

    pub fn is_earlier(&self, position: Id, other: Id) -> bool {
        position < other && self.reading_with(other).0 <= position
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
