//! The processing sequence of RDFa Core 7.5, whose step numbers the comments use.

use super::attributes::{self, Attributes, Datatype};
use super::output::{Output, Subject};
use super::resolver::{Resolver, Resource};
use super::value::Source;
use super::{copying, prefixes};
use crate::io::read::syntax::html::limits::{self, Budget, Refusal};
use crate::io::read::syntax::html::tree::{DOCUMENT, Dom, Element, NodeId, Visit};
use oxrdf::vocab::rdf;
use oxrdf::{NamedNode, NamedNodeRef, NamedOrBlankNode, Term, Triple};
use std::rc::Rc;

const USES_VOCABULARY: NamedNodeRef<'_> =
    NamedNodeRef::new_unchecked("http://www.w3.org/ns/rdfa#usesVocabulary");

/// What the attributes of a page state.
#[derive(Debug)]
pub(crate) struct Rdfa {
    /// Each triple with the line on which the start tag that states it ends. Triples may repeat.
    pub triples: Vec<(Triple, u64)>,
    /// The first declaration of each prefix that the page declares, in the page's order.
    pub prefixes: Vec<(String, String)>,
    /// Whether any element has an attribute that only RDFa gives a meaning.
    pub is_marked_up: bool,
    /// The address of the page, as changed by `<base>`.
    pub base: Option<String>,
}

/// Reads the page that came from `location`. With neither that nor a `<base>` element, relative IRIs stay relative.
pub(crate) fn read(dom: &Dom, location: Option<&str>, budget: &Budget) -> Result<Rdfa, Refusal> {
    let base_href = dom
        .elements()
        .filter(|element| element.html_name() == Some("base"))
        .find_map(|base| base.attribute("href"));
    let resolver = Resolver::new(location, base_href, budget);
    let mut processor = Processor {
        dom,
        document: Rc::new(resolver.iri("")?.into()),
        resolver,
        output: Output::new(budget),
        budget,
    };
    processor.walk()?;
    let mut triples = processor.output.triples;
    copying::expand_patterns(&mut triples, budget)?;
    Ok(Rdfa {
        triples,
        prefixes: prefixes::first_declarations(dom.elements()),
        is_marked_up: dom.elements().any(attributes::has_rdfa),
        base: processor.resolver.base().map(str::to_owned),
    })
}

/// HTML's fallback for text under no `lang`: the last `<meta http-equiv="content-language">` that names one language.
fn default_language(dom: &Dom) -> &str {
    dom.elements()
        .filter(|element| element.html_name() == Some("meta"))
        .filter(|meta| {
            meta.attribute("http-equiv")
                .is_some_and(|name| name.eq_ignore_ascii_case("content-language"))
        })
        .filter_map(|meta| {
            meta.attribute("content")
                .filter(|list| !list.contains(','))?
                .split_ascii_whitespace()
                .next()
        })
        .last()
        .unwrap_or_default()
}

/// What an element hands to its children.
#[derive(Clone)]
struct Context<'a> {
    parent_object: Subject,
    /// The specification's incomplete triples.
    hanging: Option<Rc<Links>>,
    /// Empty for none.
    language: &'a str,
    vocabulary: Option<Rc<NamedNode>>,
}

/// The `@rel` and `@rev` predicates of a subject.
struct Links {
    subject: Subject,
    forward: Vec<NamedNode>,
    reverse: Vec<NamedNode>,
    in_list: bool,
}

/// The specification's new subject, current object resource and typed resource.
struct Roles {
    subject: Resource,
    object: Option<Resource>,
    typed: Option<Resource>,
}

struct Processor<'a> {
    dom: &'a Dom,
    document: Resource,
    resolver: Resolver<'a>,
    output: Output<'a>,
    budget: &'a Budget,
}

/// What to go back to when an element ends.
struct Ancestor<'a> {
    context: Context<'a>,
    open_scopes: usize,
}

