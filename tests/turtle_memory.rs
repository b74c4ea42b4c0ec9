//! The limit on memory holds while a single block of Turtle is parsed.
//!
//! The limit is one for the whole process, so each input is read by a run of this program of its own.

#![cfg(target_os = "linux")]

use rdfrog::{ErrorKind, Input, Output, Reasoner, Regime};
use std::io::{Read, repeat, sink};
use std::process::Command;

const LIMIT: u64 = 48 << 20;
const CASE: &str = "RDFROG_MEMORY_CASE";
const CASES: usize = 7;

fn numbered(times: usize, text: impl Fn(usize) -> String) -> String {
    (0..times).map(text).collect()
}

/// Each would take several times the limit.
fn input(case: usize) -> Input<'static> {
    let long = "x".repeat(200_000);
    let text = match case {
        0 => format!("<a:s> <a:p> ({}) .", "1 ".repeat(3_000_000)),
        1 => format!("<a:s> <a:p> (.5 {}) .", "1 ".repeat(2_000_000)),
        2 => format!(
            "@prefix : <http://e/{long}> . {}",
            numbered(2000, |n| format!(":s{n} :p 1 ."))
        ),
        3 => format!(
            "@base <a:/{long}/> . {}",
            numbered(2000, |n| format!("PREFIX p{n}: <x>\n"))
        ),
        4 => format!(
            "@prefix : <a:{long}> . {}",
            numbered(2000, |n| format!(":g{n} {{}} "))
        ),
        _ => {
            let bytes = if case == 5 { 30 << 20 } else { 300 << 20 };
            let literal = repeat(b'x').take(bytes);
            let line = b"<a:s> <a:p> \"\\n".chain(literal).chain(&b"\" ."[..]);
            return Input::reader("a.nt", line);
        }
    };
    Input::text("a.ttl", text)
}

fn peak_bytes() -> u64 {
    let status = std::fs::read_to_string("/proc/self/status").unwrap();
    let line = status.lines().find(|line| line.starts_with("VmHWM:"));
    let kilobytes = line.unwrap().split_whitespace().nth(1).unwrap();
    kilobytes.parse::<u64>().unwrap() << 10
}

#[test]
fn one_block_stays_within_a_quarter_above_the_limit() {
    let Ok(case) = std::env::var(CASE) else {
        for case in 0..CASES {
            let mut program = Command::new(std::env::current_exe().unwrap());
            let run = program.env(CASE, case.to_string()).output().unwrap();
            assert!(
                run.status.success(),
                "{}",
                String::from_utf8_lossy(&run.stdout)
            );
        }
        return;
    };
    let builder = Reasoner::builder(Regime::Simple).with_max_memory(LIMIT);
    let reasoner = builder.build().unwrap();
    let outcome = reasoner.materialize(input(case.parse().unwrap()), Output::writer(sink()));
    assert_eq!(outcome.unwrap_err().kind(), ErrorKind::Limit, "{case}");
    assert!(peak_bytes() <= LIMIT / 4 * 5, "{case}: {}", peak_bytes());
}
