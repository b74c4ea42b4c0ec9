//! The rules in force: those of a regime and a user's own, less the skipped ones.

use super::compile::{Compiled, Origin, compile};
use super::constants::Constants;
use super::regime::Regime;
use super::source::Rules;
use crate::base::{ColdSort, Error, Result};
use crate::datalog::{Analysed, Arg, Atom, Program, Rule};
use crate::datatype::DatatypeSet;
use crate::term::vocabulary::IS;
use crate::term::{Dictionary, Id};
use hashbrown::HashSet;
use std::ops::Range;
use std::sync::Arc;

/// The rules that look inside literals, so that no rule file can hold them.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum DatatypeRule {
    /// A literal is in its datatype.
    Typing,
    /// Under OWL 2 RL: a literal is in each datatype that holds its value.
    TypingByValue,
    Equal,
    Different,
    NotInType,
}

impl DatatypeRule {
    const ALL: [Self; 5] = [
        Self::Typing,
        Self::TypingByValue,
        Self::Equal,
        Self::Different,
        Self::NotInType,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Typing => "rdfD1",
            Self::TypingByValue => "dt-type2",
            Self::Equal => "dt-eq",
            Self::Different => "dt-diff",
            Self::NotInType => "dt-not-type",
        }
    }
}

pub(crate) struct Ruleset {
    /// The regime's rules, the user's, and last those by which equal values share their facts.
    pub program: Program,
    /// One for each rule of the program.
    origins: Vec<Arc<Origin>>,
    /// The numbers of the user's rules.
    own: Range<usize>,
    /// The facts that streaming keeps in memory.
    pub schema_patterns: Vec<Atom>,
    /// Whether some rule has a premise on `rdfrog:is`.
    pub looks_at_terms: bool,
    pub warnings: Vec<Error>,
    constants: HashSet<Id>,
}

impl Ruleset {
    /// Compiles the rules, and interns their constants. The literals of the types in `by_value` will join by value.
    pub fn new(
        regime: Regime,
        more: &[Rules],
        skipped: &[String],
        by_value: DatatypeSet,
        terms: &mut Dictionary,
    ) -> Result<Self> {
        let mut constants = Constants::new(terms, by_value);
        let mut compiled = Compiled::default();
        let bundled = regime.rules();
        for (number, rules) in bundled.iter().enumerate() {
            compile(rules, number, &mut constants, &mut compiled)?;
        }
        let is_kept = |origin: &Origin| !skipped.iter().any(|name| *name == *origin.name);
        let first_own = compiled
            .rules
            .iter()
            .filter(|(_, origin)| is_kept(origin))
            .count();
        for (number, rules) in (bundled.len()..).zip(more) {
            compile(rules, number, &mut constants, &mut compiled)?;
        }
        for name in skipped {
            check_exists(name, &compiled, constants.terms)?;
        }
        compiled.rules.retain(|(_, origin)| is_kept(origin));
        let own = first_own..compiled.rules.len();
        compile(&Rules::VALUES, 0, &mut constants, &mut compiled)?;

        let (rules, origins): (Vec<Rule>, Vec<_>) = compiled.rules.into_iter().unzip();
        let mut premises = rules.iter().flat_map(|rule| &rule.body);
        let args = rules.iter().flat_map(Rule::args);
        Ok(Self {
            looks_at_terms: premises.any(|atom| atom.predicate == Arg::Constant(IS)),
            constants: args.filter_map(Arg::constant).collect(),
            program: Program::new(rules, &covered(&origins), constants.list_terms),
            origins,
            own,
            schema_patterns: compiled.schema_patterns,
            warnings: compiled.warnings,
        })
    }

    /// The rules of the regime and the user's own.
    pub fn chosen(&self) -> &[Analysed] {
        &self.program.rules()[..self.own.end]
    }

    pub fn own(&self) -> &[Analysed] {
        &self.program.rules()[self.own.clone()]
    }

    /// For a rule of the program, or an instance of one.
    pub fn origin(&self, rule: &Analysed) -> &Origin {
        &self.origins[rule.source]
    }

    /// Whether a rule in force has the term as a constant.
    pub fn mentions(&self, id: Id) -> bool {
        self.constants.contains(&id)
    }
}

/// The numbers of the rules that are covered by others which run.
fn covered(origins: &[Arc<Origin>]) -> Vec<usize> {
    let is_running = |name: &String| {
        let mut all = origins.iter();
        all.any(|origin| *origin.name == **name && origin.covered_by.is_empty())
    };
    let is_covered =
        |origin: &Origin| !origin.covered_by.is_empty() && origin.covered_by.iter().all(is_running);
    (0..origins.len())
        .filter(|number| is_covered(&origins[*number]))
        .collect()
}

/// A slip in a name is an error. A bundled rule may be skipped under a regime that lacks it.
fn check_exists(name: &str, in_use: &Compiled, terms: &Dictionary) -> Result<()> {
    let has_it = |compiled: &Compiled| {
        compiled
            .rules
            .iter()
            .any(|(_, origin)| *origin.name == *name)
    };
    if has_it(in_use) || DatatypeRule::ALL.iter().any(|rule| rule.name() == name) {
        return Ok(());
    }
    let mut bundled = Compiled::default();
    let mut scratch = terms.clone();
    let mut constants = Constants::new(&mut scratch, DatatypeSet::EMPTY);
    for rules in Regime::Rdfs.rules().iter().chain([&Rules::OWL_RL]) {
        compile(rules, 0, &mut constants, &mut bundled)?;
    }
    if has_it(&bundled) {
        return Ok(());
    }
    let mut names: Vec<&str> = in_use
        .rules
        .iter()
        .map(|(_, origin)| &*origin.name)
        .collect();
    if names.contains(&"dt-type1") {
        let of_owl = DatatypeRule::ALL.iter().map(|rule| rule.name());
        names.extend(of_owl.filter(|name| name.starts_with("dt-")));
    }
    // So that rdfs10 comes after rdfs9.
    names.cold_sort_by_key(|name| {
        (
            name.trim_end_matches(|c: char| c.is_ascii_digit()),
            name.len(),
            *name,
        )
    });
    names.dedup();
    let hint = if names.is_empty() {
        "no rule is in use".into()
    } else {
        format!("the rules are {}", names.join(", "))
    };
    Err(Error::unsupported(format!("there is no rule named '{name}' to skip")).with_hint(hint))
}
