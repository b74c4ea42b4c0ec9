//! Turns the two formulas of one N3 rule into Datalog rules.
//!
//! There is one for each triple of the head, and for each choice of a member from a list such as `?x list:in (:a :b)`.

use super::built_ins::{BuiltIn, built_in};
use super::constants::Constants;
use super::n3::{Document, Statement, iri_of};
use super::written_lists::WrittenLists;
use crate::base::{Error, ErrorKind, Place, Result, limits};
use crate::datalog::{AT, Arg, Atom, Comparison, Expansion, POSITION, Repeat, Rule, Test};
use crate::datatype::Number;
use crate::term::vocabulary::{IS, SAME};
use crate::term::{Kind, Literal};
use oxrdf::TermRef;
use oxttl::n3::N3Term;
use std::sync::Arc;

/// Where a statement stands in its rule.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Side {
    Body,
    Head,
}

pub(super) fn refusal(file: &Arc<str>, line: u64, reason: impl AsRef<str>) -> Error {
    let message = format!("this rule cannot be run: {}", reason.as_ref());
    Error::new(ErrorKind::Rule, message).at(Place::new(Arc::clone(file)).at_line(line))
}

/// A rule that is being put together.
pub(super) struct Draft<'a, 'c> {
    document: &'a Document,
    file: &'a Arc<str>,
    constants: &'a mut Constants<'c>,
    /// The line that is being compiled.
    line: u64,
    /// By their numbers. Those that stand for positions in lists have no name.
    variables: Vec<Option<&'a N3Term>>,
    body: Vec<Atom>,
    tests: Vec<Test>,
    expansion: Option<Box<Expansion>>,
    /// Each argument that must be one of some others.
    choices: Vec<(Arg, Vec<Arg>)>,
}

impl<'a, 'c> Draft<'a, 'c> {
    pub fn new(
        document: &'a Document,
        file: &'a Arc<str>,
        constants: &'a mut Constants<'c>,
        line: u64,
    ) -> Self {
        Self {
            document,
            file,
            constants,
            line,
            variables: Vec::new(),
            body: Vec::new(),
            tests: Vec::new(),
            expansion: None,
            choices: Vec::new(),
        }
    }

    fn refusal(&self, reason: impl AsRef<str>) -> Error {
        refusal(self.file, self.line, reason)
    }

    /// A constant that is no number, and that a test compares as one.
    pub fn compared_non_number(&self) -> Option<&str> {
        let tests = self.tests.iter();
        let numeric = tests.filter(|test| test.comparison != Comparison::DifferentTerm);
        let constants = numeric.flat_map(|test| test.args).filter_map(Arg::constant);
        let mut texts = constants.map(|id| self.constants.terms.text(id));
        texts
            .find(|text| Kind::of(text) != Kind::Literal || Number::of(Literal::of(text)).is_none())
    }

    pub fn add_body(&mut self, formula: &'a [Statement]) -> Result<()> {
        let line = self.line;
        let lists = WrittenLists::of(formula);
        let statements = formula
            .iter()
            .filter(|statement| !lists.has_cell(statement));
        if statements.clone().count() > limits::RULE_PREMISES {
            let limit = limits::RULE_PREMISES;
            let message = format!("the rule has more than the limit of {limit} premises");
            return Err(Error::limit(message).at(Place::new(Arc::clone(self.file)).at_line(line)));
        }
        for statement in statements {
            self.line = statement.line;
            match built_in(statement) {
                Some(built_in) => self.add_built_in(built_in, statement, &lists)?,
                None => {
                    let atom = self.atom(statement, Side::Body)?;
                    self.body.push(atom);
                }
            }
        }
        self.line = line;
        Ok(())
    }

