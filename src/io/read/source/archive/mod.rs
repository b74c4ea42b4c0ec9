//! The inputs in a zip or tar archive, each as a stream of its own.
//!
//! `zip` and `tar` list every `member`, and `inputs` picks those to read. The members share one reader, so each must be
//! read to its end or dropped before the next is asked for.

mod inputs;
mod member;
mod tar;
mod zip;
mod zip_directory;

pub(super) use inputs::Archive;
