//! An HTTP server on loopback, which answers as a test tells it to.

use std::io::{BufRead, BufReader, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver};

pub struct Server {
    /// Its address and port.
    pub host: String,
    requests: Receiver<String>,
}

impl Server {
    /// `respond` gets the path of each request, and the connection.
    pub fn start(respond: impl Fn(&str, TcpStream) + Send + Sync + 'static) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let host = listener.local_addr().unwrap().to_string();
        let (sender, requests) = mpsc::channel();
        let respond = Arc::new(respond);
        std::thread::spawn(move || {
            for stream in listener.incoming().map(Result::unwrap) {
                let lines = BufReader::new(&stream).lines().map(Result::unwrap);
                let head: String = lines
                    .take_while(|line| !line.is_empty())
                    .map(|line| line + "\n")
                    .collect();
                let path = head.split(' ').nth(1).unwrap().to_owned();
                let _ = sender.send(head);
                let respond = Arc::clone(&respond);
                std::thread::spawn(move || respond(&path, stream));
            }
        });
        Self { host, requests }
    }

    pub fn url(&self, path: &str) -> String {
        format!("http://{}{path}", self.host)
    }

    /// The head of each request since the last call.
    pub fn requests(&self) -> Vec<String> {
        self.requests.try_iter().collect()
    }
}

/// `head` is the status, and any headers. The body ends where the connection does.
pub fn reply(mut stream: TcpStream, head: &str, body: impl AsRef<[u8]>) {
    let head = format!("HTTP/1.1 {head}\r\nConnection: close\r\n\r\n");
    let _ = stream.write_all(&[head.as_bytes(), body.as_ref()].concat());
}
