//! One update. All that can fail works on copies, which share their runs with the originals and so cost little.

use super::census::{Census, Subject};
use super::outcome::Change;
use super::sweep::swept;
use crate::base::{Control, Result};
use crate::closure::{Addition, ClosedInput, Places, first_spelling};
use crate::datalog::{Fact, FactBuffer, Losses, Portion, RESERVED, Store, Tables};
use crate::io::Input;
use crate::io::read::term_text;
use crate::materialize::Shown;
use oxrdf::{TermRef, Triple};
use std::sync::Arc;

/// A step of the search for other derivations costs about as much as deriving this many facts in bulk.
const FACTS_FOR_A_STEP: usize = 8;

/// What an update leaves behind in any case, counted in statements.
const WASTE_OF_AN_UPDATE: usize = 4;

/// What a closure needs beside itself to be updated.
#[derive(Default)]
pub(crate) struct Upkeep {
    /// Taken before the first update.
    census: Option<Census>,
    /// The statements that are held and no longer needed.
    waste: usize,
}

/// The stated triples that an update changes.
struct Edit {
    /// Stated before and not after.
    withdrawn: Tables,
    /// Stated after and not before.
    new: Tables,
    stated_after: Store,
}

/// The facts after an update.
struct Closed {
    facts: Store,
    /// At least those that came or went.
    touched: Vec<Fact>,
}

impl Upkeep {
    /// Does ahead what the first update and the first search would have to.
    pub fn prepare(&mut self, closure: &ClosedInput) {
        closure.layer.facts.build_indexes(&closure.setup.control);
        self.census(closure);
    }

    fn census(&mut self, closure: &ClosedInput) -> &mut Census {
        self.census.get_or_insert_with(|| {
            let mut census = Census::default();
            if closure.setup.logic.has_term_facts() {
                let stated = closure.stated.triples.to_tables(&closure.setup.control);
                census.count_in(&stated, subject(closure));
            }
            census
        })
    }

    /// Retracts `remove` and then states `add`. After an error nothing has changed.
    pub fn update(
        &mut self,
        closure: &mut ClosedInput,
        add: Input<'_>,
        remove: &[Triple],
        wants_change: bool,
    ) -> Result<Change> {
        if self.waste > 1024 && self.waste > closure.stated.triples.own_edge_count() / 2 {
            *closure = swept(closure)?;
            *self = Self::default();
            self.prepare(closure);
        }
        let setup = Arc::clone(&closure.setup);
        let control = &setup.control;
        let removed = stated_among(closure, remove);
        let terms = Arc::make_mut(&mut closure.layer.terms);
        let first = terms.next_id();
        let read = closure.stated.read(add, terms, Places::Keep, control);
        let prepared = read.and_then(|addition| {
            setup.logic.prepare_terms(terms, first, control)?;
            Ok(addition)
        });
        let outcome = prepared.and_then(|addition| {
            let edit = Edit::new(closure, &addition, &removed);
            let closed = self.close(closure, &edit, wants_change)?;
            Ok((addition, edit, closed))
        });
        let (addition, edit, closed) =
            outcome.inspect_err(|_| Arc::make_mut(&mut closure.layer.terms).truncate(first))?;

        let mut change = Change::default();
        if wants_change {
            change = describe(closure, &edit, &closed.facts, closed.touched);
        }
        let restated = addition.statements().saturating_sub(total(&edit.new));
        self.waste += WASTE_OF_AN_UPDATE + total(&removed) + restated;
        closure.stated.retract(&removed);
        closure.stated.add(addition, control);
        closure.layer.facts = Arc::new(closed.facts);
        closure.name = None;
        Ok(change)
    }

    /// The facts after the edit. The census has counted it unless there is an error.
    fn close(&mut self, closure: &ClosedInput, edit: &Edit, wants_touched: bool) -> Result<Closed> {
        let subject = subject(closure);
        let census = self.census(closure);
        census.count_in(&edit.new, subject);
        let gone = census.count_out(&edit.withdrawn, subject);
        let mut doubted: Vec<Fact> = facts(&edit.withdrawn).collect();
        for term in gone {
            doubted.extend(subject.brought_by(term, &closure.layer.facts));
        }
        let closed = losses(closure, edit, census, doubted).and_then(|losses| match losses {
            Some(losses) => close_around(closure, edit, losses, wants_touched),
            None => close_again(closure, edit),
        });
        if closed.is_err() {
            census.count_in(&edit.withdrawn, subject);
            census.count_out(&edit.new, subject);
        }
        closed
    }
}

impl Edit {
    fn new(closure: &ClosedInput, addition: &Addition, removed: &Tables) -> Self {
        let control = &closure.setup.control;
        let mut added = Store::default();
        added.insert(addition.triples.clone(), control);
        let withdrawn = added.without_known(removed.clone(), control);
        let mut stated_after = closure.stated.triples.clone();
        let new = stated_after.without_known(addition.triples.clone(), control);
        stated_after.remove(&withdrawn);
        stated_after.insert(new.clone(), control);
        Self {
            withdrawn,
            new,
            stated_after,
        }
    }
}

