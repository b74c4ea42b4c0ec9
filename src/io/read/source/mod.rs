//! From bytes to text: finds files, fetches addresses, unpacks, decodes, and detects the format.

pub(super) mod archive;
pub(super) mod decompress;
pub(super) mod detect;
pub(super) mod encoding;
pub(super) mod file_url;
pub(super) mod folder;
pub(super) mod http;
pub(super) mod kept;
mod recognise;
pub(super) mod stream;
