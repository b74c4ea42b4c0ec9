//! Keeps the rules from making two different values equal.
//!
//! Rules that put equals in each other's place would turn "Ann is both 30 and 31" into "every 30 is a 31". So an edge
//! of the equality that would link two different values, directly or through other terms, is not added. It is kept
//! under [`REFUSED`] instead.
//!
//! Invariant: all terms that are linked to a value have that value under [`DENOTES`].

use super::fact::{DENOTES, Id, REFUSED};
use super::join::Context;
use super::store::{Direction, FactBuffer, Pair, Run, Tables, lookup};
use crate::base::ColdSort;
use hashbrown::HashMap;

/// `new` less the edges of `equality` that are not to be added, and with the bookkeeping for the rest.
pub(super) fn screen(mut new: Tables, equality: Id, context: Context<'_>) -> Tables {
    let Ok(place) = new.binary_search_by_key(&equality, |(predicate, _)| *predicate) else {
        return new;
    };
    let mut screen = Screen {
        context,
        equality,
        denotes: HashMap::new(),
        links: HashMap::new(),
        bookkeeping: FactBuffer::default(),
    };
    let edges = new[place].1.pairs();
    let mut links = edges.iter().filter(|edge| !edge.is_loop());
    if links.all(|edge| {
        screen
            .value(edge.key())
            .or(screen.value(edge.value()))
            .is_none()
    }) {
        return new;
    }
    let admitted: Vec<Pair> = edges
        .iter()
        .copied()
        .filter(|edge| screen.admit(*edge))
        .collect();
    new[place].1 = Run::from_sorted(admitted);
    new.retain(|(_, run)| run.len() > 0);
    let bookkeeping = screen.bookkeeping.into_tables(context.control);
    new.extend(context.store.without_known(bookkeeping, context.control));
    new.cold_sort_by_key(|(predicate, _)| *predicate);
    new
}

struct Screen<'a> {
    context: Context<'a>,
    equality: Id,
    /// The values that terms have got in this round.
    denotes: HashMap<Id, Id>,
    /// The edges of this round between terms without a value, in both directions.
    links: HashMap<Id, Vec<Id>>,
    bookkeeping: FactBuffer,
}

impl Screen<'_> {
    fn value(&self, term: Id) -> Option<Id> {
        if self.context.oracle.is_value(term) {
            return Some(term);
        }
        let mut stored = lookup(self.context.store.runs(DENOTES), Direction::Forward, term);
        let found_now = self.denotes.get(&term).copied();
        found_now.or_else(|| stored.next().map(|pair| pair.value()))
    }

    fn admit(&mut self, edge: Pair) -> bool {
        let oracle = self.context.oracle;
        let [left, right] = [edge.key(), edge.value()];
        match [self.value(left), self.value(right)] {
            _ if edge.is_loop() => {}
            [None, None] => {
                self.links.entry(left).or_default().push(right);
                self.links.entry(right).or_default().push(left);
            }
            [Some(value), None] => self.spread(value, right),
            [None, Some(value)] => self.spread(value, left),
            [Some(first), Some(second)] if !oracle.is_same_value(first, second) => {
                self.bookkeeping.push([left, REFUSED, right]);
                return false;
            }
            // Two spellings that share their facts anyway would only respell other triples.
            [Some(first), Some(second)] => {
                return !(oracle.joins_by_value() && first == left && second == right);
            }
        }
        true
    }

    /// Gives `value` to `term`, and to all that is linked to it.
    fn spread(&mut self, value: Id, term: Id) {
        let stored = self.context.store.runs(self.equality);
        let mut waiting = vec![term];
        while let Some(term) = waiting.pop() {
            if self.value(term).is_some() {
                continue;
            }
            self.denotes.insert(term, value);
            self.bookkeeping.push([term, DENOTES, value]);
            waiting.extend(self.links.remove(&term).unwrap_or_default());
            for direction in [Direction::Forward, Direction::Backward] {
                waiting.extend(lookup(stored, direction, term).map(|edge| edge.value()));
            }
        }
    }
}
