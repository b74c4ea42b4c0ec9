//! Sorts the statements of an N3 document into rules, facts and remarks on rules, and refuses all else.

use super::built_ins::{BuiltIn, built_in};
use super::constants::Constants;
use super::draft::{Draft, Side, refusal};
use super::n3::{Document, Statement, iri_of};
use super::source::Rules;
use crate::base::{Error, ErrorKind, Place, Result};
use crate::datalog::{Arg, Atom, Rule, VIOLATED};
use crate::term::Id;
use hashbrown::HashMap;
use oxrdf::vocab::{rdf, rdfs, xsd};
use oxttl::n3::N3Term;
use std::sync::Arc;

/// The name of the rules without a premise.
pub(crate) const AXIOM: &str = "axiom";

const SCHEMA: &str = "urn:rdfrog:Schema";
const COVERED_BY: &str = "urn:rdfrog:coveredBy";

/// Where a rule comes from.
pub(crate) struct Origin {
    pub name: Arc<str>,
    pub place: Place,
    /// The names of rules that together give all that this one does.
    pub(super) covered_by: Vec<String>,
}

#[derive(Default)]
pub(super) struct Compiled {
    pub rules: Vec<(Rule, Arc<Origin>)>,
    pub schema_patterns: Vec<Atom>,
    pub warnings: Vec<Error>,
    constraints: Id,
}

/// What a document says about one of its formulas, beside the rule or the declaration that it is part of.
#[derive(Default)]
struct Remarks<'a> {
    label: Option<&'a str>,
    covered_by: Vec<String>,
}

/// Adds the rules of one file, whose `number` keeps its blank nodes apart from those of others.
pub(super) fn compile(
    rules: &Rules,
    number: usize,
    constants: &mut Constants<'_>,
    out: &mut Compiled,
) -> Result<()> {
    let file = rules.load()?;
    let document = Document::parse(&file)?;
    if document.statements.is_empty() {
        let warning = Error::new(ErrorKind::Rule, "this file has no rules");
        out.warnings.push(warning.at(Place::new(&*file.name)));
    }
    let mut compiler = Compiler {
        document: &document,
        file: (*file.name).into(),
        number,
        constants,
        remarks: remarks(&document),
        nodes: HashMap::new(),
        out,
    };
    let mut statements = document.statements.iter();
    statements.try_for_each(|statement| compiler.add(statement))
}

fn is_schema_declaration(statement: &Statement) -> bool {
    let [_, predicate, object] = &statement.terms;
    iri_of(predicate) == Some(rdf::TYPE.as_str()) && iri_of(object) == Some(SCHEMA)
}

/// An entry for the first formula of each rule, and for each declaration of schema.
fn remarks(document: &Document) -> HashMap<&N3Term, Remarks<'_>> {
    let mut remarks: HashMap<&N3Term, Remarks<'_>> = HashMap::new();
    for statement in &document.statements {
        let subject = &statement.terms[0];
        let is_rule = matches!(
            built_in(statement),
            Some(BuiltIn::Implies | BuiltIn::ImpliedBy)
        );
        if is_rule || is_schema_declaration(statement) && document.formula(subject).is_some() {
            remarks.entry(subject).or_default();
        }
    }
    for Statement { terms, .. } in &document.statements {
        let (Some(found), N3Term::Literal(text)) = (remarks.get_mut(&terms[0]), &terms[2]) else {
            continue;
        };
        match iri_of(&terms[1]) {
            Some(COVERED_BY) => found.covered_by.push(text.value().to_owned()),
            Some(iri) if iri == rdfs::LABEL.as_str() => _ = found.label.get_or_insert(text.value()),
            _ => {}
        }
    }
    remarks
}

fn is_boolean(term: &N3Term, lexical: &str) -> bool {
    matches!(term, N3Term::Literal(literal) if literal.datatype() == xsd::BOOLEAN && literal.value() == lexical)
}

struct Compiler<'a, 'c> {
    document: &'a Document,
    file: Arc<str>,
    number: usize,
    constants: &'a mut Constants<'c>,
    remarks: HashMap<&'a N3Term, Remarks<'a>>,
    /// The blank nodes of facts.
    nodes: HashMap<&'a N3Term, Id>,
    out: &'a mut Compiled,
}

