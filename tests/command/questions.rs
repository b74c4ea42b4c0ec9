//! `entails`, `equivalent`, `check` and `explain`.

use crate::{Folder, PETS};
use serde_json::{Value, json};

fn folder() -> Folder {
    Folder::with(&[
        ("pets.ttl", PETS),
        ("animal.ttl", "[] a :Animal ."),
        (
            "more.ttl",
            ":rex a :Dog, :Animal . :Dog rdfs:subClassOf :Animal .",
        ),
        ("clash.ttl", ":age rdfs:range xsd:int .\n:rex :age 'old' ."),
    ])
}

fn json(script: &str) -> Value {
    serde_json::from_str(&folder().run(&format!("{script} --json")).out).unwrap()
}

#[test]
fn the_exit_code_and_the_json_give_the_answer() {
    for (arguments, code, answer) in [
        ("entails pets.ttl animal.ttl", 0, "yes"),
        ("entails pets.ttl animal.ttl --regime simple", 1, "no"),
        ("equivalent pets.ttl more.ttl", 0, "yes"),
        ("equivalent pets.ttl animal.ttl", 1, "no"),
        ("equivalent more.ttl animal.ttl --schema pets.ttl", 0, "yes"),
        ("check pets.ttl", 0, "yes"),
        ("check clash.ttl", 1, "no"),
        ("check clash.ttl --datatypes xsd:date", 0, "yes"),
        ("explain pets.ttl --triple ':rex a :Animal'", 0, "yes"),
        ("explain pets.ttl --triple ':rex a :Cat'", 1, "no"),
    ] {
        let run = folder().run(&format!("rdfrog {arguments}"));
        assert_eq!(run.code, code, "{arguments}: {run:?}");
        assert!(!run.out.contains('\u{1B}'), "colour in a pipe");
        assert_eq!(json(&format!("rdfrog {arguments}"))["answer"], answer);
    }
}

#[test]
fn a_search_that_runs_out_of_time_is_unknown() {
    let clique = |size: usize| {
        let pairs = (0..size * size)
            .map(|n| (n / size, n % size))
            .filter(|(a, b)| a != b);
        pairs
            .map(|(a, b)| format!("_:n{a} :p _:n{b} ."))
            .collect::<String>()
    };
    let run = Folder::with(&[("a.ttl", &clique(15)), ("b.ttl", &clique(16))])
        .run("rdfrog entails a.ttl b.ttl --timeout 0 --json");
    assert!(
        run.code == 3 && run.out.starts_with(r#"{"answer":"unknown""#),
        "{run:?}"
    );
}

#[test]
fn json_has_steps_clashes_and_what_is_missing() {
    let steps = json("rdfrog explain pets.ttl --triple ':rex a :Animal'")["steps"].take();
    assert_eq!(
        [&steps[1]["rule"], &steps[1]["file"], &steps[1]["line"]],
        [&json!("stated"), &json!("pets.ttl"), &json!(2)]
    );
    assert_eq!(
        [&steps[2]["rule"], &steps[2]["premises"]],
        [&json!("rdfs9"), &json!([0, 1])]
    );

    let clash = json("rdfrog check clash.ttl")["clashes"][0].take();
    assert_eq!(clash["kind"], "range");
    assert_eq!(
        clash["steps"].as_array().unwrap().last().unwrap()["rule"],
        "rdfs3"
    );

    assert_eq!(
        json("rdfrog entails animal.ttl pets.ttl")["missing"]
            .as_array()
            .unwrap()
            .len(),
        2
    );
    let matches = json("rdfrog entails pets.ttl animal.ttl --explain")["matches"].take();
    assert_eq!(
        Vec::from_iter(matches.as_object().unwrap().values()),
        ["<http://example.org/rex>"]
    );
}

#[test]
fn a_proof_from_stdin_has_its_lines() {
    let proof = folder().output("rdfrog explain --triple ':rex a :Animal' < pets.ttl");
    assert!(
        ["rdfs9", "<stdin>:1", "<stdin>:2"]
            .iter()
            .all(|part| proof.contains(part)),
        "{proof}"
    );
}

#[test]
fn colour_can_be_forced_and_forbidden() {
    assert!(
        folder()
            .output("CLICOLOR_FORCE=1 rdfrog demo clash")
            .contains('\u{1B}')
    );
    assert!(
        !folder()
            .output("NO_COLOR=1 CLICOLOR_FORCE=1 rdfrog demo clash")
            .contains('\u{1B}')
    );
}

#[test]
fn check_refuses_an_inconsistent_input_on_either_side() {
    for command in ["entails", "equivalent"] {
        for inputs in ["clash.ttl clash.ttl", "pets.ttl - < clash.ttl"] {
            let run = folder().run(&format!("rdfrog {command} --check {inputs}"));
            assert!(
                run.code == 1 && run.out.contains("is inconsistent"),
                "{run:?}"
            );
        }
        let refusal = json(&format!("rdfrog {command} --check clash.ttl pets.ttl"));
        assert_eq!(refusal["answer"], "no");
        assert_eq!(refusal["clashes"][0]["kind"], "range");
        folder().output(&format!("rdfrog {command} --check pets.ttl more.ttl"));
    }
    folder().output("rdfrog entails --check --explain pets.ttl animal.ttl");
}

#[test]
fn comparing_datasets_points_to_diff() {
    let folder = Folder::with(&[("a.trig", ":g { :a :p :b }"), ("b.ttl", ":a :p :b .")]);
    for arguments in [
        "entails a.trig b.ttl",
        "entails b.ttl a.trig",
        "equivalent b.ttl a.trig",
    ] {
        let run = folder.run(&format!("rdfrog {arguments}"));
        assert_eq!(
            (run.code, run.err.matches("diff").count()),
            (0, 1),
            "{run:?}"
        );
    }
    assert_eq!(folder.run("rdfrog equivalent b.ttl b.ttl").err, "");
}

#[test]
fn quiet_hides_the_note_on_unused_axioms() {
    let folder = Folder::with(&[("a.ttl", ":Cat owl:disjointWith :Dog .")]);
    for arguments in ["check a.ttl", "materialize a.ttl", "diff a.ttl a.ttl"] {
        let run = folder.run(&format!("rdfrog {arguments}"));
        assert_eq!(run.err.matches("note: ").count(), 1, "{run:?}");
        assert_eq!(folder.run(&format!("rdfrog {arguments} --quiet")).err, "");
    }
}

#[test]
fn every_way_to_materialise_warns_once_of_a_broken_constraint() {
    let folder = Folder::with(&[
        ("schema.ttl", ":Kitten rdfs:subClassOf :Cat ."),
        (
            "a.trig",
            ":g { :tom a :Kitten } :h { :tim a :Cat } :rex a :Dog .",
        ),
        (
            "rules.n3",
            "{ ?x a :Cat } => false ; rdfs:label 'no-cats' .",
        ),
    ]);
    for option in ["", "--graphs each", "--stream"] {
        let run = folder.run(&format!(
            "rdfrog materialize a.trig --schema schema.ttl --rules rules.n3 {option}"
        ));
        assert_eq!(
            (run.code, run.err.matches("no-cats").count()),
            (0, 1),
            "{run:?}"
        );
    }
}
