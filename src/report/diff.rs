//! A comparison of two closures as a report for people, and as JSON.

use super::comparison::{Comparison, Difference, Version};
use super::json_writer::Json;
use super::moved::{Moved, moved_namespace};
use super::overview::{Fate, Item, Overview};
use super::page::{Ink, Page};
use super::route::Routes;
use super::verdict::Answer;
use crate::base::{counted, thousands};
use std::fmt;

/// Displays a [`Diff`](crate::Diff) for people, on about one screen. Its first word is the answer.
#[derive(Clone, Copy)]
#[must_use]
pub struct DiffReport<'a> {
    comparison: &'a Comparison,
    is_colored: bool,
    width: usize,
}

impl<'a> DiffReport<'a> {
    pub(crate) fn new(comparison: &'a Comparison) -> Self {
        Self {
            comparison,
            is_colored: false,
            width: 80,
        }
    }

    /// Uses ANSI colours.
    pub fn colored(self) -> Self {
        Self {
            is_colored: true,
            ..self
        }
    }

    /// Wraps lines at this many columns, and not at 80.
    pub fn with_width(self, width: usize) -> Self {
        Self { width, ..self }
    }
}

impl fmt::Debug for DiffReport<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("DiffReport").finish_non_exhaustive()
    }
}

impl fmt::Display for DiffReport<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let comparison = self.comparison;
        let mut page = Page::plain(&comparison.prefixes);
        page.width = self.width;
        page.is_colored = self.is_colored;
        draw_headline(comparison, &mut page);
        if let Some(moved) = moved_namespace(comparison) {
            draw_moved(&moved, &mut page);
        }
        if comparison.answer() == Answer::No {
            draw_differences(comparison, &mut page);
        }
        if comparison.skipped > 0 {
            let skipped = counted(
                comparison.skipped as usize,
                "statement with an error was",
                "statements with errors were",
            );
            page.gap();
            page.sentence("", Ink::Unsure, &format!("{skipped} skipped."));
        }
        f.write_str(page.text().trim_end())
    }
}

fn draw_headline(comparison: &Comparison, page: &mut Page<'_>) {
    let Comparison { old, new, .. } = comparison;
    let both = format!("{} and {}", old.name, new.name);
    let answer = comparison.answer();
    let (ink, text) = match &comparison.obstacle {
        Some(obstacle) => (Ink::Unsure, obstacle.clone()),
        None if answer == Answer::Yes => (Ink::Good, format!("{both} have the same closure")),
        None => {
            let removed = counted(old.only.len(), "triple", "triples");
            let added = thousands(new.only.len());
            (
                Ink::Bad,
                format!("{both} differ: {removed} removed, {added} added"),
            )
        }
    };
    page.heading((ink, format!("{answer}:")), Ink::Plain, &text);
}

fn draw_moved(Moved { from, to, quads }: &Moved<'_>, page: &mut Page<'_>) {
    let quads = thousands(*quads);
    let text = format!(
        "A namespace has changed: {quads} of the removed triples come back with <{to}> in place of <{from}>."
    );
    page.gap();
    page.sentence("", Ink::Unsure, &text);
}

fn draw_differences(comparison: &Comparison, page: &mut Page<'_>) {
    let removed = comparison.removed().map(|each| (Fate::Removed, each));
    let added = comparison.added().map(|each| (Fate::Added, each));
    let mut overview = Overview::default();
    for (fate, difference) in removed.chain(added) {
        overview.add(Item {
            fate,
            triple: difference.terms(),
            graph: difference.graph(),
            is_inferred: !difference.is_stated(),
            place: difference.place(),
        });
    }
    let routes_in = |version: &Version| {
        let triples = version.to_blank_nodes.iter();
        Routes::new(triples.map(|triple| triple.map(|id| comparison.terms.text(id))))
    };
    let old_routes = routes_in(&comparison.old);
    let new_routes = routes_in(&comparison.new);
    overview.draw(page, &|item| {
        let routes = match item.fate {
            Fate::Added => &new_routes,
            _ => &old_routes,
        };
        routes.describe(item.triple, &comparison.prefixes)
    });
}

impl Comparison {
    pub fn to_json(&self) -> String {
        let mut json = Json::default();
        json.object(|json| {
            json.key("answer").string(&self.answer().to_string());
            json.key("skipped").plain(self.skipped);
            if let Some(obstacle) = &self.obstacle {
                json.key("reason").string(obstacle);
            }
            if let Some(moved) = moved_namespace(self) {
                json.key("namespace").object(|json| {
                    json.key("old").string(moved.from);
                    json.key("new").string(moved.to);
                    json.key("triples").plain(moved.quads);
                });
            }
            json.key("removed").list(self.removed(), write_difference);
            json.key("added").list(self.added(), write_difference);
        });
        json.into_text()
    }
}

fn write_difference(json: &mut Json, difference: Difference<'_>) {
    json.object(|json| {
        json.key("triple").list(difference.terms(), Json::string);
        match difference.graph() {
            Some(graph) => json.key("graph").string(graph),
            None => json.key("graph").plain("null"),
        }
        json.key("stated").plain(difference.is_stated());
        json.place(difference.place());
    });
}