impl<'a> Compiler<'a, '_> {
    fn add(&mut self, statement: &'a Statement) -> Result<()> {
        let [subject, predicate, object] = &statement.terms;
        let is_formula = |term| self.document.formula(term).is_some();
        let is_remark = self.remarks.contains_key(subject) && !is_formula(object);
        match (built_in(statement), self.document.formula(subject)) {
            (Some(BuiltIn::Implies), _) => self.add_rule(subject, object, statement),
            (Some(BuiltIn::ImpliedBy), _) => self.add_rule(object, subject, statement),
            (None, Some(patterns)) if is_schema_declaration(statement) => {
                let mut draft =
                    Draft::new(self.document, &self.file, self.constants, statement.line);
                let atoms = draft.atoms(patterns, Side::Body)?;
                self.out.schema_patterns.extend(atoms);
                Ok(())
            }
            (None, _) if is_remark => Ok(()),
            _ if statement.terms.iter().any(is_formula) => {
                let reason = format!("{predicate} is not understood beside a formula in braces");
                let error = refusal(&self.file, statement.line, reason);
                Err(error.with_hint("a rule is written { … } => { … }"))
            }
            _ => self.add_fact(statement),
        }
    }

    fn place(&self, line: u64) -> Place {
        Place::new(Arc::clone(&self.file)).at_line(line)
    }

    fn add_fact(&mut self, statement: &'a Statement) -> Result<()> {
        let mut draft = Draft::new(self.document, &self.file, self.constants, statement.line);
        let mut head = draft.atoms(std::slice::from_ref(statement), Side::Head)?[0];
        for (arg, term) in head.args().into_iter().zip(&statement.terms) {
            match term {
                N3Term::BlankNode(_) => {
                    let label = format!("_:s0-{}-{}", self.number, self.nodes.len());
                    let node = self.nodes.entry(term);
                    let id = node.or_insert_with(|| self.constants.terms.intern(&label));
                    head = head.replace(arg, Arg::Constant(*id));
                }
                N3Term::Variable(variable) => {
                    let reason = format!("the variable {variable} stands outside any rule's body");
                    return Err(refusal(&self.file, statement.line, reason));
                }
                _ => {}
            }
        }
        let origin = Origin {
            name: AXIOM.into(),
            place: self.place(statement.line),
            covered_by: Vec::new(),
        };
        self.out
            .rules
            .push((Rule::new(Vec::new(), head), Arc::new(origin)));
        Ok(())
    }

    fn add_rule(&mut self, body: &N3Term, head: &N3Term, statement: &Statement) -> Result<()> {
        let is_constraint = is_boolean(head, "false");
        let body = self.side(body, statement.line)?;
        let head = if is_constraint {
            &[]
        } else {
            self.side(head, statement.line)?
        };
        let lines = body.iter().chain(head).map(|statement| statement.line);
        let line = lines.min().unwrap_or(statement.line);
        let origin = Arc::new(self.origin(&statement.terms[0], line));

        let mut draft = Draft::new(self.document, &self.file, self.constants, line);
        draft.add_body(body)?;
        let mut heads = draft.atoms(head, Side::Head)?;
        if is_constraint {
            let number = self.out.constraints;
            heads.push(Atom::new([number, VIOLATED, number].map(Arg::Constant)));
            self.out.constraints += 1;
        }
        if heads.is_empty() {
            let warning = Error::new(ErrorKind::Rule, "this rule concludes nothing");
            self.out.warnings.push(warning.at(origin.place.clone()));
        }
        if let Some(term) = draft.compared_non_number() {
            let message =
                format!("this rule never applies: math: compares numbers, and {term} is none");
            let warning = Error::new(ErrorKind::Rule, message);
            self.out.warnings.push(warning.at(origin.place.clone()));
        }
        for head in heads {
            let rules = draft.finish(head)?.into_iter();
            self.out
                .rules
                .extend(rules.map(|rule| (rule, Arc::clone(&origin))));
        }
        Ok(())
    }

    /// The statements of one side of a rule. `true` is the same as `{}`.
    fn side(&self, term: &N3Term, line: u64) -> Result<&'a [Statement]> {
        if matches!(term, N3Term::BlankNode(_)) || is_boolean(term, "true") {
            return Ok(self.document.formula(term).unwrap_or_default());
        }
        let reason = format!("each side of => must be triples in braces, not {term}");
        Err(refusal(&self.file, line, reason))
    }

    /// A rule without a label is named after its place.
    fn origin(&self, first_formula: &N3Term, line: u64) -> Origin {
        let remarks = self.remarks.get(first_formula);
        let file_name = self.file.rsplit(['/', '\\']).next().unwrap_or_default();
        Origin {
            name: match remarks.and_then(|remarks| remarks.label) {
                Some(label) => label.into(),
                None => format!("{file_name}:{line}").into(),
            },
            place: self.place(line),
            covered_by: remarks.map_or_else(Vec::new, |remarks| remarks.covered_by.clone()),
        }
    }
}