/// `None` if closing again is cheaper than finding out.
fn losses(
    closure: &ClosedInput,
    edit: &Edit,
    census: &Census,
    doubted: Vec<Fact>,
) -> Result<Option<Losses>> {
    let ClosedInput { setup, layer, .. } = closure;
    let most_steps = 1024 + layer.facts.own_edge_count() / FACTS_FOR_A_STEP;
    if doubted.len() > most_steps / 8 {
        return Ok(None);
    }
    let is_given = |fact| {
        edit.stated_after.has_edge(fact)
            || setup.background.facts.has_edge(fact)
            || census.gives(fact, &layer.facts, subject(closure))
    };
    let oracle = setup.logic.oracle(&layer.terms);
    let evaluator = oracle.evaluator(&setup.control);
    evaluator.losses(&layer.facts, &doubted, &is_given, most_steps)
}

/// Takes out what is lost, and derives what is new in a layer of its own, where it is easily listed.
fn close_around(
    closure: &ClosedInput,
    edit: &Edit,
    losses: Losses,
    wants_touched: bool,
) -> Result<Closed> {
    let ClosedInput { setup, layer, .. } = closure;
    let control = &setup.control;
    let mut remaining = Store::clone(&layer.facts);
    let survivors = losses.apply(&mut remaining, control);
    let mut top = Store::over(Arc::new(remaining));
    let oracle = setup.logic.oracle(&layer.terms);
    oracle
        .evaluator(control)
        .saturate(&mut top, survivors, None)?;
    setup
        .logic
        .close(&layer.terms, &mut top, edit.new.clone(), None, control)?;
    let mut touched = losses.lost;
    if wants_touched {
        touched.append(&mut listed(top.gains(None).collect(), &top, control)?);
    }
    Ok(Closed {
        facts: top.merged_into_base(control),
        touched,
    })
}

fn close_again(closure: &ClosedInput, edit: &Edit) -> Result<Closed> {
    let ClosedInput { setup, layer, .. } = closure;
    let control = &setup.control;
    let mut facts = layer.facts.sibling();
    let stated = edit.stated_after.to_tables(control);
    setup
        .logic
        .close(&layer.terms, &mut facts, stated, None, control)?;
    let came = facts.beyond(&layer.facts);
    let went = layer.facts.beyond(&facts);
    let touched = listed(came.chain(went).collect(), &layer.facts, control)?;
    Ok(Closed { facts, touched })
}

/// The facts of `portions`, which take about as much work as `store` has edges.
fn listed(portions: Vec<Portion<'_>>, store: &Store, control: &Control) -> Result<Vec<Fact>> {
    let parts = control.map(portions, store.own_edge_count(), |portion| {
        control.check()?;
        Ok(portion.facts().collect())
    });
    let parts: Vec<Vec<Fact>> = parts.into_iter().collect::<Result<_>>()?;
    Ok(parts.concat())
}

fn describe(closure: &ClosedInput, edit: &Edit, after: &Store, mut touched: Vec<Fact>) -> Change {
    let ClosedInput {
        setup,
        layer,
        stated,
        ..
    } = closure;
    touched.extend(facts(&edit.withdrawn).chain(facts(&edit.new)));
    touched.retain(|fact| fact[1] >= RESERVED);
    if setup.logic.joins_by_value {
        // Whether the first spelling of a fact is shown depends on the others.
        for store in [&*layer.facts, after] {
            let respelled = touched.iter().filter_map(|&[subject, predicate, object]| {
                let first = first_spelling(store, object);
                (first != object).then_some([subject, predicate, first])
            });
            touched.extend(Vec::from_iter(respelled));
        }
    }
    let candidates = FactBuffer::from_iter(touched).into_tables(&setup.control);
    let sides = [
        (&*layer.facts, &stated.triples),
        (after, &edit.stated_after),
    ];
    let sides = sides.map(|(facts, stated)| Shown::new(setup, &layer.terms, facts, stated));
    Change::between(sides, &candidates, &layer.terms, &setup.control)
}

/// Those of `triples` that the input states.
fn stated_among(closure: &ClosedInput, triples: &[Triple]) -> Tables {
    let id = |term: TermRef<'_>| closure.layer.terms.id(&term_text(term).ok()?);
    let fact = |triple: &Triple| {
        let subject = id(triple.subject.as_ref().into())?;
        let predicate = id(triple.predicate.as_ref().into())?;
        Some([subject, predicate, id(triple.object.as_ref())?])
    };
    let control = &closure.setup.control;
    let chunks = triples.chunks(1024).collect();
    let stated = control.map(chunks, triples.len(), |chunk: &[Triple]| {
        let mut known: Vec<Fact> = chunk.iter().filter_map(fact).collect();
        known.retain(|fact| closure.stated.triples.has_edge(*fact));
        known
    });
    FactBuffer::from_iter(stated.into_iter().flatten()).into_tables(control)
}

fn subject(closure: &ClosedInput) -> Subject<'_> {
    Subject {
        logic: &closure.setup.logic,
        terms: &closure.layer.terms,
    }
}

fn facts(tables: &Tables) -> impl Iterator<Item = Fact> {
    tables
        .iter()
        .flat_map(|(predicate, run)| run.facts(*predicate))
}

fn total(tables: &Tables) -> usize {
    tables.iter().map(|(_, run)| run.len()).sum()
}
