//! `rdfrog diff`.

use crate::{Folder, PETS};
use serde_json::{Value, json};

const RING: &str = "_:a :p _:b . _:b :p _:c . _:c :p _:a .";

fn versions() -> Folder {
    Folder::with(&[
        ("old.ttl", PETS),
        ("new.ttl", ":rex a :Dog ."),
        ("ring.ttl", RING),
    ])
}

#[test]
fn json_has_every_difference() {
    let run = versions().run("rdfrog diff old.ttl new.ttl --json");
    assert_eq!(run.code, 1);
    let answer: Value = serde_json::from_str(&run.out).unwrap();
    assert_eq!(answer["answer"], "no");
    assert_eq!(answer["added"], json!([]));
    let [stated, inferred] = [0, 1].map(|index| &answer["removed"][index]);
    assert_eq!(stated["triple"][0], "<http://example.org/Dog>");
    assert_eq!(
        [&stated["stated"], &stated["file"], &stated["line"]],
        [&json!(true), &json!("old.ttl"), &json!(1)]
    );
    assert_eq!(
        [&inferred["stated"], &inferred["graph"]],
        [&json!(false), &Value::Null]
    );
}

#[test]
fn the_name_of_the_output_gives_its_format() {
    let folder = versions();
    for (name, start) in [
        ("a.ru", "DELETE DATA {"),
        ("a.RDFP.gz", "TX ."),
        ("a.json", "{\"answer\""),
        ("report", "no: old.ttl and new.ttl differ"),
    ] {
        assert_eq!(
            folder
                .run(&format!("rdfrog diff old.ttl new.ttl -o {name}"))
                .code,
            1
        );
        assert!(
            folder
                .output(&format!("gzip -cdf {name}"))
                .starts_with(start),
            "{name}"
        );
    }
    let run = folder.run("rdfrog diff old.ttl new.ttl -o a.ttl");
    assert!(run.code == 2 && run.err.contains(".rdfp"), "{run:?}");
    assert_eq!(folder.output("rdfrog diff old.ttl old.ttl --to ru"), "");
}

#[test]
fn without_time_to_label_there_is_no_patch() {
    let folder = versions();
    folder.write("kept.ru", "as it was");
    let by_structure = "--timeout 0 --skolemize urn:x --skolemize-by structure";
    for command in [
        format!("diff old.ttl ring.ttl {by_structure} -o kept.ru"),
        format!("diff old.ttl ring.ttl {by_structure} --to rdfp"),
        format!("materialize ring.ttl {by_structure}"),
    ] {
        let run = folder.run(&format!("rdfrog {command}"));
        assert!(run.code == 3 && run.out.is_empty(), "{command}: {run:?}");
        assert!(run.err.contains("--timeout"), "{command}: {run:?}");
    }
    assert_eq!(folder.read("kept.ru"), "as it was");
    let run = folder.run("rdfrog diff ring.ttl ring.ttl --timeout 0");
    assert!(run.code == 3 && run.out.starts_with("unknown:"), "{run:?}");
}

#[test]
fn options_that_do_not_fit_are_refused() {
    for (arguments, reason) in [
        (
            "materialize old.ttl --skolemize-by structure",
            "--skolemize",
        ),
        (
            "materialize old.ttl --stream --skolemize urn:x --skolemize-by structure",
            "whole graph",
        ),
        (
            "diff old.ttl new.ttl --schema-graph default",
            "--graphs each",
        ),
        ("diff old.ttl new.ttl --to ttl", "rdfp"),
    ] {
        let run = versions().run(&format!("rdfrog {arguments}"));
        assert!(run.code == 2 && run.err.contains(reason), "{run:?}");
    }
}
