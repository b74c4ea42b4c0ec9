//! One small graph, saved in the ways that people save it.

use crate::support::{canonical, expected, read};
use pretty_assertions::assert_eq;
use rdfrog::{Event, Input, Output, Reasoner, Regime};
use std::io::{Cursor, Write};
use std::sync::mpsc;

const GRAPH: &str = r#":s :p "café" ."#;

/// The graph in each syntax, with its extension.
const DOCUMENTS: [(&str, &str); 7] = [
    (
        "nt",
        "# A comment\n<http://example.org/s> <http://example.org/p> \"café\" .\n",
    ),
    (
        "nq",
        "<http://example.org/s> <http://example.org/p> \"café\" .\n",
    ),
    (
        "ttl",
        "# A comment\n@prefix : <http://example.org/> .\n:s :p \"café\" .\n",
    ),
    (
        "trig",
        "PREFIX : <http://example.org/>\n{ :s :p \"café\" }\n",
    ),
    (
        "rdf",
        "<?xml version='1.0'?>\n<!DOCTYPE rdf:RDF [<!ENTITY e 'http://example.org/'>]>\n\
         <rdf:RDF xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns#' xmlns='&e;'>\n\
         <rdf:Description rdf:about='&e;s'><p>café</p></rdf:Description>\n</rdf:RDF>\n",
    ),
    (
        "jsonld",
        "{\n\"@id\": \"http://example.org/s\",\n\"http://example.org/p\": \"café\"\n}\n",
    ),
    (
        "html",
        "<!DOCTYPE html>\n<html><head></head>\n<p about=http://example.org/s property=http://example.org/p>café</p>\n",
    ),
];

#[track_caller]
fn reads_clean(name: &str, bytes: &[u8]) {
    let dataset = read(Input::reader(name, bytes)).unwrap_or_else(|error| panic!("{error:#}"));
    assert_eq!(
        canonical(dataset),
        expected(GRAPH),
        "{name}: {}",
        String::from_utf8_lossy(bytes)
    );
}

fn latin1(text: &str) -> Vec<u8> {
    text.chars().map(|c| c as u8).collect()
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), Default::default());
    encoder
        .write_all(bytes)
        .and_then(|()| encoder.finish())
        .unwrap()
}

fn bzip2(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = bzip2::write::BzEncoder::new(Vec::new(), Default::default());
    encoder
        .write_all(bytes)
        .and_then(|()| encoder.finish())
        .unwrap()
}

fn zstd(bytes: &[u8]) -> Vec<u8> {
    zstd::encode_all(bytes, 0).unwrap()
}

fn xz(bytes: &[u8]) -> Vec<u8> {
    liblzma::encode_all(bytes, 0).unwrap()
}

fn zip(bytes: &[u8]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    archive
        .start_file("data.n3", zip::write::SimpleFileOptions::default())
        .unwrap();
    archive.write_all(bytes).unwrap();
    archive.finish().unwrap().into_inner()
}

#[test]
fn marks_encodings_and_line_ends_change_nothing() {
    for (extension, text) in DOCUMENTS {
        let (name, marked) = (format!("a.{extension}"), format!("\u{FEFF}{text}"));
        for text in [
            text,
            &marked,
            &text.replace('\n', "\r"),
            &text.replace('\n', "\r\n"),
            text.trim_end(),
        ] {
            reads_clean(&name, text.as_bytes());
        }
        for text in [text, &marked] {
            reads_clean(
                &name,
                &text
                    .encode_utf16()
                    .flat_map(u16::to_le_bytes)
                    .collect::<Vec<_>>(),
            );
            reads_clean(
                &name,
                &text
                    .encode_utf16()
                    .flat_map(u16::to_be_bytes)
                    .collect::<Vec<_>>(),
            );
        }
    }
}

