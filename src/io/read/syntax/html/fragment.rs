//! The DOM fragment that an `rdf:HTML` literal denotes.

use super::limits::Budget;
use super::tree::{DOCUMENT, Element, Visit, build};
use crate::base::{ColdSort, MemoryGuard};

/// A text that is equal for two pieces of HTML just if the DOM's `isEqualNode` holds of their trees.
///
/// The HTML is parsed as the content of a `<body>`. Text and comments are written as for an XML literal, with U+0000
/// around each piece of markup. `None` if it is beyond the limits for a page, or claims to be XHTML.
pub(crate) fn html_fragment(html: &str) -> Option<String> {
    let page = format!("<!DOCTYPE html><body>{html}");
    let budget = Budget::for_page(page.len(), MemoryGuard::default());
    let dom = build(&page, &budget).ok().filter(|dom| !dom.is_xhtml)?;
    let mut form = String::new();
    for visit in dom.descendants(DOCUMENT) {
        match visit {
            Visit::Open(_, element) | Visit::Close(element) if is_frame(element) => {}
            Visit::Open(_, element) => push_start_tag(&mut form, element),
            Visit::Close(_) => form.push_str("\0/\0"),
            Visit::Text(_, text) => form.push_str(text),
            Visit::Comment(text) => form.extend(["\0!", text, "\0"]),
        }
    }
    Some(form)
}

/// The parser makes these once, around the fragment.
fn is_frame(element: &Element) -> bool {
    matches!(element.html_name(), Some("html" | "head" | "body"))
}

fn push_start_tag(form: &mut String, element: &Element) {
    form.extend(["\0<", &element.name.ns, " ", &element.name.local, "\0"]);
    let mut attributes: Vec<(&str, &str)> = element.attributes().collect();
    attributes.cold_sort();
    for (name, value) in attributes {
        form.extend(["\0@", name, " ", value, "\0"]);
    }
}
