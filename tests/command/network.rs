//! The environment's proxies and certificates, with servers of our own on loopback.

use crate::Folder;
use crate::server::{Server, reply};
use rustls::pki_types::pem::PemObject;
use rustls::pki_types::{CertificateDer, PrivateKeyDer};
use rustls::{ServerConfig, ServerConnection, StreamOwned};
use std::io::{self, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::Arc;

const TRIPLE: &str = "<a:s> <a:p> <a:o> .\n";
const CLEAN: &str = "unset {http,https,all,no}_proxy {HTTP,HTTPS,ALL,NO}_PROXY SSL_CERT_FILE;";

fn giving_the_triple() -> Server {
    Server::start(|_, stream| reply(stream, "200 OK", TRIPLE))
}

#[test]
fn plain_http_is_asked_of_the_proxy_and_not_tunnelled() {
    let origin = giving_the_triple();
    let proxy = giving_the_triple();
    let folder = Folder::with(&[]);
    let fetch = |variables: &str| {
        let url = origin.url("/a.nt?b");
        let closure = folder.output(&format!("{CLEAN} {variables} rdfrog materialize '{url}'"));
        assert_eq!(closure, TRIPLE);
    };
    fetch(&format!("http_proxy=ann:s%40fe@{}", proxy.host));
    let [request] = &proxy.requests()[..] else {
        panic!("one request");
    };
    assert!(
        request.starts_with(&format!("GET {} HTTP", origin.url("/a.nt?b"))),
        "{request}"
    );
    assert!(
        request.contains(&format!("host: {}\n", origin.host)),
        "{request}"
    );
    assert!(
        request.contains("proxy-authorization: Basic YW5uOnNAZmU="),
        "{request}"
    );
    assert!(origin.requests().is_empty());

    fetch(&format!("https_proxy={0} HTTP_PROXY={0}", proxy.host));
    fetch(&format!("http_proxy={} no_proxy=127.0.0.0/8", proxy.host));
    assert!(proxy.requests().is_empty());
    assert_eq!(origin.requests().len(), 2);
}

/// Makes `NAME.pem` and `NAME.key`.
fn make_certificate(folder: &Folder, name: &str, options: &str) {
    folder.output(&format!(
        "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN={name} \
         -keyout {name}.key -out {name}.pem {options}"
    ));
}

/// The host of a server that gives the triple without a length. For `/cut` it does not close TLS in order.
fn serve_tls(folder: &Folder, name: &str) -> String {
    let certificate = CertificateDer::from_pem_file(folder.path(&format!("{name}.pem"))).unwrap();
    let key = PrivateKeyDer::from_pem_file(folder.path(&format!("{name}.key"))).unwrap();
    #[expect(deprecated, reason = "ring has no post-quantum key exchange")]
    let ring = Arc::new(rustls::crypto::ring::default_provider());
    let config = ServerConfig::builder_with_provider(ring).with_safe_default_protocol_versions();
    let config = config.unwrap().with_no_client_auth();
    let config = Arc::new(config.with_single_cert(vec![certificate], key).unwrap());
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let host = listener.local_addr().unwrap().to_string();
    let answer = move |socket: TcpStream| -> io::Result<()> {
        let mut tls = StreamOwned::new(ServerConnection::new(Arc::clone(&config)).unwrap(), socket);
        let mut request = [0; 4096];
        let length = tls.read(&mut request)?;
        write!(tls, "HTTP/1.1 200 OK\r\n\r\n{TRIPLE}")?;
        if !request[..length].starts_with(b"GET /cut") {
            tls.conn.send_close_notify();
        }
        tls.flush()
    };
    std::thread::spawn(move || {
        listener
            .incoming()
            .flatten()
            .for_each(|socket| drop(answer(socket)))
    });
    host
}

#[test]
fn ssl_cert_file_names_an_authority_or_the_server_itself() {
    const NAMED: &str = "-addext subjectAltName=IP:127.0.0.1";
    let folder = Folder::with(&[]);
    make_certificate(&folder, "own", NAMED);
    make_certificate(&folder, "ca", "");
    let leaf = "-CA ca.pem -CAkey ca.key -addext basicConstraints=CA:FALSE";
    make_certificate(&folder, "signed", &format!("{NAMED} {leaf}"));
    make_certificate(&folder, "misnamed", "-addext subjectAltName=DNS:other.test");
    for (server, trusted, path, fault) in [
        ("own", "own.pem", "a", None),
        ("signed", "ca.pem", "a", None),
        ("own", "ca.pem", "a", Some("UnknownIssuer")),
        ("signed", "", "a", Some("SSL_CERT_FILE")),
        ("misnamed", "misnamed.pem", "a", Some("not valid for name")),
        ("own", "missing.pem", "a", Some("missing.pem")),
        ("own", "own.key", "a", Some("no certificate")),
        ("own", "own.pem", "cut", Some("incomplete")),
    ] {
        let host = serve_tls(&folder, server);
        let run = folder.run(&format!(
            "{CLEAN} SSL_CERT_FILE={trusted} rdfrog materialize https://{host}/{path}"
        ));
        match fault {
            None => assert_eq!(run.out, TRIPLE, "{server}: {run:?}"),
            Some(fault) => assert!(run.code == 2 && run.err.contains(fault), "{fault}: {run:?}"),
        }
    }
}

#[test]
fn https_is_tunnelled_through_its_proxy() {
    let folder = Folder::with(&[]);
    make_certificate(&folder, "own", "-addext subjectAltName=IP:127.0.0.1");
    let host = serve_tls(&folder, "own");
    let target = host.clone();
    let proxy = Server::start(move |_, mut client| {
        let mut server = TcpStream::connect(&target).unwrap();
        client.write_all(b"HTTP/1.1 200 OK\r\n\r\n").unwrap();
        let mut from_client = client.try_clone().unwrap();
        let mut to_server = server.try_clone().unwrap();
        std::thread::spawn(move || io::copy(&mut from_client, &mut to_server));
        let _ = io::copy(&mut server, &mut client);
    });
    let closure = folder.output(&format!(
        "{CLEAN} HTTPS_PROXY={} SSL_CERT_FILE=own.pem rdfrog materialize https://{host}/a",
        proxy.url("")
    ));
    assert_eq!(closure, TRIPLE);
    assert!(proxy.requests()[0].starts_with(&format!("CONNECT {host} ")));
}
