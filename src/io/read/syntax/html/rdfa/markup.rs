//! Writes the content of an element as plain text, as HTML or as XML.

use super::prefixes::{self, Prefixes, is_name_character, is_name_start, is_ncname};
use crate::base::ColdSort;
use crate::io::read::syntax::html::limits::{Budget, Refusal};
use crate::io::read::syntax::html::tree::{Dom, Element, NodeId, Visit};
use html5ever::ns;
use std::collections::BTreeMap;

/// Visits are charged too, since nested literals over many empty elements take time but no space.
const BYTES_PER_VISIT: usize = 4;

type Escapes = [(char, &'static str)];

const HTML_TEXT: &Escapes = &[
    ('&', "&amp;"),
    ('\u{a0}', "&nbsp;"),
    ('<', "&lt;"),
    ('>', "&gt;"),
];
const HTML_ATTRIBUTE: &Escapes = &[
    ('&', "&amp;"),
    ('\u{a0}', "&nbsp;"),
    ('<', "&lt;"),
    ('>', "&gt;"),
    ('"', "&quot;"),
];
const XML_TEXT: &Escapes = &[
    ('&', "&amp;"),
    ('<', "&lt;"),
    ('>', "&gt;"),
    ('\r', "&#xD;"),
];
const XML_ATTRIBUTE: &Escapes = &[
    ('&', "&amp;"),
    ('<', "&lt;"),
    ('"', "&quot;"),
    ('\t', "&#x9;"),
    ('\n', "&#xA;"),
    ('\r', "&#xD;"),
];

pub(super) fn text(dom: &Dom, root: NodeId, budget: &Budget) -> Result<String, Refusal> {
    write(dom, root, budget, |visit, out| {
        if let Visit::Text(_, text) = visit {
            out.push_str(text);
        }
        Ok(())
    })
}

/// HTML's fragment serialisation.
pub(super) fn html(dom: &Dom, root: NodeId, budget: &Budget) -> Result<String, Refusal> {
    write(dom, root, budget, |visit, out| {
        match visit {
            Visit::Open(_, element) => {
                out.extend(["<", &element.name.local]);
                for (name, value) in element.attributes() {
                    push_attribute(out, name, value.chars(), HTML_ATTRIBUTE);
                }
                out.push('>');
            }
            Visit::Close(element) if element.is_void() => {}
            Visit::Close(element) => out.extend(["</", &element.name.local, ">"]),
            Visit::Text(node, text) if is_raw_text(dom, node) => out.push_str(text),
            Visit::Text(_, text) => push_escaped(out, text.chars(), HTML_TEXT),
            Visit::Comment(text) => out.extend(["<!--", text, "-->"]),
        }
        Ok(())
    })
}

/// A well-formed fragment in the style of canonical XML, whose top-level elements declare the prefixes in scope.
pub(super) fn xml<'a>(
    dom: &'a Dom,
    root: NodeId,
    prefixes: &mut Prefixes<'a>,
    budget: &Budget,
) -> Result<String, Refusal> {
    let mut open: Vec<&Element> = Vec::new();
    write(dom, root, budget, |visit, out| {
        match visit {
            Visit::Open(_, element) => {
                budget.spend(element.tag_bytes())?;
                prefixes.enter(element);
                push_xml_start_tag(out, element, open.last().copied(), prefixes);
                open.push(element);
            }
            Visit::Close(element) => {
                out.extend(["</", &xml_name(&element.name.local, prefixes), ">"]);
                prefixes.leave(element);
                open.pop();
            }
            Visit::Text(_, text) => push_escaped(out, xml_characters(text), XML_TEXT),
            Visit::Comment(text) if text.contains("--") || text.ends_with('-') => {
                budget.spend(text.len())?
            }
            Visit::Comment(text) => out.extend(
                "<!--"
                    .chars()
                    .chain(xml_characters(text))
                    .chain("-->".chars()),
            ),
        }
        Ok(())
    })
}

fn write<'a>(
    dom: &'a Dom,
    root: NodeId,
    budget: &Budget,
    mut write_visit: impl FnMut(Visit<'a>, &mut String) -> Result<(), Refusal>,
) -> Result<String, Refusal> {
    let mut out = String::new();
    for visit in dom.descendants(root) {
        if let Visit::Text(_, text) = visit {
            budget.announce(text.len())?;
        }
        let before = out.len();
        write_visit(visit, &mut out)?;
        budget.spend(BYTES_PER_VISIT + out.len() - before)?;
    }
    Ok(out)
}

fn is_raw_text(dom: &Dom, text: NodeId) -> bool {
    let parent = dom.nodes[text]
        .parent
        .and_then(|parent| dom.element(parent)?.html_name());
    matches!(
        parent,
        Some("style" | "script" | "xmp" | "iframe" | "noembed" | "noframes" | "plaintext")
    )
}

fn push_xml_start_tag(
    out: &mut String,
    element: &Element,
    parent: Option<&Element>,
    prefixes: &Prefixes,
) {
    out.extend(["<", &xml_name(&element.name.local, prefixes)]);
    if parent.is_none_or(|parent| parent.name.ns != element.name.ns) {
        push_attribute(out, "xmlns", element.name.ns.chars(), XML_ATTRIBUTE);
    }
    let mut declarations: BTreeMap<_, _> = match parent {
        Some(_) => prefixes::declarations(element).collect(),
        None => prefixes.all_declared().collect(),
    };
    // HTML lets SVG use this prefix undeclared.
    let xlink = ns!(xlink);
    let mut names = element
        .attributes()
        .map(|(name, _)| name)
        .chain([&*element.name.local]);
    if prefixes.declared("xlink").is_none() && names.any(|name| name.starts_with("xlink:")) {
        declarations.insert("xlink".to_owned(), &xlink);
    }
    for (prefix, namespace) in declarations
        .iter()
        .filter(|(prefix, _)| !matches!(prefix.as_str(), "xml" | "xmlns"))
    {
        push_attribute(
            out,
            &format!("xmlns:{prefix}"),
            xml_characters(namespace),
            XML_ATTRIBUTE,
        );
    }
    let mut attributes: Vec<_> = element
        .attributes()
        .filter(|(name, _)| *name != "xmlns" && !name.starts_with("xmlns:"))
        .collect();
    attributes.cold_sort_by_key(|&(name, _)| (name.contains(':'), name));
    for (name, value) in attributes {
        push_attribute(
            out,
            &xml_name(name, prefixes),
            xml_characters(value),
            XML_ATTRIBUTE,
        );
    }
    out.push('>');
}

/// Spells what XML forbids in a name as `U` and six hex digits, as HTML's coercion to an infoset does.
fn xml_name(name: &str, prefixes: &Prefixes) -> String {
    let is_bound = |prefix| {
        matches!(prefix, "xml" | "xlink")
            || (prefix != "xmlns" && prefixes.declared(prefix).is_some())
    };
    if name
        .split_once(':')
        .is_some_and(|(prefix, local)| is_bound(prefix) && is_ncname(local))
    {
        return name.to_owned();
    }
    let mut coerced = String::new();
    for character in name.chars() {
        if is_name_start(character) || (!coerced.is_empty() && is_name_character(character)) {
            coerced.push(character);
        } else {
            coerced.push_str(&format!("U{:06X}", u32::from(character)));
        }
    }
    coerced
}

fn xml_characters(text: &str) -> impl Iterator<Item = char> {
    text.chars().map(|character| match character {
        '\t' | '\n' | '\r' => character,
        '\u{c}' => ' ',
        '\0'..='\u{1f}' | '\u{fffe}' | '\u{ffff}' => char::REPLACEMENT_CHARACTER,
        _ => character,
    })
}

fn push_attribute(
    out: &mut String,
    name: &str,
    value: impl Iterator<Item = char>,
    escapes: &Escapes,
) {
    out.extend([" ", name, "=\""]);
    push_escaped(out, value, escapes);
    out.push('"');
}

fn push_escaped(out: &mut String, text: impl Iterator<Item = char>, escapes: &Escapes) {
    for character in text {
        match escapes.iter().find(|(special, _)| *special == character) {
            Some((_, escape)) => out.push_str(escape),
            None => out.push(character),
        }
    }
}
