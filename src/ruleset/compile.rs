//! Turns the statements of an N3 document into rules, and refuses what is not plain Datalog.

use super::n3::{Document, Statement};
use super::{AXIOM, Origin, Rules};
use crate::base::{Error, ErrorKind, Place, Result, limits};
use crate::datalog::{Arg, Atom, RESERVED, Rule};
use crate::io::read::term_text;
use crate::term::vocabulary::{IS, SAME, SAME_VALUE};
use crate::term::{Dictionary, Id};
use hashbrown::HashMap;
use oxrdf::vocab::{rdf, rdfs, xsd};
use oxrdf::{LiteralRef, TermRef};
use oxttl::n3::N3Term;
use std::sync::Arc;

const IMPLIES: &str = "http://www.w3.org/2000/10/swap/log#implies";
const IS_IMPLIED_BY: &str = "http://www.w3.org/2000/10/swap/log#isImpliedBy";
const BUILT_INS: [&str; 2] = [
    "http://www.w3.org/2000/10/swap/",
    "http://eulersharp.sourceforge.net/2003/03swap/",
];
const SCHEMA: &str = "urn:rdfrog:Schema";
const TERM_IS: &str = "<urn:rdfrog:is>";

#[derive(Default)]
pub(super) struct Compiled {
    pub rules: Vec<(Rule, Origin)>,
    pub schema_patterns: Vec<Atom>,
}

/// Adds the rules of one file, whose `number` keeps its blank nodes apart from those of others.
pub(super) fn compile(
    rules: &Rules,
    number: usize,
    terms: &mut Dictionary,
    out: &mut Compiled,
) -> Result<()> {
    let file = rules.load()?;
    let document = Document::parse(&file)?;
    let mut labels = HashMap::new();
    for Statement {
        terms: [subject, predicate, object],
        ..
    } in &document.statements
    {
        if let (Some(iri), N3Term::Literal(label)) = (iri_of(predicate), object)
            && iri == rdfs::LABEL.as_str()
        {
            labels.entry(subject).or_insert(label.value());
        }
    }
    let is_rule = |it: &&Statement| matches!(iri_of(&it.terms[1]), Some(IMPLIES | IS_IMPLIED_BY));
    let rule_nodes: hashbrown::HashSet<_> = document
        .statements
        .iter()
        .filter(is_rule)
        .map(|it| &it.terms[0])
        .collect();
    let mut compiler = Compiler {
        document: &document,
        file: (*file.name).into(),
        number,
        terms,
        nodes: HashMap::new(),
    };
    for statement @ Statement {
        terms: [subject, predicate, object],
        line,
    } in &document.statements
    {
        let label = || labels.get(subject).or_else(|| labels.get(object)).copied();
        match (iri_of(predicate), document.formula(subject)) {
            (Some(IMPLIES), _) => {
                out.rules
                    .extend(compiler.rule(subject, object, label(), *line)?)
            }
            (Some(IS_IMPLIED_BY), _) => {
                out.rules
                    .extend(compiler.rule(object, subject, label(), *line)?)
            }
            (Some(iri), Some(patterns))
                if iri == rdf::TYPE.as_str() && iri_of(object) == Some(SCHEMA) =>
            {
                out.schema_patterns.extend(compiler.atoms(
                    patterns,
                    &mut Vec::new(),
                    Role::Premise,
                )?);
            }
            // What is said about a rule, such as its label, is not a fact.
            (_, formula) if formula.is_some() || rule_nodes.contains(subject) => {}
            _ => {
                let head = compiler.atom(statement, &mut Vec::new(), Role::Fact)?;
                out.rules.push((
                    Rule {
                        body: Vec::new(),
                        head,
                    },
                    Origin {
                        name: AXIOM.into(),
                        place: compiler.place(*line),
                    },
                ));
            }
        }
    }
    Ok(())
}

fn iri_of(term: &N3Term) -> Option<&str> {
    match term {
        N3Term::NamedNode(iri) => Some(iri.as_str()),
        _ => None,
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Premise,
    Conclusion,
    Fact,
}

struct Compiler<'a> {
    document: &'a Document,
    file: Arc<str>,
    number: usize,
    terms: &'a mut Dictionary,
    /// The blank nodes of facts.
    nodes: HashMap<&'a N3Term, Id>,
}

impl<'a> Compiler<'a> {
    fn place(&self, line: u64) -> Place {
        Place::new(Arc::clone(&self.file)).at_line(line)
    }

    fn refusal(&self, line: u64, reason: impl AsRef<str>) -> Error {
        Error::new(
            ErrorKind::Rule,
            format!("this rule cannot be run: {}", reason.as_ref()),
        )
        .at(self.place(line))
    }

