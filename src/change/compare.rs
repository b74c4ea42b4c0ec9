//! Compares what materialising would write for two inputs.
//!
//! Each input is closed and listed by the very code that writes it, so a patch cannot disagree with that output.

use super::diff::Diff;
use super::labels::{self, Translation};
use super::options::DiffOptions;
use super::patch::endangered;
use super::rows::{self, Row};
use crate::base::{Control, Error, ErrorKind, Place, Result};
use crate::closure::{Setup, Unused};
use crate::io::write::Quad;
use crate::io::{Graphs, Input};
use crate::materialize::{Listing, list};
use crate::report::{Comparison, Entry, Origin, Version};
use crate::term::canonical::{Deadline, Groups};
use crate::term::{Dictionary, Id, Kind, Prefixes, text};
use std::sync::Arc;

/// The setups of the old and the new input differ at most in what they import.
pub(crate) fn compare(
    setups @ [old_setup, new_setup]: [&Setup; 2],
    old: Input<'_>,
    new: Input<'_>,
    options: &DiffOptions,
) -> Result<Diff> {
    let named = |input: &Input<'_>, default: &str| Version {
        name: input.name().unwrap_or_else(|| default.to_owned()),
        ..Version::default()
    };
    let mut diff = Diff {
        comparison: Comparison {
            terms: Dictionary::default(),
            prefixes: Prefixes::default(),
            old: named(&old, "the old input"),
            new: named(&new, "the new input"),
            obstacle: None,
            skipped: old_setup.schema.skipped.max(new_setup.schema.skipped),
        },
        endangered: Vec::new(),
        control: new_setup.control.clone(),
    };
    match fill_in(&mut diff, setups, [old, new], options) {
        Err(error) if error.kind() == ErrorKind::Timeout => {
            diff.comparison.obstacle = Some(obstacle(&error))
        }
        outcome => outcome?,
    }
    Ok(diff)
}

fn obstacle(error: &Error) -> String {
    match error.hint() {
        Some(hint) => format!("{}; {hint}", error.message()),
        None => error.message().to_owned(),
    }
}