#[test]
fn latin1_is_read_where_it_is_declared_or_named() {
    reads_clean(
        "a.rdf",
        &latin1(&DOCUMENTS[4].1.replace("?>", " encoding='ISO-8859-1'?>")),
    );
    reads_clean(
        "a.html",
        &latin1(
            &DOCUMENTS[6]
                .1
                .replace("<head>", "<head><meta charset=iso-8859-1>"),
        ),
    );
    for (_, text) in DOCUMENTS {
        let input = || Input::reader("a", Cursor::new(latin1(text)));
        assert!(
            format!("{:#}", read(input()).unwrap_err()).contains("--encoding"),
            "{text}"
        );
        assert_eq!(
            canonical(read(input().with_encoding("latin1")).unwrap()),
            expected(GRAPH)
        );
    }
}

#[test]
fn the_content_decides_and_not_the_name() {
    for (extension, text) in DOCUMENTS {
        let own = format!("A.{}", extension.to_uppercase());
        for name in [
            &own, "a", "a.owl", "a.nt", "a.ttl", "a.json", "a.txt", "a.nt.gz",
        ] {
            reads_clean(name, text.as_bytes());
        }
    }
}

#[test]
fn compression_is_known_by_its_first_bytes() {
    for (_, text) in DOCUMENTS {
        let (first, second) = text.as_bytes().split_at(20);
        for compress in [gzip, bzip2, zstd, xz] {
            reads_clean("a.ttl", &compress(text.as_bytes()));
            reads_clean("members", &[compress(first), compress(second)].concat());
        }
        reads_clean("a", &zip(text.as_bytes()));
        reads_clean("a", &zip(&gzip(text.as_bytes())));
    }
}

#[test]
fn an_archive_that_is_cut_short_is_an_error_even_when_errors_are_skipped() {
    for compress in [gzip, bzip2, zstd, xz, zip] {
        let whole = compress(DOCUMENTS[0].1.as_bytes());
        for length in [whole.len() / 2, whole.len() - 3] {
            assert!(
                read(Input::reader("cut", &whole[..length]).skip_errors()).is_err(),
                "{:?}",
                &whole[..4]
            );
        }
    }
}

#[test]
fn a_folder_stands_for_its_rdf_files_whatever_they_are_called() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir(folder.path().join("sub dir")).unwrap();
    std::fs::write(
        folder.path().join("sub dir/données é.TTL"),
        "<> <a:p> <a:o> .",
    )
    .unwrap();
    std::fs::write(folder.path().join("README.md"), "Not RDF.").unwrap();
    let lines = Vec::from_iter(canonical(
        read(Input::path(folder.path()).strict()).unwrap(),
    ));
    assert!(
        matches!(&lines[..], [line] if line.starts_with("<file:///") && line.contains("/sub%20dir/")),
        "{lines:?}"
    );
}

#[test]
fn errors_show_the_line_and_suggest_the_fix() {
    let error = read(Input::text(
        "a.ttl",
        "<a:s> <a:p> 1 .\n<a:é> rdfs:label 2 .",
    ))
    .unwrap_err();
    assert_eq!(error.place().unwrap().to_string(), "a.ttl:2:7");
    assert!(
        format!("{error:#}").contains("| <a:é> rdfs:label 2 .\n  |       ^"),
        "{error:#}"
    );
    assert!(
        error
            .hint()
            .unwrap()
            .contains("@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#>")
    );
    for (text, cause) in [
        (
            "version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 1\n",
            "Git LFS",
        ),
        (
            "<!DOCTYPE html><html><title>Not found</title></html>",
            "web page",
        ),
        (
            "<?xml version='1.0'?><Ontology xmlns='http://www.w3.org/2002/07/owl#'></Ontology>",
            "OWL/XML",
        ),
        ("format-version: 1.2\n\n[Term]\nid: GO:1\n", "OBO"),
    ] {
        let error = read(Input::text("a.owl", text)).unwrap_err();
        assert!(format!("{error:#}").contains(cause), "{error:#}");
    }
}

