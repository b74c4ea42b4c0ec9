//! Knows which rules can be streamed, and which facts of a batch would bear on other batches.
//!
//! A rule can be streamed if all its premises but one are *schema*: they fit a pattern that a rule file declares. A
//! schema fact that a batch states or derives is a *change*, since other batches lack it, unless it is *harmless*.
//!
//! Take `:C rdfs:subClassOf :C`. With `?x a :C` it gives `?x a :C`, which any batch with that premise has anyway. In
//! general we put a fresh term for `?x`, close the premise over the schema alone, and look for the conclusion.

use crate::base::{Control, Error, Result};
use crate::closure::Logic;
use crate::datalog::{Arg, Atom, Fact, FactBuffer, Navigator, RESERVED, Rule, Store};
use crate::term::{Dictionary, Id};
use hashbrown::HashSet;
use std::sync::{PoisonError, RwLock};

/// Harmless facts that are remembered.
const MOST_REMEMBERED: usize = 1 << 17;

pub(crate) struct SchemaWatch {
    patterns: Vec<Atom>,
    /// Each rule with each premise for which it needs the whole schema. A batch's own facts serve for the other one.
    schema_premises: Vec<(Rule, usize)>,
    /// By their text, since ids differ between batches. The schema only grows, so they stay harmless.
    harmless: RwLock<HashSet<String>>,
}

/// What is left of a rule with two premises, once a schema fact has matched one.
struct Remainder {
    premise: Atom,
    head: Atom,
}

/// Facts that were closed over the schema, with what is needed to close others in the same way.
struct Closed<'a> {
    logic: &'a Logic,
    terms: &'a Dictionary,
    layer: &'a Store,
    control: &'a Control,
}

impl SchemaWatch {
    /// Fails for the first rule that joins data with data.
    pub fn new(logic: &Logic) -> Result<Self> {
        if logic.is_owl() {
            let reason = "the owl-rl regime cannot be streamed: its rules join data with data, as for owl:sameAs, keys and chains";
            return Err(
                Error::unsupported(reason).with_hint("leave out --stream, or use --regime core")
            );
        }
        let ruleset = &logic.ruleset;
        let patterns = ruleset.schema_patterns.clone();
        let mut schema_premises = Vec::new();
        for analysed in ruleset.chosen() {
            let rule = &analysed.rule;
            let is_schema = |atom: Atom| patterns.iter().any(|pattern| covers(*pattern, atom));
            let mut data = (0..rule.body.len()).filter(|index| !is_schema(rule.body[*index]));
            let own = data.next().unwrap_or(0);
            if data.next().is_some() || rule.expansion.is_some() {
                let origin = ruleset.origin(analysed);
                return Err(joins_data(&origin.name).at(origin.place.clone()));
            }
            let others = (0..rule.body.len()).filter(|index| *index != own);
            schema_premises.extend(others.map(|index| (rule.clone(), index)));
        }
        Ok(Self {
            patterns,
            schema_premises,
            harmless: RwLock::default(),
        })
    }

    /// Whether any rule needs a schema at all.
    pub fn is_needed(&self) -> bool {
        !self.schema_premises.is_empty()
    }

    pub fn may_be_schema(&self, predicate: Id) -> bool {
        let mut constants = self
            .patterns
            .iter()
            .map(|pattern| pattern.predicate.constant());
        constants.any(|constant| constant.is_none_or(|id| id == predicate))
    }

    pub fn is_schema(&self, fact: Fact) -> bool {
        self.patterns.iter().any(|pattern| pattern.fits(fact))
    }

    /// The facts of the top layer that its base needs too, for other layers over it to be complete.
    pub fn changes(
        &self,
        logic: &Logic,
        terms: &Dictionary,
        layer: &Store,
        control: &Control,
    ) -> Result<Vec<Fact>> {
        let Some(base) = layer.base() else {
            return Ok(Vec::new());
        };
        let closed = Closed {
            logic,
            terms,
            layer,
            control,
        };
        let mut predicates = layer.own_predicates();
        predicates.retain(|predicate| self.may_be_schema(*predicate));

        let mut known = Navigator::new(base);
        let edges = predicates.iter().flat_map(|&predicate| {
            let runs = layer.own_runs(predicate).iter();
            runs.flat_map(move |run| run.facts(predicate))
        });
        let new_edges = edges.filter(|edge| self.is_schema(*edge) && !known.holds(*edge));
        let changes = self.harmful(new_edges, &closed)?;
        // Paths can be many more than edges, and mostly follow from those that were just found.
        if !changes.is_empty() {
            return Ok(changes);
        }

        predicates.retain(|predicate| layer.is_transitive(*predicate));
        let portions = predicates
            .into_iter()
            .flat_map(|predicate| layer.gains_of(predicate, None));
        let paths = portions.flat_map(|portion| portion.facts());
        let new_paths = paths.filter(|path| self.is_schema(*path) && !layer.has_edge(*path));
        self.harmful(new_paths, &closed)
    }

