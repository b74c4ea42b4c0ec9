//! The grammar of RDF/XML, section 7.2 of its specification.
//!
//! Node elements and property elements take turns: a node holds properties, and a property holds text or a node.
//!
//! ```xml
//! <e:Frog rdf:about="kermit"><e:likes><e:Pig e:name="Piggy"/></e:likes></e:Frog>
//! ```
//!
//! The open elements are kept on a stack, so nothing recurses.

use super::element::{Element, Syntax, is_reserved};
use super::inherited::Version;
use super::literal::XmlLiteral;
use super::reader::{Event, Name, Reader};
use super::tokens::is_blank;
use super::triples::{Node, Property, Triples};
use crate::base::{Error, Result, shorten};
use crate::term::Id;
use oxrdf::vocab::rdf;

enum Open {
    /// A node element, or a property element with `parseType="Resource"`.
    Node {
        subject: Node,
        /// The number of `rdf:li` so far.
        members: u64,
    },
    Property(Property, Content),
}

/// What a property element holds.
enum Content {
    /// Text, unless a node element comes.
    Text,
    /// Text with an `rdf:datatype`.
    TypedText,
    /// Nothing more: the object is known.
    Object(Node),
    Collection(Vec<Node>),
    Triple,
}

/// What is to be done with the content of an element that has just started.
enum Start {
    Open(Open),
    ReadLiteral(Property),
    Ignore,
}

pub(super) struct Grammar<'a> {
    pub triples: Triples<'a>,
    open: Vec<Open>,
    /// The text and the datatype of the innermost property element.
    text: String,
    datatype: String,
}

impl<'a> Grammar<'a> {
    pub fn new(triples: Triples<'a>) -> Self {
        Self {
            triples,
            open: Vec::new(),
            text: String::new(),
            datatype: String::new(),
        }
    }

    /// Reads all that `reader` holds, as a list of node elements.
    pub fn read(&mut self, reader: &mut Reader<'_>) -> Result<()> {
        self.open.clear();
        self.triples.clear();
        self.triples.terms.inherited.return_to(0);
        loop {
            if !self.wants_text() {
                reader.skip_space();
            }
            match reader.next()? {
                Event::Start(name) => self.start(name, reader)?,
                Event::End(_) => self.end(reader.depth())?,
                Event::Text(text) if self.wants_text() => self.text.push_str(&text),
                Event::Text(text) if !is_blank(&text) => return Err(self.stray_text(&text)),
                Event::Text(_) | Event::Comment(_) | Event::Instruction(_) => {}
                Event::Done => return Ok(()),
            }
        }
    }

    #[inline]
    fn wants_text(&self) -> bool {
        matches!(
            self.open.last(),
            Some(Open::Property(_, Content::Text | Content::TypedText))
        )
    }

    #[cold]
    fn stray_text(&self, text: &str) -> Error {
        let reason = match self.open.last() {
            Some(Open::Property(_, Content::Object(_))) => "the property has its object already",
            Some(Open::Node { .. }) => "a node element holds only property elements",
            _ => "a node element is expected",
        };
        let text = shorten(text.trim_ascii(), 40);
        Error::syntax(format!("the text '{text}' cannot stand here: {reason}"))
    }

    fn start(&mut self, name: Name<'_>, reader: &mut Reader<'_>) -> Result<()> {
        self.triples.terms.move_to(reader.position);
        let start = self.start_tag(name, reader)?;
        // The members of a collection are in no triple until it ends.
        self.triples.terms.encoder.check_memory()?;
        self.triples.terms.inherited.pay(&mut reader.allowance)?;
        let property = match start {
            Start::Open(open) => {
                self.open.push(open);
                return Ok(());
            }
            Start::ReadLiteral(property) => Some(property),
            Start::Ignore => None,
        };
        let literal = XmlLiteral::read(reader)?;
        self.triples.terms.inherited.return_to(reader.depth());
        property.map_or(Ok(()), |property| self.add_literal(&property, &literal))
    }

    #[inline]
    fn start_tag(&mut self, name: Name<'_>, reader: &Reader<'_>) -> Result<Start> {
        let mut element = Element::new(name, reader)?;
        let inherited = &mut self.triples.terms.inherited;
        inherited.enter(&mut element, reader.depth())?;
        let start = match self.open.last_mut() {
            Some(Open::Node { subject, members }) => {
                let predicate = predicate(&mut self.triples, &element, members)?;
                let subject = *subject;
                self.property_element(subject, predicate, &mut element)?
            }
            _ => Start::Open(self.node_element(&mut element)?),
        };
        if let Some(attribute) = element.left_over() {
            let message = || format!("{attribute} has no meaning on this <{}>", name.written);
            self.triples.terms.tolerate(message)?;
        }
        Ok(start)
    }

