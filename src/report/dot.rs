//! Proofs as Graphviz pictures: stated triples at the top, goals at the bottom.

use super::page::{note, spell};
use super::{Proof, STATED};
use std::fmt::Write;

pub(super) fn picture<'a>(proofs: impl IntoIterator<Item = &'a Proof>) -> String {
    let mut out = String::from(concat!(
        "digraph proof {\n",
        "  node [shape=box, style=\"rounded,filled\", fillcolor=\"#eef4fb\", color=\"#8796a5\", ",
        "fontname=\"Helvetica\", fontsize=11, margin=\"0.15,0.08\"];\n",
        "  edge [color=\"#8796a5\", arrowsize=0.7];\n",
    ));
    let mut first = 0;
    for proof in proofs {
        let goals: hashbrown::HashSet<&usize> = proof.goals.iter().collect();
        for (index, step) in proof.steps.iter().enumerate() {
            let style = match (goals.contains(&index), &*step.rule == STATED) {
                (true, _) => ", fillcolor=\"#d9f2dc\", penwidth=2",
                (_, true) => ", fillcolor=white",
                _ => "",
            };
            let (triple, note) = (
                escape(&spell(&proof.prefixes, &step.triple).join(" ")),
                escape(&note(step)),
            );
            let _ = writeln!(
                out,
                "  s{} [label=\"{triple}\\n{note}\"{style}];",
                first + index
            );
            step.premises.iter().for_each(|premise| {
                _ = writeln!(out, "  s{} -> s{};", first + premise, first + index)
            });
        }
        first += proof.steps.len();
    }
    out + "}\n"
}

/// Graphviz reads backslash sequences and HTML entities in a label.
fn escape(text: &str) -> String {
    text.replace('\\', "\\\\")
        .replace('"', "\\\"")
        .replace('&', "&amp;")
}
