//! `owl:imports`: where an import is looked for, and that it counts as schema.

use crate::support::{PREFIXES, canonical, collect, expected, turtle};
use pretty_assertions::assert_eq;
use rdfrog::{Answer, Event, Input, Output, Reasoner, ReasonerBuilder, Regime};
use std::collections::BTreeSet;
use std::path::PathBuf;

const MAIN: &str = ":main owl:imports :trees . :t a :Oak .";
const TREES: &str = ":Oak rdfs:subClassOf :Tree .";
const CATALOG: &str = "catalog-v001.xml";

struct Folder(tempfile::TempDir);

impl Folder {
    /// Each file is Turtle with the usual prefixes, or the entries of a catalog.
    fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        for (name, text) in files {
            let path = folder.path(name);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            let text = if name.ends_with(".xml") {
                format!("<?xml version='1.0'?>\n<catalog>{text}</catalog>")
            } else {
                format!("{PREFIXES}{text}")
            };
            std::fs::write(path, text).unwrap();
        }
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }
}

fn entry(name: &str, place: &str) -> String {
    format!("<uri name='http://example.org/{name}' uri='{place}'/>")
}

fn following() -> ReasonerBuilder<'static> {
    Reasoner::builder(Regime::Core).follow_imports()
}

fn inferred<'a>(
    builder: ReasonerBuilder<'_>,
    input: impl Into<Input<'a>>,
) -> rdfrog::Result<BTreeSet<String>> {
    let reasoner = builder.build()?;
    collect(|output| reasoner.materialize(input, output.inferred_only())).map(canonical)
}

#[track_caller]
fn infers<'a>(builder: ReasonerBuilder<'_>, input: impl Into<Input<'a>>, graph: &str) {
    let lines = inferred(builder, input).unwrap_or_else(|error| panic!("{error:#}"));
    assert_eq!(lines, expected(graph));
}

#[test]
fn imports_are_followed_only_on_request_and_through_cycles() {
    let entries = entry("trees", "sub%20folder/trees.ttl") + &entry("plants", "plants é.ttl");
    let trees = format!("{TREES} :trees owl:imports :main, <http://example.org/plants#> .");
    let folder = Folder::with(&[
        ("main.ttl", MAIN),
        (CATALOG, &entries),
        ("sub folder/trees.ttl", &trees),
        (
            "plants é.ttl",
            ":plants owl:imports :trees . :Tree rdfs:subClassOf :Plant .",
        ),
    ]);
    let main = folder.path("main.ttl");
    infers(Reasoner::builder(Regime::Core), &main, "");
    // That an oak is a plant follows from the schema alone, and so is not written.
    infers(following(), &main, ":t a :Tree, :Plant .");
}

#[test]
fn an_input_is_found_by_its_ontology_or_version_iri_before_any_catalog() {
    for header in [":trees a owl:Ontology .", ":v owl:versionIRI :trees ."] {
        let folder = Folder::with(&[
            ("main.ttl", MAIN),
            (CATALOG, &entry("trees", "other.ttl")),
            ("other.ttl", ":Oak rdfs:subClassOf :Other ."),
        ]);
        let main = || Input::path(folder.path("main.ttl"));
        let trees = || turtle(&format!("{header} {TREES}"));
        infers(following(), [main(), trees()], ":t a :Tree .");
        infers(following().with_schema(trees()), main(), ":t a :Tree .");
        infers(following().with_schema(main()), trees(), ":t a :Tree .");
    }
}

#[test]
fn a_catalog_may_have_groups_rewrites_and_further_catalogs() {
    let group = format!("<group xml:base='lib/'>{}</group>", entry("trees", "trees"));
    let rewrite = "<rewriteURI uriStartString='http://' rewritePrefix='elsewhere/'/>\
        <rewriteURI uriStartString='http://example.org/' rewritePrefix='lib/'/>";
    let next = "<nextCatalog catalog='absent.xml'/><nextCatalog catalog='lib/next.xml'/>";
    let back = entry("trees", "trees") + "<nextCatalog catalog='../mine.xml'/>";
    for entries in [&group, rewrite, next] {
        let folder = Folder::with(&[
            ("mine.xml", entries),
            ("lib/next.xml", &back),
            ("lib/trees", TREES),
        ]);
        let builder = following().with_catalog(folder.path("mine.xml"));
        infers(builder, turtle(MAIN), ":t a :Tree .");
    }
}

