//! Reads the lists that rules ask for, as the facts that make them up appear.
//!
//! A list gives its members' positions as [`POSITION`] and [`AT`] facts, which a rule joins like any others. A rule
//! whose body is as long as the list becomes an instance. For the list `(parent brother)`, the rule
//! `p chain list . (list leads from x to z) => x p z` becomes `x parent y . y brother z => x uncle z`.

use super::fact::{AT, Fact, Id, POSITION};
use super::oracle::Oracle;
use super::program::{Anchor, Arg, Atom, ListTerms, Program, Repeat, Rule};
use super::store::{Age, FactBuffer, Store};
use crate::base::{ColdSort, Error, Result, limits};
use hashbrown::{HashMap, HashSet};
use std::collections::BTreeSet;

/// The lists that are new or have changed.
#[derive(Default)]
pub(super) struct PendingLists(BTreeSet<Id>);

impl PendingLists {
    /// Looks at the new facts of `predicate`.
    pub fn notice(&mut self, program: &Program, store: &Store, predicate: Id) {
        let Some(terms) = program.list_terms() else {
            return;
        };
        // A new edge of a transitive predicate makes new paths between the ends of old ones.
        let is_transitive = store.is_transitive(predicate);
        let age = if is_transitive { Age::All } else { Age::New };
        let runs = store.runs_of_age(predicate, age);
        let facts = || runs.iter().flat_map(|run| run.facts(predicate));
        if predicate == terms.first || predicate == terms.rest {
            for [cell, ..] in facts() {
                self.0.extend(store.readings().lists_at(cell));
            }
        }
        for anchor in program.anchors() {
            if anchor
                .atom
                .predicate
                .constant()
                .is_none_or(|id| id == predicate)
            {
                let fitting = facts().filter(|fact| is_transitive || anchor.atom.fits(*fact));
                self.0
                    .extend(fitting.filter_map(|fact| list_in(anchor, fact)));
            }
        }
    }

    /// Reads the lists. The instances go into the store, and the positions are returned.
    pub fn read(
        &mut self,
        program: &Program,
        store: &mut Store,
        oracle: &dyn Oracle,
    ) -> Result<FactBuffer> {
        let mut positions = FactBuffer::default();
        let Some(terms) = program.list_terms() else {
            return Ok(positions);
        };
        for list in std::mem::take(&mut self.0) {
            let mut reader = Reader {
                program,
                store,
                oracle,
                terms,
                list,
            };
            reader.read(&mut positions)?;
        }
        Ok(positions)
    }
}

/// The list that `fact` gives to the anchor's rule.
fn list_in(anchor: &Anchor, fact: Fact) -> Option<Id> {
    let list = Atom::new([anchor.list; 3]).bind(anchor.atom, fact);
    list.subject.constant()
}

/// Whether a list that has been read rests on `fact`.
pub(super) fn is_part_of_a_list(program: &Program, store: &Store, fact: Fact) -> bool {
    let Some(terms) = program.list_terms() else {
        return false;
    };
    let was_read = |cell| !store.readings().lists_at(cell).is_empty();
    let [subject, predicate, _] = fact;
    [terms.first, terms.rest].contains(&predicate) && was_read(subject)
}

struct Cell {
    members: Vec<Id>,
    successors: Vec<Id>,
}

struct Reader<'a> {
    program: &'a Program,
    store: &'a mut Store,
    oracle: &'a dyn Oracle,
    terms: ListTerms,
    list: Id,
}

