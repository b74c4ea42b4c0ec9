//! Tells a file with one document a line, in which a bad line can be skipped, from one damaged document.

use super::scanner::{Cursor, Ending, Scanner};

/// Whether `head` is not one JSON value, and half its lines or more look like whole ones.
///
/// The lines of a damaged `@graph` must not pass: read alone, they would lose their context and their graph.
pub(super) fn has_document_lines(head: &[u8]) -> bool {
    let mut scanner = Scanner::new(Cursor::START);
    let is_one_value = match scanner.scan(head, false) {
        Ending::Whole => head[scanner.cursor.offset as usize..]
            .trim_ascii()
            .is_empty(),
        Ending::Broken => false,
        Ending::Unfinished => true,
    };
    let mut lines = 0;
    let mut whole_lines = 0;
    for line in head.split(|byte| matches!(byte, b'\n' | b'\r')) {
        let line = line.trim_ascii();
        lines += usize::from(!line.is_empty());
        whole_lines += usize::from(matches!(line, [b'{', .., b'}'] | [b'[', .., b']']));
    }
    !is_one_value && lines > 1 && 2 * whole_lines >= lines
}
