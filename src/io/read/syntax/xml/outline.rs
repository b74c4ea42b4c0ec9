//! The start tags of a small XML document that is not RDF, such as a catalog.

use super::doctype::DocumentType;
use super::namespaces::Bindings;
use super::reader::{Event, Reader};
use super::tokens::{Token, token_at};
use crate::base::Result;
use crate::io::read::text::syntax_error;

pub(crate) struct Tag {
    /// 1 for the root.
    pub depth: usize,
    pub local_name: String,
    attributes: Vec<(String, String)>,
}

impl Tag {
    /// The value of the attribute that is written as `name`.
    pub fn attribute(&self, name: &str) -> Option<&str> {
        let found = self.attributes.iter().find(|(written, _)| written == name);
        found.map(|(_, value)| value.as_str())
    }
}

/// The start tags of `text`, in order. Errors call it `name`.
pub(crate) fn outline(name: &str, text: &str) -> Result<Vec<Tag>> {
    let mut doctype = DocumentType::default();
    let mut start = 0;
    while let Some((token @ (Token::Text | Token::Aside | Token::Declaration), end)) =
        token_at(text.as_bytes(), start)
    {
        if token == Token::Declaration {
            doctype = DocumentType::read(&text[start..end])
                .map_err(|error| syntax_error(error, name, text, start))?;
        }
        start = end;
    }
    let bindings = Bindings::new();
    let mut reader = Reader::new(&doctype, &bindings, text.len());
    reader.load(&text[start..], start);
    read_tags(&mut reader).map_err(|error| syntax_error(error, name, text, reader.position))
}

fn read_tags(reader: &mut Reader<'_>) -> Result<Vec<Tag>> {
    let mut tags = Vec::new();
    loop {
        match reader.next()? {
            Event::Start(name) => tags.push(Tag {
                depth: reader.depth(),
                local_name: name.local.to_owned(),
                attributes: (reader.attributes.drain(..))
                    .map(|given| (given.name.written.to_owned(), given.value.into_owned()))
                    .collect(),
            }),
            Event::Done => return Ok(tags),
            _ => {}
        }
    }
}