impl Reader<'_> {
    fn read(&mut self, positions: &mut FactBuffer) -> Result<()> {
        let mut cells = self.cells();
        for cell in cells.keys() {
            self.store.readings_mut().note_visit(self.list, *cell);
        }
        drop_dead_ends(&mut cells, self.terms.nil);
        for reading in self.readings(&cells)? {
            let first = self.store.readings_mut().number(&reading);
            for (position, cell) in (first..).zip(&reading) {
                positions.push([self.list, POSITION, position]);
                positions.extend(cells[cell].members.iter().map(|id| [position, AT, *id]));
            }
            for anchor in self.program.anchors() {
                self.expand(anchor, &reading, &cells)?;
            }
        }
        Ok(())
    }

    /// All cells that the list leads to.
    fn cells(&self) -> HashMap<Id, Cell> {
        let objects = |cell, predicate| -> Vec<Id> {
            let facts = self.store.find([Some(cell), Some(predicate), None]);
            facts.map(|[.., object]| object).collect()
        };
        let mut cells = HashMap::new();
        let mut waiting = vec![self.list];
        while let Some(cell) = waiting.pop() {
            if cell == self.terms.nil || cells.contains_key(&cell) {
                continue;
            }
            let members = objects(cell, self.terms.first);
            let mut successors = objects(cell, self.terms.rest);
            successors.cold_sort_by_key(|id| (*id != self.terms.nil, *id));
            successors = self.one_of_each_kind(&successors);
            waiting.extend(&successors);
            let found = Cell {
                members,
                successors,
            };
            cells.insert(cell, found);
        }
        cells
    }

    /// Of terms that are equal, and so have all their facts in common, only the first.
    fn one_of_each_kind(&self, terms: &[Id]) -> Vec<Id> {
        let Some(equality) = self.program.congruence() else {
            return terms.to_vec();
        };
        let mut kept: Vec<Id> = Vec::new();
        for &term in terms {
            let mut earlier = kept.iter();
            if !earlier.any(|other| self.store.contains([*other, equality, term])) {
                kept.push(term);
            }
        }
        kept
    }

    /// The ways from the first cell to the end. They go round a cycle at most once, which shows each pair of members.
    fn readings(&self, cells: &HashMap<Id, Cell>) -> Result<Vec<Vec<Id>>> {
        let mut readings = Vec::new();
        let mut path: Vec<Id> = Vec::new();
        let mut visits: HashMap<Id, usize> = HashMap::new();
        // Each cell to go on to, with the length of the path before it.
        let mut waiting = Vec::from_iter(cells.contains_key(&self.list).then_some((self.list, 0)));
        let mut steps_left = limits::LIST_READINGS * (cells.len() + 1);
        while let Some((cell, length)) = waiting.pop() {
            for left in path.drain(length..) {
                *visits.entry(left).or_default() -= 1;
            }
            if cell == self.terms.nil {
                readings.push(path.clone());
            } else if visits.get(&cell).is_none_or(|count| *count < 2) {
                *visits.entry(cell).or_default() += 1;
                path.push(cell);
                waiting.extend(cells[&cell].successors.iter().map(|id| (*id, path.len())));
            }
            steps_left -= 1;
            if steps_left == 0 || readings.len() > limits::LIST_READINGS {
                return Err(self.too_many_readings());
            }
        }
        Ok(readings)
    }

    fn too_many_readings(&self) -> Error {
        let list = self.oracle.name(self.list);
        let limit = limits::LIST_READINGS;
        Error::limit(format!(
            "the list {list} can be read in more ways than the limit of {limit}"
        ))
        .with_hint("give each of its cells one rdf:first and one rdf:rest")
    }

    /// Adds the instances of the anchor's rule for one reading.
    fn expand(&mut self, anchor: &Anchor, reading: &[Id], cells: &HashMap<Id, Cell>) -> Result<()> {
        let Some(source) = anchor.expands else {
            return Ok(());
        };
        let pattern = anchor.atom.replace(anchor.list, Arg::Constant(self.list));
        let mut uses: Vec<Fact> = self.store.find(pattern.args().map(Arg::constant)).collect();
        uses.retain(|fact| anchor.atom.fits(*fact) && list_in(anchor, *fact) == Some(self.list));
        if uses.is_empty() {
            return Ok(());
        }
        let template = &self.program.rules()[source].rule;
        let mut choices = vec![Vec::new()];
        for cell in reading {
            let members = self.one_of_each_kind(&cells[cell].members);
            if choices.len() * members.len() > limits::LIST_READINGS {
                return Err(self.too_many_readings());
            }
            choices = with_one_more(choices, &members);
        }
        for members in choices {
            let general = self.instance(template, reading, &members)?;
            for fact in &uses {
                let mut rule = general.clone();
                for (arg, value) in anchor.atom.args().into_iter().zip(fact) {
                    rule.replace(arg, Arg::Constant(*value));
                }
                let readings = self.store.readings_mut();
                readings.add_instance(rule, source, self.program);
            }
        }
        Ok(())
    }

    /// The rule with its expansion written out, after the facts of the list itself.
    fn instance(&self, template: &Rule, reading: &[Id], members: &[Id]) -> Result<Rule> {
        let mut rule = template.clone();
        let Some(expansion) = rule.expansion.take() else {
            return Ok(rule);
        };
        let list = facts_of_list(self.terms, reading, members);
        let mut atoms: Vec<Atom> = list
            .map(|fact| Atom::new(fact.map(Arg::Constant)))
            .collect();
        let first_fresh = template.variable_count();
        let mut variables = 0;
        let mut fresh_variable = || {
            variables += 1;
            Arg::Variable(first_fresh + variables - 1)
        };
        match &expansion.repeat {
            Repeat::Chain { from, to } => {
                if HashSet::<&Id>::from_iter(reading).len() < reading.len() {
                    return Err(self.too_many_readings());
                }
                let mut subject = *from;
                for (place, member) in members.iter().enumerate() {
                    let is_last = place + 1 == members.len();
                    let object = if is_last { *to } else { fresh_variable() };
                    atoms.push(Atom::new([subject, Arg::Constant(*member), object]));
                    subject = object;
                }
            }
            Repeat::ForAll {
                member,
                atoms: each,
            } => {
                for value in members {
                    let mut renamed: HashMap<Arg, Arg> =
                        HashMap::from([(*member, Arg::Constant(*value))]);
                    let mut rename = |arg: Arg| match rule.occurrences(arg) {
                        0 if arg.is_variable() => {
                            *renamed.entry(arg).or_insert_with(&mut fresh_variable)
                        }
                        _ => arg,
                    };
                    atoms.extend(
                        each.iter()
                            .map(|atom| Atom::new(atom.args().map(&mut rename))),
                    );
                }
            }
        }
        if variables as usize > limits::LIST_VARIABLES {
            let list = self.oracle.name(self.list);
            let limit = limits::LIST_VARIABLES;
            return Err(Error::limit(format!(
                "the list {list} makes a rule with more than the limit of {limit} variables"
            )));
        }
        rule.body.splice(expansion.place..expansion.place, atoms);
        Ok(rule)
    }
}

