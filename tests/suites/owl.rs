//! OWL 2 RL: the W3C's approved tests, and our own traps, whose answers are model-labelled.
//!
//! Each is a folder of files, with a row in `index.tsv`.

use crate::support::rows;
use libtest_mimic::Trial;
use rdfrog::{Answer, Input, Reasoner, Regime, Verdict};
use std::path::{Path, PathBuf};

const TRAPS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/owl-traps");

pub fn w3c_trials(root: &Path) -> Vec<Trial> {
    trials("w3c", &root.join("w3c"), 68)
}

pub fn trap_trials() -> Vec<Trial> {
    trials("traps", Path::new(TRAPS), 27)
}

struct Case {
    kind: String,
    files: Vec<PathBuf>,
    /// If not, the conclusion follows in OWL, and no rule of the profile derives it.
    rules_suffice: bool,
    /// Whether a conclusion that does not follow is a plain assertion, so that the answer must be no.
    is_plain: bool,
}

fn trials(suite: &str, folder: &Path, count: usize) -> Vec<Trial> {
    let index = std::fs::read_to_string(folder.join("index.tsv")).unwrap();
    let trial = |row: Vec<&str>| {
        let in_folder = |file| folder.join(row[0]).join(file);
        let case = Case {
            kind: row[1].to_owned(),
            files: row[2].split(' ').map(in_folder).collect(),
            rules_suffice: row[3] == "pass",
            is_plain: suite == "traps",
        };
        crate::trial(format!("owl/{suite}/{}", row[0]), move || case.run())
    };
    let trials: Vec<Trial> = rows(&index).map(trial).collect();
    assert_eq!(trials.len(), count, "the tests of {suite}");
    trials
}

impl Case {
    /// The files whose names have `role`.
    fn input(&self, role: &str) -> Input<'static> {
        let has_role = |path: &&PathBuf| path.file_name().unwrap().to_string_lossy().contains(role);
        let open = |path: &PathBuf| Input::path(path).with_base_iri("http://example.org/test");
        self.files.iter().filter(has_role).map(open).collect()
    }

    fn ask(&self) -> Verdict {
        let builder = Reasoner::builder(Regime::OwlRl).with_schema(self.input("import"));
        let closure = builder
            .build()
            .unwrap()
            .closure(self.input("premise"))
            .unwrap();
        match self.kind.as_str() {
            "consistent" | "inconsistent" => closure.check().unwrap(),
            _ => closure
                .explain_entailment(self.input("conclusion"))
                .unwrap(),
        }
    }

    fn run(&self) {
        let right: &[Answer] = match self.kind.as_str() {
            "entails" if !self.rules_suffice => &[Answer::Yes, Answer::Unknown],
            "entails" | "consistent" => &[Answer::Yes],
            "not-entails" if !self.is_plain => &[Answer::No, Answer::Unknown],
            "not-entails" | "inconsistent" => &[Answer::No],
            other => panic!("no test is of the kind {other}"),
        };
        let verdict = self.ask();
        assert!(right.contains(&verdict.answer()), "{verdict}");
        let is_inconsistent = !verdict.clashes().is_empty();
        assert_eq!(is_inconsistent, self.kind == "inconsistent", "{verdict}");
    }
}
