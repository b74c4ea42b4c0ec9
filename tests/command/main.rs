//! The behaviour of the real binary.

mod diff;
mod failures;
mod manual;
mod materialize;
mod memory;
#[cfg(feature = "http")]
mod network;
#[cfg(unix)]
mod output_file;
mod questions;
#[cfg(feature = "http")]
#[path = "../support/server.rs"]
mod server;
#[cfg(unix)]
mod signals;
#[path = "../support/mod.rs"]
mod support;

use std::path::PathBuf;
use std::process::Command;
use tempfile::TempDir;

const RDFROG: &str = env!("CARGO_BIN_EXE_rdfrog");
const PETS: &str = ":Dog rdfs:subClassOf :Animal .\n:rex a :Dog .";

/// A folder to run commands in.
struct Folder(TempDir);

#[derive(Debug)]
struct Run {
    code: i32,
    out: String,
    err: String,
}

impl Folder {
    /// Has Turtle files with the usual prefixes.
    fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        files
            .iter()
            .for_each(|(name, text)| folder.write(name, format!("{}{text}", support::PREFIXES)));
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), bytes).unwrap();
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    fn count_files(&self) -> usize {
        self.0.path().read_dir().unwrap().count()
    }

    /// Runs a shell script that has `rdfrog` on its path.
    fn run(&self, script: &str) -> Run {
        let path = format!(
            "{}:{}",
            PathBuf::from(RDFROG).parent().unwrap().display(),
            std::env::var("PATH").unwrap()
        );
        let mut shell = Command::new("bash");
        shell
            .args(["-eo", "pipefail", "-c", script])
            .current_dir(&self.0)
            .env("PATH", path);
        let output = shell
            .env_remove("NO_COLOR")
            .env_remove("CLICOLOR_FORCE")
            .output()
            .unwrap();
        let [out, err] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Run {
            code: output.status.code().unwrap(),
            out,
            err,
        }
    }

    /// The output of a script that must succeed.
    #[track_caller]
    fn output(&self, script: &str) -> String {
        let run = self.run(script);
        assert_eq!(run.code, 0, "{script}: {run:?}");
        run.out
    }
}
