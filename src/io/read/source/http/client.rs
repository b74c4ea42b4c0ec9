//! Follows an address to its document. A thread of its own does the waiting, so that the work can be cancelled.

use super::address::without_credentials;
use super::request::{Reply, Target, TimeLimit, describe, send};
use super::response::Response;
use crate::base::{Control, Error, Result};
use crate::io::read::input::ReadOptions;
use std::io::{self, BufRead, Cursor, Read};
use std::sync::mpsc::{Receiver, RecvTimeoutError, SyncSender, sync_channel};
use std::time::Duration;

const MOST_REDIRECTS: usize = 10;
const CHUNK_BYTES: usize = 1 << 16;
const CHUNKS_AHEAD: usize = 16;
const BETWEEN_CHECKS: Duration = Duration::from_millis(100);

pub(super) fn get(
    iri: &str,
    accept: &'static str,
    options: &ReadOptions,
    control: Option<Control>,
) -> Result<Response> {
    let failed = |cause| {
        let doing = format!("cannot fetch <{}>", without_credentials(iri));
        Error::io(&doing, cause)
    };
    let target = Target::parse(iri).map_err(failed)?;
    let limit = TimeLimit::starting_now(options.fetch_timeout);
    let (sender, responses) = sync_channel(1);
    let body_control = control.clone();
    let fetch = move || match follow(target, accept, limit) {
        Ok((target, reply)) => deliver(&target, reply, &sender, body_control),
        Err(error) => drop(sender.send(Err(error))),
    };
    std::thread::Builder::new().spawn(fetch).map_err(failed)?;
    receive(&responses, control.as_ref()).map_err(failed)
}

/// The reply with the document, and where it came from.
fn follow(mut target: Target, accept: &str, limit: TimeLimit) -> io::Result<(Target, Reply)> {
    for _ in 0..=MOST_REDIRECTS {
        let reply = send(&target, accept, limit)?;
        match reply.headers().get("location") {
            Some(location) if reply.status().is_redirection() => {
                target = target.redirect(location.as_bytes())?;
            }
            _ => return require_whole(&reply).map(|()| (target, reply)),
        }
    }
    Err(io::Error::other(format!(
        "there are more than {MOST_REDIRECTS} redirects"
    )))
}

fn require_whole(reply: &Reply) -> io::Result<()> {
    let status = reply.status().as_u16();
    let fault = match (status, header(reply, "content-range")) {
        (200 | 203, None) => return Ok(()),
        (200 | 203 | 206, Some(range)) if is_whole(&range) == Some(true) => return Ok(()),
        (200 | 203 | 206, _) => "sent only a part of the document,",
        _ => "answered",
    };
    Err(io::Error::other(format!(
        "the server {fault} with status {status}"
    )))
}

/// Whether a range such as `bytes 0-99/100` is all of the document.
fn is_whole(range: &str) -> Option<bool> {
    let (last, length) = range.strip_prefix("bytes 0-")?.split_once('/')?;
    Some(last.parse::<u64>().ok()?.checked_add(1) == length.parse().ok())
}

fn header(reply: &Reply, name: &str) -> Option<String> {
    let value = reply.headers().get(name)?;
    Some(String::from_utf8_lossy(value.as_bytes()).into_owned())
}

/// Sends the response, and then its body chunk by chunk, until nobody listens.
fn deliver(
    target: &Target,
    reply: Reply,
    responses: &SyncSender<io::Result<Response>>,
    control: Option<Control>,
) {
    let (sender, chunks) = sync_channel(CHUNKS_AHEAD);
    let links = reply.headers().get_all("link").iter();
    let links: Vec<&str> = links.filter_map(|link| link.to_str().ok()).collect();
    let _ = responses.send(Ok(Response {
        body: Box::new(Body {
            chunks: Some(chunks),
            chunk: Cursor::default(),
            control,
        }),
        url: target.url(),
        media_type: header(&reply, "content-type"),
        links: links.join(","),
    }));
    let mut body = reply.into_body().into_reader();
    loop {
        let mut chunk = vec![0; CHUNK_BYTES];
        let read = body.read(&mut chunk);
        let is_last = !matches!(read, Ok(1..));
        let message = read.map_err(incomplete).map(|length| {
            chunk.truncate(length);
            chunk
        });
        if sender.send(message).is_err() || is_last {
            return;
        }
    }
}

fn incomplete(error: io::Error) -> io::Error {
    let cause = describe(error.into());
    io::Error::new(cause.kind(), format!("the reply is incomplete: {cause}"))
}

fn receive<T>(messages: &Receiver<io::Result<T>>, control: Option<&Control>) -> io::Result<T> {
    loop {
        match messages.recv_timeout(BETWEEN_CHECKS) {
            Ok(message) => return message,
            Err(RecvTimeoutError::Timeout) => control.map_or(Ok(()), Control::check)?,
            Err(RecvTimeoutError::Disconnected) => {
                return Err(io::Error::other("the fetch has broken off"));
            }
        }
    }
}

struct Body {
    /// `None` after the empty chunk, which alone says that the body is whole.
    chunks: Option<Receiver<io::Result<Vec<u8>>>>,
    chunk: Cursor<Vec<u8>>,
    control: Option<Control>,
}

impl Read for Body {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.chunk.fill_buf()?.is_empty()
            && let Some(chunks) = &self.chunks
        {
            let chunk = receive(chunks, self.control.as_ref())?;
            if chunk.is_empty() {
                self.chunks = None;
            }
            self.chunk = Cursor::new(chunk);
        }
        self.chunk.read(buffer)
    }
}
