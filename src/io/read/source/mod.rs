//! From bytes to text: finds files, fetches addresses, unpacks, decodes, and detects the format.
//!
//! A `folder` gives files, and a file or an `http` address is opened as a `stream`. The `unpacker` takes it out of
//! compression and each `archive`, and has its `encoding` turned into UTF-8.

mod archive;
mod decompress;
pub(super) mod detect;
mod encoding;
pub(super) mod file_url;
pub(super) mod folder;
pub(super) mod http;
pub(super) mod kept;
pub(super) mod plain_file;
mod recognise;
pub(super) mod stream;
mod transcode;
pub(super) mod unpacker;
