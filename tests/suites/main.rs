//! The tests on other people's files. Each suite is found through an environment variable, and ignored without it.

mod json_ld;
mod manifest;
mod owl;
mod rdfa;
mod real;
mod semantics;
#[path = "../support/mod.rs"]
mod support;
mod syntax;

use libtest_mimic::{Arguments, Trial};
use std::path::Path;
use std::process::ExitCode;

type Suite = fn(&Path) -> Vec<Trial>;

const SUITES: [(&str, &str, Suite); 6] = [
    ("semantics", "RDFROG_RDF_TESTS", semantics::trials),
    ("syntax", "RDFROG_RDF_TESTS", syntax::trials),
    ("rdfa", "RDFROG_RDFA_TESTS", rdfa::trials),
    ("json-ld", "RDFROG_JSON_LD_TESTS", json_ld::trials),
    ("owl", "RDFROG_OWL_TESTS", owl::w3c_trials),
    ("real", "RDFROG_REAL", real::trials),
];

fn main() -> ExitCode {
    let trials =
        SUITES.into_iter().flat_map(
            |(name, variable, trials)| match std::env::var_os(variable) {
                Some(folder) => trials(&std::path::absolute(folder).unwrap()),
                None => vec![ignored(format!("{name}: set {variable}"))],
            },
        );
    libtest_mimic::run(
        &Arguments::from_args(),
        trials.chain(owl::trap_trials()).collect(),
    )
    .exit_code()
}

/// A test that lacks what it needs, and fails if it is run all the same.
fn ignored(name: String) -> Trial {
    Trial::test(name.clone(), move || Err(name.into())).with_ignored_flag(true)
}

/// A test that fails by panicking.
fn trial(name: String, test: impl FnOnce() + Send + 'static) -> Trial {
    Trial::test(name, move || {
        test();
        Ok(())
    })
}
