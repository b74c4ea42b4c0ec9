//! Picks the proxy for an address from the environment, by curl's rules.

use super::address::without_credentials;
use std::io;
use std::net::IpAddr;
use ureq::Proxy;
use ureq::http::Uri;

/// `HTTP_PROXY` is not among these: under CGI, a request's `Proxy` header would set it.
const FOR_HTTP: [&str; 3] = ["http_proxy", "all_proxy", "ALL_PROXY"];
const FOR_HTTPS: [&str; 4] = ["https_proxy", "HTTPS_PROXY", "all_proxy", "ALL_PROXY"];
const EXEMPTIONS: [&str; 2] = ["no_proxy", "NO_PROXY"];

/// `variable` gives the value of an environment variable.
pub(super) fn proxy_for(
    uri: &Uri,
    variable: impl Fn(&str) -> Option<String>,
) -> io::Result<Option<Proxy>> {
    let first_set = |names: &[&str]| {
        let mut values = names.iter().filter_map(|name| variable(name));
        values.find(|value| !value.is_empty())
    };
    let host = uri.host().unwrap_or_default();
    if first_set(&EXEMPTIONS).is_some_and(|list| is_exempt(host, &list)) {
        return Ok(None);
    }
    let address = match uri.scheme_str() {
        Some("https") => first_set(&FOR_HTTPS),
        _ => first_set(&FOR_HTTP),
    };
    address.as_deref().map(parse).transpose()
}

/// A proxy that cannot be used is an error: the user does not want it bypassed.
fn parse(address: &str) -> io::Result<Proxy> {
    let mut url = address.trim().trim_end_matches('/').to_owned();
    if !url.contains("://") {
        url.insert_str(0, "http://");
    }
    let has_port = url.parse::<Uri>().is_ok_and(|uri| uri.port().is_some());
    let shown = without_credentials(&url);
    if !has_port && !url.starts_with("https:") {
        url += ":1080";
    }
    Proxy::new(&url).map_err(|_| {
        io::Error::other(format!(
            "the environment names the proxy <{shown}>, which is no http, https or socks address"
        ))
    })
}

fn is_exempt(host: &str, list: &str) -> bool {
    let host = bare(host);
    let covers = |entry: &str| match host.parse() {
        Ok(address) => is_in_network(address, entry) == Some(true),
        Err(_) => host == entry || host.ends_with(&format!(".{entry}")),
    };
    let entries = list.split([',', ' ', '\t']).map(bare);
    list.trim() == "*"
        || entries
            .filter(|entry| !entry.is_empty())
            .any(|entry| covers(&entry))
}

fn bare(host: &str) -> String {
    host.trim_matches(['.', '[', ']']).to_ascii_lowercase()
}

/// `network` is an address, or one with a number of leading bits: `10.0.0.0/8`.
fn is_in_network(address: IpAddr, network: &str) -> Option<bool> {
    let (start, length) = network.split_once('/').unwrap_or((network, "128"));
    let common_bits = match (address, start.parse().ok()?) {
        (one, other) if one == other => u32::MAX,
        (IpAddr::V4(one), IpAddr::V4(other)) => (one.to_bits() ^ other.to_bits()).leading_zeros(),
        (IpAddr::V6(one), IpAddr::V6(other)) => (one.to_bits() ^ other.to_bits()).leading_zeros(),
        _ => return None,
    };
    Some(common_bits >= length.parse().ok()?)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The host and port of the proxy, with variables written as `name=value;name=value`.
    fn chosen(url: &str, variables: &str) -> Option<String> {
        let variable = |name: &str| {
            let mut settings = variables.split(';');
            settings.find_map(|setting| Some(setting.strip_prefix(name)?.strip_prefix('=')?.into()))
        };
        let proxy = proxy_for(&url.parse().unwrap(), variable).unwrap()?;
        Some(format!("{}:{}", proxy.host(), proxy.port()))
    }

    #[test]
    fn each_scheme_has_its_own_variable() {
        for (url, variables, proxy) in [
            ("http://a.test/", "https_proxy=s:1", None),
            ("http://a.test/", "HTTP_PROXY=p:1", None),
            ("https://a.test/", "http_proxy=p:1", None),
            (
                "http://a.test/",
                "ALL_PROXY=a:1;http_proxy=p:1",
                Some("p:1"),
            ),
            ("http://a.test/", "ALL_PROXY=a:1;http_proxy=", Some("a:1")),
            ("http://a.test/", "http_proxy=http://p/", Some("p:1080")),
            (
                "https://a.test/",
                "HTTPS_PROXY=u:1;https_proxy=s:1",
                Some("s:1"),
            ),
            ("https://a.test/", "HTTPS_PROXY=https://u", Some("u:443")),
        ] {
            assert_eq!(
                chosen(url, variables).as_deref(),
                proxy,
                "{url} {variables}"
            );
        }
    }

    #[test]
    fn no_proxy_lists_domains_and_networks() {
        for (host, list, exempt) in [
            ("a.test", "*", true),
            ("a.test", "b.test, A.test", true),
            ("www.a.test", "a.test", true),
            ("a.test.", ".a.test", true),
            ("ba.test", "a.test", false),
            ("a.test", ",", false),
            ("192.0.2.9", "192.0.2.0/24", true),
            ("192.0.2.200", "192.0.2.0/25", false),
            ("192.0.2.9", "2.9", false),
            ("192.0.2.9", "192.0.2.8", false),
            ("[::1]", "::1", true),
        ] {
            assert_eq!(is_exempt(host, list), exempt, "{host} in {list}");
        }
    }
}
