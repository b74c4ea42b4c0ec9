//! Fetches `http(s)` IRIs. A reply is read whole or is an error, and a password goes to its own server alone.
//!
//! `fetch` asks for a document or a context. The `client` follows redirects, each `request` goes through the `proxy`
//! that the environment names, and `tls` and `transport` correct the connection that `ureq` makes.

mod address;
#[cfg(feature = "http")]
mod client;
mod fetch;
#[cfg(feature = "http")]
mod proxy;
#[cfg(feature = "http")]
mod request;
mod response;
#[cfg(feature = "http")]
mod tls;
#[cfg(feature = "http")]
mod transport;

pub(crate) use address::without_credentials;
pub(crate) use fetch::{fetch_context, open};
