//! Exclusive XML Canonicalization with comments, which makes the lexical form of a literal in RDF/XML.

use super::namespaces::XML;
use super::syntax::{Attribute, Name, Token, Tokens};
use std::collections::{BTreeMap, HashMap};

/// Prefixes and their namespaces, innermost last. The default namespace has the empty prefix.
#[derive(Default)]
struct Bindings {
    by_prefix: HashMap<String, Vec<String>>,
    by_element: Vec<Vec<String>>,
}

impl Bindings {
    fn enter<'a>(&mut self, declarations: impl IntoIterator<Item = (&'a str, &'a str)>) {
        let declare = |(prefix, namespace): (&str, &str)| {
            self.by_prefix
                .entry(prefix.into())
                .or_default()
                .push(namespace.into());
            prefix.to_owned()
        };
        self.by_element
            .push(declarations.into_iter().map(declare).collect());
    }

    fn leave(&mut self) {
        for prefix in self.by_element.pop().unwrap_or_default() {
            self.by_prefix.entry(prefix).or_default().pop();
        }
    }

    fn get(&self, prefix: &str) -> Option<&str> {
        let built_in = [("", ""), ("xml", XML)]
            .into_iter()
            .find(|(known, _)| *known == prefix)
            .map(|it| it.1);
        self.by_prefix
            .get(prefix)
            .and_then(|all| all.last())
            .map(String::as_str)
            .or(built_in)
    }
}

fn declaration<'a>(Attribute { name, value }: &'a Attribute<'_>) -> Option<(&'a str, &'a str)> {
    match (name.prefix, name.local) {
        ("xmlns", prefix) => Some((prefix, value)),
        ("", "xmlns") => Some(("", value)),
        _ => None,
    }
}

/// The namespaces that are in scope inside some start tags.
#[derive(Default)]
pub(crate) struct XmlScope(Bindings);

impl XmlScope {
    /// The number of tags that have been entered and not left.
    pub fn depth(&self) -> usize {
        self.0.by_element.len()
    }

    pub fn enter(&mut self, tag: &str) {
        match Tokens::new(tag).read() {
            Some(Token::StartTag { attributes, .. }) => {
                self.0.enter(attributes.iter().filter_map(declaration))
            }
            _ => self.0.enter([]),
        }
    }

    /// Leaves the tags beyond `depth`.
    pub fn truncate(&mut self, depth: usize) {
        (depth..self.depth()).for_each(|_| self.0.leave());
    }

    pub fn namespace(&self, prefix: &str) -> Option<&str> {
        self.0.get(prefix)
    }

    /// The canonical form of `content`. `None` if it is not well-formed, or grows beyond `most_bytes`.
    pub fn canonicalize(&mut self, content: &str, most_bytes: usize) -> Option<String> {
        let (depth, form) = (self.depth(), self.write(content, most_bytes));
        self.truncate(depth);
        form
    }

    fn write(&mut self, content: &str, most_bytes: usize) -> Option<String> {
        let (mut tokens, mut form, mut written, mut open) = (
            Tokens::new(content),
            String::new(),
            Bindings::default(),
            Vec::new(),
        );
        while form.len() <= most_bytes {
            let mut closed = None;
            match tokens.read()? {
                Token::Text(text) => push_escaped(&mut form, &text, "&<>\r"),
                Token::CData(text) => push_escaped(&mut form, text, "&<>\r"),
                Token::Comment(text) => form.extend(["<!--", text, "-->"]),
                Token::Instruction { target, data: "" } => form.extend(["<?", target, "?>"]),
                Token::Instruction { target, data } => form.extend(["<?", target, " ", data, "?>"]),
                Token::StartTag {
                    name,
                    attributes,
                    empty,
                } => {
                    open.push(name);
                    self.push_start_tag(&mut form, name, &attributes, &mut written)?;
                    closed = empty.then_some(name);
                }
                Token::EndTag(name) => closed = Some(name),
                Token::End => return open.is_empty().then_some(form),
            }
            if let Some(name) = closed {
                open.pop().filter(|opened| *opened == name)?;
                [&mut self.0, &mut written]
                    .into_iter()
                    .for_each(Bindings::leave);
                form.extend(["</", &qualified(name), ">"]);
            }
        }
        None
    }

    /// Declares just the prefixes that the tag uses, unless a tag around it has.
    fn push_start_tag(
        &mut self,
        form: &mut String,
        name: Name<'_>,
        attributes: &[Attribute<'_>],
        written: &mut Bindings,
    ) -> Option<()> {
        self.0.enter(attributes.iter().filter_map(declaration));
        let (mut used, mut sorted) = (
            BTreeMap::from([(name.prefix, self.0.get(name.prefix)?)]),
            BTreeMap::new(),
        );
        for attribute @ Attribute { name, .. } in
            attributes.iter().filter(|it| declaration(it).is_none())
        {
            let namespace = if name.prefix.is_empty() {
                ""
            } else {
                *used.entry(name.prefix).or_insert(self.0.get(name.prefix)?)
            };
            sorted
                .insert((namespace, name.local), attribute)
                .is_none()
                .then_some(())?;
        }
        used.retain(|prefix, namespace| written.get(prefix) != Some(namespace));
        written.enter(used.iter().map(|(prefix, namespace)| (*prefix, *namespace)));
        let declared = used.into_iter().map(|(prefix, namespace)| match prefix {
            "" => (
                Name {
                    prefix,
                    local: "xmlns",
                },
                namespace,
            ),
            _ => (
                Name {
                    prefix: "xmlns",
                    local: prefix,
                },
                namespace,
            ),
        });
        form.extend(["<", &qualified(name)]);
        for (name, value) in
            declared.chain(sorted.into_values().map(|it| (it.name, it.value.as_str())))
        {
            form.extend([" ", &qualified(name), "=\""]);
            push_escaped(form, value, "&<\"\t\n\r");
            form.push('"');
        }
        form.push('>');
        Some(())
    }
}

fn qualified(Name { prefix, local }: Name<'_>) -> String {
    if prefix.is_empty() {
        local.into()
    } else {
        format!("{prefix}:{local}")
    }
}

fn push_escaped(form: &mut String, text: &str, escaped: &str) {
    for character in text.chars() {
        match character {
            _ if !escaped.contains(character) => form.push(character),
            '&' => form.push_str("&amp;"),
            '<' => form.push_str("&lt;"),
            '>' => form.push_str("&gt;"),
            '"' => form.push_str("&quot;"),
            _ => form.push_str(&format!("&#x{:X};", u32::from(character))),
        }
    }
}
