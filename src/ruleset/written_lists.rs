//! The lists in `( )` that the built-ins of a formula are given. The parser has taken them apart into cells.

use super::built_ins::built_in;
use super::n3::{Statement, iri_of};
use hashbrown::{HashMap, HashSet};
use oxrdf::vocab::rdf;
use oxttl::n3::N3Term;

#[derive(Default)]
pub(super) struct WrittenLists<'a> {
    members: HashMap<&'a N3Term, Vec<&'a N3Term>>,
    cells: HashSet<&'a N3Term>,
}

impl<'a> WrittenLists<'a> {
    pub fn of(formula: &'a [Statement]) -> Self {
        let mut lists = Self::default();
        let built_ins = formula
            .iter()
            .filter(|statement| built_in(statement).is_some());
        let given: Vec<&N3Term> = built_ins.flat_map(|statement| &statement.terms).collect();
        if given.is_empty() {
            return lists;
        }
        let objects: HashMap<_, _> = formula
            .iter()
            .filter(|statement| matches!(statement.terms[0], N3Term::BlankNode(_)))
            .map(|Statement { terms, .. }| ((&terms[0], iri_of(&terms[1])), &terms[2]))
            .collect();
        for list in given {
            let mut cells = Vec::new();
            let mut members = Vec::new();
            let mut cell = list;
            while let Some(member) = objects.get(&(cell, Some(rdf::FIRST.as_str())))
                && let Some(next) = objects.get(&(cell, Some(rdf::REST.as_str())))
                && cells.len() < formula.len()
            {
                cells.push(cell);
                members.push(*member);
                cell = next;
            }
            if !cells.is_empty() && iri_of(cell) == Some(rdf::NIL.as_str()) {
                lists.cells.extend(cells);
                lists.members.insert(list, members);
            }
        }
        lists
    }

    pub fn members(&self, term: &N3Term) -> Option<&[&'a N3Term]> {
        self.members.get(term).map(Vec::as_slice)
    }

    pub fn has_cell(&self, statement: &Statement) -> bool {
        let links = [Some(rdf::FIRST.as_str()), Some(rdf::REST.as_str())];
        self.cells.contains(&statement.terms[0]) && links.contains(&iri_of(&statement.terms[1]))
    }
}
