//! One GET request, without redirects: each of those may need another proxy, and must not get the password.

use super::address::{credentials, without_credentials, without_fragment};
use super::proxy::proxy_for;
use super::tls::TlsConnector;
use super::transport::Corrector;
use base64::prelude::{BASE64_STANDARD, Engine};
use percent_encoding::{AsciiSet, CONTROLS, percent_decode_str, percent_encode};
use std::io;
use std::time::{Duration, Instant};
use ureq::http::Uri;
use ureq::unversioned::resolver::DefaultResolver;
use ureq::unversioned::transport::{
    ConnectProxyConnector, Connector, SocksConnector, TcpConnector,
};
use ureq::{Agent, Proxy, ProxyProtocol};

const SILENCE: Duration = Duration::from_secs(30);
const WHOLE_FETCH: Duration = Duration::from_secs(6 * 3600);
/// As good as no limit, and no clock overflows on it.
const LONGEST_FETCH: Duration = Duration::from_secs(365 * 24 * 3600);
const NOT_IN_URL: &AsciiSet = &CONTROLS.add(b' ').add(b'"').add(b'<').add(b'>').add(b'`');

pub(super) type Reply = ureq::http::Response<ureq::Body>;

#[derive(Clone, Copy)]
pub(super) struct TimeLimit {
    end: Instant,
    /// How long the server may say nothing. A limit that the user gives is the only one: a query can take minutes.
    silence: Option<Duration>,
}

impl TimeLimit {
    pub fn starting_now(given: Option<Duration>) -> Self {
        Self {
            end: Instant::now() + given.unwrap_or(WHOLE_FETCH).min(LONGEST_FETCH),
            silence: given.is_none().then_some(SILENCE),
        }
    }
}

/// An address to ask.
pub(super) struct Target {
    /// Without user and password.
    uri: Uri,
    /// Those, as the value of an `Authorization` header.
    authorization: Option<String>,
}

impl Target {
    pub fn parse(iri: &str) -> io::Result<Self> {
        let public = without_credentials(without_fragment(iri));
        let uri = encoded(public.as_bytes()).parse::<Uri>().ok();
        let uri = uri
            .filter(|uri| matches!(uri.scheme_str(), Some("http" | "https")))
            .ok_or_else(|| io::Error::other(format!("<{public}> is no http(s) address")))?;
        let authorization = credentials(iri).map(|range| {
            let given = &iri[range];
            let (user, password) = given.split_once(':').unwrap_or((given, ""));
            let [user, password] =
                [user, password].map(|part| Vec::from_iter(percent_decode_str(part)));
            basic(&user, &password)
        });
        Ok(Self { uri, authorization })
    }

    pub fn redirect(self, location: &[u8]) -> io::Result<Self> {
        let url = oxiri::Iri::parse_unchecked(self.url()).resolve_unchecked(&encoded(location));
        let mut next = Self::parse(&url)?;
        if next.origin().eq_ignore_ascii_case(&self.origin()) {
            next.authorization = next.authorization.or(self.authorization);
        }
        Ok(next)
    }

    pub fn url(&self) -> String {
        self.uri.to_string()
    }

    fn authority(&self) -> &str {
        self.uri
            .authority()
            .map_or("", |authority| authority.as_str())
    }

    fn origin(&self) -> String {
        let scheme = self.uri.scheme_str().unwrap_or_default();
        format!("{scheme}://{}", self.authority())
    }
}

fn encoded(address: &[u8]) -> String {
    percent_encode(address, NOT_IN_URL).to_string()
}

fn basic(user: &[u8], password: &[u8]) -> String {
    let pair = [user, b":", password].concat();
    format!("Basic {}", BASE64_STANDARD.encode(pair))
}

pub(super) fn send(target: &Target, accept: &str, limit: TimeLimit) -> io::Result<Reply> {
    let proxy = proxy_for(&target.uri, |name| std::env::var(name).ok())?;
    let route = proxy
        .as_ref()
        .map(|proxy| format!("{}:{}", proxy.host(), proxy.port()));
    let mut request = match proxy {
        Some(proxy) if forwards(&proxy, target) => ask_proxy(&proxy, target, limit),
        tunnel => agent(tunnel, Corrector::default(), limit).get(&target.uri),
    };
    if let Some(authorization) = &target.authorization {
        request = request.header("Authorization", authorization);
    }
    request.header("Accept", accept).call().map_err(|error| {
        let cause = describe(error);
        match route {
            Some(proxy) => io::Error::new(cause.kind(), format!("{cause} (proxy {proxy})")),
            None => cause,
        }
    })
}

/// A proxy is asked for plain `http` itself. Most refuse the tunnel to port 80 that `ureq` would ask for.
fn forwards(proxy: &Proxy, target: &Target) -> bool {
    target.uri.scheme_str() == Some("http")
        && matches!(proxy.protocol(), ProxyProtocol::Http | ProxyProtocol::Https)
}

fn ask_proxy(
    proxy: &Proxy,
    target: &Target,
    limit: TimeLimit,
) -> ureq::RequestBuilder<ureq::typestate::WithoutBody> {
    let scheme = proxy.uri().scheme_str().unwrap_or("http");
    let path = target.uri.path();
    let query = target
        .uri
        .query()
        .map(|query| format!("?{query}"))
        .unwrap_or_default();
    let url = format!("{scheme}://{}:{}{path}{query}", proxy.host(), proxy.port());
    let corrector = Corrector {
        origin: Some(target.origin()),
    };
    let request = agent(None, corrector, limit)
        .get(url)
        .header("Host", target.authority());
    match proxy.username() {
        Some(user) => {
            let password = proxy.password().unwrap_or_default();
            request.header(
                "Proxy-Authorization",
                basic(user.as_bytes(), password.as_bytes()),
            )
        }
        None => request,
    }
}

fn agent(tunnel: Option<Proxy>, corrector: Corrector, limit: TimeLimit) -> Agent {
    let config = Agent::config_builder()
        .proxy(tunnel)
        .max_redirects(0)
        .http_status_as_error(false)
        .timeout_global(Some(limit.end.saturating_duration_since(Instant::now())))
        .timeout_resolve(limit.silence)
        .timeout_connect(limit.silence)
        .timeout_per_read(limit.silence)
        .timeout_per_write(limit.silence)
        .user_agent(concat!("rdfrog/", env!("CARGO_PKG_VERSION")));
    let connector =
        ().chain(SocksConnector::default())
            .chain(ConnectProxyConnector::default())
            .chain(TcpConnector::default())
            .chain(TlsConnector)
            .chain(corrector);
    Agent::with_parts(config.build(), connector, DefaultResolver::default())
}

pub(super) fn describe(error: ureq::Error) -> io::Error {
    match error {
        ureq::Error::Timeout(_) => io::Error::new(
            io::ErrorKind::TimedOut,
            "the time limit for fetching (--fetch-timeout) was reached",
        ),
        other => other.into_io(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_given_time_limit_lifts_the_one_on_silence() {
        assert_eq!(TimeLimit::starting_now(None).silence, Some(SILENCE));
        assert_eq!(TimeLimit::starting_now(Some(2 * SILENCE)).silence, None);
        assert!(TimeLimit::starting_now(Some(Duration::MAX)).end > Instant::now() + WHOLE_FETCH);
    }
}