    fn add_built_in(
        &mut self,
        built_in: BuiltIn,
        statement: &'a Statement,
        lists: &WrittenLists<'a>,
    ) -> Result<()> {
        let [subject, predicate, object] = &statement.terms;
        let pair = || match lists.members(object) {
            Some(&[first, second]) => Ok([first, second]),
            _ => Err(self.refusal(format!("{predicate} needs a list of two, in ( )"))),
        };
        match built_in {
            BuiltIn::In => self.add_membership(subject, object, lists)?,
            BuiltIn::Member => self.add_membership(object, subject, lists)?,
            BuiltIn::SameTerm => {
                let [left, right] = self.single_terms([subject, object], lists)?;
                self.choices.push((left, vec![right]));
            }
            BuiltIn::Test(comparison) => {
                let args = self.single_terms([subject, object], lists)?;
                self.tests.push(Test { comparison, args });
            }
            BuiltIn::TwoMembers => {
                let [earlier, later] = pair()?;
                let [list, earlier, later] = self.single_terms([subject, earlier, later], lists)?;
                let args = [earlier, later].map(|member| self.add_position(list, member));
                let comparison = Comparison::EarlierPosition;
                self.tests.push(Test { comparison, args });
            }
            BuiltIn::Chain => {
                let [from, to] = pair()?;
                let [list, from, to] = self.single_terms([subject, from, to], lists)?;
                self.add_expansion(list, Repeat::Chain { from, to })?;
            }
            BuiltIn::ForAll => {
                let [member, formula] = pair()?;
                let [list, member] = self.single_terms([subject, member], lists)?;
                let formula = self.document.formula(formula);
                let Some(formula) = formula.filter(|_| member.is_variable()) else {
                    let reason = format!("{predicate} needs a variable and triples in braces");
                    return Err(self.refusal(reason));
                };
                let atoms = self.atoms(formula, Side::Body)?;
                self.add_expansion(list, Repeat::ForAll { member, atoms })?;
            }
            BuiltIn::Implies | BuiltIn::ImpliedBy => {
                return Err(self.refusal("it has a rule, with its formulas, inside it"));
            }
            BuiltIn::Unknown => return Err(self.unknown_built_in(predicate)),
        }
        Ok(())
    }

    fn unknown_built_in(&self, predicate: &N3Term) -> Error {
        self.refusal(format!("{predicate} is a built-in that rdfrog does not have"))
            .with_hint(
                "there are log:equalTo and notEqualTo, the six comparisons of math:, list:in and list:member",
            )
    }

    fn add_membership(
        &mut self,
        member: &'a N3Term,
        list: &'a N3Term,
        lists: &WrittenLists<'a>,
    ) -> Result<()> {
        let [member] = self.single_terms([member], lists)?;
        let Some(options) = lists.members(list) else {
            let list = self.arg(list, Side::Body)?;
            self.add_position(list, member);
            return Ok(());
        };
        let mut args = Vec::new();
        for option in options {
            args.extend(self.single_terms([option], lists)?);
        }
        self.choices.push((member, args));
        Ok(())
    }

    /// Says that `member` is at some position of `list`, and returns the variable for that position.
    fn add_position(&mut self, list: Arg, member: Arg) -> Arg {
        self.constants.need_lists();
        let position = Arg::Variable(self.variables.len() as u32);
        self.variables.push(None);
        self.body.extend([
            Atom::new([list, Arg::Constant(POSITION), position]),
            Atom::new([position, Arg::Constant(AT), member]),
        ]);
        position
    }

    fn add_expansion(&mut self, list: Arg, repeat: Repeat) -> Result<()> {
        self.constants.need_lists();
        if self.expansion.is_some() {
            return Err(self.refusal("it has more than one rdfrog:forAll or rdfrog:chain"));
        }
        self.expansion = Some(Box::new(Expansion {
            list,
            place: self.body.len(),
            repeat,
        }));
        Ok(())
    }

    fn single_terms<const N: usize>(
        &mut self,
        terms: [&'a N3Term; N],
        lists: &WrittenLists<'a>,
    ) -> Result<[Arg; N]> {
        let mut args = [Arg::Constant(0); N];
        for (arg, term) in args.iter_mut().zip(terms) {
            if lists.members(term).is_some() {
                return Err(self.refusal("a built-in has a list where it takes a single term"));
            }
            *arg = self.arg(term, Side::Body)?;
        }
        Ok(args)
    }

    /// For statements among which no built-in may be.
    pub fn atoms(&mut self, formula: &'a [Statement], side: Side) -> Result<Vec<Atom>> {
        let line = self.line;
        let mut atoms = Vec::new();
        for statement in formula {
            self.line = statement.line;
            atoms.push(self.atom(statement, side)?);
        }
        self.line = line;
        Ok(atoms)
    }

    fn atom(&mut self, statement: &'a Statement, side: Side) -> Result<Atom> {
        let [subject, predicate, object] = &statement.terms;
        let bookkeeping = match iri_of(predicate) {
            Some("urn:rdfrog:is") => Some(IS),
            Some("urn:rdfrog:sameValue") => Some(SAME),
            _ => None,
        };
        match built_in(statement) {
            Some(BuiltIn::Unknown) => return Err(self.unknown_built_in(predicate)),
            Some(_) => {
                let reason = format!("the built-in {predicate} can only stand directly in a body");
                return Err(self.refusal(reason));
            }
            None if bookkeeping.is_some() && side == Side::Head => {
                return Err(self.refusal(format!("{predicate} can only be a premise")));
            }
            None => {}
        }
        let subject = self.arg(subject, side)?;
        let predicate = match bookkeeping {
            Some(id) => Arg::Constant(id),
            None => self.arg(predicate, side)?,
        };
        Ok(Atom::new([subject, predicate, self.arg(object, side)?]))
    }

    fn arg(&mut self, term: &'a N3Term, side: Side) -> Result<Arg> {
        if self.document.formula(term).is_some() {
            return Err(self.refusal("a formula in braces is used as a term"));
        }
        let constant: TermRef<'_> = match term {
            N3Term::NamedNode(iri) => iri.into(),
            N3Term::Literal(literal) => literal.into(),
            _ if matches!(term, N3Term::Variable(_) | N3Term::BlankNode(_)) => {
                return Ok(self.variable(term));
            }
            _ => return Err(self.refusal("it has a triple term")),
        };
        let id = match side {
            Side::Body => self.constants.as_matched(constant)?,
            Side::Head => self.constants.as_written(constant)?,
        };
        Ok(Arg::Constant(id))
    }

