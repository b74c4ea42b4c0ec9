//! What both kinds of archive give out.

use crate::base::Error;
use crate::io::read::source::stream::Reader;
use std::io::{self, Read};

/// Anything in an archive but a folder.
pub(super) struct Member<'a> {
    pub name: String,
    /// `None` for a link or a device.
    pub content: Option<Reader<'a>>,
}

/// Content that cannot be unpacked. That is an error only if the member turns out to be an input.
pub(super) struct Unreadable(pub String);

impl Read for Unreadable {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        Err(Error::unsupported(&self.0)
            .with_hint("unpack it first")
            .into())
    }
}
