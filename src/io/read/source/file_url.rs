//! The `file:` URL of a path.

use percent_encoding::{AsciiSet, CONTROLS, percent_encode};
use std::path::{Component, Path};

const NOT_IN_PATH: &AsciiSet = &CONTROLS
    .add(b' ')
    .add(b'"')
    .add(b'#')
    .add(b'%')
    .add(b'<')
    .add(b'>')
    .add(b'?')
    .add(b'[')
    .add(b'\\')
    .add(b']');
pub(crate) const NOT_IN_URL_PATH: &AsciiSet = &NOT_IN_PATH
    .add(b'^')
    .add(b'`')
    .add(b'{')
    .add(b'|')
    .add(b'}');

/// The `file:` URL of a path, which is the default base of its document.
pub(crate) fn file_url(path: &Path) -> Option<String> {
    let mut segments = Vec::new();
    for component in std::path::absolute(path).ok()?.components() {
        match component {
            Component::RootDir | Component::CurDir => {}
            Component::ParentDir => drop(segments.pop()),
            _ => segments.push(
                percent_encode(component.as_os_str().as_encoded_bytes(), NOT_IN_URL_PATH)
                    .to_string(),
            ),
        }
    }
    Some(format!("file:///{}", segments.join("/")))
}
