//! Finds the JSON-LD scripts of a page (JSON-LD 1.1, section 7).

use super::tree::{DOCUMENT, Dom, Element, Visit};

pub(super) struct Script<'a> {
    pub text: &'a str,
    /// Where the text starts in the page.
    pub line: u64,
    pub column: u64,
}

pub(super) fn scripts(dom: &Dom) -> impl Iterator<Item = Script<'_>> {
    dom.descendants(DOCUMENT).filter_map(|visit| match visit {
        Visit::Open(node, element) if is_json_ld(element) => {
            let script = Script {
                text: dom.raw_text(node),
                line: element.line,
                column: element.column,
            };
            Some(if dom.is_xhtml {
                script.without_cdata()
            } else {
                script
            })
        }
        _ => None,
    })
}

fn is_json_ld(element: &Element) -> bool {
    let names_json_ld = |media_type: &str| {
        let essence = media_type.split(';').next().unwrap_or_default();
        essence
            .trim_ascii()
            .eq_ignore_ascii_case("application/ld+json")
    };
    &*element.name.local == "script" && element.attribute("type").is_some_and(names_json_ld)
}

impl Script<'_> {
    /// In XHTML a CDATA section is markup, which the HTML parser leaves in a script.
    fn without_cdata(mut self) -> Self {
        let inner = self.text.trim_ascii_start().strip_prefix("<![CDATA[");
        let Some(inner) = inner else { return self };
        let Some(text) = inner.trim_ascii_end().strip_suffix("]]>") else {
            return self;
        };
        for byte in self.text[..self.text.len() - inner.len()].bytes() {
            self.line += u64::from(byte == b'\n');
            self.column = if byte == b'\n' { 1 } else { self.column + 1 };
        }
        Self { text, ..self }
    }
}
