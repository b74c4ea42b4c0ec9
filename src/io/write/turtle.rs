//! Turtle and TriG, as a person would write them.
//!
//! ```turtle
//! :Pump a owl:Class ;
//!     :ports ( 1 2 ) ;
//!     rdfs:subClassOf [
//!         owl:onProperty :part ;
//!         owl:someValuesFrom :Motor
//!     ] .
//! ```
//!
//! `grouped` walks through the subjects at the top level. What `nests` puts inside brackets is written with its object.

use super::nests::{Form, Nests};
use super::piece::Quad;
use super::renderer::Renderer;
use super::syntax::Syntax;
use crate::base::Result;
use crate::term::vocabulary::{RDF_NIL, RDF_TYPE, XSD};
use crate::term::{Dictionary, Id, Kind, Literal, Prefixes, text};
use hashbrown::HashSet;

/// Lines are indented by this many steps at most, so that the output does not grow with the square of the depth.
const MOST_INDENTS: usize = 16;

/// A list with more members gets a line for each.
const MEMBERS_ON_A_LINE: usize = 8;

pub(super) struct Turtle<'a> {
    prefixes: &'a Prefixes,
    used_prefixes: HashSet<&'a str>,
    terms: &'a Dictionary,
    nests: Nests<'a>,
}

/// A bracket that is open, on a line that is indented by so many steps.
enum Open<'a> {
    Nest {
        quads: &'a [Quad],
        written: usize,
        indents: usize,
    },
    List {
        /// What is left of it.
        rest: Id,
        indents: usize,
    },
}

impl<'a> Turtle<'a> {
    /// The syntax for sorted `quads`.
    pub fn new(
        quads: &'a [Quad],
        renderer: &Renderer,
        terms: &'a Dictionary,
        prefixes: &'a Prefixes,
    ) -> Self {
        let nests = if renderer.skolemizes() {
            Nests::none(quads, terms)
        } else {
            Nests::find(quads, terms)
        };
        let mut turtle = Self {
            prefixes,
            used_prefixes: HashSet::new(),
            terms,
            nests,
        };
        if prefixes.iter().next().is_some() {
            for id in turtle.named_terms(quads) {
                turtle.note_prefixes(&renderer.text(terms, id));
            }
        }
        turtle
    }

    /// Whether the quad is written under its subject at the top level, and not inside brackets.
    pub fn is_at_top(&self, quad: Quad) -> bool {
        self.nests.is_at_top(quad)
    }

    /// The terms that are written somewhere in full, and not as `a`, `()` or a bare literal.
    fn named_terms(&self, quads: &[Quad]) -> Vec<Id> {
        let mut is_named = vec![false; self.terms.next_id() as usize];
        let [rdf_type, nil] = [RDF_TYPE, RDF_NIL].map(|term| self.terms.id(term));
        for quad in quads {
            let [subject, predicate, object] = quad.triple;
            is_named[subject as usize] = true;
            is_named[predicate as usize] |=
                Some(predicate) != rdf_type && !self.nests.is_in_list(*quad);
            is_named[object as usize] |= Some(object) != nil;
            if let Some(graph) = quad.graph() {
                is_named[graph as usize] = true;
            }
        }
        (0..self.terms.next_id())
            .filter(|id| is_named[*id as usize] && bare(self.terms.text(*id)).is_none())
            .collect()
    }

    fn note_prefixes(&mut self, term: &str) {
        match Kind::of(term) {
            Kind::Iri => {
                let name = self.prefixes.split(&term[1..term.len() - 1]);
                self.used_prefixes.extend(name.map(|(prefix, _)| prefix));
            }
            Kind::Literal => {
                if let Some(datatype) = Literal::of(term).explicit_datatype() {
                    self.note_prefixes(datatype);
                }
            }
            Kind::Triple => {
                for part in text::parts_of(term) {
                    self.note_prefixes(part);
                }
            }
            Kind::Blank => {}
        }
    }

    /// The id of a blank node that is written without its label.
    fn unlabelled(&self, term: &str) -> Option<Id> {
        let id = term.starts_with('_').then(|| self.terms.id(term))??;
        (self.nests.form(id) != Form::Label).then_some(id)
    }

    fn push_predicate(&self, out: &mut String, predicate: &str) {
        match predicate {
            RDF_TYPE => out.push('a'),
            _ => self.prefixes.push_term(out, predicate),
        }
    }

    /// Writes an object that has no brackets around other terms.
    fn push_flat(&self, out: &mut String, object: &str) {
        match bare(object) {
            Some(spelling) => out.push_str(spelling),
            None if object == RDF_NIL => out.push_str("()"),
            None => self.prefixes.push_term(out, object),
        }
    }

    /// Writes a node with all that is nested in it. The open brackets are kept on a stack, so nothing recurses.
    fn push_nested(&self, out: &mut String, node: Id, indents: usize) {
        let mut open = Vec::from_iter(self.start_term(out, node, indents));
        while let Some(innermost) = open.last_mut() {
            match self.go_on(out, innermost) {
                Some((term, indents)) => open.extend(self.start_term(out, term, indents)),
                None => drop(open.pop()),
            }
        }
    }