    /// One rule for each triple of the head.
    fn rule(
        &mut self,
        body: &N3Term,
        head: &N3Term,
        label: Option<&str>,
        line: u64,
    ) -> Result<Vec<(Rule, Origin)>> {
        let document = self.document;
        let [body, head] = [body, head].map(|side| match side {
            N3Term::BlankNode(_) => Ok(document.formula(side).unwrap_or_default()),
            N3Term::Literal(it)
                if it.as_ref() == LiteralRef::new_typed_literal("true", xsd::BOOLEAN) =>
            {
                Ok(&[][..])
            }
            other => Err(self.refusal(
                line,
                format!("each side of => must be triples in braces, not {other}"),
            )),
        });
        let (body, head) = (body?, head?);
        let line = body
            .iter()
            .chain(head)
            .map(|statement| statement.line)
            .min()
            .unwrap_or(line);
        if body.len() > limits::RULE_PREMISES {
            let message = format!(
                "the rule has more than the limit of {} premises",
                limits::RULE_PREMISES
            );
            return Err(Error::limit(message).at(self.place(line)));
        }
        let mut variables = Vec::new();
        let body = self.atoms(body, &mut variables, Role::Premise)?;
        let heads = self.atoms(head, &mut variables, Role::Conclusion)?;
        let unnamed = || {
            format!(
                "{}:{line}",
                self.file.rsplit(['/', '\\']).next().unwrap_or_default()
            )
            .into()
        };
        let origin = Origin {
            name: label.map_or_else(unnamed, Arc::from),
            place: self.place(line),
        };
        Ok(heads
            .into_iter()
            .map(|head| {
                (
                    Rule {
                        body: body.clone(),
                        head,
                    },
                    origin.clone(),
                )
            })
            .collect())
    }

    fn atoms(
        &mut self,
        formula: &'a [Statement],
        variables: &mut Vec<&'a N3Term>,
        role: Role,
    ) -> Result<Vec<Atom>> {
        formula
            .iter()
            .map(|statement| self.atom(statement, variables, role))
            .collect()
    }

    fn atom(
        &mut self,
        statement: &'a Statement,
        variables: &mut Vec<&'a N3Term>,
        role: Role,
    ) -> Result<Atom> {
        let Statement { terms, line } = statement;
        if let Some(iri) =
            iri_of(&terms[1]).filter(|iri| BUILT_INS.iter().any(|it| iri.starts_with(it)))
        {
            return Err(self.refusal(
                *line,
                format!("<{iri}> is a built-in, and rules are plain Datalog"),
            ));
        }
        let [subject, predicate, object] = terms
            .each_ref()
            .map(|term| self.arg(term, variables, role, *line));
        let mut atom = Atom::new([subject?, predicate?, object?]);
        match atom.predicate.constant().map(|id| self.terms.text(id)) {
            Some(TERM_IS) => atom.predicate = Arg::Constant(IS),
            Some(SAME_VALUE) => atom.predicate = Arg::Constant(SAME),
            _ => {}
        }
        if role != Role::Premise && atom.predicate.constant().is_some_and(|id| id < RESERVED) {
            return Err(self.refusal(*line, format!("{} can only be a premise", terms[1])));
        }
        Ok(atom)
    }

    fn arg(
        &mut self,
        term: &'a N3Term,
        variables: &mut Vec<&'a N3Term>,
        role: Role,
        line: u64,
    ) -> Result<Arg> {
        if self.document.formula(term).is_some() {
            return Err(self.refusal(line, "a formula in braces is used as a term"));
        }
        if let Some(known) = variables.iter().position(|other| *other == term) {
            return Ok(Arg::Variable(known as u32));
        }
        let constant: TermRef<'_> = match (term, role) {
            (N3Term::NamedNode(iri), _) => iri.into(),
            (N3Term::Literal(literal), _) => literal.into(),
            (N3Term::Variable(_) | N3Term::BlankNode(_), Role::Premise) => {
                variables.push(term);
                return Ok(Arg::Variable(variables.len() as u32 - 1));
            }
            (N3Term::BlankNode(_), Role::Fact) => {
                let label = format!("_:s0-{}-{}", self.number, self.nodes.len());
                return Ok(Arg::Constant(
                    *self
                        .nodes
                        .entry(term)
                        .or_insert_with(|| self.terms.intern(&label)),
                ));
            }
            (N3Term::BlankNode(_), _) => {
                return Err(self.refusal(
                    line,
                    "its head has a blank node that its body does not bind",
                ));
            }
            (N3Term::Variable(variable), _) => {
                return Err(self.refusal(
                    line,
                    format!("its head has the variable {variable}, which its body does not bind"),
                ));
            }
            #[allow(unreachable_patterns, reason = "triple terms depend on a feature")]
            _ => return Err(self.refusal(line, "it has a triple term")),
        };
        Ok(Arg::Constant(self.terms.intern(&term_text(constant)?)))
    }
}
