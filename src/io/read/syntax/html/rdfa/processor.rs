//! The processing sequence of RDFa Core 7.5, whose step numbers the comments use.

use std::rc::Rc;

use oxrdf::vocab::rdf;
use oxrdf::{NamedNode, NamedNodeRef, NamedOrBlankNode, Term};

use super::attributes::{self, Attributes};
use super::dom::{DOCUMENT, Dom, Element, NodeId, Visit};
use super::limits::{self, Budget};
use super::output::{Output, Subject};
use super::resolver::{Resolver, Resource};
use super::value::Source;
use super::{Page, Refusal, prefixes};

const USES_VOCABULARY: NamedNodeRef<'_> =
    NamedNodeRef::new_unchecked("http://www.w3.org/ns/rdfa#usesVocabulary");

pub(super) fn process(
    dom: &Dom,
    location: Option<&str>,
    max_depth: usize,
    budget: &Budget,
) -> Result<Page, Refusal> {
    let base_href = dom
        .elements()
        .filter(|e| e.html_name() == Some("base"))
        .find_map(|base| base.attribute("href"));
    let resolver = Resolver::new(location, base_href, budget);
    let document = Rc::new(resolver.iri("")?.into());
    let mut processor = Processor {
        dom,
        document,
        resolver,
        output: Output::new(budget),
        budget,
    };
    let parent_object = processor.output.open_scope(Rc::clone(&processor.document));
    let mut context = Context {
        parent_object,
        hanging: None,
        language: default_language(dom),
        vocabulary: None,
    };
    let mut ancestors = Vec::new();
    for visit in dom.descendants(DOCUMENT) {
        match visit {
            Visit::Open(node, element) => {
                // Repairs to misnested tags can leave the tree deeper than the parser saw it.
                limits::check_depth(ancestors.len() + 1, max_depth, element.line)?;
                let scopes = processor.output.open_scopes();
                let inner = processor.open(node, element, &context, ancestors.is_empty())?;
                ancestors.push((std::mem::replace(&mut context, inner), scopes));
            }
            Visit::Close(element) => {
                let Some((outer, scopes)) = ancestors.pop() else {
                    break;
                };
                context = outer;
                processor.resolver.prefixes.leave(element);
                processor.finish_lists(scopes)?;
            }
            Visit::Text(..) | Visit::Comment(_) => {}
        }
    }
    processor.finish_lists(0)?;
    Ok(Page {
        triples: processor.output.triples,
        prefixes: prefixes::first_declarations(dom.elements()),
        has_rdfa: dom.elements().any(attributes::has_rdfa),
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

impl<'a> Processor<'a> {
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

        let links = Links {
            subject: subject.clone(),
            forward: attributes.rel.clone().unwrap_or_default(),
            reverse: attributes.rev.clone().unwrap_or_default(),
            in_list: attributes.in_list,
        };
        (context.parent_object, context.hanging) = match roles.object {
            Some(object) => {
                self.complete(&links, &object)?;
                (self.subject_under(&subject, object), None)
            }
            None if links.forward.is_empty() && links.reverse.is_empty() => (subject.clone(), None),
            None => (self.hang(&links)?, Some(Rc::new(links))),
        };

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
        let property_takes_resource = property.is_some() && content.is_none() && datatype.is_none();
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
