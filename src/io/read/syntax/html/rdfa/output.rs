//! Collects triples, and the `@inlist` members that wait for their subject's element to end.

use super::resolver::Resource;
use crate::io::read::syntax::html::limits::{Budget, Refusal};
use oxrdf::vocab::rdf;
use oxrdf::{BlankNode, NamedNode, NamedOrBlankNode, Term, Triple};
use std::collections::BTreeMap;
use std::rc::Rc;

/// A resource together with the place where its lists are being gathered.
#[derive(Clone)]
pub(super) struct Subject {
    pub resource: Resource,
    scope: usize,
}

struct ListScope {
    subject: Resource,
    lists: BTreeMap<NamedNode, List>,
}

struct List {
    line: u64,
    members: Vec<(Term, u64)>,
}

pub(super) struct Output<'a> {
    pub triples: Vec<(Triple, u64)>,
    scopes: Vec<ListScope>,
    line: u64,
    budget: &'a Budget,
}

impl<'a> Output<'a> {
    pub fn new(budget: &'a Budget) -> Self {
        Self {
            triples: Vec::new(),
            scopes: Vec::new(),
            line: 1,
            budget,
        }
    }

    /// Sets the line of what is added next.
    pub fn move_to(&mut self, line: u64) {
        self.line = line;
        self.budget.move_to(line);
    }

    pub fn add(
        &mut self,
        subject: &NamedOrBlankNode,
        predicate: impl Into<NamedNode>,
        object: impl Into<Term>,
    ) -> Result<(), Refusal> {
        let triple = Triple::new(subject.clone(), predicate, object);
        self.budget.spend_on_triple(&triple)?;
        self.triples.push((triple, self.line));
        Ok(())
    }

    /// Starts the subject's list for `predicate` if need be, and appends `member` if there is one.
    pub fn add_to_list(
        &mut self,
        subject: &Subject,
        predicate: &NamedNode,
        member: Option<Term>,
    ) -> Result<(), Refusal> {
        self.budget
            .spend(size_of::<List>() + predicate.as_str().len())?;
        let lists = &mut self.scopes[subject.scope].lists;
        let list = lists.entry(predicate.clone()).or_insert(List {
            line: self.line,
            members: Vec::new(),
        });
        if let Some(member) = member {
            self.budget.spend_on_term(&member)?;
            list.members.push((member, self.line));
        }
        Ok(())
    }

    /// Makes `resource` a subject with lists of its own.
    pub fn open_scope(&mut self, resource: Resource) -> Subject {
        self.scopes.push(ListScope {
            subject: Rc::clone(&resource),
            lists: BTreeMap::new(),
        });
        Subject {
            resource,
            scope: self.scopes.len() - 1,
        }
    }

    pub fn open_scopes(&self) -> usize {
        self.scopes.len()
    }

    /// Writes out the lists of all but the first `kept` scopes.
    pub fn close_scopes(
        &mut self,
        kept: usize,
        mut new_cell: impl FnMut() -> BlankNode,
    ) -> Result<(), Refusal> {
        for scope in self.scopes.split_off(kept) {
            for (mut predicate, list) in scope.lists {
                self.move_to(list.line);
                let mut previous = NamedOrBlankNode::clone(&scope.subject);
                for (member, line) in list.members {
                    let cell = NamedOrBlankNode::from(new_cell());
                    self.add(&previous, predicate, cell.clone())?;
                    self.move_to(line);
                    self.add(&cell, rdf::FIRST, member)?;
                    previous = cell;
                    predicate = rdf::REST.into();
                }
                self.add(&previous, predicate, rdf::NIL)?;
            }
        }
        Ok(())
    }
}