    fn harmful(&self, facts: impl Iterator<Item = Fact>, closed: &Closed<'_>) -> Result<Vec<Fact>> {
        let mut harmful = Vec::new();
        for fact in facts {
            if !self.is_harmless(fact, closed)? {
                harmful.push(fact);
            }
        }
        Ok(harmful)
    }

    /// Whether all that `fact` could add to another batch follows there without it.
    fn is_harmless(&self, fact: Fact, closed: &Closed<'_>) -> Result<bool> {
        let Some(remainders) = self.remainders(fact) else {
            return Ok(false);
        };
        if remainders.is_empty() {
            return Ok(true);
        }
        let text = fact.map(|id| closed.terms.text(id)).join(" ");
        if self.is_remembered(&text) {
            return Ok(true);
        }
        for remainder in remainders {
            if !remainder.follows_from_the_schema(closed)? {
                return Ok(false);
            }
        }
        self.remember(text);
        Ok(true)
    }

    /// What is left of each rule that could derive something new with `fact`. `None` if one is too long to test.
    fn remainders(&self, fact: Fact) -> Option<Vec<Remainder>> {
        let mut remainders = Vec::new();
        for (rule, index) in &self.schema_premises {
            let matched = rule.body[*index];
            if !matched.fits(fact) {
                continue;
            }
            let bind = |atom: Atom| atom.bind(matched, fact);
            let head = bind(rule.head);
            if rule.body.iter().any(|atom| bind(*atom) == head) {
                continue;
            }
            if rule.body.len() != 2 {
                return None;
            }
            let premise = bind(rule.body[1 - index]);
            remainders.push(Remainder { premise, head });
        }
        Some(remainders)
    }

    fn is_remembered(&self, text: &str) -> bool {
        let harmless = self.harmless.read();
        harmless
            .unwrap_or_else(PoisonError::into_inner)
            .contains(text)
    }

    fn remember(&self, text: String) {
        let harmless = self.harmless.write();
        let mut harmless = harmless.unwrap_or_else(PoisonError::into_inner);
        if harmless.len() == MOST_REMEMBERED {
            harmless.clear();
        }
        harmless.insert(text);
    }
}

impl Remainder {
    /// Whether the head follows from the premise in any batch, with no more than the schema as it is.
    fn follows_from_the_schema(&self, closed: &Closed<'_>) -> Result<bool> {
        let Closed {
            logic,
            terms,
            layer,
            control,
        } = closed;
        // A term that nothing is known about stands for every value of a variable.
        let with_fresh_terms = |atom: Atom| {
            atom.args().map(|arg| match arg {
                Arg::Constant(id) => id,
                Arg::Variable(number) => terms.next_id() + number,
            })
        };
        let mut seeds = vec![with_fresh_terms(self.premise)];
        if logic.has_term_facts() {
            for id in self.premise.args().into_iter().filter_map(Arg::constant) {
                logic.term_facts(terms, id, &mut seeds);
            }
        }
        let seeds = FactBuffer::from_iter(seeds).into_tables(control);
        let mut other_batch = layer.sibling();
        let oracle = logic.oracle(terms);
        oracle
            .evaluator(control)
            .saturate(&mut other_batch, seeds, None)?;
        Ok(other_batch.contains(with_fresh_terms(self.head)))
    }
}

fn joins_data(name: &str) -> Error {
    let message = format!("the rule {name} joins data with data, which --stream cannot do");
    Error::unsupported(message).with_hint(format!(
        "use --skip-rule {name}, or declare all its premises but one as schema: {{ … }} a <urn:rdfrog:Schema> ."
    ))
}

/// Whether every fact that fits `atom` fits `pattern`.
fn covers(pattern: Atom, atom: Atom) -> bool {
    let is_about_terms = atom
        .predicate
        .constant()
        .is_some_and(|predicate| predicate < RESERVED);
    !is_about_terms
        && pattern.fits(atom.args().map(|arg| match arg {
            Arg::Constant(id) => id,
            Arg::Variable(number) => u32::MAX - number,
        }))
}
