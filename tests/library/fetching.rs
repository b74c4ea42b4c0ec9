//! A reply is read whole and in the right encoding, and a password stays with its server.

use crate::server::{Server, reply};
use crate::support::{canonical, expected, read};
use rdfrog::{ErrorKind, Input};
use std::io::Write;

const TRIPLE: &str = "<a:s> <a:p> <a:o> .\n";

#[test]
fn a_part_of_a_document_is_an_error() {
    for (head, body) in [
        ("206 Partial\r\nContent-Range: bytes 0-19/40", TRIPLE),
        ("206 Partial\r\nContent-Range: bytes 20-39/40", TRIPLE),
        ("206 Partial", TRIPLE),
        ("202 Accepted", ""),
        ("304 Not Modified", ""),
        ("300 Multiple Choices", TRIPLE),
        (
            "200 OK\r\nTransfer-Encoding: chunked",
            "14\r\n<a:s> <a:p> <a:o> .\n\r\n",
        ),
    ] {
        let server = Server::start(move |_, stream| reply(stream, head, body));
        let error = read(Input::url(server.url("/a.nt")).skip_errors()).expect_err(head);
        assert_eq!(error.kind(), ErrorKind::Io, "{head}: {error}");
    }
    let whole = "206 Partial\r\nContent-Range: bytes 0-19/20";
    let server = Server::start(move |_, stream| reply(stream, whole, TRIPLE));
    assert_eq!(read(Input::url(server.url("/a.nt"))).unwrap().len(), 1);
}

#[test]
fn a_reset_is_not_the_end_of_a_body() {
    let listener = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    let url = format!("http://{}/a.nt", listener.local_addr().unwrap());
    std::thread::spawn(move || {
        // To close a socket with the request unread resets the connection.
        let (mut stream, _) = listener.accept().unwrap();
        stream.peek(&mut [0]).unwrap();
        write!(stream, "HTTP/1.1 200 OK\r\n\r\n{}", TRIPLE.repeat(50_000)).unwrap();
    });
    let error = read(Input::url(url).skip_errors()).unwrap_err();
    assert!(error.message().contains("reset"), "{error}");
}

#[test]
fn the_servers_charset_counts_for_xml_and_html_alone() {
    let latin1 = |text: &str| text.chars().map(|c| c as u8).collect::<Vec<_>>();
    let xml = |encoding: &str| {
        format!(
            "<?xml version='1.0' encoding='{encoding}'?>\
             <r:Description xmlns:r='http://www.w3.org/1999/02/22-rdf-syntax-ns#' xmlns:a='a:' r:about='a:s' a:p='é'/>"
        )
    };
    let page = "<!DOCTYPE html><meta charset=utf-8><p about=a:s property=a:p>é</p>";
    for (media_type, body) in [
        (
            "text/turtle; charset=iso-8859-1",
            "<a:s> <a:p> 'é' .".into(),
        ),
        (
            "text/plain; charset=iso-8859-1",
            "<a:s> <a:p> \"é\" .".into(),
        ),
        (
            "application/ld+json; charset=latin1",
            r#"{"@id": "a:s", "a:p": "é"}"#.into(),
        ),
        (
            "application/rdf+xml; Charset=\"ISO-8859-1\"",
            latin1(&xml("UTF-8")),
        ),
        (
            "application/rdf+xml; charset=utf-8",
            xml("ISO-8859-1").into(),
        ),
        (
            "application/rdf+xml; charset=binary",
            latin1(&xml("ISO-8859-1")),
        ),
        (
            "application/rdf+xml; charset=latin1",
            format!("\u{FEFF}{}", xml("UTF-8")).into(),
        ),
        ("text/html; charset=windows-1252", latin1(page)),
    ] {
        let head = format!("200 OK\r\nContent-Type: {media_type}");
        let server = Server::start(move |_, stream| reply(stream, &head, &body));
        let dataset = read(Input::url(server.url("/a"))).expect(media_type);
        assert_eq!(
            canonical(dataset),
            expected("<a:s> <a:p> 'é' ."),
            "{media_type}"
        );
    }
}

#[test]
fn a_password_goes_to_its_own_server_and_nowhere_else() {
    let other = Server::start(|_, stream| reply(stream, "200 OK", "<#s> <a:p> 1 ."));
    let away = format!("302 Found\r\nLocation: {}", other.url("/doc"));
    let own = Server::start(move |path, stream| match path {
        "/near" => reply(stream, "302 Found\r\nLocation: doc", ""),
        "/away" => reply(stream, &away, ""),
        "/doc" => reply(stream, "200 OK", "<#s> <a:p> 1 ."),
        "/bad" => reply(stream, "200 OK", "oops"),
        _ => reply(stream, "404 Not Found", ""),
    });
    let input = |path: &str| Input::url(format!("http://ann:s%40fe@{}{path}", own.host));
    for (path, server) in [("/near", &own), ("/away", &other)] {
        let triple = format!("<{}> <a:p> 1 .", server.url("/doc#s"));
        assert_eq!(canonical(read(input(path)).unwrap()), expected(&triple));
    }
    let requests = own.requests();
    assert_eq!(requests.len(), 3);
    assert!(
        requests
            .iter()
            .all(|head| head.contains("authorization: Basic YW5uOnNAZmU="))
    );
    assert!(!other.requests()[0].contains("authorization"));
    for path in ["/bad", "/missing"] {
        let shown = format!("{:?} {:#}", input(path), read(input(path)).unwrap_err());
        assert!(
            shown.contains(&own.url(path)) && !shown.contains("s%40fe"),
            "{shown}"
        );
    }
}