    /// Writes a term that fits on the line, or else its opening bracket.
    fn start_term(&self, out: &mut String, term: Id, indents: usize) -> Option<Open<'a>> {
        match self.nests.form(term) {
            Form::Nest => self.start_nest(out, self.nests.quads_about(term), indents),
            Form::List | Form::ListSubject => self.start_list(out, term, indents),
            Form::Label | Form::Subject => {
                self.push_flat(out, self.terms.text(term));
                None
            }
        }
    }

    fn start_nest(&self, out: &mut String, quads: &'a [Quad], indents: usize) -> Option<Open<'a>> {
        match quads {
            [] => out.push_str("[]"),
            [only] if self.nests.form(only.triple[2]) == Form::Label => {
                out.push_str("[ ");
                self.push_predicate(out, self.terms.text(only.triple[1]));
                out.push(' ');
                self.push_flat(out, self.terms.text(only.triple[2]));
                out.push_str(" ]");
            }
            _ => {
                out.push('[');
                return Some(Open::Nest {
                    quads,
                    written: 0,
                    indents,
                });
            }
        }
        None
    }

    fn start_list(&self, out: &mut String, head: Id, indents: usize) -> Option<Open<'a>> {
        out.push('(');
        let cells = std::iter::successors(self.nests.cell(head), |cell| self.nests.cell(cell.rest));
        let members = cells.map(|cell| cell.first);
        let fits =
            |(index, member)| index < MEMBERS_ON_A_LINE && self.nests.form(member) == Form::Label;
        if !members.clone().enumerate().all(fits) {
            return Some(Open::List {
                rest: head,
                indents,
            });
        }
        for member in members {
            out.push(' ');
            self.push_flat(out, self.terms.text(member));
        }
        out.push_str(" )");
        None
    }

    /// Writes up to the next term in a bracket, and returns it with the indents of its line. Or closes the bracket.
    fn go_on(&self, out: &mut String, open: &mut Open<'_>) -> Option<(Id, usize)> {
        match open {
            Open::Nest {
                quads,
                written,
                indents,
            } => {
                let Some(quad) = quads.get(*written) else {
                    start_line(out, *indents);
                    out.push(']');
                    return None;
                };
                let [_, predicate, object] = quad.triple;
                let before = quads[..*written].last().map(|quad| quad.triple[1]);
                *written += 1;
                if before == Some(predicate) {
                    out.push(',');
                    start_line(out, *indents + 2);
                    return Some((object, *indents + 2));
                }
                out.push_str(if before.is_some() { " ;" } else { "" });
                start_line(out, *indents + 1);
                self.push_predicate(out, self.terms.text(predicate));
                out.push(' ');
                Some((object, *indents + 1))
            }
            Open::List { rest, indents } => {
                let Some(cell) = self.nests.cell(*rest) else {
                    start_line(out, *indents);
                    out.push(')');
                    return None;
                };
                *rest = cell.rest;
                start_line(out, *indents + 1);
                Some((cell.first, *indents + 1))
            }
        }
    }
}

impl Syntax for Turtle<'_> {
    fn start(&self, out: &mut String) {
        for (name, namespace) in self.prefixes.iter() {
            if self.used_prefixes.contains(name) {
                out.extend(["@prefix ", name, ": <", namespace, "> .\n"]);
            }
        }
    }

    fn end(&self, _: &mut String) {}

    fn start_graph(&self, out: &mut String, name: &str, _: bool) -> Result<()> {
        out.push('\n');
        self.prefixes.push_term(out, name);
        out.push_str(" {");
        Ok(())
    }

    fn end_graph(&self, out: &mut String) {
        out.push_str("}\n");
    }

    fn start_subject(&self, out: &mut String, subject: &str, _: bool) -> Result<()> {
        out.push('\n');
        match self.unlabelled(subject) {
            Some(head) if self.nests.form(head) == Form::ListSubject => {
                self.push_nested(out, head, 0);
            }
            Some(_) => out.push_str("[]"),
            None => self.prefixes.push_term(out, subject),
        }
        Ok(())
    }

    fn end_subject(&self, out: &mut String) {
        out.push_str(" .\n");
    }

    fn start_predicate(&self, out: &mut String, predicate: &str, is_first: bool) -> Result<()> {
        out.push_str(if is_first { " " } else { " ;\n    " });
        self.push_predicate(out, predicate);
        Ok(())
    }

    fn object(&self, out: &mut String, _: &str, object: &str, is_first: bool) -> Result<()> {
        out.push_str(if is_first { " " } else { ",\n        " });
        match self.unlabelled(object) {
            Some(node) => self.push_nested(out, node, if is_first { 1 } else { 2 }),
            None => self.push_flat(out, object),
        }
        Ok(())
    }
}

fn start_line(out: &mut String, indents: usize) {
    out.push('\n');
    out.extend(std::iter::repeat_n("    ", indents.min(MOST_INDENTS)));
}

/// The lexical form of a number or a boolean, if Turtle reads it without quotes as that same literal.
fn bare(term: &str) -> Option<&str> {
    let (lexical, datatype) = term
        .strip_prefix('"')?
        .strip_suffix('>')?
        .rsplit_once('"')?;
    let is_digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    let is_integer = |text: &str| !text.is_empty() && is_digits(text);
    let number = unsigned(lexical);
    let survives = match datatype.strip_prefix("^^<")?.strip_prefix(XSD)? {
        "boolean" => matches!(lexical, "true" | "false"),
        "integer" => is_integer(number),
        "decimal" => {
            let (whole, fraction) = number.split_once('.')?;
            is_digits(whole) && is_integer(fraction)
        }
        "double" => {
            let (mantissa, exponent) = number.split_once(['e', 'E'])?;
            let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
            let has_digit = !whole.is_empty() || !fraction.is_empty();
            has_digit && is_digits(whole) && is_digits(fraction) && is_integer(unsigned(exponent))
        }
        _ => false,
    };
    survives.then_some(lexical)
}

fn unsigned(number: &str) -> &str {
    number.strip_prefix(['+', '-']).unwrap_or(number)
}