/// Keeps the cells that have a member and lead to `nil` through others that do.
fn drop_dead_ends(cells: &mut HashMap<Id, Cell>, nil: Id) {
    let mut predecessors: HashMap<Id, Vec<Id>> = HashMap::new();
    for (id, cell) in cells.iter().filter(|(_, cell)| !cell.members.is_empty()) {
        for successor in &cell.successors {
            predecessors.entry(*successor).or_default().push(*id);
        }
    }
    let mut alive = HashSet::new();
    let mut waiting = vec![nil];
    while let Some(cell) = waiting.pop() {
        alive.insert(cell);
        waiting.extend(predecessors.remove(&cell).unwrap_or_default());
    }
    cells.retain(|id, cell| {
        cell.successors.retain(|id| alive.contains(id));
        alive.contains(id)
    });
}

/// Each of `choices`, followed by each of `members`.
fn with_one_more(mut choices: Vec<Vec<Id>>, members: &[Id]) -> Vec<Vec<Id>> {
    if let [only] = members {
        choices.iter_mut().for_each(|choice| choice.push(*only));
        return choices;
    }
    let longer = |choice: Vec<Id>| members.iter().map(move |id| [&choice[..], &[*id]].concat());
    choices.into_iter().flat_map(longer).collect()
}

fn facts_of_list(terms: ListTerms, cells: &[Id], members: &[Id]) -> impl Iterator<Item = Fact> {
    (0..cells.len()).flat_map(move |place| {
        let cell = cells[place];
        let next = cells.get(place + 1).copied().unwrap_or(terms.nil);
        [
            [cell, terms.first, members[place]],
            [cell, terms.rest, next],
        ]
    })
}

/// The matched atoms of a body, with the facts of the lists in the place of those about their positions.
pub(crate) fn premises_of(matched: &[Fact], program: &Program, store: &Store) -> Vec<Fact> {
    let Some(terms) = program.list_terms() else {
        return matched.to_vec();
    };
    let mut premises = Vec::new();
    let mut shown = Vec::new();
    for &fact @ [_, predicate, object] in matched {
        if predicate != POSITION {
            premises.extend((predicate != AT).then_some(fact));
            continue;
        }
        let reading = store.readings().reading_with(object);
        let first = reading.first_position;
        let cells = &reading.cells[..];
        let members_at = |position| {
            let used = matched.iter().copied();
            let used = used.filter(move |fact| fact[..2] == [position, AT]);
            let any = store.edges(AT, Some(position), None);
            used.chain(any).map(|[.., member]| member)
        };
        if shown.contains(&first) {
            // The list is there already, but perhaps with another name for this member.
            let cell = cells[(object - first) as usize];
            let used = matched.iter().filter(|fact| fact[..2] == [object, AT]);
            for fact in used.map(|[.., member]| [cell, terms.first, *member]) {
                premises.extend((!premises.contains(&fact)).then_some(fact));
            }
            continue;
        }
        shown.push(first);
        let positions = first..first + cells.len() as Id;
        let members: Vec<Id> = positions.filter_map(|at| members_at(at).next()).collect();
        premises.extend(facts_of_list(terms, cells, &members));
    }
    premises
}