/// Adds no difference to `diff` before all that can run out of time is done.
fn fill_in(
    diff: &mut Diff,
    setups @ [old_setup, new_setup]: [&Setup; 2],
    [old, new]: [Input<'_>; 2],
    options: &DiffOptions,
) -> Result<()> {
    let control = &new_setup.control;
    let comparison = &mut diff.comparison;
    let old = list(old_setup, old, &options.selection)?;
    let new = list(new_setup, new, &options.selection)?;
    let mut unused = Unused::of(new_setup, &new.terms, &new.stated);
    unused.add_triples(old_setup, &old.terms, &old.stated.triples);
    unused.tell(control);
    comparison.skipped += old.stated.skipped + new.stated.skipped;

    let deadline = Deadline::after(new_setup.timeout, control);
    let mut terms = Dictionary::over(Arc::clone(&old.terms));
    let schemas = setups.map(|setup| &*setup.background.terms);
    let [old_ids, new_ids] = labels::translate([&old, &new], schemas, &mut terms, deadline)?;
    let [old_rows, new_rows] = Rows::of_both([(&old, &old_ids), (&new, &new_ids)], control);
    control.check()?;
    let mut removed = old_rows.without(&new_rows);
    let mut added = new_rows.without(&old_rows);
    // The labels were chosen by the stated quads, which settles it if there are no others.
    let has_inferred = !old.inferred_quads.is_empty() || !new.inferred_quads.is_empty();
    if has_inferred
        && differ_in_labels_alone(&removed, &added, &terms)
        && labels::are_copies([&old, &new], deadline)?
    {
        removed.drop_blank_nodes(&terms);
        added.drop_blank_nodes(&terms);
    }

    let graphs = options.selection.graphs;
    comparison.old.only = removed.entries(&old, &old_ids, graphs, &terms);
    comparison.new.only = added.entries(&new, &new_ids, graphs, &terms);
    comparison.old.to_blank_nodes = old_rows.to_blank_nodes(&removed, &terms);
    comparison.new.to_blank_nodes = new_rows.to_blank_nodes(&added, &terms);
    diff.endangered = endangered(&terms, removed.lists(), added.lists(), new_rows.lists());
    comparison.prefixes = prefixes(new_setup, &old, &new);
    comparison.terms = terms;
    control.check()
}

/// Whether quads with blank nodes came and went, and each that went looks like one that came.
fn differ_in_labels_alone(removed: &Rows, added: &Rows, terms: &Dictionary) -> bool {
    let [removed, added] = [removed, added].map(|rows| {
        let quads = rows.iter().map(|row| row.quad());
        Groups::of(terms, &mut quads.map(|quad| (quad.triple, quad.graph()))).outline()
    });
    removed != 0 && removed == added
}

/// Where both inputs use one prefix for two namespaces, it is the new one's.
fn prefixes(setup: &Setup, old: &Listing, new: &Listing) -> Prefixes {
    let mut prefixes = new.stated.prefixes.clone();
    prefixes.declare_all(&old.stated.prefixes);
    prefixes.declare_all(&setup.schema.prefixes);
    prefixes.with_standard()
}

/// Quads over the common dictionary, each list in order.
struct Rows {
    stated: Vec<Row>,
    inferred: Vec<Row>,
}

impl Rows {
    fn of_both(closures: [(&Listing, &Translation); 2], control: &Control) -> [Self; 2] {
        let lists: Vec<(&[Quad], &Translation)> = closures
            .into_iter()
            .flat_map(|(closure, ids)| {
                [
                    (&closure.stated_quads[..], ids),
                    (&closure.inferred_quads[..], ids),
                ]
            })
            .collect();
        let work = lists.iter().map(|(quads, _)| quads.len()).sum();
        let sorted = control.map(lists, work, |(quads, ids)| rows::sorted(quads, ids));
        let mut sorted = sorted.into_iter();
        std::array::from_fn(|_| Self {
            stated: sorted.next().unwrap_or_default(),
            inferred: sorted.next().unwrap_or_default(),
        })
    }

    fn lists(&self) -> [&[Row]; 2] {
        [&self.stated, &self.inferred]
    }

    fn iter(&self) -> impl Iterator<Item = &Row> {
        self.stated.iter().chain(&self.inferred)
    }

    fn drop_blank_nodes(&mut self, terms: &Dictionary) {
        let has_none = |row: &Row| {
            let quad = row.quad();
            let mut ids = quad.triple.into_iter().chain(quad.graph());
            !ids.any(|id| text::has_blank_node(terms.text(id)))
        };
        self.stated.retain(has_none);
        self.inferred.retain(has_none);
    }

    /// A quad that is stated in one and inferred in the other is no difference.
    fn without(&self, other: &Self) -> Self {
        let stated = rows::subtract(&self.stated, &[&other.stated, &other.inferred]);
        let inferred = rows::subtract(&self.inferred, &[&other.inferred, &other.stated, &stated]);
        Self { stated, inferred }
    }

    /// The stated triples that lead to blank nodes, if the report needs them to say where a `changed` one hangs.
    fn to_blank_nodes(&self, changed: &Self, terms: &Dictionary) -> Vec<[Id; 3]> {
        let is_blank = |id| terms.kind(id) == Kind::Blank;
        if !changed.iter().any(|row| is_blank(row.quad().triple[0])) {
            return Vec::new();
        }
        let rows = self.stated.iter().filter(|row| is_blank(row.object()));
        rows.map(|row| row.quad().triple).collect()
    }

    fn entries(
        &self,
        closure: &Listing,
        ids: &Translation,
        graphs: Graphs,
        terms: &Dictionary,
    ) -> Vec<Entry> {
        let places = self.places(closure, ids, graphs, terms);
        let origins = places.into_iter().map(Origin::Stated);
        let origins = origins.chain(std::iter::repeat_with(|| Origin::Inferred));
        let entries = self.iter().zip(origins).map(|(row, origin)| Entry {
            quad: row.quad(),
            origin,
        });
        entries.collect()
    }

    /// For each of the stated rows, where the input of `closure` first has it.
    fn places(
        &self,
        closure: &Listing,
        ids: &Translation,
        graphs: Graphs,
        terms: &Dictionary,
    ) -> Vec<Option<Box<Place>>> {
        let mut places = vec![None; self.stated.len()];
        let mut is_wanted_subject = vec![false; terms.next_id() as usize];
        for row in &self.stated {
            is_wanted_subject[row.quad().triple[0] as usize] = true;
        }
        for (file, statements) in closure.stated.statements_by_file() {
            for statement in statements.iter() {
                if !is_wanted_subject[ids[statement.triple[0] as usize] as usize] {
                    continue;
                }
                let graph = statement.graph().filter(|_| graphs != Graphs::Merge);
                let row = rows::translated(Quad::new(statement.triple, graph), ids);
                if let Ok(index) = self.stated.binary_search(&row) {
                    places[index].get_or_insert_with(|| Box::new(place(file, statement.line)));
                }
            }
        }
        places
    }
}

/// Line 0 means that the parser gave none.
fn place(file: &Arc<str>, line: u64) -> Place {
    let file = Place::new(Arc::clone(file));
    if line == 0 { file } else { file.at_line(line) }
}