#[test]
fn a_rewrite_does_not_lead_out_of_its_folder() {
    let rewrite = "<rewriteURI uriStartString='http://example.org/' rewritePrefix='lib/'/>";
    let folder = Folder::with(&[("mine.xml", rewrite), ("lib/a", ""), ("trees", TREES)]);
    let builder = following().with_catalog(folder.path("mine.xml"));
    let main = turtle(":main owl:imports <http://example.org/%2E%2E/trees> .");
    let error = inferred(builder, main).unwrap_err();
    assert!(error.message().contains("is not found"), "{error}");
}

#[test]
fn only_a_local_file_imports_another_by_its_file_iri() {
    let folder = Folder::with(&[
        ("main.ttl", "[] owl:imports <trees.ttl> . :t a :Oak ."),
        ("trees.ttl", &format!("{TREES} [] owl:imports <main.ttl> .")),
    ]);
    infers(following(), folder.path("main.ttl"), ":t a :Tree .");
    let file = folder.path("trees.ttl");
    let text = turtle(&format!("[] owl:imports <file://{}> .", file.display()));
    let error = inferred(following(), text).unwrap_err();
    assert!(error.message().contains("only a local file"), "{error}");
}

#[test]
fn an_import_that_is_not_found_is_named_with_its_place() {
    let error = inferred(following(), turtle(&format!("\n{MAIN}"))).unwrap_err();
    assert_eq!(
        error.to_string(),
        "test.trig:2: the import <http://example.org/trees> is not found"
    );
    assert!(error.hint().unwrap().contains("--fetch-imports"));
    let folder = Folder::with(&[("main.ttl", MAIN), (CATALOG, &entry("trees", "gone.ttl"))]);
    let error = inferred(following(), folder.path("main.ttl")).unwrap_err();
    assert!(error.message().contains("gone.ttl"), "{error}");
}

#[test]
fn every_kind_of_input_and_every_question_follows_imports() {
    let folder = Folder::with(&[("c.xml", &entry("trees", "t.ttl")), ("t.ttl", TREES)]);
    let builder = || following().with_catalog(folder.path("c.xml"));
    let text = format!("{PREFIXES}{MAIN}");
    let quads = oxttl::TriGParser::new().for_slice(&text);
    infers(builder(), Input::quads(quads.flatten()), ":t a :Tree .");
    infers(
        builder(),
        Input::reader("pipe", text.as_bytes()),
        ":t a :Tree .",
    );

    let reasoner = builder().build().unwrap();
    let entails = |premise| reasoner.entails(turtle(premise), turtle(":t a :Tree ."));
    assert_eq!(entails(MAIN).unwrap().answer(), Answer::Yes);
    // What one input imported is not known to the next.
    assert_eq!(entails(":t a :Oak .").unwrap().answer(), Answer::No);
    assert_eq!(entails(MAIN).unwrap().answer(), Answer::Yes);
    let spelled_out = turtle(&format!("{MAIN} :t a :Tree ."));
    let verdict = reasoner.equivalent(turtle(MAIN), spelled_out).unwrap();
    assert_eq!(verdict.answer(), Answer::Yes);
    let proof = reasoner.explain(turtle(MAIN), ":t a :Tree").unwrap();
    assert!(proof.to_string().contains("t.ttl:1"), "{proof}");
}

