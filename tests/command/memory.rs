//! Running out of memory is an error with advice that can be followed.

use crate::{Folder, PETS};

#[test]
fn the_hint_names_stream_only_where_it_is_accepted() {
    let folder = Folder::with(&[("pets.ttl", PETS)]);
    let filler = "x".repeat(20_000);
    let lines = (0..2500).map(|number| format!("<a:s> <a:p> \"{number}{filler}\" .\n"));
    folder.write("big.nt", lines.collect::<String>());
    for (command, helps) in [
        ("materialize --max-memory 40M big.nt", true),
        (
            "materialize --max-memory 40M --schema pets.ttl < big.nt",
            true,
        ),
        ("materialize --max-memory 40M < big.nt", false),
        ("materialize --max-memory 40M big.nt --to ttl", false),
        ("materialize --max-memory 40M big.nt --check", false),
        (
            "materialize --max-memory 40M big.nt --rules rdfs-plus",
            false,
        ),
        (
            "materialize --max-memory 40M pets.ttl --schema big.nt",
            false,
        ),
        ("materialize --max-memory 1M big.nt --stream", false),
    ] {
        let run = folder.run(&format!("rdfrog {command} > /dev/null"));
        assert!(
            run.code == 2 && run.err.contains("--max-memory"),
            "{command}: {run:?}"
        );
        assert_eq!(run.err.contains("--stream"), helps, "{command}: {run:?}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn ulimit_gives_an_error_and_no_abort() {
    let folder = Folder::with(&[("pets.ttl", PETS)]);
    let small = folder.output("ulimit -v 200000; rdfrog materialize pets.ttl");
    assert_eq!(small.lines().count(), 3);

    folder.write("old.nt", "old");
    let endless_literal = r#"printf '<a:s> <a:p> "'; tr '\0' x < /dev/zero"#;
    for option in ["", "--max-memory 100G"] {
        let run = folder.run(&format!(
            "ulimit -v 200000; rdfrog materialize <({endless_literal}) -o old.nt {option}"
        ));
        assert!(run.code == 2 && run.err.contains("memory limit"), "{run:?}");
        assert_eq!(folder.read("old.nt"), "old");
    }
}
