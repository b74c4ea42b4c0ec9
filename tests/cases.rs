//! Runs the real binary on each row of `data/files/index.tsv`, whose right results are model-labelled.

use libtest_mimic::{Arguments, Trial};
use std::process::{Command, ExitCode};

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/files");

fn main() -> ExitCode {
    let rows = include_str!("data/files/index.tsv").lines().skip(1);
    libtest_mimic::run(&Arguments::from_args(), rows.map(trial).collect()).exit_code()
}

fn trial(row: &'static str) -> Trial {
    let cells: Vec<&str> = row.split('\t').collect();
    let [group, arguments, exit, lines, in_stdout, in_stderr, why] = cells[..] else {
        panic!("a row has seven cells: {row}");
    };
    Trial::test(format!("{group}: {arguments}"), move || {
        let output = Command::new(env!("CARGO_BIN_EXE_rdfrog"))
            .args(arguments.split(' '))
            .current_dir(FOLDER)
            .output()?;
        let stdout = String::from_utf8(output.stdout)?;
        let stderr = String::from_utf8(output.stderr)?;
        let is_right = output.status.code() == Some(exit.parse()?)
            && (lines.is_empty() || stdout.lines().count() == lines.parse()?)
            && stdout.contains(in_stdout)
            && stderr.contains(in_stderr);
        if is_right {
            Ok(())
        } else {
            Err(format!("{why}\n{}\n{stdout}{stderr}", output.status).into())
        }
    })
}
