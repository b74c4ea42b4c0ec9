//! The table that `--stats` shows.

use crate::memory;
use indicatif::{HumanBytes, HumanCount};
use rdfrog::{Phase, Summary};
use std::time::Duration;

struct Row {
    name: String,
    figure: String,
}

pub fn table(summary: &Summary) -> String {
    let rows = rows(summary);
    let filled = |row: &Row| row.name.chars().count() + row.figure.len();
    let width = rows.iter().map(filled).max().unwrap_or(0) + 2;
    let line = |row: &Row| {
        let gap = " ".repeat(width - filled(row));
        format!("  {}{gap}{}", row.name, row.figure)
    };
    rows.iter().map(line).collect::<Vec<_>>().join("\n")
}

fn rows(summary: &Summary) -> Vec<Row> {
    let rules = summary.rules().map(|(name, count)| Row {
        name: format!("rule {}", name.escape_debug()),
        figure: format!("{} triples", HumanCount(count)),
    });
    let times = summary.times().map(|(phase, time)| Row {
        name: format!("time {}", name_of(phase)),
        figure: seconds(time),
    });
    let memory = memory::peak().map(|bytes| Row {
        name: "peak memory".to_owned(),
        figure: HumanBytes(bytes).to_string(),
    });
    rules.chain(times).chain(memory).collect()
}

fn name_of(phase: Phase) -> &'static str {
    match phase {
        Phase::Reading => "reading",
        Phase::Reasoning => "reasoning",
        _ => "writing",
    }
}

pub fn seconds(time: Duration) -> String {
    let decimals = if time.as_secs() < 1 { 3 } else { 2 };
    format!("{:.decimals$} s", time.as_secs_f64())
}