#[test]
fn faults_that_are_tolerated_are_reported() {
    let (sender, warnings) = mpsc::channel();
    let listener = move |event| {
        if let Event::Warning(warning) = event {
            sender
                .send(warning.place().and_then(|place| place.line()))
                .unwrap();
        }
    };
    let reasoner = Reasoner::builder(Regime::Simple)
        .on_event(listener)
        .build()
        .unwrap();
    let text = "<a:s> <a:p> <a:[> .\n<a:s> <a:p> 'a'@toolongforatag .\n<a:s> <a:p> 1, oops ;\n <a:q> 2 .\n<a:s> <a:p> 3 .";
    let summary = reasoner
        .materialize(
            Input::text("a.ttl", text).skip_errors(),
            Output::writer(std::io::sink()),
        )
        .unwrap();
    assert_eq!((summary.read(), summary.skipped()), (3, 1));
    assert_eq!(
        warnings.try_iter().collect::<Vec<_>>(),
        [Some(1), Some(2), Some(3)]
    );
}

#[cfg(feature = "rdf-12")]
#[test]
fn a_document_may_end_in_an_empty_string() {
    let input = Input::text("a.ttl", "<a:s> <a:p> <a:o> . VERSION ''").strict();
    assert_eq!(read(input).unwrap().len(), 1);
}

#[test]
fn an_xml_literal_has_its_canonical_form() {
    let text = "<r:RDF xmlns:r='http://www.w3.org/1999/02/22-rdf-syntax-ns#' xmlns:a='a:' xmlns:unused='u:'>\
        <r:Description r:about='a:s' xmlns='d:'><a:p r:parseType = 'Literal'>\
        <b a:y='&#34;' z='1'><!-- c --><a:i xmlns=''><j/></a:i></b>&#65;<![CDATA[<]]></a:p></r:Description></r:RDF>";
    let form = r#"<b xmlns="d:" xmlns:a="a:" z="1" a:y="&quot;"><!-- c --><a:i><j xmlns=""></j></a:i></b>A&lt;"#;
    let dataset = read(Input::text("a.rdf", text)).unwrap();
    assert_eq!(
        canonical(dataset),
        expected(&format!("<a:s> <a:p> '{form}'^^rdf:XMLLiteral ."))
    );
}

#[test]
fn nesting_up_to_the_limits_is_read_on_an_ordinary_thread() {
    let nest = |open: &str, middle: &str, close: &str, depth| {
        open.repeat(depth) + middle + &close.repeat(depth)
    };
    let xml = "<r:Seq xmlns:r='http://www.w3.org/1999/02/22-rdf-syntax-ns#'><r:value r:parseType='Literal'><b/></r:value><r:li>";
    for (text, triples) in [
        (
            nest(r#"{"a:p":"#, "1", "}", 512).replacen('{', r#"{"@id":"a:s","#, 1),
            512,
        ),
        (
            format!("<a:s> <a:p> {} .", nest("[ <a:p> ", "1", "]", 10_000)),
            10_001,
        ),
        (
            format!(
                "<a:s> <a:p> {} .",
                nest("<<( <a:s> <a:p> ", "1", " )>>", 512)
            ),
            1,
        ),
        (nest(xml, "", "</r:li></r:Seq>", 1000), 3000),
    ] {
        assert_eq!(read(Input::text("deep", text)).unwrap().len(), triples);
    }
}

#[test]
fn a_term_may_be_larger_than_any_buffer() {
    let long = "x".repeat(20 << 20);
    for (extension, text) in &DOCUMENTS[..6] {
        let (input, mut bytes) = (
            Input::text(format!("a.{extension}"), text.replace("café", &long)),
            Vec::new(),
        );
        crate::support::reasoner(Regime::Simple)
            .materialize(input, Output::writer(&mut bytes))
            .unwrap();
        assert_eq!(
            bytes.len(),
            DOCUMENTS[1].1.len() - "café".len() + long.len(),
            "{extension}"
        );
    }
}
