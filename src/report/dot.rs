//! Proofs as Graphviz pictures: stated triples at the top, goals at the bottom.
//!
//! What was to be proved is green. The goals of a clash are red, and lead to a sign that says what is wrong.

use super::causes::describe;
use super::clash::Clash;
use super::page::{note, spell};
use super::proof::{Proof, STATED};
use super::verdict::Verdict;
use hashbrown::HashSet;
use std::fmt::Write;

const HEADER: &str = concat!(
    "digraph proof {\n",
    "  node [shape=box, style=\"rounded,filled\", fillcolor=\"#eef4fb\", color=\"#8796a5\", ",
    "fontname=\"Helvetica\", fontsize=11, margin=\"0.15,0.08\"];\n",
    "  edge [color=\"#8796a5\", arrowsize=0.7];\n",
);
const STATED_STYLE: &str = ", fillcolor=white";
const PROVED_STYLE: &str = ", fillcolor=\"#d9f2dc\", penwidth=2";
const CLASHING_STYLE: &str = ", fillcolor=\"#fbe3e0\", color=\"#b3261e\", penwidth=2";
const SIGN_STYLE: &str =
    ", shape=octagon, style=filled, fillcolor=\"#b3261e\", color=\"#b3261e\", fontcolor=white";

/// The most characters in a line of a label.
const LABEL_WIDTH: usize = 48;

impl Proof {
    /// A picture in Graphviz's DOT language.
    pub fn to_dot(&self) -> String {
        let mut picture = Picture::new();
        picture.add_proof(self, PROVED_STYLE);
        picture.finish()
    }
}

impl Verdict {
    /// A picture in Graphviz's DOT language of the proof, or of one clash of each cause. `None` if there is neither.
    pub fn to_dot(&self) -> Option<String> {
        if self.proof.is_none() && self.clashes.is_empty() {
            return None;
        }
        let mut picture = Picture::new();
        if let Some(proof) = &self.proof {
            picture.add_proof(proof, PROVED_STYLE);
        }
        for clashes in self.causes() {
            picture.add_cause(clashes);
        }
        Some(picture.finish())
    }
}

struct Picture {
    text: String,
    /// The nodes are named `s0`, `s1` and so on.
    nodes: usize,
}

impl Picture {
    fn new() -> Self {
        Self {
            text: HEADER.to_owned(),
            nodes: 0,
        }
    }

    fn add_proof(&mut self, proof: &Proof, goal_style: &str) {
        let first = self.nodes;
        let goals: HashSet<usize> = proof.goals.iter().copied().collect();
        for (index, step) in proof.steps.iter().enumerate() {
            let style = if goals.contains(&index) {
                goal_style
            } else if &*step.rule == STATED {
                STATED_STYLE
            } else {
                ""
            };
            let triple = spell(&proof.prefixes, &step.triple).join(" ");
            let premises = step.premises.iter().map(|premise| first + premise);
            self.add_node([&triple, &note(step)], style, premises);
        }
    }

    /// Draws the first of some clashes with one cause.
    fn add_cause(&mut self, clashes: &[Clash]) {
        let first = self.nodes;
        let proof = clashes[0].passing_proof();
        self.add_proof(&proof, CLASHING_STYLE);
        let title = format!("clash: {}", clashes[0].kind);
        let fault = describe(clashes, &proof.prefixes);
        let goals = proof.goals.iter().map(|goal| first + goal);
        self.add_node([&title, &fault], SIGN_STYLE, goals);
    }

    fn add_node(&mut self, label: [&str; 2], style: &str, sources: impl Iterator<Item = usize>) {
        let node = self.nodes;
        self.nodes += 1;
        let lines = label.into_iter().flat_map(wrap);
        let lines: Vec<String> = lines.map(|line| escape(&line)).collect();
        let label = lines.join("\\n");
        let _ = writeln!(self.text, "  s{node} [label=\"{label}\"{style}];");
        for source in sources {
            let _ = writeln!(self.text, "  s{source} -> s{node};");
        }
    }

    fn finish(self) -> String {
        self.text + "}\n"
    }
}

/// Breaks a text at spaces, and a word that is longer than a line after a `/` or `#` where it can.
fn wrap(text: &str) -> Vec<String> {
    let mut lines = Vec::new();
    let mut rest = text;
    while let Some((limit, _)) = rest.char_indices().nth(LABEL_WIDTH) {
        let room = &rest[..limit];
        let last_break = room.rfind(' ').or_else(|| room.rfind(['/', '#']));
        let (line, after) = rest.split_at(last_break.map_or(limit, |at| at + 1));
        lines.push(line.trim_end().to_owned());
        rest = after;
    }
    lines.push(rest.to_owned());
    lines
}

/// Graphviz reads backslash sequences and HTML entities in a label.
fn escape(text: &str) -> String {
    text.replace('\\', "\\\\")
        .replace('"', "\\\"")
        .replace('&', "&amp;")
}
