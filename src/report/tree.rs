//! Draws a proof as a tree, from each goal down to what is stated. It neither recurses nor grows with the proof.

use super::page::{Ink, Page, note};
use super::proof::{Proof, STATED};
use crate::base::{counted, thousands};
use hashbrown::HashSet;
use std::collections::VecDeque;
use std::fmt;

/// Rows that are drawn before the rest are only counted.
const MOST_ROWS: usize = 90;
/// Deeper steps start a tree of their own, so that there is room left for the triples.
const MOST_DEPTH: usize = 8;
/// A rule that is applied this often in a row is drawn as one step with all its premises.
const LONG_CHAIN: usize = 4;
/// Of more premises than twice this, the middle ones are left out.
const ENDS: usize = 10;

impl fmt::Display for Proof {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut page = Page::plain(&self.prefixes);
        draw(self, "", &mut page);
        f.write_str(page.text().trim_end())
    }
}

enum Item {
    Step(usize),
    /// So many steps that are not shown.
    Omitted(usize),
}

/// An item at its place in the tree.
struct Row {
    item: Item,
    /// The lines of the tree to its left.
    lead: String,
    /// The lines of the tree to the left of what comes under it.
    below: String,
    depth: usize,
}

/// A step with the steps under it that apply the same rule.
struct Chain {
    length: usize,
    /// The premises of all these steps, but for the steps themselves.
    premises: Vec<usize>,
}

struct Drawing<'a> {
    proof: &'a Proof,
    /// The steps that are still to get a tree of their own.
    roots: VecDeque<usize>,
    /// The rows of the present tree that are still to be drawn, the next one last.
    rows: Vec<Row>,
    /// The steps whose premises have been drawn.
    expanded: HashSet<usize>,
}

pub(super) fn draw(proof: &Proof, indent: &str, page: &mut Page<'_>) {
    let mut drawing = Drawing {
        proof,
        roots: proof.goals.iter().copied().collect(),
        rows: Vec::new(),
        expanded: HashSet::new(),
    };
    for _ in 0..MOST_ROWS {
        let Some(row) = drawing.next_row(indent) else {
            return;
        };
        match row.item {
            Item::Step(index) => drawing.draw_step(index, &row, page),
            Item::Omitted(count) => {
                let text = format!("… {}", counted(count, "more step", "more steps"));
                page.line(&row.lead, &row.below, [(Ink::Faint, text)]);
            }
        }
    }
    if drawing.next_row(indent).is_some() {
        let steps = thousands(proof.steps.len());
        let text = format!("… and more: --json and --dot have all {steps} steps");
        page.sentence(indent, Ink::Faint, &text);
    }
}

impl Drawing<'_> {
    fn next_row(&mut self, indent: &str) -> Option<Row> {
        self.rows.pop().or_else(|| {
            Some(Row {
                item: Item::Step(self.roots.pop_front()?),
                lead: indent.to_owned(),
                below: indent.to_owned(),
                depth: 0,
            })
        })
    }

    fn draw_step(&mut self, index: usize, row: &Row, page: &mut Page<'_>) {
        let step = &self.proof.steps[index];
        let mut remark = note(step);
        let children = self.expand(index, row.depth, &mut remark);
        let remark = if &*step.rule == STATED {
            (Ink::Faint, remark)
        } else {
            (Ink::Rule, format!("[{remark}]"))
        };
        let stem = if children.is_empty() { "  " } else { "│ " };
        let margin = format!("{}{stem}", row.below);
        page.triple(&row.lead, &margin, &step.triple, Some(remark));
        for (from_end, item) in children.into_iter().rev().enumerate() {
            let is_last = from_end == 0;
            self.rows.push(Row {
                item,
                lead: format!("{}{}", row.below, if is_last { "└─ " } else { "├─ " }),
                below: format!("{}{}", row.below, if is_last { "   " } else { "│  " }),
                depth: row.depth + 1,
            });
        }
    }

    /// What to draw under a step. If that is not simply its premises, `remark` gets to say so.
    fn expand(&mut self, index: usize, depth: usize, remark: &mut String) -> Vec<Item> {
        let premises = &self.proof.steps[index].premises;
        if premises.is_empty() {
            return Vec::new();
        }
        if self.expanded.contains(&index) {
            remark.push_str(", see above");
            return Vec::new();
        }
        if depth == MOST_DEPTH {
            remark.push_str(", see below");
            self.roots.push_front(index);
            return Vec::new();
        }
        self.expanded.insert(index);
        let chain = chain_from(self.proof, index);
        if chain.length < LONG_CHAIN {
            return without_middle(premises);
        }
        remark.push_str(&format!(", {} times", thousands(chain.length)));
        without_middle(&chain.premises)
    }
}

fn chain_from(proof: &Proof, index: usize) -> Chain {
    let mut step = &proof.steps[index];
    let mut length = 1;
    let mut premises: Vec<usize> = Vec::new();
    let has_same_rule = |other: &usize| proof.steps[*other].rule == proof.steps[index].rule;
    while let Some(inner) = step.premises.iter().copied().rfind(has_same_rule) {
        premises.extend(step.premises.iter().filter(|premise| **premise != inner));
        step = &proof.steps[inner];
        length += 1;
    }
    premises.extend(&step.premises);
    // A chain reads best from the bottom of its hierarchy up.
    if let [first, second, ..] = premises[..]
        && proof.steps[first].triple.0[0] == proof.steps[second].triple.0[2]
    {
        premises.reverse();
    }
    Chain { length, premises }
}

fn without_middle(indexes: &[usize]) -> Vec<Item> {
    let mut items: Vec<Item> = indexes.iter().copied().map(Item::Step).collect();
    let omitted = indexes.len().saturating_sub(2 * ENDS);
    if omitted > 1 {
        items.splice(ENDS..ENDS + omitted, [Item::Omitted(omitted)]);
    }
    items
}
