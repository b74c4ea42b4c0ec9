//! From text to quads: a folder for each family of syntaxes. Each hands its quads to an `Encoder`.

pub(super) mod html;
pub(super) mod json_ld;
pub(super) mod turtle;
pub(super) mod xml;