impl<'a> Processor<'a> {
    fn walk(&mut self) -> Result<(), Refusal> {
        let mut context = Context {
            parent_object: self.output.open_scope(Rc::clone(&self.document)),
            hanging: None,
            language: default_language(self.dom),
            vocabulary: None,
        };
        let mut ancestors = Vec::new();
        for visit in self.dom.descendants(DOCUMENT) {
            match visit {
                Visit::Open(node, element) => {
                    // Repairs to misnested tags can leave the tree deeper than the parser saw it.
                    limits::check_depth(ancestors.len() + 1, element.line)?;
                    let open_scopes = self.output.open_scopes();
                    let inner = self.open(node, element, &context, ancestors.is_empty())?;
                    ancestors.push(Ancestor {
                        context: std::mem::replace(&mut context, inner),
                        open_scopes,
                    });
                }
                Visit::Close(element) => {
                    let Some(ancestor) = ancestors.pop() else {
                        break;
                    };
                    context = ancestor.context;
                    self.resolver.prefixes.leave(element);
                    self.finish_lists(ancestor.open_scopes)?;
                }
                Visit::Text(..) | Visit::Comment(_) => {}
            }
        }
        self.finish_lists(0)
    }

    /// Steps 1 to 13.
    fn open(
        &mut self,
        node: NodeId,
        element: &'a Element,
        outer: &Context<'a>,
        is_root: bool,
    ) -> Result<Context<'a>, Refusal> {
        self.output.move_to(element.line);
        self.budget.spend(element.tag_bytes())?;
        let mut context = self.apply_declarations(element, outer)?;
        let attributes =
            Attributes::read(element, context.vocabulary.as_deref(), &mut self.resolver)?;
        let Some(roles) =
            self.assign_roles(element, &attributes, &outer.parent_object.resource, is_root)
        else {
            return Ok(context);
        };
        if let Some(typed) = &roles.typed {
            for class in attributes.types.iter().flatten() {
                self.output.add(typed, rdf::TYPE, class.clone())?;
            }
        }
        let subject = self.subject_under(&outer.parent_object, roles.subject);
        self.add_links(&attributes, &subject, roles.object, &mut context)?;
        if let Some(predicates) = attributes
            .property
            .as_ref()
            .filter(|predicates| !predicates.is_empty())
        {
            let source = Source {
                dom: self.dom,
                node,
                element,
                language: context.language,
                budget: self.budget,
            };
            let value = source.property_value(
                &attributes,
                roles.typed.as_ref(),
                &mut self.resolver.prefixes,
            )?;
            self.add_values(&subject, predicates, attributes.in_list, &value)?;
        }
        if let Some(hanging) = &outer.hanging {
            self.complete(hanging, &subject.resource)?;
        }
        Ok(context)
    }

    /// Steps 9 and 10, which also settle what the children's statements are about.
    fn add_links(
        &mut self,
        attributes: &Attributes,
        subject: &Subject,
        object: Option<Resource>,
        context: &mut Context<'a>,
    ) -> Result<(), Refusal> {
        let links = Links {
            subject: subject.clone(),
            forward: attributes.rel.clone().unwrap_or_default(),
            reverse: attributes.rev.clone().unwrap_or_default(),
            in_list: attributes.in_list,
        };
        context.hanging = None;
        context.parent_object = match object {
            Some(object) => {
                self.complete(&links, &object)?;
                self.subject_under(subject, object)
            }
            None if links.forward.is_empty() && links.reverse.is_empty() => subject.clone(),
            None => {
                let stand_in = self.hang(&links)?;
                context.hanging = Some(Rc::new(links));
                stand_in
            }
        };
        Ok(())
    }

    /// Steps 2 to 4.
    fn apply_declarations(
        &mut self,
        element: &'a Element,
        outer: &Context<'a>,
    ) -> Result<Context<'a>, Refusal> {
        let mut context = outer.clone();
        match element.attribute("vocab").map(str::trim_ascii) {
            None => {}
            Some("") => context.vocabulary = None,
            Some(reference) => {
                let vocabulary = self.resolver.iri(reference)?;
                self.output
                    .add(&self.document, USES_VOCABULARY, vocabulary.clone())?;
                context.vocabulary = Some(Rc::new(vocabulary));
            }
        }
        self.resolver.prefixes.enter(element);
        if let Some(language) = element
            .attribute("xml:lang")
            .or_else(|| element.attribute("lang"))
        {
            context.language = language.trim_ascii();
        }
        Ok(context)
    }

    /// Steps 5 and 6. Gives nothing for an element that is skipped.
    fn assign_roles(
        &mut self,
        element: &Element,
        attributes: &Attributes,
        parent_object: &Resource,
        is_root: bool,
    ) -> Option<Roles> {
        let Attributes {
            about,
            target,
            types,
            property,
            content,
            datatype,
            ..
        } = attributes;
        let root = is_root.then(|| Rc::clone(&self.document));
        let property_takes_resource =
            property.is_some() && content.is_none() && *datatype == Datatype::Absent;
        if attributes.has_link() || property_takes_resource {
            let about = about.clone().or(root);
            let subject = about.clone().unwrap_or_else(|| Rc::clone(parent_object));
            let link_target = target.clone().filter(|_| attributes.has_link());
            if types.is_none() || about.is_some() {
                return Some(Roles {
                    subject,
                    object: link_target,
                    typed: about.filter(|_| types.is_some()),
                });
            }
            let typed = target.clone().unwrap_or_else(|| self.new_resource());
            return Some(Roles {
                subject,
                object: Some(Rc::clone(&typed)),
                typed: Some(typed),
            });
        }
        let subject = match about.clone().or_else(|| target.clone()).or(root) {
            Some(resource) => resource,
            None if matches!(element.html_name(), Some("head" | "body")) => {
                Rc::clone(parent_object)
            }
            None if types.is_some() => self.new_resource(),
            None if property.is_some() => Rc::clone(parent_object),
            None => return None,
        };
        Some(Roles {
            typed: types.is_some().then(|| Rc::clone(&subject)),
            subject,
            object: None,
        })
    }

    /// Step 8, applied to objects too: otherwise the lists of an object's children would go to the subject.
    fn subject_under(&mut self, outer: &Subject, resource: Resource) -> Subject {
        if resource == outer.resource {
            outer.clone()
        } else {
            self.output.open_scope(resource)
        }
    }

    /// Steps 9 and 12.
    fn complete(&mut self, links: &Links, object: &NamedOrBlankNode) -> Result<(), Refusal> {
        if !links.forward.is_empty() {
            self.add_values(
                &links.subject,
                &links.forward,
                links.in_list,
                &object.clone().into(),
            )?;
        }
        for predicate in &links.reverse {
            self.output.add(
                object,
                predicate.clone(),
                NamedOrBlankNode::clone(&links.subject.resource),
            )?;
        }
        Ok(())
    }

    /// Step 10. Gives the blank node that stands in as the object for children that name none.
    fn hang(&mut self, links: &Links) -> Result<Subject, Refusal> {
        if links.in_list {
            for predicate in &links.forward {
                self.output.add_to_list(&links.subject, predicate, None)?;
            }
        }
        let stand_in = self.new_resource();
        Ok(self.output.open_scope(stand_in))
    }

    fn add_values(
        &mut self,
        subject: &Subject,
        predicates: &[NamedNode],
        in_list: bool,
        value: &Term,
    ) -> Result<(), Refusal> {
        predicates.iter().try_for_each(|predicate| {
            if in_list {
                self.output
                    .add_to_list(subject, predicate, Some(value.clone()))
            } else {
                self.output
                    .add(&subject.resource, predicate.clone(), value.clone())
            }
        })
    }

    /// Step 14.
    fn finish_lists(&mut self, kept_scopes: usize) -> Result<(), Refusal> {
        self.output
            .close_scopes(kept_scopes, || self.resolver.new_blank_node())
    }

    fn new_resource(&mut self) -> Resource {
        Rc::new(self.resolver.new_blank_node().into())
    }
}