#[test]
fn a_stream_follows_the_imports_of_files_and_of_the_schema() {
    let folder = Folder::with(&[("c.xml", &entry("trees", "t.ttl")), ("t.ttl", TREES)]);
    let builder = || following().with_catalog(folder.path("c.xml"));
    let pipe = |text: &str| Input::reader("pipe", std::io::Cursor::new(PREFIXES.to_owned() + text));
    let closure = expected(&format!("{MAIN} :t a :Tree ."));

    let reasoner = builder().build().unwrap();
    let streamed = collect(|output| reasoner.stream(turtle(MAIN), output));
    assert_eq!(canonical(streamed.unwrap()), closure);

    let schema = turtle(":schema owl:imports :trees .");
    let reasoner = builder().with_schema(schema).build().unwrap();
    let streamed = collect(|output| reasoner.stream(pipe(MAIN), output));
    assert_eq!(canonical(streamed.unwrap()), closure);
    let streamer = reasoner.streamer().unwrap();
    let written = collect(|output| streamer.write(turtle(MAIN), output));
    assert_eq!(canonical(written.unwrap()), closure);

    let other = pipe(":main owl:imports :other .");
    let error = reasoner.stream(other, Output::writer(std::io::sink()));
    assert!(error.unwrap_err().message().contains("example.org/other"));
}

#[test]
fn a_note_counts_the_imports_that_name_no_input() {
    let notes = |builder: ReasonerBuilder<'_>, text: &str| -> Vec<String> {
        let (sender, notes) = std::sync::mpsc::channel();
        let listener = move |event| {
            if let Event::Note(note) = event {
                sender.send(note.to_string()).unwrap();
            }
        };
        let reasoner = builder.on_event(listener).build().unwrap();
        collect(|output| reasoner.materialize(turtle(text), output)).unwrap();
        collect(|output| reasoner.stream(turtle(text), output)).unwrap();
        notes.try_iter().collect()
    };
    let core = || Reasoner::builder(Regime::Core);
    let text = ":a owl:imports :b, :c, :d, :e . :b owl:imports :a, :c .";
    let schema = || turtle(":e a owl:Ontology .");
    let note = "2 owl:imports name no input; --imports would follow them";
    assert_eq!(notes(core().with_schema(schema()), text), [note, note]);
    assert_eq!(notes(Reasoner::builder(Regime::Simple), text), [""; 0]);
    let folder = Folder::with(&[("c.xml", &entry("trees", "t.ttl")), ("t.ttl", TREES)]);
    let builder = core().with_catalog(folder.path("c.xml"));
    assert_eq!(notes(builder, MAIN), [""; 0]);
}

#[cfg(feature = "http")]
mod fetching {
    use super::{Folder, Input, PREFIXES, TREES, following, inferred, infers};
    use crate::server::{Server, reply};

    /// Serves Turtle with the usual prefixes, by its path.
    fn serve(documents: Vec<(&'static str, String)>) -> Server {
        Server::start(move |path, stream| {
            let (_, text) = documents.iter().find(|(name, _)| *name == path).unwrap();
            reply(stream, "200 OK", format!("{PREFIXES}{text}"));
        })
    }

    fn requested_paths(server: &Server) -> Vec<String> {
        let path = |head: &String| head.split(' ').nth(1).unwrap().to_owned();
        server.requests().iter().map(path).collect()
    }

    #[test]
    fn each_document_is_fetched_once_and_only_on_request() {
        let server = serve(vec![
            ("/main", "[] owl:imports <a>, <b> . :t a :Oak .".into()),
            ("/a", "[] owl:imports <b>, <main> .".into()),
            ("/b", format!("[] owl:imports <a> . {TREES}")),
        ]);
        let main = || Input::url(server.url("/main"));
        assert!(inferred(following(), main()).is_err());
        assert_eq!(requested_paths(&server), ["/main"]);
        infers(following().fetch_imports(), main(), ":t a :Tree .");
        assert_eq!(requested_paths(&server), ["/main", "/a", "/b"]);
    }

    #[test]
    fn a_fetched_document_opens_no_local_file() {
        let folder = Folder::with(&[("trees.ttl", TREES)]);
        let file = folder.path("trees.ttl");
        let remote = format!("[] owl:imports <file://{}> .", file.display());
        let server = serve(vec![("/remote", remote)]);
        let address = server.url("/remote");
        let main = folder.path("main.ttl");
        let text = format!("{PREFIXES} [] owl:imports <{address}> .");
        std::fs::write(&main, text).unwrap();
        let error = inferred(following().fetch_imports(), main).unwrap_err();
        assert!(error.message().contains("only a local file"), "{error}");
    }
}