    fn variable(&mut self, term: &'a N3Term) -> Arg {
        let known = self.variables.iter().position(|name| *name == Some(term));
        let number = known.unwrap_or_else(|| {
            self.variables.push(Some(term));
            self.variables.len() - 1
        });
        Arg::Variable(number as u32)
    }

    /// The term that a variable was written as.
    fn name(&self, arg: Arg) -> Option<&'a N3Term> {
        match arg {
            Arg::Variable(number) => self.variables[number as usize],
            Arg::Constant(_) => None,
        }
    }

    /// The rules that conclude `head`.
    pub fn finish(&self, head: Atom) -> Result<Vec<Rule>> {
        let variants = self.choices.iter().map(|(_, options)| options.len());
        let variants = variants.fold(1, usize::saturating_mul);
        if variants > limits::RULE_VARIANTS {
            let limit = limits::RULE_VARIANTS;
            let reason = format!("its lists make more than the limit of {limit} combinations");
            return Err(self.refusal(reason));
        }
        (0..variants)
            .map(|number| self.variant(number, head))
            .collect()
    }

    /// The rule for one combination of choices. Terms that must be the same are written as one.
    fn variant(&self, mut number: usize, head: Atom) -> Result<Rule> {
        let mut rule = Rule {
            body: self.body.clone(),
            tests: self.tests.clone(),
            expansion: self.expansion.clone(),
            head,
        };
        let mut equalities = Vec::new();
        for (arg, options) in &self.choices {
            equalities.push([*arg, options[number % options.len()]]);
            number /= options.len();
        }
        while let Some([left, right]) = equalities.pop() {
            let (variable, other) = if left.is_variable() {
                (left, right)
            } else {
                (right, left)
            };
            if variable.is_variable() {
                rule.replace(variable, other);
                for arg in equalities.as_flattened_mut() {
                    *arg = arg.replace(variable, other);
                }
            } else if left != right {
                // Two different constants: a test that nothing passes.
                rule.tests.push(Test {
                    comparison: Comparison::DifferentTerm,
                    args: [left, left],
                });
            }
        }
        self.check_bound(&rule)?;
        Ok(rule)
    }

    fn check_bound(&self, rule: &Rule) -> Result<()> {
        let is_position = |atom: &&Atom| atom.predicate == Arg::Constant(POSITION);
        let is_in_an_atom = |arg: Arg| {
            let mut others = rule.body.iter().filter(|atom| !is_position(atom));
            !arg.is_variable() || others.any(|atom| atom.mentions(arg))
        };
        let expansion = rule.expansion.as_deref();
        let repeated = expansion.map_or_else(Vec::new, |part| part.repeat.args());
        let is_bound = |arg: &Arg| is_in_an_atom(*arg) || repeated.contains(arg);
        let describe = |arg: Arg| match self.name(arg) {
            Some(N3Term::Variable(variable)) => format!("the variable {variable}"),
            _ => "a blank node".to_owned(),
        };
        let unbound = |place: &str, arg: Arg| {
            let term = describe(arg);
            Err(self.refusal(format!("{place} has {term}, which its body does not bind")))
        };
        let positioned = rule
            .body
            .iter()
            .filter(is_position)
            .map(|atom| atom.subject);
        let mut lists = positioned.chain(expansion.map(|part| part.list));
        if let Some(list) = lists.find(|list| !is_in_an_atom(*list)) {
            return unbound("in the place of a list it", list);
        }
        if let Some(Repeat::ForAll { member, .. }) = expansion.map(|part| &part.repeat)
            && rule.occurrences(*member) > 0
        {
            let term = describe(*member);
            return Err(self.refusal(format!("{term} is used outside its rdfrog:forAll")));
        }
        let mut tested = rule.tests.iter().flat_map(|test| test.args);
        if let Some(arg) = tested.find(|arg| !is_bound(arg)) {
            return unbound("a test", arg);
        }
        match rule.head.args().into_iter().find(|arg| !is_bound(arg)) {
            Some(arg) => unbound("its head", arg),
            None => Ok(()),
        }
    }
}
