//! N3 text to Datalog rules. The bundled files under `rules/` are compiled like a user's own.

mod compile;
mod n3;
mod regime;
mod source;

pub use regime::Regime;
pub use source::Rules;

use crate::base::{Error, Place, Result};
use crate::datalog::{Atom, Program, Rule};
use crate::term::{Dictionary, vocabulary};
use compile::{Compiled, compile};
use std::sync::Arc;

/// The name of the rules without a premise.
pub(crate) const AXIOM: &str = "axiom";

/// The name of the step from a literal to its own datatype. It looks inside a term, so no rule file can hold it.
pub(crate) const LITERAL_TYPING: &str = "rdfD1";

/// Where a rule comes from.
#[derive(Clone)]
pub(crate) struct Origin {
    pub name: Arc<str>,
    pub place: Place,
}

pub(crate) struct Ruleset {
    pub program: Program,
    /// `program`, followed by the rules by which equal values share their facts.
    pub program_with_values: Program,
    /// One for each rule of `program_with_values`.
    pub origins: Vec<Origin>,
    /// The facts that streaming keeps in memory.
    pub schema_patterns: Vec<Atom>,
    /// Whether some rule has a premise on `rdfrog:is`.
    pub looks_at_terms: bool,
}

impl Ruleset {
    /// Compiles the rules of `regime` and `more`, less the `skipped` ones, and interns their constants.
    pub fn new(
        regime: Regime,
        more: &[Rules],
        skipped: &[String],
        terms: &mut Dictionary,
    ) -> Result<Self> {
        let mut compiled = Compiled::default();
        for (number, rules) in regime.rules().iter().chain(more).enumerate() {
            compile(rules, number, terms, &mut compiled)?;
        }
        for name in skipped {
            check_exists(name, &compiled, terms)?;
        }
        compiled
            .rules
            .retain(|(_, origin)| !skipped.iter().any(|name| *name == *origin.name));
        let program =
            |rules: &[(Rule, Origin)]| Program::new(rules.iter().map(|(rule, _)| rule.clone()));
        let plain = program(&compiled.rules);
        compile(&Rules::VALUES, 0, terms, &mut compiled)?;
        let mut premises = compiled.rules.iter().flat_map(|(rule, _)| &rule.body);
        Ok(Self {
            looks_at_terms: premises.any(|atom| atom.predicate.constant() == Some(vocabulary::IS)),
            program: plain,
            program_with_values: program(&compiled.rules),
            origins: compiled
                .rules
                .into_iter()
                .map(|(_, origin)| origin)
                .collect(),
            schema_patterns: compiled.schema_patterns,
        })
    }
}

/// A slip in a name is an error. A bundled rule may be skipped under a regime that lacks it.
fn check_exists(name: &str, in_use: &Compiled, terms: &Dictionary) -> Result<()> {
    let has_it = |compiled: &Compiled| {
        compiled
            .rules
            .iter()
            .any(|(_, origin)| *origin.name == *name)
    };
    if has_it(in_use) || name == LITERAL_TYPING {
        return Ok(());
    }
    let (mut bundled, mut scratch) = (Compiled::default(), terms.clone());
    for rules in Regime::Rdfs.rules().iter().chain([&Rules::RDFS_PLUS]) {
        compile(rules, 0, &mut scratch, &mut bundled)?;
    }
    if has_it(&bundled) {
        return Ok(());
    }
    let mut names: Vec<&str> = in_use
        .rules
        .iter()
        .map(|(_, origin)| &*origin.name)
        .collect();
    names.sort_by_key(|name| {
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