    fn node_element(&mut self, element: &mut Element<'_>) -> Result<Open> {
        let rdf_name = element.name.rdf_name();
        if is_reserved(&rdf_name) || rdf_name == "li" {
            return Err(misplaced(element, "a node element"));
        }
        let subject = self.subject(element)?;
        self.give_to_parent(subject, element)?;
        if rdf_name != "Description" {
            let class = self.triples.terms.name(element.name)?;
            self.triples.add_rdf(subject, "type", Node::Term(class))?;
        }
        self.property_attributes(subject, element)?;
        Ok(Open::Node {
            subject,
            members: 0,
        })
    }

    fn subject(&mut self, element: &mut Element<'_>) -> Result<Node> {
        let terms = &mut self.triples.terms;
        let given = [Syntax::About, Syntax::Id, Syntax::NodeId].map(|name| element.take(name));
        let id = match given {
            [None, None, None] => return Ok(self.triples.anonymous_node()),
            [Some(reference), None, None] => terms.reference(reference),
            [None, Some(name), None] => terms.identified(name),
            [None, None, Some(label)] => terms.labelled(Syntax::NodeId, label),
            _ => Err(Error::syntax(
                "a node element may have only one of rdf:about, rdf:ID and rdf:nodeID",
            )),
        };
        id.map(Node::Term)
    }

    /// Makes `node` the object of the property element around it, or a member of its collection.
    fn give_to_parent(&mut self, node: Node, element: &Element<'_>) -> Result<()> {
        let Some(Open::Property(_, content)) = self.open.last_mut() else {
            return Ok(());
        };
        let name = element.written;
        match content {
            Content::Collection(members) => members.push(node),
            Content::Triple => {}
            Content::Object(_) => {
                let message = format!("<{name}> cannot stand here: the property has its object");
                return Err(Error::syntax(message).with_hint(
                    "repeat the property for each object, or give it an rdf:parseType",
                ));
            }
            _ if !is_blank(&self.text) => {
                let message = format!("<{name}> cannot stand in the text of a property");
                return Err(Error::syntax(message)
                    .with_hint("XML or HTML as a value needs rdf:parseType=\"Literal\""));
            }
            Content::Text => *content = Content::Object(node),
            Content::TypedText => {
                *content = Content::Object(node);
                let message = || format!("rdf:datatype has no meaning around <{name}>");
                self.triples.terms.tolerate(message)?;
            }
        }
        Ok(())
    }

    fn property_attributes(&mut self, subject: Node, element: &mut Element<'_>) -> Result<()> {
        let triples = &mut self.triples;
        if let Some(reference) = element.take(Syntax::Type) {
            let class = triples.terms.reference(reference)?;
            triples.add_rdf(subject, "type", Node::Term(class))?;
        }
        for property in &element.properties {
            let predicate = triples.terms.name(property.name)?;
            let value = triples.terms.string(&property.attribute.value)?;
            triples.add(subject, predicate, Node::Term(value))?;
        }
        element.properties.clear();
        Ok(())
    }

    #[inline]
    fn property_element(
        &mut self,
        subject: Node,
        predicate: Id,
        element: &mut Element<'_>,
    ) -> Result<Start> {
        let terms = &mut self.triples.terms;
        let mut property = Property {
            subject,
            predicate,
            line: terms.encoder.line,
            statement: None,
            reifiers: [None; 2],
        };
        if let Some(name) = element.take(Syntax::Id) {
            property.statement = Some(terms.identified(name)?);
        }
        if let Some(reference) = element.take(Syntax::Annotation) {
            property.reifiers[0] = Some(terms.reference(reference)?);
        }
        if let Some(label) = element.take(Syntax::AnnotationNodeId) {
            property.reifiers[1] = Some(terms.labelled(Syntax::AnnotationNodeId, label)?);
        }
        match element.take(Syntax::ParseType) {
            Some(parse_type) => self.with_parse_type(property, parse_type),
            None => Ok(Start::Open(Open::Property(
                property,
                self.plain_content(element)?,
            ))),
        }
    }

