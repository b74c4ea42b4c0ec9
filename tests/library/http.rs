//! Inputs and contexts from a server of our own on loopback.

use crate::support::{canonical, expected, read};
use rdfrog::{ErrorKind, Input};
use std::io::{BufRead, BufReader, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

const CONTEXT: &str = r#"{"@context": {"p": "http://example.org/p"}}"#;

/// The server's address, and the head of each request that it gets.
fn serve() -> (String, Receiver<String>) {
    let (listener, (sender, requests)) =
        (TcpListener::bind("127.0.0.1:0").unwrap(), mpsc::channel());
    let address = format!("http://{}", listener.local_addr().unwrap());
    std::thread::spawn(move || {
        for stream in listener.incoming().map(Result::unwrap) {
            let lines = BufReader::new(&stream)
                .lines()
                .map(Result::unwrap)
                .take_while(|line| !line.is_empty());
            let head = lines.collect::<Vec<_>>().join("\n").to_lowercase();
            let path = head.split(' ').nth(1).unwrap().to_owned();
            let _ = sender.send(head);
            std::thread::spawn(move || respond(&path, stream));
        }
    });
    (address, requests)
}

fn respond(path: &str, mut stream: TcpStream) {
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
    let _ = write!(stream, "HTTP/1.1 {head}\r\nConnection: close\r\n\r\n{body}");
}

#[test]
fn a_hash_iri_is_fetched_through_redirects_with_content_negotiation() {
    let (server, requests) = serve();
    let dataset = read(Input::url(format!("{server}/ns#Dog"))).unwrap();
    assert_eq!(
        canonical(dataset),
        expected(&format!("<{server}/doc#s> <a:p> 1 ."))
    );
    let requests: Vec<String> = requests.try_iter().collect();
    assert!(requests[0].starts_with("get /ns http"), "{requests:?}");
    assert!(
        requests
            .iter()
            .all(|head| head.contains("text/turtle") && head.contains("application/rdf+xml"))
    );
}

#[test]
fn a_failed_fetch_is_an_error_that_names_the_iri() {
    let (server, _requests) = serve();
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
    let (server, requests) = serve();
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
    assert_eq!(requests.try_iter().count(), 0);

    assert_eq!(
        canonical(read(json().fetch_contexts()).unwrap()),
        expected("<a:s> :p 'x' .")
    );
}
