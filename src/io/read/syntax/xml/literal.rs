//! The lexical form of an XML literal: its content in Exclusive XML Canonicalization, with comments.
//!
//! An element declares just the prefixes that it uses, unless one around it in the literal has. Its attributes are
//! sorted, and it has an end tag: `<h:br z='1' a='2'/>` becomes `<h:br xmlns:h="…" a="2" z="1"></h:br>`.

use super::namespaces::Namespaces;
use super::reader::{Event, Name, Reader};
use crate::base::Result;
use std::collections::BTreeMap;
use std::fmt::Write;

#[derive(Default)]
pub(super) struct XmlLiteral<'a> {
    pub form: String,
    /// A prefix that is used and not declared, as happens in pasted HTML. It is written as it stands.
    pub undeclared_prefix: Option<&'a str>,
    /// What the open elements of `form` declare.
    declared: Namespaces<'a>,
}

impl<'a> XmlLiteral<'a> {
    /// Reads the content of the element that has just started, and its end.
    pub fn read(reader: &mut Reader<'a>) -> Result<Self> {
        let mut literal = Self::default();
        let depth = reader.depth();
        loop {
            let form = &mut literal.form;
            match reader.next()? {
                Event::Start(name) => literal.start_tag(name, reader)?,
                Event::End(name) if reader.depth() >= depth => {
                    form.extend(["</", name, ">"]);
                    literal.declared.return_to(reader.depth());
                }
                Event::End(_) | Event::Done => return Ok(literal),
                Event::Text(text) => push_escaped(form, &text, &['&', '<', '>', '\r']),
                Event::Comment(text) => form.extend(["<!--", &text, "-->"]),
                Event::Instruction(text) => push_instruction(form, &text),
            }
        }
    }

    fn start_tag(&mut self, name: Name<'a>, reader: &mut Reader<'a>) -> Result<()> {
        let namespaces = &reader.namespaces;
        let mut used = BTreeMap::from([(name.prefix, namespaces.get(name.prefix))]);
        let mut sorted = BTreeMap::new();
        for attribute in &reader.attributes {
            let Name { prefix, local, .. } = attribute.name;
            // The default namespace is not for attributes.
            let namespace = match prefix {
                "" => None,
                _ => *used.entry(prefix).or_insert(namespaces.get(prefix)),
            };
            sorted.insert((namespace, local, prefix), attribute);
        }

        self.form.extend(["<", name.written]);
        for (prefix, namespace) in used {
            if namespace.is_none() && !prefix.is_empty() {
                self.undeclared_prefix = Some(prefix);
            } else if self.declared.get(prefix) != namespace {
                let namespace = namespace.unwrap_or_default();
                reader.allowance.spend(namespace.len())?;
                self.declare(reader.depth(), prefix, namespace);
            }
        }
        for attribute in sorted.into_values() {
            self.form.extend([" ", attribute.name.written]);
            push_value(&mut self.form, &attribute.value);
        }
        self.form.push('>');
        Ok(())
    }

    fn declare(&mut self, depth: usize, prefix: &'a str, namespace: &str) {
        let separator = if prefix.is_empty() { "" } else { ":" };
        self.form.extend([" xmlns", separator, prefix]);
        push_value(&mut self.form, namespace);
        self.declared
            .declare(depth, prefix, namespace.to_owned().into());
    }
}

fn push_instruction(form: &mut String, text: &str) {
    let (target, data) = text
        .split_once([' ', '\t', '\n', '\r'])
        .unwrap_or((text, ""));
    match data.trim_ascii_start() {
        "" => form.extend(["<?", target, "?>"]),
        data => form.extend(["<?", target, " ", data, "?>"]),
    }
}

fn push_value(form: &mut String, value: &str) {
    form.push_str("=\"");
    push_escaped(form, value, &['&', '<', '"', '\t', '\n', '\r']);
    form.push('"');
}

fn push_escaped(form: &mut String, text: &str, escaped: &[char]) {
    for character in text.chars() {
        match character {
            _ if !escaped.contains(&character) => form.push(character),
            '&' => form.push_str("&amp;"),
            '<' => form.push_str("&lt;"),
            '>' => form.push_str("&gt;"),
            '"' => form.push_str("&quot;"),
            _ => _ = write!(form, "&#x{:X};", u32::from(character)),
        }
    }
}
