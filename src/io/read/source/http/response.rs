//! What a server has answered.

use crate::io::read::source::stream::Reader;

pub(super) struct Response {
    pub body: Reader<'static>,
    /// The address after redirects, without user and password.
    pub url: String,
    pub media_type: Option<String>,
    /// All `Link` headers, joined by commas.
    pub links: String,
}
