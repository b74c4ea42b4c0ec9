//! Every failure gives exit 2 and its cause, and leaves the old output and nothing else.

use crate::Folder;

const RDF: &str = "<r:RDF xmlns:r='http://www.w3.org/1999/02/22-rdf-syntax-ns#'>";

#[track_caller]
fn fails(folder: &Folder, script: &str, cause: &str) {
    folder.write("old.nt", "old");
    let (files, run) = (
        folder.count_files(),
        folder.run(&format!("{script} -o old.nt")),
    );
    assert!(
        run.code == 2 && run.err.contains(cause),
        "{script}: expected '{cause}' in {run:?}"
    );
    assert_eq!(
        (&*folder.read("old.nt"), folder.count_files()),
        ("old", files)
    );
}

/// The limit on memory makes a refusal that needs more of it name the wrong cause.
#[track_caller]
fn is_refused(name: &str, bytes: impl AsRef<[u8]>, cause: &str) {
    let folder = Folder::with(&[]);
    folder.write(name, bytes);
    fails(
        &folder,
        &format!("rdfrog materialize --max-memory 600M {name}"),
        cause,
    );
}

fn many_lines() -> String {
    (0..40_000)
        .map(|n| format!("<a:s{n}> <a:p> \"{n}\" .\n"))
        .collect()
}

#[test]
fn a_missing_file_and_a_syntax_error() {
    fails(
        &Folder::with(&[]),
        "rdfrog materialize missing.ttl",
        "missing.ttl: cannot open",
    );
    is_refused(
        "a.nt",
        many_lines() + "<a:s> <a:p> oops .\n",
        "a.nt:40001:13",
    );
}

#[test]
fn a_file_that_is_cut_short() {
    is_refused("a.nt", "<a:s> <a:p> <a:o> .\n<a:s> <a:", "a.nt:2:");
    is_refused("a.ttl", "<a:s> <a:p> <a:o> ;\n <a:q> 1", "a.ttl:2:");
    is_refused("a.trig", "<a:g> { <a:s> <a:p> <a:o> .\n", "a.trig:");
    is_refused(
        "a.rdf",
        format!("{RDF}<r:Description r:value='1'/>\n"),
        "a.rdf:",
    );
    is_refused("a.jsonld", r#"[{"@id": "a:s", "a:p": 1}"#, "a.jsonld:");
    let folder = Folder::with(&[]);
    folder.write("a.nt", many_lines());
    folder.output("gzip -c a.nt > whole.gz; head -c 50000 whole.gz > a.nt.gz");
    fails(&folder, "rdfrog materialize a.nt.gz", "cut short");
}

#[test]
fn undeclared_latin1() {
    is_refused("a.nt", b"<a:s> <a:p> \"caf\xE9\" .\n", "--encoding");
}

#[test]
fn a_full_disk() {
    let folder = Folder::with(&[]);
    folder.write("a.nt", many_lines());
    fails(
        &folder,
        "ulimit -f 100; rdfrog materialize a.nt",
        "old.nt: cannot write",
    );
    if cfg!(target_os = "linux") {
        let run = folder.run("rdfrog materialize a.nt -o /dev/full");
        assert!(
            run.code == 2 && run.err.contains("No space left"),
            "{run:?}"
        );
    }
}

#[test]
fn nesting_200_000_deep() {
    let nest = |open: &str, middle: &str, close: &str| {
        open.repeat(200_000) + middle + &close.repeat(200_000)
    };
    for (name, text) in [
        (
            "a.ttl",
            format!("<a:s> <a:p> {} .", nest("[ <a:p> ", "1", "]")),
        ),
        (
            "a.trig",
            format!("{{ <a:s> <a:p> {} }}", nest("(", "1", ")")),
        ),
        (
            "b.ttl",
            format!("{} <a:p> 1 .", nest("<< ", "<a:s>", " <a:p> 1 >>")),
        ),
        (
            "c.ttl",
            format!("<a:s> <a:p> {} .", nest("1 {| <a:p> ", "1", " |}")),
        ),
        (
            "a.nt",
            format!(
                "<a:s> <a:p> {} .\n",
                nest("<<( <a:s> <a:p> ", "<a:o>", " )>>")
            ),
        ),
        (
            "a.rdf",
            format!(
                "{RDF}{}</r:RDF>",
                nest("<r:Description><r:value>", "", "</r:value></r:Description>")
            ),
        ),
        ("a.jsonld", nest(r#"{"a:p":"#, "1", "}")),
        ("b.jsonld", nest("[", "", "]")),
        (
            "a.html",
            format!(
                "<!DOCTYPE html>{}",
                nest("<div property=a:p typeof>", "", "</div>")
            ),
        ),
    ] {
        is_refused(name, text, "nesting limit");
    }
}

#[test]
fn runaway_entities() {
    let entities: String = (1..12)
        .map(|n| format!("<!ENTITY e{n} '{}'>", format!("&e{};", n - 1).repeat(10)))
        .collect();
    let document = |entities: &str, value: &str| {
        format!("<!DOCTYPE r [{entities}]>{RDF}<r:Description r:value='{value}'/></r:RDF>")
    };
    is_refused(
        "a.rdf",
        document(&format!("<!ENTITY e0 'text'>{entities}"), "&e11;"),
        "entit",
    );
    is_refused(
        "a.rdf",
        document(
            &format!("<!ENTITY e '{}'>", "x".repeat(50_000)),
            &"&e;".repeat(50_000),
        ),
        "entit",
    );
    is_refused("a.rdf", document("<!ENTITY e '&e;'>", "&e;"), "entit");
}

#[test]
fn a_usage_error_shows_no_escape_from_an_argument() {
    let folder = Folder::with(&[]);
    for arguments in [
        "entails a b $name",
        "check --regime $name",
        "check --from $name",
        "check --$name",
        "$name",
    ] {
        let run = folder.run(&format!(
            r"name=$'x\e]0;title\a\ry'; CLICOLOR_FORCE=1 rdfrog {arguments}"
        ));
        assert!(run.code == 2 && run.err.contains(r"x\u001B]0"), "{run:?}");
        assert!(
            !run.err.contains("\x1B]") && !run.err.contains(['\x07', '\r']),
            "{run:?}"
        );
    }
}
