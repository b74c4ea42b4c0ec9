//! `rdfrog materialize`.

use crate::support::{canonical, expected, read};
use crate::{Folder, PETS};
use pretty_assertions::assert_eq;
use rdfrog::Input;

fn graph(text: String) -> std::collections::BTreeSet<String> {
    canonical(read(Input::text("output", text)).unwrap())
}

#[test]
fn results_go_to_stdout_and_the_summary_to_stderr() {
    let folder = Folder::with(&[("my pets é.ttl", PETS)]);
    let run = folder.run("rdfrog materialize 'my pets é.ttl'");
    assert!(
        run.err
            .starts_with("read 2 triples, inferred 1, wrote 3 in "),
        "{run:?}"
    );
    assert_eq!(
        graph(run.out.clone()),
        expected(&format!("{PETS} :rex a :Animal ."))
    );
    for script in [
        "rdfrog materialize -q < my*",
        "gzip < my* | rdfrog materialize --quiet -",
        "rdfrog materialize -q .",
    ] {
        let quiet = folder.run(script);
        assert_eq!(
            (quiet.code, quiet.out, &*quiet.err),
            (0, run.out.clone(), "")
        );
    }
}

#[test]
fn the_name_of_the_output_gives_its_format_and_compression() {
    let folder = Folder::with(&[("pets.ttl", PETS)]);
    for (name, start) in [
        ("a.nt", "<http"),
        ("a.TTL", "@prefix"),
        ("a.rdf", "<?xml"),
        ("a.jsonld", "["),
        ("a.trig.gz", "@prefix"),
    ] {
        let text = folder.output(&format!(
            "rdfrog materialize pets.ttl --inferred-only -o {name}; gzip -dcf {name}"
        ));
        assert!(text.starts_with(start), "{name}: {text}");
        assert_eq!(graph(text), expected(":rex a :Animal ."));
    }
}

#[test]
fn the_output_may_be_an_input_a_pipe_or_a_device() {
    let folder = Folder::with(&[("pets.ttl", PETS)]);
    let closure = graph(folder.output("rdfrog materialize pets.ttl -o /dev/stdout"));
    assert_eq!(
        graph(folder.output("mkfifo pipe; cat pipe & rdfrog materialize pets.ttl -o pipe; wait")),
        closure
    );
    assert_eq!(
        graph(folder.output("rdfrog materialize pets.ttl -o pets.ttl; cat pets.ttl")),
        closure
    );
}

#[test]
fn schema_rules_and_regimes_are_options() {
    let folder = Folder::with(&[
        ("schema.ttl", ":p owl:inverseOf :q . :q rdfs:domain :D ."),
        ("data.ttl", ":x :p :y ."),
    ]);
    let closure = |options: &str| {
        graph(folder.output(&format!(
            "rdfrog materialize data.ttl --schema schema.ttl {options}"
        )))
    };
    assert_eq!(closure(""), expected(":x :p :y ."));
    assert_eq!(
        closure("--rules rdfs-plus"),
        expected(":x :p :y . :y :q :x ; a :D .")
    );
    assert_eq!(
        closure("--rules rdfs-plus --regime simple --inferred-only"),
        expected(":y :q :x .")
    );
    assert_eq!(
        closure("--rules rdfs-plus --skip-rule prp-inv1"),
        expected(":x :p :y .")
    );
}

#[test]
fn statistics_name_rules_phases_and_memory() {
    let run = Folder::with(&[("pets.ttl", PETS)]).run("rdfrog materialize pets.ttl --stats");
    let words = run.err.split_whitespace().collect::<Vec<_>>().join(" ");
    assert!(
        ["rule rdfs9 1 triple", "time reasoning", "peak memory"]
            .iter()
            .all(|it| words.contains(it)),
        "{words}"
    );
}

#[test]
fn inferred_blank_nodes_get_a_warning() {
    let folder = Folder::with(&[("a.ttl", ":A rdfs:subClassOf :B . [] a :A .")]);
    assert!(
        folder
            .run("rdfrog materialize a.ttl --inferred-only")
            .err
            .contains("warning: the inferred triples have blank")
    );
    assert!(
        !folder
            .run("rdfrog materialize a.ttl --inferred-only --skolemize http://a.example")
            .err
            .contains("warning")
    );
}

#[test]
fn an_empty_input_gets_a_warning() {
    let run = Folder::with(&[]).run("touch export.nt; rdfrog materialize export.nt");
    assert!(
        run.code == 0
            && run
                .err
                .starts_with("warning: export.nt: this input is empty"),
        "{run:?}"
    );
}

#[test]
fn check_writes_nothing_for_an_inconsistent_input() {
    let folder = Folder::with(&[("bad.ttl", ":x :p '1.5'^^xsd:int ."), ("pets.ttl", PETS)]);
    let run = folder.run("rdfrog materialize --check bad.ttl -o out.nt");
    assert_eq!((run.code, folder.count_files()), (1, 2));
    assert!(run.err.contains("bad.ttl:1"), "{run:?}");
    assert_eq!(
        folder.output("rdfrog materialize --check pets.ttl"),
        folder.output("rdfrog materialize pets.ttl")
    );
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let chain: String = (0..1000)
        .map(|n| format!(":C{n} rdfs:subClassOf :C{} .", n + 1))
        .collect();
    let run =
        Folder::with(&[("chain.ttl", &chain)]).run("rdfrog materialize chain.ttl | head -n 1");
    assert_eq!((run.code, run.out.lines().count(), &*run.err), (0, 1, ""));
}

#[test]
fn a_pipe_streams_only_with_a_schema_that_it_leaves_alone() {
    let folder = Folder::with(&[
        ("pets.ttl", PETS),
        ("cats.ttl", ":tom a :Cat .\n:Cat rdfs:subClassOf :Dog ."),
    ]);
    let streamed = folder.output(
        "echo '<a:x> a <http://example.org/Dog> .' | rdfrog materialize --stream --schema pets.ttl",
    );
    assert_eq!(graph(streamed), expected("<a:x> a :Dog, :Animal ."));
    for (options, cause) in [
        ("", "--schema"),
        ("--schema pets.ttl", "<stdin>:2"),
        ("--check", "--check"),
    ] {
        let run = folder.run(&format!(
            "rdfrog materialize --stream {options} < <(cat cats.ttl)"
        ));
        assert!(run.code == 2 && run.err.contains(cause), "{run:?}");
    }
}

#[test]
fn what_a_folder_leaves_out_is_told_once_however_often_it_is_read() {
    let folder = Folder::with(&[("pets.ttl", PETS), ("notes.txt", "")]);
    for option in ["", "--stream", "--imports"] {
        let run = folder.run(&format!("rdfrog materialize . {option}"));
        assert_eq!(run.err.matches("left out 1 file").count(), 1, "{run:?}");
    }
}

#[test]
fn checking_first_does_not_repeat_a_warning() {
    let ages = ":age a owl:FunctionalProperty . :ann :age 1, 2 .";
    let folder = Folder::with(&[("ages.ttl", ages)]);
    let run = folder.run("rdfrog materialize --check --rules rdfs-plus ages.ttl");
    assert_eq!(run.err.matches("different values").count(), 1, "{run:?}");
}
