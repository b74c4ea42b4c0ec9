//! `rdf:JSON`: JSON that is also I-JSON (RFC 7493), with unordered objects and with doubles for numbers.

use crate::base::ColdSort;
use std::borrow::Cow;
use std::fmt::Write;

use json_event_parser::{JsonEvent, LowLevelJsonParser};

use super::{float, text};

pub(super) enum JsonValue<'a> {
    Number(f64),
    /// One that is an `xsd:string` too.
    String(Cow<'a, str>),
    Boolean(bool),
    /// Any other, in a canonical form.
    Other(String),
}

/// Children are indexes into one list, so that neither a walk nor a drop recurses.
enum Node<'a> {
    Null,
    Boolean(bool),
    Number(f64),
    String(Cow<'a, str>),
    Array(Vec<usize>),
    Object(Vec<(Cow<'a, str>, usize)>),
}

pub(super) fn value(lexical: &str) -> Option<JsonValue<'_>> {
    let nodes = parse(lexical)?;
    Some(match &nodes[0] {
        Node::Number(number) => JsonValue::Number(*number),
        Node::Boolean(truth) => JsonValue::Boolean(*truth),
        Node::String(string) if text::is_string(string) && !has_noncharacter(string) => {
            JsonValue::String(string.clone())
        }
        _ => JsonValue::Other(canonical(nodes)?),
    })
}

/// The value in prefix notation, each string and container led by its length, and members sorted by name.
fn canonical(mut nodes: Vec<Node<'_>>) -> Option<String> {
    let mut form = String::new();
    let mut pending = vec![0];
    while let Some(next) = pending.pop() {
        match &mut nodes[next] {
            Node::Null => form.push_str("null"),
            Node::Boolean(truth) => write!(form, "{truth}").ok()?,
            Node::Number(number) => write!(form, "#{number:e};").ok()?,
            Node::String(string) => write_string(&mut form, string)?,
            Node::Array(items) => {
                write!(form, "[{};", items.len()).ok()?;
                pending.extend(items.iter().rev());
            }
            Node::Object(members) => {
                members.cold_sort();
                if members.windows(2).any(|pair| pair[0].0 == pair[1].0) {
                    return None;
                }
                write!(form, "{{{};", members.len()).ok()?;
                members
                    .iter()
                    .try_for_each(|(name, _)| write_string(&mut form, name))?;
                pending.extend(members.iter().rev().map(|&(_, value)| value));
            }
        }
    }
    Some(form)
}

/// I-JSON forbids Unicode's noncharacters.
fn has_noncharacter(string: &str) -> bool {
    let mut codes = string.chars().map(u32::from);
    codes.any(|code| matches!(code, 0xFDD0..=0xFDEF) || code & 0xFFFE == 0xFFFE)
}

fn write_string(form: &mut String, string: &str) -> Option<()> {
    if has_noncharacter(string) {
        return None;
    }
    write!(form, "\"{};{string}", string.len()).ok()
}

/// The nodes of a document, the root first.
fn parse(lexical: &str) -> Option<Vec<Node<'_>>> {
    // The parser would skip a byte-order mark, which the grammar does not have.
    if lexical.starts_with('\u{FEFF}') {
        return None;
    }
    let mut parser = LowLevelJsonParser::new().with_max_stack_size(usize::MAX);
    let mut unread = lexical.as_bytes();
    let mut nodes = Vec::new();
    let mut open_containers = Vec::new();
    let mut member_name = None;
    loop {
        let step = parser.parse_next(unread, true);
        unread = unread.get(step.consumed_bytes..)?;
        let node = match step.event?.ok()? {
            JsonEvent::Null => Node::Null,
            JsonEvent::Boolean(truth) => Node::Boolean(truth),
            JsonEvent::Number(numeral) => Node::Number(float::parse(&numeral)?),
            JsonEvent::String(string) => Node::String(string),
            JsonEvent::StartArray => Node::Array(Vec::new()),
            JsonEvent::StartObject => Node::Object(Vec::new()),
            JsonEvent::ObjectKey(name) => {
                member_name = Some(name);
                continue;
            }
            JsonEvent::EndArray | JsonEvent::EndObject => {
                open_containers.pop();
                continue;
            }
            JsonEvent::Eof => return (!nodes.is_empty()).then_some(nodes),
        };
        let index = nodes.len();
        match open_containers.last().map(|&parent| &mut nodes[parent]) {
            Some(Node::Array(items)) => items.push(index),
            Some(Node::Object(members)) => members.push((member_name.take()?, index)),
            _ => {}
        }
        if matches!(node, Node::Array(_) | Node::Object(_)) {
            open_containers.push(index);
        }
        nodes.push(node);
    }
}
