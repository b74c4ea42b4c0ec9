//! One GET request. The body comes through a thread, so that a server that falls silent can be given up on.

use super::{Response, without_fragment};
use crate::base::{Control, Error, Result};
use crate::io::read::input::ReadOptions;
use percent_encoding::{AsciiSet, CONTROLS, utf8_percent_encode};
use rustls::crypto::CryptoProvider;
use std::io::{self, BufRead, Cursor, Read};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError, sync_channel};
use std::time::{Duration, Instant};
use ureq::tls::TlsConfig;
use ureq::{Agent, ResponseExt};

const SILENCE: Duration = Duration::from_secs(30);
const WHOLE_FETCH: Duration = Duration::from_secs(6 * 3600);
const REDIRECTS: u32 = 10;

pub(super) fn get(
    iri: &str,
    accept: &str,
    options: &ReadOptions,
    control: Option<Control>,
) -> Result<Response> {
    let tls = TlsConfig::builder().unversioned_rustls_crypto_provider(crypto_provider());
    let config = Agent::config_builder()
        .tls_config(tls.build())
        .timeout_global(Some(
            options
                .fetch_timeout
                .unwrap_or(WHOLE_FETCH)
                .min(1000 * WHOLE_FETCH),
        ))
        .timeout_resolve(Some(SILENCE))
        .timeout_connect(Some(SILENCE))
        .timeout_recv_response(Some(SILENCE))
        .max_redirects(REDIRECTS)
        .user_agent(concat!("rdfrog/", env!("CARGO_PKG_VERSION")));
    const NOT_IN_URL: &AsciiSet = &CONTROLS.add(b' ');
    let url = utf8_percent_encode(without_fragment(iri), NOT_IN_URL).to_string();
    let response = Agent::from(config.build())
        .get(url)
        .header("Accept", accept)
        .call()
        .map_err(|error| {
            let cause = match error {
                ureq::Error::StatusCode(status) => {
                    io::Error::other(format!("the server answered with status {status}"))
                }
                ureq::Error::Timeout(_) => timed_out(),
                other => other.into_io(),
            };
            Error::io(&format!("cannot fetch <{iri}>"), cause)
        })?;
    let header = |name| {
        response
            .headers()
            .get(name)
            .and_then(|value| value.to_str().ok())
            .map(str::to_owned)
    };
    let (url, media_type, links) = (
        response.get_uri().to_string(),
        header("content-type"),
        header("link"),
    );
    let (sender, chunks) = sync_channel(16);
    let mut body = response.into_body().into_reader();
    let pump = move || {
        loop {
            let mut chunk = vec![0; 1 << 16];
            let read = body
                .read(&mut chunk)
                .inspect(|length| chunk.truncate(*length));
            let is_last = !matches!(read, Ok(1..));
            if sender.send(read.map(|_| chunk)).is_err() || is_last {
                return;
            }
        }
    };
    std::thread::Builder::new()
        .spawn(pump)
        .map_err(|error| Error::io("cannot start a thread", error))?;
    Ok(Response {
        body: Box::new(Body {
            chunks,
            chunk: Cursor::default(),
            control,
        }),
        url,
        media_type,
        links,
    })
}

/// The application's choice, or else ring, which builds in a fraction of the time of aws-lc.
fn crypto_provider() -> Arc<CryptoProvider> {
    #[expect(deprecated, reason = "ring has no post-quantum key exchange")]
    let ring = || Arc::new(rustls::crypto::ring::default_provider());
    CryptoProvider::get_default().cloned().unwrap_or_else(ring)
}

fn timed_out() -> io::Error {
    io::Error::new(
        io::ErrorKind::TimedOut,
        "the time limit for fetching was reached",
    )
}

struct Body {
    chunks: Receiver<io::Result<Vec<u8>>>,
    chunk: Cursor<Vec<u8>>,
    control: Option<Control>,
}

impl Read for Body {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let started = Instant::now();
        while self.chunk.fill_buf()?.is_empty() {
            match self.chunks.recv_timeout(Duration::from_millis(100)) {
                Ok(chunk) => self.chunk = Cursor::new(chunk?),
                Err(RecvTimeoutError::Disconnected) => break,
                Err(RecvTimeoutError::Timeout) if started.elapsed() > SILENCE => {
                    return Err(timed_out());
                }
                Err(RecvTimeoutError::Timeout) => {
                    self.control.as_ref().map_or(Ok(()), Control::check)?
                }
            }
        }
        self.chunk.read(buffer)
    }
}