    fn with_parse_type(&mut self, property: Property, parse_type: &str) -> Result<Start> {
        let triples = &mut self.triples;
        Ok(match parse_type {
            "Resource" => {
                let subject = triples.anonymous_node();
                triples.add_property(&property, subject)?;
                Start::Open(Open::Node {
                    subject,
                    members: 0,
                })
            }
            "Collection" => Start::Open(Open::Property(property, Content::Collection(Vec::new()))),
            "Triple" if triples.terms.inherited.version() == Version::Rdf12 => {
                triples.start_quoting()?;
                Start::Open(Open::Property(property, Content::Triple))
            }
            "Triple" => {
                let message = "rdf:parseType=\"Triple\" is left out without rdf:version=\"1.2\"";
                triples.terms.warn(|| message.to_owned());
                Start::Ignore
            }
            "Literal" => Start::ReadLiteral(property),
            other => {
                let message =
                    || format!("the unknown rdf:parseType '{other}' is read as an XML literal");
                triples.terms.warn(message);
                Start::ReadLiteral(property)
            }
        })
    }

    /// The content of a property element that has no `rdf:parseType`.
    #[inline]
    fn plain_content(&mut self, element: &mut Element<'_>) -> Result<Content> {
        let terms = &mut self.triples.terms;
        let describes_object = !element.properties.is_empty() || element.has(Syntax::Type);
        let object = match [Syntax::Resource, Syntax::NodeId].map(|name| element.take(name)) {
            [Some(reference), None] => Node::Term(terms.reference(reference)?),
            [None, Some(label)] => Node::Term(terms.labelled(Syntax::NodeId, label)?),
            [Some(_), Some(_)] => {
                return Err(Error::syntax(
                    "a property element may have only one of rdf:resource and rdf:nodeID",
                ));
            }
            [None, None] if describes_object => self.triples.anonymous_node(),
            [None, None] => {
                self.text.clear();
                let Some(datatype) = element.take(Syntax::Datatype) else {
                    return Ok(Content::Text);
                };
                terms.resolve(datatype, &mut self.datatype)?;
                return Ok(Content::TypedText);
            }
        };
        if describes_object {
            self.property_attributes(object, element)?;
        }
        Ok(Content::Object(object))
    }

    fn add_literal(&mut self, property: &Property, literal: &XmlLiteral<'_>) -> Result<()> {
        let terms = &mut self.triples.terms;
        if let Some(prefix) = literal.undeclared_prefix {
            terms.tolerate(|| format!("the prefix {prefix}: in this literal is not declared"))?;
        }
        let object = terms.typed(&literal.form, rdf::XML_LITERAL.as_str())?;
        self.triples.add_property(property, Node::Term(object))
    }

    /// Closes the innermost element, which leaves `depth` open.
    fn end(&mut self, depth: usize) -> Result<()> {
        let triples = &mut self.triples;
        if let Some(Open::Property(property, content)) = self.open.last() {
            match content {
                Content::Object(object) => triples.add_property(property, *object)?,
                Content::Text => {
                    let object = triples.terms.string(&self.text)?;
                    triples.add_property(property, Node::Term(object))?;
                }
                Content::TypedText => {
                    let object = triples.terms.typed(&self.text, &self.datatype)?;
                    triples.add_property(property, Node::Term(object))?;
                }
                Content::Collection(members) => triples.add_collection(property, members)?,
                Content::Triple => {
                    let object = triples.end_quoting()?;
                    triples.add_property(property, object)?;
                }
            }
        }
        self.open.pop();
        triples.terms.inherited.return_to(depth);
        Ok(())
    }
}

/// The predicate of a property element, in a node that has had so many `rdf:li`.
#[inline]
fn predicate(triples: &mut Triples<'_>, element: &Element<'_>, members: &mut u64) -> Result<Id> {
    match &*element.name.rdf_name() {
        "li" => {
            *members += 1;
            triples.terms.rdf(&format!("_{members}"))
        }
        name if is_reserved(name) || name == "Description" => {
            Err(misplaced(element, "a property element"))
        }
        _ => triples.terms.name(element.name),
    }
}

#[cold]
fn misplaced(element: &Element<'_>, expected: &str) -> Error {
    let name = element.written;
    let error = Error::syntax(format!("expected {expected} here, and not <{name}>"));
    if element.name.rdf_name() == "RDF" {
        error.with_hint("RDF inside other XML is not read: rdf:RDF must be the root")
    } else {
        error
    }
}
