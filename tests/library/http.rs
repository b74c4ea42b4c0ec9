//! Inputs and contexts from a server of our own on loopback.

use crate::server::{Server, reply};
use crate::support::{canonical, expected, read};
use rdfrog::{ErrorKind, Input};
use std::net::TcpStream;
use std::time::Duration;

const CONTEXT: &str = r#"{"@context": {"p": "http://example.org/p"}}"#;

fn respond(path: &str, stream: TcpStream) {
    let (head, body) = match path {
        "/ns" => ("303 See Other\r\nLocation: /moved", ""),
        "/moved" => ("301 Moved\r\nLocation: /doc", ""),
        "/loop" => ("302 Found\r\nLocation: /loop", ""),
        "/doc" => (
            "200 OK\r\nContent-Type: text/turtle; charset=utf-8",
            "<#s> <a:p> 1 .",
        ),
        "/context" => ("200 OK\r\nContent-Type: application/ld+json", CONTEXT),
        "/cut" => ("200 OK\r\nContent-Length: 999", "<a:s> <a:p> 1 .\n"),
        "/silent" => return std::thread::sleep(Duration::from_secs(20)),
        _ => ("404 Not Found", ""),
    };
    reply(stream, head, body);
}

#[test]
fn a_hash_iri_is_fetched_through_redirects_with_content_negotiation() {
    let running = Server::start(respond);
    let server = running.url("");
    let dataset = read(Input::url(format!("{server}/ns#Dog"))).unwrap();
    assert_eq!(
        canonical(dataset),
        expected(&format!("<{server}/doc#s> <a:p> 1 ."))
    );
    let requests = running.requests();
    assert!(requests[0].starts_with("GET /ns HTTP"), "{requests:?}");
    assert!(
        requests
            .iter()
            .all(|head| head.contains("text/turtle") && head.contains("application/rdf+xml"))
    );
}

#[test]
fn a_failed_fetch_is_an_error_that_names_the_iri() {
    let running = Server::start(respond);
    let server = running.url("");
    for path in ["missing", "loop", "cut", "silent"] {
        let url = format!("{server}/{path}");
        let error = read(Input::url(&url).with_fetch_timeout(Duration::from_secs(1))).unwrap_err();
        assert_eq!(
            (error.kind(), error.place().unwrap().file()),
            (ErrorKind::Io, &*url),
            "{error}"
        );
    }
}

#[test]
fn nothing_that_a_document_names_is_fetched_unless_it_is_allowed() {
    let running = Server::start(respond);
    let server = running.url("");
    let (context, file) = (
        format!("{server}/context"),
        tempfile::NamedTempFile::new().unwrap(),
    );
    std::fs::write(&file, CONTEXT).unwrap();
    let json = || {
        Input::text(
            "a.jsonld",
            format!(r#"{{"@context": "{context}", "@id": "a:s", "p": "x"}}"#),
        )
    };
    assert!(format!("{:#}", read(json()).unwrap_err()).contains("--fetch-contexts"));
    assert_eq!(
        canonical(read(json().with_context(&context, &file)).unwrap()),
        expected("<a:s> :p 'x' .")
    );

    let entity = format!(
        "<!DOCTYPE r [<!ENTITY e SYSTEM '{context}'>]><r:Description xmlns:r='http://www.w3.org/1999/02/22-rdf-syntax-ns#'>\
         <r:value>&e;</r:value></r:Description>"
    );
    assert!(
        read(Input::text("a.rdf", entity))
            .unwrap_err()
            .message()
            .contains("external")
    );
    assert_eq!(running.requests().len(), 0);

    assert_eq!(
        canonical(read(json().fetch_contexts()).unwrap()),
        expected("<a:s> :p 'x' .")
    );
}
