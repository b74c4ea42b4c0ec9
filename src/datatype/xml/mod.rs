//! `rdf:XMLLiteral`: well-balanced, self-contained XML content, compared as the DOM's `isEqualNode` compares fragments.
//!
//! With no DTD the grammar is small. It is checked here because streaming parsers let ill-formed content through, and
//! tree builders recurse or search every enclosing scope for a prefix.

mod namespaces;
mod syntax;

use crate::base::ColdSort;
use std::fmt::Write;

use namespaces::Namespaces;
use syntax::{Attribute, Name, Token, Tokens, is_xml_char};

/// The fragment's nodes in document order. U+0000, which XML cannot hold, sets off each piece of markup.
pub(super) fn canonical(lexical: &str) -> Option<String> {
    if !lexical.chars().all(is_xml_char) {
        return None;
    }
    let content = lexical.replace("\r\n", "\n").replace('\r', "\n");
    let mut tokens = Tokens::new(&content);
    let mut fragment = Fragment::default();
    loop {
        match tokens.read()? {
            Token::Text(text) => fragment.form.push_str(&text),
            Token::Comment(text) => fragment.form.extend(["\0!", text, "\0"]),
            Token::CData(text) => fragment.form.extend(["\0[", text, "\0"]),
            Token::Instruction { target, data } => {
                fragment.form.extend(["\0?", target, " ", data, "\0"])
            }
            Token::StartTag {
                name,
                attributes,
                empty,
            } => {
                fragment.open(name, &attributes)?;
                if empty {
                    fragment.close(name)?;
                }
            }
            Token::EndTag(name) => fragment.close(name)?,
            Token::End => return fragment.open_elements.is_empty().then_some(fragment.form),
        }
    }
}

#[derive(Default)]
struct Fragment<'a> {
    form: String,
    open_elements: Vec<Name<'a>>,
    namespaces: Namespaces<'a>,
}

impl<'a> Fragment<'a> {
    fn open(&mut self, name: Name<'a>, attributes: &[Attribute<'a>]) -> Option<()> {
        self.namespaces.enter(attributes)?;
        if name.prefix == "xmlns" {
            return None;
        }
        // The element's namespace need not be written: it follows from the declarations, which are attributes.
        self.namespaces.resolve(name.prefix)?;
        self.form
            .extend(["\0<", name.prefix, ":", name.local, "\0"]);
        self.open_elements.push(name);

        // The DOM compares the prefixes of elements, but only the namespaces of attributes.
        let mut expanded = attributes
            .iter()
            .map(|Attribute { name, value }| {
                Some(((self.namespaces.resolve(name.prefix)?, name.local), value))
            })
            .collect::<Option<Vec<_>>>()?;
        expanded.cold_sort();
        if expanded.windows(2).any(|pair| pair[0].0 == pair[1].0) {
            return None;
        }
        expanded
            .into_iter()
            .try_for_each(|((namespace, local), value)| {
                write!(self.form, "\0@{namespace}:{local}={value}\0").ok()
            })
    }

    fn close(&mut self, name: Name<'a>) -> Option<()> {
        self.namespaces.leave();
        self.form.push_str("\0/\0");
        (self.open_elements.pop()? == name).then_some(())
    }
}
